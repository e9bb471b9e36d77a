#include "plan/timed.h"
#include "plan/selection.h"
#include "spec/expression.h"
#include "spec/members.h"

#include <math.h>

static void choose(cdlab_pool *pool, const selector *chosen, timing_request *request)
{
    timed_choice *choice = chosen ? cdlab_take(pool, 1, sizeof *choice) : NULL;
    if (choice) {
        *choice = (timed_choice){request->choices, chosen};
        request->choices = choice;
    }
}

/* The other methods whose seconds it reads, as GD's in speedup(seconds[gd]). */
static void choose_rivals(cdlab_pool *pool, const expression *formula, timing_request *request)
{
    if (formula->kind == NODE_ELSEWHERE && expression_reads_seconds(formula))
        choose(pool, formula->chosen, request);
    for (size_t k = 0; k < MOST_OPERANDS && formula->operands[k]; k++)
        choose_rivals(pool, formula->operands[k], request);
}

/* `part` is a figure, a table, a claim, or something inside one. Its `for` holds for all that is
 * inside it, and is wider than theirs. A text that does not parse is refused elsewhere. */
static void choose_readers(cdlab_pool *pool, const json_t *part, const char *outer, bool inherits,
                           timing_request *request)
{
    cdlab_error ignored;
    const char *own = cdlab_get_text(part, "for") ? cdlab_get_text(part, "for") : outer;
    const json_t *rows = json_object_get(part, "rows");
    bool reads = false;
    for (member it = {part}; member_next(&it);) {
        const expression *formula = expression_under(pool, it.key, it.value);
        reads |= formula && expression_reads_seconds(formula);
        if (formula)
            choose_rivals(pool, formula, request);
    }
    if (json_is_object(part) && (reads || inherits) && !json_array_size(rows))
        choose(pool, selector_parse(pool, own, &ignored), request);
    for (member it = {part}; member_next(&it);)
        choose_readers(pool, it.value, own, it.key ? reads && it.value == rows : inherits, request);
}

timing_request timing_requested(cdlab_pool *pool, const spec_plan *plan)
{
    static const char *const readers[] = {"figures", "tables", "claims"};
    cdlab_error ignored;
    const json_t *given = json_object_get(plan->spec, "timing");
    timing_request request = {json_is_false(given), NULL, cdlab_get_count(given, "rounds"),
                              fmax(cdlab_get_number(given, "max_seconds"), 0)};
    for (size_t k = 0; k < LENGTH(readers); k++)
        choose_readers(pool, json_object_get(plan->spec, readers[k]), NULL, false, &request);
    if (json_is_true(given) || (json_is_object(given) && !request.choices))
        choose(pool, selector_parse(pool, NULL, &ignored), &request);
    return request;
}

bool method_is_timed(const timing_request *request, const planned_case *it,
                     const planned_method *method)
{
    bool timed = method->contest && method->best_by == SERIES_SECONDS;
    for (const timed_choice *choice = request->choices; choice && !timed; choice = choice->next)
        timed = plan_selects(choice->chosen, it, method);
    return timed && !request->forbidden;
}
