#include "store/summary.h"
#include "base/digest.h"
#include "base/files.h"
#include "base/parameters.h"
#include "base/sorted.h"
#include "plan/draws.h"
#include "spec/spec.h"
#include "store/store.h"

#include <math.h>
#include <string.h>

/* A plan may come from a damaged file, so what must be text is never NULL. */
static const char *text_of(const json_t *item, const char *key)
{
    const char *text = cdlab_get_text(item, key);
    return text ? text : "";
}

static bool decode_run(cdlab_pool *pool, const json_t *content, const summary_method *method,
                       summary_run *run)
{
    const json_t *curves = json_object_get(content, "curve");
    const size_t points = cdlab_get_length(curves, "steps");
    double *curve = cdlab_vector(pool, points * method->series);
    for (size_t s = 0; curve && s < method->series; s++) {
        const json_t *values = json_object_get(curves, method->names[s]);
        for (size_t p = 0; p < points; p++)
            curve[s * points + p] = value_as_number(json_array_get(values, p));
    }
    run->facts = pool_json(pool, json_incref(json_object_get(content, "facts")));
    run->processor = pool_format(pool, "%s", text_of(content, "processor"));
    run->points = points;
    run->curve = curve;
    while (run->ending < CDLAB_DIVERGED &&
           !cdlab_text_is(content, "stop", cdlab_ending_name(run->ending)))
        run->ending++;
    return curve && points > 0;
}

/* The draws of a planned case, and the facts of each. */
typedef struct {
    size_t count;
    const json_t **planned, **facts;
    bool keeps_x;
} draw_list;

static bool load_draws(cdlab_pool *pool, const char *out, const json_t *planned, draw_list *draws,
                       cdlab_error *error)
{
    draws->count = draw_count(planned);
    draws->planned = cdlab_take(pool, draws->count, sizeof(json_t *));
    draws->facts = cdlab_take(pool, draws->count, sizeof(json_t *));
    if (!cdlab_pool_ok(pool, error))
        return false;
    for (size_t d = 0; d < draws->count; d++) {
        json_t *facts = NULL;
        draws->planned[d] = draw_of(pool, planned, d);
        if (out && store_read(store_facts_path(out, draws->planned[d]).text, &facts, error) ==
                       STORE_FAILED)
            return false;
        draws->facts[d] = pool_json(pool, facts ? facts : json_object());
    }
    return true;
}

/* A default target is known only once the run has begun. The least stands for the method. */
static void adopt_target(cdlab_pool *pool, summary_method *method)
{
    double least = NAN;
    for (size_t r = 0; r < method->run_count; r++)
        least = fmin(least, cdlab_get_number(method->runs[r].facts, "below"));
    if (isnan(least))
        return;
    json_t *stop = pool_json(pool, json_copy((json_t *)method->stop));
    cdlab_set_number(stop, "below", least);
    method->stop = stop;
}

static bool load_runs(cdlab_pool *pool, const char *out, const draw_list *draws,
                      const json_t *planned, summary_method *method, cdlab_error *error)
{
    summary_run *runs = cdlab_take(pool, method->repeats, sizeof *runs);
    method->runs = runs;
    for (size_t r = 0; runs && r < method->repeats; r++) {
        const size_t d = r % draws->count;
        json_t *content = NULL;
        const store_path path = store_run_path(out, draws->planned[d], planned, r);
        if (store_read(path.text, &content, error) == STORE_FAILED)
            return false;
        summary_run *run = &runs[method->run_count];
        *run = (summary_run){.repeat = r, .draw = d, .instance_facts = draws->facts[d]};
        if (draws->keeps_x)
            run->x_path =
                pool_format(pool, "%s", store_x_path(out, draws->planned[d], planned, r).text);
        method->run_count += content && decode_run(pool, content, method, run);
        json_decref(content);
    }
    adopt_target(pool, method);
    return true;
}

static bool describe_method(cdlab_pool *pool, const json_t *planned, summary_method *method)
{
    const json_t *series = json_object_get(planned, "series");
    const char **names = cdlab_take(pool, json_array_size(series) + 1, sizeof *names);
    *method = (summary_method){.name = text_of(planned, "name"),
                               .id = cdlab_get_text(planned, "id"),
                               .label = text_of(planned, "label"),
                               .settings = json_object_get(planned, "settings"),
                               .stop = json_object_get(planned, "stop"),
                               .axes = json_object_get(planned, "axes"),
                               .random = cdlab_get_flag(planned, "random"),
                               .edited = cdlab_get_flag(planned, "edited"),
                               .names = names,
                               .repeats = cdlab_get_count(planned, "repeats")};
    while (names && json_is_string(json_array_get(series, method->series))) {
        names[method->series] = json_string_value(json_array_get(series, method->series));
        method->series++;
    }
    return method->series > SERIES_MEASURES + CDLAB_OBJECTIVE && method->repeats <= MOST_RUNS;
}

