/* The input is parsed and evaluated as an expression, as a selector and as a file of published
 * curves, on a small summary. */
#include "fuzz/target.h"
#include "report/claims/claims.h"
#include "report/expressions/expression.h"

static const char *const names[] = {"steps", "columns", "seconds", "error", "objective"};
static const double curve[] = {0, 4, 8, 0, 4, 8, 0, 0.1, 0.2, 1, 1e-3, 1e-7, 2, 1.001, 1};

static const json_t *parsed(cdlab_pool *pool, const char *text)
{
    return pool_json(pool, json_loads(text, 0, NULL));
}

static void evaluate(cdlab_pool *pool, const char *text, const summary *results)
{
    cdlab_error error;
    const expression *formula = expression_parse(pool, text, &error);
    const summary_case *instance = results->cases;
    const scope places[] = {
        {results},
        {results, instance},
        {results, instance, instance->methods},
        {results, instance, instance->methods, instance->methods->runs, true, 1}};
    for (size_t k = 0; formula && k < LENGTH(places); k++) {
        double value;
        const char *word;
        dependencies seen = {0};
        if (expression_value(formula, &places[k], &value, &word, &seen, &error))
            expression_margin(formula, &places[k]);
    }
    const selector *chosen = selector_parse(pool, text, &error);
    size_t matches = 0;
    for (scope at = {results}; chosen && selector_next(chosen, &at);)
        require(++matches <= instance->method_count, "a selector visits each method once");
}

static void judge_as_curves(cdlab_pool *pool, buffer input, summary results)
{
    cdlab_error error;
    results.plan.spec =
        pool_json(pool, json_pack("{s[{ss ss ss s{ss}}]}", "claims", "says", "it", "why", "so",
                                  "measure", "error", "curves", "file", fuzz_save(pool, input)));
    require(claims_judge(pool, &results, &error) || error.fault == CDLAB_BAD_INPUT,
            "curves are judged or refused");
}

void fuzz(cdlab_pool *pool, buffer input)
{
    const json_t *none = parsed(pool, "{}"), *swept = parsed(pool, "{\"k\": 4}");
    const json_t *stop = parsed(pool, "{\"below\": 1e-6}");
    const json_t *facts = parsed(pool, "{\"mu\": 0.5, \"m_matrix\": true}");
    const summary_run runs[] = {{CDLAB_CONVERGED, none, "cpu", .points = 3, .curve = curve},
                                {CDLAB_DIVERGED, none, "cpu", .points = 1, .curve = curve}};
    summary_method methods[] = {
        {{"rcd", NULL, "RCD", swept, stop, swept, .repeats = 2}, .run_count = 2, .runs = runs},
        {{"ccd", "c", "CCD", none, stop, none, .repeats = 1}, .run_count = 1, .runs = runs},
        {{"gd", NULL, "GD", none, stop, none, .repeats = 1}}};
    for (size_t m = 0; m < LENGTH(methods); m++) {
        methods[m].plan.series = LENGTH(names);
        methods[m].plan.names = names;
    }
    const summary_case instance = {.plan.kind = "quadratic",
                                   .plan.label = "case",
                                   .plan.error_name = "f - f*",
                                   .plan.settings = parsed(pool, "{\"n\": 4, \"start\": \"ones\"}"),
                                   .plan.axes = none,
                                   .facts = facts,
                                   .plan.instances = 1,
                                   .draw_facts = &facts,
                                   .plan.rows = 4,
                                   .plan.coordinates = 4,
                                   .method_count = LENGTH(methods),
                                   .methods = methods};
    const summary results = {.plan.name = "spec",
                             .plan.path = "spec.json",
                             .plan.profile = "standard",
                             .plan.warnings = pool_list(pool),
                             .plan.spec = none,
                             .case_count = 1,
                             .cases = &instance};
    evaluate(pool, input.bytes, &results);
    judge_as_curves(pool, input, results);
}
