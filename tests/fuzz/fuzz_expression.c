/* The input is parsed and evaluated as an expression, as a selector and as a file of published
 * curves, on a small summary. */
#include "fuzz/target.h"
#include "report/claims/claims.h"
#include "report/expressions/expression.h"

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
    size_t left = instance[0].method_count + instance[1].method_count;
    for (scope at = {results}; chosen && selector_next(chosen, &at);)
        require(left-- > 0, "a selector visits each method once");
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
    const summary results = fuzz_summary(pool);
    evaluate(pool, input.bytes, &results);
    judge_as_curves(pool, input, results);
}