static json_t *flat_settings(cdlab_pool *pool, const json_t *planned)
{
    const json_t *source = json_object_get(planned, "source");
    const bool is_file = json_object_get(source, "path") || json_object_get(source, "stand_in");
    json_t *flat = pool_json(pool, json_object());
    json_object_set(flat, is_file ? "file" : "generator", json_object_get(source, "name"));
    json_object_update(flat, flatten_settings(pool, json_object_get(planned, "settings")));
    json_object_update(flat, json_object_get(source, "settings"));
    json_object_update_missing(flat, json_object_get(planned, "axes"));
    /* Selectors know a swept seed by its written value, also under --seed. */
    json_object_set(flat, "seed", json_object_get(json_object_get(planned, "axes"), "seed"));
    return flat;
}

static const char **solution_paths(cdlab_pool *pool, const char *out, const draw_list *draws)
{
    const char **paths = cdlab_take(pool, draws->count, sizeof *paths);
    for (size_t d = 0; paths && d < draws->count; d++)
        paths[d] = pool_format(pool, "%s", store_solution_path(out, draws->planned[d]).text);
    return paths;
}

/* The median over the runs of a series at their end. A value that is not a number is the worst. */
static double median_end(cdlab_pool *pool, const summary_method *method, size_t series,
                         bool must_converge)
{
    double *ends = cdlab_vector(pool, method->run_count);
    for (size_t r = 0; ends && r < method->run_count; r++) {
        const summary_run *run = &method->runs[r];
        const double end = run_shown(run, series, run_last(run, series));
        ends[r] = isnan(end) || (must_converge && run->ending != CDLAB_CONVERGED) ? INFINITY : end;
    }
    return ends && method->run_count ? quantile(ends, method->run_count, 0.5) : INFINITY;
}

/* The cost of reaching the target decides, and then the last error. */
static bool is_better(cdlab_pool *pool, const summary_method *a, const summary_method *b,
                      const json_t *best)
{
    const size_t cost = cdlab_text_is(best, "by", "steps")     ? SERIES_STEPS
                        : cdlab_text_is(best, "by", "seconds") ? SERIES_SECONDS
                                                               : SERIES_COLUMNS;
    const double ours = median_end(pool, a, cost, true), theirs = median_end(pool, b, cost, true);
    return ours != theirs ? ours < theirs
                          : median_end(pool, a, SERIES_ERROR, false) <
                                median_end(pool, b, SERIES_ERROR, false);
}

/* Variants compete if they are one method, from one item of the spec, with one stopping rule. */
static json_t *group_rivals(cdlab_pool *pool, const json_t *entries)
{
    json_t *groups = pool_json(pool, json_object()), *entry;
    size_t m;
    json_array_foreach (entries, m, entry) {
        json_t *contest = json_pack("[OO?O?]", json_object_get(entry, "best"),
                                    json_object_get(entry, "name"), json_object_get(entry, "stop"));
        if (contest)
            indices_add(groups, digest_json(contest).text, m);
        json_decref(contest);
    }
    return groups;
}

static void choose_best(cdlab_pool *pool, const json_t *entries, summary_method *methods)
{
    json_t *groups = group_rivals(pool, entries), *rivals;
    const char *contest;
    json_object_foreach (groups, contest, rivals) {
        const json_t *best = json_object_get(json_array_get(entries, index_at(rivals, 0)), "best");
        summary_method *winner = &methods[index_at(rivals, 0)];
        for (size_t k = 1; k < json_array_size(rivals); k++) {
            summary_method *rival = &methods[index_at(rivals, k)];
            const bool wins = is_better(pool, rival, winner, best);
            (wins ? winner : rival)->beaten = true;
            winner = wins ? rival : winner;
        }
        if (json_array_size(rivals) > 1)
            winner->label =
                pool_format(pool, "%s (best of %zu)", winner->label, json_array_size(rivals));
    }
}

static bool has_other_data(const json_t *spec, const json_t *planned)
{
    const char *pinned = cdlab_get_text(spec, "pinned");
    const char *pin = cdlab_get_text(json_object_get(planned, "source"), "pin");
    return pinned && pin && !strstr(pinned, pin);
}

