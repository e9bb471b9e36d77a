#include "store/summary.h"
#include "base/digest.h"
#include "store/timings.h"

#include <math.h>
#include <stdarg.h>
#include <string.h>

static bool decode_run(cdlab_pool *pool, const json_t *content, const summary_method *method,
                       summary_run *run)
{
    const json_t *curves = json_object_get(content, "curve");
    const size_t points = cdlab_get_length(curves, "steps");
    double *curve = cdlab_vector(pool, points * method->plan.series);
    for (size_t s = 0; curve && s < method->plan.series; s++) {
        const json_t *values = json_object_get(curves, method->plan.names[s]);
        for (size_t p = 0; p < points; p++)
            curve[s * points + p] = value_as_number(json_array_get(values, p));
    }
    const char *processor = cdlab_get_text(content, "processor");
    run->facts = pool_json(pool, json_incref(json_object_get(content, "facts")));
    run->processor = pool_format(pool, "%s", processor ? processor : "");
    run->points = points;
    run->curve = curve;
    while (run->ending < CDLAB_DIVERGED &&
           !cdlab_text_is(content, "stop", cdlab_ending_name(run->ending)))
        run->ending++;
    return curve && points > 0;
}

/* A default target is known only once the run has begun. The least stands for the method. */
static void adopt_target(cdlab_pool *pool, summary_method *method)
{
    double least = NAN;
    for (size_t r = 0; r < method->run_count; r++)
        least = fmin(least, cdlab_get_number(method->runs[r].facts, "below"));
    if (isnan(least))
        return;
    json_t *stop = pool_json(pool, json_copy((json_t *)method->plan.stop));
    cdlab_set_number(stop, "below", least);
    method->plan.stop = stop;
}

static bool load_runs(cdlab_pool *pool, const char *out, const summary_case *it, bool keeps_x,
                      summary_method *method, cdlab_error *error)
{
    summary_run *runs = cdlab_take(pool, method->plan.repeats, sizeof *runs);
    if (!runs)
        return cdlab_pool_ok(pool, error);
    method->runs = runs;
    for (size_t r = 0; r < method->plan.repeats; r++) {
        const planned_draw *draw = it->plan.draws + r % it->plan.instances;
        json_t *content = NULL;
        if (store_read(store_run_path(out, draw, &method->plan, r).text, &content, error) ==
            STORE_FAILED)
            return false;
        summary_run *run = &runs[method->run_count];
        *run = (summary_run){
            .repeat = r, .draw = draw->number, .instance_facts = it->draw_facts[draw->number]};
        if (keeps_x)
            run->x_path = pool_format(pool, "%s", store_x_path(out, draw, &method->plan, r).text);
        method->run_count += content && decode_run(pool, content, method, run);
        json_decref(content);
    }
    adopt_target(pool, method);
    return true;
}

void summary_weigh_runs(const summary_method *method, size_t draws, observation *sample)
{
    for (size_t r = 0; r < method->run_count; r++) {
        const size_t draw = method->runs[r].draw;
        const size_t on_draw = method->plan.repeats / draws + (draw < method->plan.repeats % draws);
        sample[r].weight = 1 / (double)on_draw;
    }
    sample_normalise(sample, method->run_count);
}

/* The median over the runs of a series at their end. A value that is not a number is the worst. */
static double median_end(cdlab_pool *pool, const summary_method *method, size_t draws,
                         size_t series, bool must_converge)
{
    observation *ends = cdlab_take(pool, method->run_count, sizeof *ends);
    if (!ends || !method->run_count)
        return INFINITY;
    for (size_t r = 0; r < method->run_count; r++) {
        const summary_run *run = &method->runs[r];
        const double end = run_shown(run, series, run_last(run, series));
        const bool fell_short = must_converge && run->ending != CDLAB_CONVERGED;
        ends[r].value = isnan(end) || fell_short ? INFINITY : end;
    }
    summary_weigh_runs(method, draws, ends);
    return sample_quantile(ends, method->run_count, 0.5);
}

/* The cost of reaching the target decides, and then the last error. */
static bool is_better(cdlab_pool *pool, const summary_method *a, const summary_method *b,
                      size_t draws)
{
    const size_t cost = a->plan.best_by;
    const double ours = median_end(pool, a, draws, cost, true),
                 theirs = median_end(pool, b, draws, cost, true);
    return ours != theirs ? ours < theirs
                          : median_end(pool, a, draws, SERIES_ERROR, false) <
                                median_end(pool, b, draws, SERIES_ERROR, false);
}

/* Variants compete if they are one method, from one item of the spec, with one stopping rule. */
static json_t *group_rivals(cdlab_pool *pool, const planned_case *it)
{
    json_t *groups = pool_object(pool);
    for (size_t m = 0; m < it->method_count; m++) {
        const planned_method *method = it->methods + m;
        json_t *contest = json_pack("[ssO?]", method->contest, method->name, method->stop);
        if (contest)
            indices_add(groups, digest_json(contest).text, m);
        json_decref(contest);
    }
    return groups;
}

