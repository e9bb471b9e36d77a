#include "store/timings.h"
#include "base/digest.h"
#include "base/sorted.h"

#include <stdio.h>

store_path timings_path(const char *out, const spec_plan *plan, const planned_case *it)
{
    digest key = digest_format("%s %zu", plan->name, it->instances);
    for (const planned_method *m = it->methods; m < it->methods + it->method_count; m++)
        key = digest_format("%s %s %zu", key.text, m->key, m->repeats);
    return store_file(out, it->draws, "%s-timing.json", key.text);
}

/* A run that is made again may take other steps, or run other code. Its rough seconds show it. */
static digest mark_of_runs(const summary_case *it)
{
    digest mark = digest_format("%zu", it->method_count);
    for (const summary_method *m = it->methods; m < it->methods + it->method_count; m++)
        for (const summary_run *run = m->runs; run < m->runs + m->run_count; run++)
            mark = digest_format("%s %.17g", mark.text, run_last(run, SERIES_SECONDS));
    return mark;
}

bool timings_add(json_t *rounds, size_t m, const summary_run *run, const timed_round *taken,
                 cdlab_error *error)
{
    json_t *seconds = json_array();
    for (size_t p = 0; p < run->points; p++)
        json_array_append_new(seconds, json_real(taken->seconds[p]));
    const bool whole = json_array_size(seconds) == run->points;
    json_t *round = json_pack("{sf sf so}", "setup_seconds", taken->setup_seconds, "wall_seconds",
                              taken->wall_seconds, "seconds", seconds);
    char name[64];
    snprintf(name, sizeof name, "%zu-%zu", m, run->repeat);
    return (json_array_append_new(value_member(rounds, name, json_array), round) == 0 && whole) ||
           cdlab_fail(error, CDLAB_NO_MEMORY, "out of memory");
}

bool timings_write(const char *out, const spec_plan *plan, const summary_case *it,
                   const json_t *conditions, const json_t *rounds, cdlab_error *error)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    const digest afresh = mark_of_runs(it);
    const char *mark = it->timing ? cdlab_get_text(it->timing, "of") : afresh.text;
    const json_t *content = pool_json(
        pool, json_pack("{ss sO sO}", "of", mark, "conditions", conditions, "rounds", rounds));
    return cdlab_pool_ok(pool, error) &&
           store_write(timings_path(out, plan, &it->plan).text, content, error);
}

bool timings_are_under(const summary_case *it, const json_t *conditions)
{
    return it->timing && digest_json(json_object_get(it->timing, "conditions")).low ==
                             digest_json(conditions).low;
}

/* ---- Loading ------------------------------------------------------------------------------- */

static void set_clocks(cdlab_pool *pool, summary_run *run, double setup_seconds,
                       double wall_seconds)
{
    json_t *facts = pool_json(pool, json_copy((json_t *)run->facts));
    cdlab_set_number(facts, "setup_seconds", setup_seconds);
    run->facts = facts;
    run->wall_seconds = wall_seconds;
}

static void take_medians(cdlab_pool *pool, const json_t *listed, summary_run *run)
{
    const size_t count = json_array_size(listed);
    timed_round *rounds = cdlab_take(pool, count, sizeof *rounds);
    double *all = cdlab_vector(pool, count * run->points), *values = cdlab_vector(pool, count);
    double *walls = cdlab_vector(pool, count);
    if (!pool_is_ok(pool))
        return;
    for (size_t k = 0; k < count; k++) {
        const json_t *round = json_array_get(listed, k);
        values[k] = cdlab_get_number(round, "setup_seconds");
        walls[k] = cdlab_get_number(round, "wall_seconds");
        rounds[k] = (timed_round){values[k], walls[k], all + k * run->points};
    }
    set_clocks(pool, run, quantile(values, count, 0.5), quantile(walls, count, 0.5));
    for (size_t p = 0; p < run->points; p++) {
        for (size_t k = 0; k < count; k++)
            values[k] = all[k * run->points + p] =
                cdlab_get_item(json_array_get(listed, k), "seconds", p);
        ((double *)run_series(run, SERIES_SECONDS))[p] = quantile(values, count, 0.5);
    }
    run->rounds = rounds;
    run->round_count = count;
}

/* A run that no round came to is drawn with the set-up, and the cost of a step, of one that was
 * timed. No summary of seconds counts it. */
static void borrow_pace(cdlab_pool *pool, const summary_run *timed, summary_run *run)
{
    const double start = run_series(timed, SERIES_SECONDS)[0],
                 end = run_last(timed, SERIES_SECONDS);
    const double pace = (end - start) / fmax(run_last(timed, SERIES_STEPS), 1);
    for (size_t p = 0; p < run->points; p++)
        ((double *)run_series(run, SERIES_SECONDS))[p] =
            start + pace * run_series(run, SERIES_STEPS)[p];
    set_clocks(pool, run, cdlab_get_number(timed->facts, "setup_seconds"),
               timed->wall_seconds * run_last(run, SERIES_SECONDS) / end);
}

/* The runs that were timed come first. */
static void load_method(cdlab_pool *pool, const json_t *content, size_t m, summary_method *method)
{
    const char *processor = cdlab_get_text(json_object_get(content, "conditions"), "processor");
    summary_run *runs = (summary_run *)method->runs;
    size_t timed = 0;
    for (size_t r = 0; r < method->run_count; r++) {
        const json_t *listed =
            json_object_get(json_object_get(content, "rounds"), pool_format(pool, "%zu-%zu", m, r));
        if (json_array_size(listed))
            take_medians(pool, listed, &runs[r]);
        else if (timed)
            borrow_pace(pool, &runs[r % timed], &runs[r]);
        else
            return;
        timed += runs[r].round_count > 0;
        method->rounds += runs[r].round_count;
        runs[r].processor = processor ? processor : "";
    }
}

bool timings_load(cdlab_pool *pool, const char *out, const spec_plan *plan, summary_case *it,
                  cdlab_error *error)
{
    json_t *content = NULL;
    if (store_read(timings_path(out, plan, &it->plan).text, &content, error) == STORE_FAILED)
        return false;
    if (!content || !cdlab_text_is(pool_json(pool, content), "of", mark_of_runs(it).text))
        return true;
    for (size_t m = 0; m < it->method_count; m++)
        load_method(pool, content, m, (summary_method *)&it->methods[m]);
    json_object_del(content, "rounds");
    it->timing = content;
    return true;
}