static bool load_case(cdlab_pool *pool, const char *out, const json_t *spec, const json_t *planned,
                      summary_case *it, cdlab_error *error)
{
    const json_t *source = json_object_get(planned, "source");
    const json_t *entries = json_object_get(planned, "methods");
    summary_method *methods = cdlab_take(pool, json_array_size(entries), sizeof *methods);
    const bool intercept = cdlab_get_flag(json_object_get(planned, "settings"), "intercept");
    draw_list draws = {.keeps_x = spec_keeps(spec, "x")};
    if (!load_draws(pool, out, planned, &draws, error))
        return false;
    *it =
        (summary_case){.kind = text_of(planned, "kind"),
                       .id = cdlab_get_text(planned, "id"),
                       .label = text_of(planned, "label"),
                       .error_name = text_of(planned, "error_name"),
                       .settings = flat_settings(pool, planned),
                       .nested = json_object_get(planned, "settings"),
                       .axes = json_object_get(planned, "axes"),
                       .facts = draws.facts[0],
                       .instances = draws.count,
                       .draw_facts = draws.facts,
                       .rows = cdlab_get_count(source, "rows"),
                       .coordinates = cdlab_get_count(source, "columns") + intercept,
                       .stand_in = cdlab_get_text(source, "stand_in"),
                       .edited = cdlab_get_flag(planned, "edited") || has_other_data(spec, planned),
                       .method_count = json_array_size(entries),
                       .methods = methods};
    for (size_t m = 0; methods && m < it->method_count; m++) {
        if (!describe_method(pool, json_array_get(entries, m), &methods[m]))
            return cdlab_fail(error, CDLAB_SYSTEM, "its plan is damaged; run the spec again");
        if (out && !load_runs(pool, out, &draws, json_array_get(entries, m), &methods[m], error))
            return false;
    }
    if (out && methods)
        choose_best(pool, entries, methods);
    if (out && spec_keeps(spec, "solution"))
        it->solution_paths = solution_paths(pool, out, &draws);
    return true;
}

const summary *summary_load(cdlab_pool *pool, const json_t *plan, const char *out,
                            cdlab_error *error)
{
    const json_t *planned = json_object_get(plan, "cases");
    json_t *spec = pool_json(pool, json_object());
    json_object_update(spec, json_object_get(plan, "spec"));
    json_object_set(spec, "seed", json_object_get(plan, "seed"));
    summary *results = cdlab_take(pool, 1, sizeof *results);
    summary_case *cases = cdlab_take(pool, json_array_size(planned), sizeof *cases);
    if (!cdlab_pool_ok(pool, error))
        return NULL;
    const char *title = cdlab_get_text(spec, "title");
    *results =
        (summary){.name = text_of(plan, "name"),
                  .experiment = cdlab_get_text(plan, "experiment"),
                  .path = text_of(plan, "path"),
                  .profile = text_of(plan, "profile"),
                  .title = title ? title : text_of(plan, "name"),
                  .changed = cdlab_get_length(plan, "changes") > 0,
                  .as_shipped = cdlab_get_text(plan, "experiment") &&
                                !cdlab_get_length(plan, "changes") && plan_is_of_this_release(plan),
                  .redrawn = json_object_get(plan, "seed"),
                  .warnings = json_object_get(plan, "warnings"),
                  .spec = spec,
                  .provenance = json_object_get(plan, "provenance"),
                  .memo = pool_json(pool, json_object()),
                  .case_count = json_array_size(planned),
                  .cases = cases};
    for (size_t c = 0; c < results->case_count; c++) {
        if (!load_case(pool, out, spec, json_array_get(planned, c), &cases[c], error))
            return NULL;
        results->as_shipped &= !has_other_data(spec, json_array_get(planned, c));
    }
    return cdlab_pool_ok(pool, error) ? results : NULL;
}

void summary_warn(const summary *results, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    sentences_add_list(results->warnings, format, arguments);
    va_end(arguments);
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

size_t summary_outcome(const summary_run *run)
{
    const bool doubted = run->ending == CDLAB_STALLED && cdlab_get_text(run->facts, "uncertified");
    return doubted ? RUN_UNCERTIFIED : run->ending;
}

const char *summary_outcome_name(size_t outcome)
{
    return outcome == RUN_UNCERTIFIED ? "uncertified"
           : outcome == CDLAB_BUDGET  ? "out of budget"
                                      : cdlab_ending_name((cdlab_ending)outcome);
}
