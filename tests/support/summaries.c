#include "support/summaries.h"
#include "base/parameters.h"
#include "plan/labels.h"

#include <string.h>

const char two_cases[] =
    "[{'id': 'small', 'settings': {'n': 10, 'file': 'a.mtx', 'lattice': [4, 4], 'k': 7},"
    "  'axes': {'n': 10}, 'facts': {'mu': 0.5, 'ordered': true, 'class': 'M-matrix'}, 'methods': ["
    "  {'name': 'ccd', 'settings': {'order': 'natural', 'mu': 9}, 'stop': {'below': 1e-4},"
    "   'runs': [{'points': [[0, 4], [10, 0.04], [20, 0.0004]], 'facts': {'setup_seconds': 2}}]},"
    "  {'name': 'cpm', 'label': 'CPM(1)', 'settings': {'k': 1}, 'axes': {'k': 1},"
    "   'label_parts': {'pattern': 'CPM({k})'},"
    "   'runs': [{'points': [[0, 1], [80, 1e-4]]}]},"
    "  {'name': 'cpm', 'label': 'CPM(4)', 'settings': {'k': 4}, 'axes': {'k': 4},"
    "   'label_parts': {'pattern': 'CPM({k})'},"
    "   'runs': [{'points': [[0, 1], [30, 1e-4]]}]},"
    "  {'name': 'rcd', 'id': 'random', 'settings': {'t': 'inf'}, 'runs': ["
    "    {'points': [[0, 1], [7, 0.1], [10, 0.05], [20, 0.001]]},"
    "    {'points': [[0, 1], [10, 0.2], [13, 0.1], [20, 0.02], [30, 0.001]]},"
    "    {'points': [[0, 1], [10, 0.5], [20, 0.3], [30, 0.1], [40, 0.07]], 'ending': 'budget'}]}]},"
    " {'id': 'large', 'coordinates': 100, 'settings': {'n': 100}, 'axes': {'n': 100},"
    "  'facts': {'mu': 0.1, 'rate': 3}, 'methods': ["
    "  {'name': 'ccd', 'runs': [{'points': [[0, 1], [200, 1e-4]]}]},"
    "  {'name': 'cpm', 'label': 'CPM(1)', 'settings': {'k': 1}, 'axes': {'k': 1},"
    "   'label_parts': {'pattern': 'CPM({k})'},"
    "   'runs': [{'points': [[0, 1], [800, 1e-4]]}]},"
    "  {'name': 'cpm', 'label': 'CPM(4)', 'settings': {'k': 4}, 'axes': {'k': 4},"
    "   'label_parts': {'pattern': 'CPM({k})'},"
    "   'runs': [{'points': [[0, 1], [300, 1e-4]]}]}]}]";

static const char *const series_names[] = {"steps", "columns",   "seconds",
                                           "error", "objective", NULL};
enum { SERIES = LENGTH(series_names) - 1 };

json_t *json_written(cdlab_pool *pool, const char *text)
{
    char *quoted = pool_format(pool, "%s", text);
    for (char *c = quoted; (c = strchr(c, '\''));)
        *c = '"';
    json_error_t syntax;
    json_t *value = json_loads(quoted, JSON_REJECT_DUPLICATES, &syntax);
    if (!value)
        fail_msg("%s, at: %.40s", syntax.text, text + syntax.position);
    return pool_json(pool, value);
}

static const json_t *object_in(cdlab_pool *pool, const json_t *given, const char *key)
{
    const json_t *object = json_object_get(given, key);
    return object ? object : pool_object(pool);
}

static const char *text_or(const json_t *given, const char *key, const char *fallback)
{
    return cdlab_get_text(given, key) ? cdlab_get_text(given, key) : fallback;
}

static size_t count_or(const json_t *given, const char *key, size_t fallback)
{
    return json_object_get(given, key) ? cdlab_get_count(given, key) : fallback;
}

static const json_t *parts_written(cdlab_pool *pool, const json_t *given, const char *usual)
{
    json_t *item = pool_json(pool, json_copy((json_t *)given));
    cdlab_set_text(item, "label", text_or(given, "label", usual));
    return label_parts_of(pool, item, json_object_get(given, "settings"));
}

static summary_run run_written(cdlab_pool *pool, const json_t *given)
{
    const size_t points = cdlab_get_length(given, "points");
    double *curve = cdlab_vector(pool, SERIES * points);
    for (size_t p = 0; p < points; p++) {
        const json_t *point = json_array_get(json_object_get(given, "points"), p);
        const double steps = value_as_number(json_array_get(point, 0));
        const double error = value_as_number(json_array_get(point, 1));
        const double values[SERIES] = {steps, 2 * steps, steps / 1000, error, error + 1};
        for (size_t s = 0; s < SERIES; s++)
            curve[s * points + p] = values[s];
    }
    cdlab_ending ending = CDLAB_DIVERGED;
    while (ending > CDLAB_CONVERGED && !cdlab_text_is(given, "ending", cdlab_ending_name(ending)))
        ending--;
    return (summary_run){.ending = ending,
                         .facts = object_in(pool, given, "facts"),
                         .processor = text_or(given, "processor", "a processor"),
                         .points = points,
                         .curve = curve};
}

