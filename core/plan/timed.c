/* Which methods of a spec are to be timed, and with how much effort (docs/timing.md). */
#include "plan/planned.h"
#include "plan/selection.h"
#include "spec/expression.h"

#include <math.h>

/* These two add the texts of selectors to the set `chosen`. This takes the other methods whose
 * seconds an expression reads, as GD's in speedup(seconds[gd]). */
static void choose_rivals(const expression *formula, json_t *chosen)
{
    if (formula && formula->kind == NODE_ELSEWHERE && expression_reads_seconds(formula))
        cdlab_set_flag(chosen, formula->chosen->text, true);
    for (size_t k = 0; formula && k < MOST_OPERANDS; k++)
        choose_rivals(formula->operands[k], chosen);
}

/* `part` is a figure, a table, a claim, or something inside one. Its `for` holds for all that is
 * inside it, and is wider than theirs. Rows inherit its expressions. */
static void choose_readers(const json_t *part, const char *outer, bool inherits, json_t *chosen)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    const char *own = cdlab_get_text(part, "for") ? cdlab_get_text(part, "for") : outer;
    const json_t *rows = json_object_get(part, "rows");
    bool reads = false;
    for (member it = {part}; member_next(&it);) {
        const expression *formula = expression_under(scratch, it.key, it.value);
        reads |= formula && expression_reads_seconds(formula);
        choose_rivals(formula, chosen);
    }
    if (json_is_object(part) && (reads || inherits) && !json_array_size(rows))
        cdlab_set_flag(chosen, own, true);
    for (member it = {part}; member_next(&it);)
        choose_readers(it.value, own, *it.key ? reads && it.value == rows : inherits, chosen);
}

timing_request timing_requested(cdlab_pool *pool, const spec_plan *plan)
{
    const json_t *given = json_object_get(plan->spec, "timing");
    json_t *chosen = pool_object(pool);
    choose_readers(json_object_get(plan->spec, "figures"), "", false, chosen);
    choose_readers(json_object_get(plan->spec, "tables"), "", false, chosen);
    choose_readers(json_object_get(plan->spec, "claims"), "", false, chosen);
    if (json_is_true(given) || (json_is_object(given) && !json_object_size(chosen)))
        cdlab_set_flag(chosen, "", true);

    timing_request request = {cdlab_take(pool, plan->case_count, sizeof(bool *)), false,
                              cdlab_get_count(given, "rounds"),
                              fmax(cdlab_get_number(given, "max_seconds"), 0)};
    for (size_t c = 0; request.timed && c < plan->case_count; c++) {
        const planned_case *it = &plan->cases[c];
        request.timed[c] = cdlab_take(pool, it->method_count, sizeof(bool));
        for (size_t m = 0; request.timed[c] && m < it->method_count; m++)
            request.any |= request.timed[c][m] = it->methods[m].best_by == SERIES_SECONDS;
    }
    for (member text = {chosen}; member_next(&text);) {
        /* A bad selector is refused where it is read. */
        const selector *parsed = selector_parse(pool, text.key, IGNORE_ERROR);
        for (plan_place at = {plan}; parsed && request.timed && plan_next(&at, parsed);)
            if (at.method)
                request.any = request.timed[at.instance - plan->cases][place_method(&at)] = true;
    }
    request.any &= !json_is_false(given) && pool_is_ok(pool);
    return request;
}