/* A variant that broke has no seconds, and loses. */
static bool rest_on_rough_seconds(const summary_method *methods, const json_t *rivals)
{
    for (size_t k = 0; k < json_array_size(rivals); k++) {
        const summary_method *it = &methods[index_at(rivals, k)];
        if (it->plan.best_by == SERIES_SECONDS && it->run_count == it->plan.repeats &&
            seconds_are_rough(it))
            return true;
    }
    return false;
}

static void choose_best(cdlab_pool *pool, const planned_case *it, summary_method *methods)
{
    json_t *groups = group_rivals(pool, it);
    for (member rivals = {groups}; member_next(&rivals);) {
        summary_method *winner = &methods[index_at(rivals.value, 0)];
        if (rest_on_rough_seconds(methods, rivals.value))
            continue;
        for (size_t k = 1; k < json_array_size(rivals.value); k++) {
            summary_method *rival = &methods[index_at(rivals.value, k)];
            const bool wins = is_better(pool, rival, winner, it->instances);
            (wins ? winner : rival)->beaten = true;
            winner = wins ? rival : winner;
        }
        winner->rivals = json_array_size(rivals.value) > 1 ? json_array_size(rivals.value) : 0;
        if (winner->rivals)
            winner->plan.label =
                pool_format(pool, "%s (best of %zu)", winner->plan.label, winner->rivals);
    }
}

static bool load_draws(cdlab_pool *pool, const char *out, bool keeps_solution, summary_case *it,
                       cdlab_error *error)
{
    const json_t **facts = cdlab_take(pool, it->plan.instances, sizeof(json_t *));
    const char **paths = cdlab_take(pool, it->plan.instances, sizeof *paths);
    if (!cdlab_pool_ok(pool, error))
        return false;
    for (size_t d = 0; d < it->plan.instances; d++) {
        const planned_draw *draw = it->plan.draws + d;
        json_t *found = NULL;
        if (out && store_read(store_facts_path(out, draw).text, &found, error) == STORE_FAILED)
            return false;
        facts[d] = pool_json(pool, found ? found : json_object());
        if (out && keeps_solution)
            paths[d] = pool_format(pool, "%s", store_solution_path(out, draw).text);
    }
    it->facts = facts[0];
    it->draw_facts = facts;
    it->solution_paths = out && keeps_solution ? paths : NULL;
    return true;
}

static bool load_case(cdlab_pool *pool, const char *out, const spec_plan *plan,
                      const planned_case *planned, summary_case *it, cdlab_error *error)
{
    summary_method *methods = cdlab_take(pool, planned->method_count, sizeof *methods);
    *it = (summary_case){*planned, .method_count = planned->method_count, .methods = methods};
    if (!load_draws(pool, out, plan->keeps_solution, it, error))
        return false;
    for (size_t m = 0; m < it->method_count; m++) {
        methods[m].plan = planned->methods[m];
        if (out && !load_runs(pool, out, it, plan->keeps_x, &methods[m], error))
            return false;
    }
    if (out && !timings_load(pool, out, plan, it, error))
        return false;
    if (out)
        choose_best(pool, planned, methods);
    return true;
}

const summary *summary_load(cdlab_pool *pool, const spec_plan *plan, const char *out,
                            cdlab_error *error)
{
    summary *results = cdlab_take(pool, 1, sizeof *results);
    summary_case *cases = cdlab_take(pool, plan->case_count, sizeof *cases);
    if (!cdlab_pool_ok(pool, error))
        return NULL;
    *results = (summary){*plan, pool_object(pool), plan->case_count, cases};
    for (size_t c = 0; c < plan->case_count; c++)
        if (!load_case(pool, out, plan, plan->cases + c, cases + c, error))
            return NULL;
    placeholders_fill(pool, results);
    return cdlab_pool_ok(pool, error) ? results : NULL;
}

json_t *summary_memo(const summary *results, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    json_t *name = json_vsprintf(format, arguments);
    va_end(arguments);
    json_t *kept = value_member(results->memo, json_string_value(name), json_object);
    json_decref(name);
    return kept;
}

void memo_keep(json_t *kept, const void *found, size_t size)
{
    json_object_set_new(kept, "found", json_stringn_nocheck(found, size));
}

bool memo_recall(const json_t *kept, void *found, size_t size)
{
    const char *bytes = cdlab_get_text(kept, "found");
    return bytes && memcpy(found, bytes, size);
}

size_t summary_outcome(const summary_run *run)
{
    const bool doubted = run->ending == CDLAB_STALLED && cdlab_get_text(run->facts, "uncertified");
    return doubted ? RUN_UNCERTIFIED : run->ending;
}

const char *endings_in_words(cdlab_pool *pool, const size_t *runs, const char *missing, bool bare)
{
    const char *const ours[RUN_OUTCOMES] = {[CDLAB_BUDGET] = "out of budget",
                                            [RUN_UNCERTIFIED] = "uncertified",
                                            [RUN_MISSING] = missing};
    const char *text = "";
    for (size_t k = 0; k < RUN_OUTCOMES; k++) {
        const char *name = ours[k] ? ours[k] : cdlab_ending_name((cdlab_ending)k);
        if (runs[k])
            text =
                texts_joined(pool, text, ", ", bare ? name : phrase(pool, "%zu %s", runs[k], name));
    }
    return text;
}