static summary_method method_written(cdlab_pool *pool, const json_t *given, const summary_case *on,
                                     bool outline)
{
    const size_t count = cdlab_get_length(given, "runs");
    summary_run *runs = cdlab_take(pool, count, sizeof *runs);
    for (size_t r = 0; r < count; r++) {
        runs[r] = run_written(pool, json_array_get(json_object_get(given, "runs"), r));
        runs[r].repeat = r;
        runs[r].draw = r % on->plan.instances;
        runs[r].instance_facts = on->draw_facts[runs[r].draw];
    }
    return (summary_method){
        {.name = cdlab_get_text(given, "name"),
         .id = cdlab_get_text(given, "id"),
         .label = text_or(given, "label", cdlab_get_text(given, "name")),
         .parts = parts_written(pool, given, cdlab_get_text(given, "name")),
         .settings = object_in(pool, given, "settings"),
         .stop = object_in(pool, given, "stop"),
         .relative = cdlab_get_number(json_object_get(given, "stop"), "relative"),
         .gap = cdlab_get_number(json_object_get(given, "stop"), "gap"),
         .axes = object_in(pool, given, "axes"),
         .random = count_or(given, "repeats", count) > 1,
         .edited = cdlab_get_flag(given, "edited"),
         .series = SERIES,
         .names = series_names,
         .repeats = count_or(given, "repeats", count)},
        .run_count = outline ? 0 : count,
        .runs = runs};
}

static summary_case case_written(cdlab_pool *pool, const json_t *given, bool outline)
{
    const json_t *listed = json_object_get(given, "methods");
    summary_method *methods = cdlab_take(pool, json_array_size(listed), sizeof *methods);
    const json_t *written = json_object_get(given, "facts");
    const size_t instances = json_is_array(written) ? json_array_size(written) : 1;
    const json_t **facts = cdlab_take(pool, instances, sizeof(const json_t *));
    for (size_t d = 0; d < instances; d++) {
        facts[d] = json_is_array(written) ? json_array_get(written, d) : written;
        if (outline || !written)
            facts[d] = json_written(pool, outline ? "{}" : "{'optimum': 1}");
    }
    planned_draw *draw = cdlab_take(pool, 1, sizeof *draw);
    draw->settings = object_in(pool, given, "settings");
    const size_t coordinates = count_or(given, "coordinates", 10);
    const summary_case it = {
        {.kind = text_or(given, "kind", "quadratic"),
         .id = cdlab_get_text(given, "id"),
         .label = text_or(given, "label", text_or(given, "id", "the case")),
         .parts = parts_written(pool, given, text_or(given, "id", "the case")),
         .error_name = "f - f*",
         .settings = flatten_settings(pool, object_in(pool, given, "settings")),
         .draws = draw,
         .axes = object_in(pool, given, "axes"),
         .instances = instances,
         .rows = count_or(given, "rows", coordinates),
         .coordinates = coordinates,
         .stand_in = cdlab_get_text(given, "stand_in"),
         .edited = cdlab_get_flag(given, "edited")},
        .facts = facts[0],
        .draw_facts = facts,
        .method_count = json_array_size(listed),
        .methods = methods};
    for (size_t m = 0; m < it.method_count; m++)
        methods[m] = method_written(pool, json_array_get(listed, m), &it, outline);
    return it;
}

static planned_case case_planned(cdlab_pool *pool, const summary_case *it)
{
    planned_method *methods = cdlab_take(pool, it->method_count, sizeof *methods);
    for (size_t m = 0; m < it->method_count; m++)
        methods[m] = it->methods[m].plan;
    planned_case planned = it->plan;
    planned.method_count = it->method_count;
    planned.methods = methods;
    return planned;
}

static summary *written(cdlab_pool *pool, const char *spec, const char *cases, bool outline)
{
    const json_t *listed = json_written(pool, cases);
    summary_case *all = cdlab_take(pool, json_array_size(listed), sizeof *all);
    planned_case *planned = cdlab_take(pool, json_array_size(listed), sizeof *planned);
    for (size_t c = 0; c < json_array_size(listed); c++) {
        all[c] = case_written(pool, json_array_get(listed, c), outline);
        planned[c] = case_planned(pool, &all[c]);
    }
    summary *results = cdlab_take(pool, 1, sizeof *results);
    *results = (summary){{.name = "example",
                          .path = "example.json",
                          .profile = "standard",
                          .title = "An example",
                          .warnings = json_written(pool, "[]"),
                          .spec = json_written(pool, spec),
                          .provenance = json_written(pool, "{}"),
                          .case_count = json_array_size(listed),
                          .cases = planned,
                          .index = json_written(pool, "{}")},
                         .memo = json_written(pool, "{}"),
                         .case_count = json_array_size(listed),
                         .cases = all};
    return results;
}

summary *summary_written(cdlab_pool *pool, const char *spec, const char *cases)
{
    return written(pool, spec, cases, false);
}

summary *outline_written(cdlab_pool *pool, const char *spec, const char *cases)
{
    return written(pool, spec, cases, true);
}
