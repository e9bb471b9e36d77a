#include "plan/planned.h"
#include "base/places.h"
#include "plan/labels.h"
#include "spec/locate.h"
#include "spec/spec.h"

#include <math.h>
#include <string.h>

enum { KEY_LENGTH = 32 };

bool starts_with_key(const char *text, char next)
{
    return text && strspn(text, "0123456789abcdef") == KEY_LENGTH && text[KEY_LENGTH] == next;
}

static const char *text_of(const json_t *item, const char *key)
{
    return or_empty(cdlab_get_text(item, key));
}

bool plan_is_of_this_release(const json_t *document)
{
    return cdlab_text_is(json_object_get(document, "provenance"), "version", CDLAB_VERSION);
}

const json_t *settings_seeded(cdlab_pool *pool, const json_t *settings, json_t *seed)
{
    json_t *copy = seed && settings ? pool_json(pool, json_copy((json_t *)settings)) : NULL;
    json_object_set(copy, "seed", seed);
    return seed ? copy : settings;
}

/* What a plan leaves out is 0 to the runner. */
static double or_zero(const json_t *item, const char *key)
{
    return fmax(cdlab_get_number(item, key), 0);
}

static recording read_record(const json_t *record)
{
    const json_t *gap = json_object_get(record, "duality_gap");
    return (recording){cdlab_get_count(record, "points"),
                       cdlab_text_is(record, "spacing", "geometric"), or_zero(record, "every"),
                       json_is_true(gap) - json_is_false(gap)};
}

static bool read_method(cdlab_pool *pool, const json_t *item, planned_method *method)
{
    const json_t *stop = json_object_get(item, "stop"), *series = json_object_get(item, "series");
    const json_t *best = json_object_get(item, "best");
    const char **names = cdlab_take(pool, json_array_size(series) + 1, sizeof *names);
    *method = (planned_method){.name = text_of(item, "name"),
                               .id = cdlab_get_text(item, "id"),
                               .label = text_of(item, "label"),
                               .settings = json_object_get(item, "settings"),
                               .stop = stop,
                               .axes = json_object_get(item, "axes"),
                               .random = cdlab_get_flag(item, "random"),
                               .edited = cdlab_get_flag(item, "edited"),
                               .repeats = cdlab_get_count(item, "repeats"),
                               .limits = {or_zero(stop, "below"), or_zero(stop, "max_steps"),
                                          or_zero(stop, "max_passes"), or_zero(stop, "max_seconds"),
                                          or_zero(stop, "patience")},
                               .default_target = cdlab_get_flag(item, "default_target"),
                               .relative = or_zero(stop, "relative"),
                               .gap = or_zero(stop, "gap"),
                               .record = read_record(json_object_get(item, "record")),
                               .names = names,
                               .contest = cdlab_get_text(best, "of"),
                               .best_by = cdlab_text_is(best, "by", "steps")     ? SERIES_STEPS
                                          : cdlab_text_is(best, "by", "seconds") ? SERIES_SECONDS
                                                                                 : SERIES_COLUMNS,
                               .key = text_of(item, "key"),
                               .stream = text_of(item, "stream"),
                               .folder = cdlab_get_text(item, "folder"),
                               .sources = json_object_get(item, "sources"),
                               .written = json_object_get(item, "written"),
                               .entry = cdlab_get_count(item, "entry")};
    method->parts = label_parts_of(pool, item, method->settings);
    for (; names && json_is_string(json_array_get(series, method->series)); method->series++)
        names[method->series] = json_string_value(json_array_get(series, method->series));
    return starts_with_key(method->key, '\0') &&
           method->series > SERIES_MEASURES + CDLAB_OBJECTIVE && method->repeats >= 1 &&
           method->repeats <= MOST_RUNS;
}

planned_source plan_read_source(const json_t *source)
{
    return (planned_source){text_of(source, "name"),
                            cdlab_get_text(source, "generator"),
                            cdlab_get_text(source, "path"),
                            text_of(source, "checksum"),
                            cdlab_get_text(source, "stand_in"),
                            json_object_get(source, "settings"),
                            json_object_get(source, "notes"),
                            {cdlab_get_count(source, "rows"), cdlab_get_count(source, "columns"),
                             or_zero(source, "nonzeros"), or_zero(source, "bytes")}};
}

/* The first draw's keys stand in the case itself, and the others' seeds beside their keys. */
static bool read_draws(cdlab_pool *pool, const json_t *item, planned_case *it)
{
    const json_t *later = json_object_get(item, "draws");
    const planned_source source = plan_read_source(json_object_get(item, "source"));
    planned_draw *draws = cdlab_take(pool, it->instances, sizeof *draws);
    bool whole = draws;
    for (size_t d = 0; whole && d < it->instances; d++) {
        const json_t *own = d == 0 ? item : json_array_get(later, d - 1);
        draws[d] = (planned_draw){
            it,
            d,
            text_of(own, "instance"),
            text_of(own, "facts"),
            settings_seeded(pool, json_object_get(item, "settings"), json_object_get(own, "seed")),
            source};
        draws[d].source.settings =
            settings_seeded(pool, source.settings, json_object_get(own, "source_seed"));
        whole = starts_with_key(draws[d].key, '\0') && starts_with_key(draws[d].facts_key, '\0');
    }
    it->draws = draws;
    return whole;
}

static json_t *flat_settings(cdlab_pool *pool, const json_t *item)
{
    const json_t *source = json_object_get(item, "source");
    const bool is_file =
        !json_object_get(source, "generator") || json_object_get(source, "stand_in");
    json_t *flat = pool_object(pool), *axes = json_object_get(item, "axes");
    json_object_set(flat, is_file ? "file" : "generator", json_object_get(source, "name"));
    json_object_update(flat, flatten_settings(pool, json_object_get(item, "settings")));
    json_object_update(flat, json_object_get(source, "settings"));
    json_object_update_missing(flat, axes);
    /* Selectors know a swept seed by its written value, also under --seed. */
    json_object_set(flat, "seed", json_object_get(axes, "seed"));
    return flat;
}

static bool read_case(cdlab_pool *pool, const json_t *item, spec_plan *plan, planned_case *it)
{
    const json_t *source = json_object_get(item, "source");
    const json_t *listed = json_object_get(item, "methods");
    const char *pinned = cdlab_get_text(plan->spec, "pinned");
    const bool other_data = pinned && !strstr(pinned, text_of(source, "pin"));
    planned_method *methods = cdlab_take(pool, json_array_size(listed), sizeof *methods);
    *it = (planned_case){.kind = text_of(item, "kind"),
                         .id = cdlab_get_text(item, "id"),
                         .label = text_of(item, "label"),
                         .error_name = text_of(item, "error_name"),
                         .settings = flat_settings(pool, item),
                         .axes = json_object_get(item, "axes"),
                         .analyses = json_object_get(item, "analyses"),
                         .rows = cdlab_get_count(source, "rows"),
                         .coordinates =
                             cdlab_get_count(source, "columns") +
                             cdlab_get_flag(json_object_get(item, "settings"), "intercept"),
                         .bytes = or_zero(item, "bytes"),
                         .stand_in = cdlab_get_text(source, "stand_in"),
                         .edited = cdlab_get_flag(item, "edited") || other_data,
                         .instances = 1 + cdlab_get_length(item, "draws"),
                         .method_count = json_array_size(listed),
                         .methods = methods,
                         .written = json_object_get(item, "written")};
    json_t *parts = pool_json(pool, json_copy(label_parts_of(pool, item, it->settings)));
    it->parts = parts;
    if (it->stand_in) {
        it->label = pool_format(pool, "stand-in for %s", it->label);
        cdlab_set_text(parts, "pattern",
                       pool_format(pool, "stand-in for %s", text_of(parts, "pattern")));
    }
    plan->as_shipped &= !other_data;
    bool whole = listed && methods && read_draws(pool, item, it);
    for (size_t m = 0; whole && m < it->method_count; m++)
        whole = read_method(pool, json_array_get(listed, m), methods + m);
    return whole;
}

spec_plan *plan_read(cdlab_pool *pool, json_t *document, cdlab_error *error)
{
    const json_t *listed = json_object_get(document, "cases");
    json_t *spec = pool_object(pool);
    spec_plan *plan = cdlab_take(pool, 1, sizeof *plan);
    planned_case *cases = cdlab_take(pool, json_array_size(listed), sizeof *cases);
    if (!cdlab_pool_ok(pool, error))
        return NULL;
    json_object_update(spec, json_object_get(document, "spec"));
    json_object_set(spec, "seed", json_object_get(document, "seed"));
    *plan = (spec_plan){.document = document,
                        .name = text_of(document, "name"),
                        .path = text_of(document, "path"),
                        .folder = text_of(document, "folder"),
                        .experiment = cdlab_get_text(document, "experiment"),
                        .study = cdlab_get_text(document, "study"),
                        .chapter = json_object_get(document, "chapter"),
                        .position = cdlab_get_count(document, "position"),
                        .profile = text_of(document, "profile"),
                        .title = cdlab_get_text(spec, "title"),
                        .changed = cdlab_get_length(document, "changes") > 0,
                        .narrowed = cdlab_get_flag(document, "narrowed"),
                        .differences =
                            *text_of(document, "changed") ? text_of(document, "changed") : NULL,
                        .parents = json_object_get(document, "parents"),
                        .spec = spec,
                        .warnings = json_object_get(document, "warnings"),
                        .overrides = json_object_get(document, "overrides"),
                        .provenance = json_object_get(document, "provenance"),
                        .case_count = json_array_size(listed),
                        .cases = cases,
                        .index = pool_object(pool)};
    plan->title = plan->title ? plan->title : plan->name;
    for (member it = members_at(spec, "keep"); member_next(&it);) {
        plan->keeps_x |= same_text(it.text, "x");
        plan->keeps_solution |= same_text(it.text, "solution");
    }
    plan->shipped = plan->study && path_within(shipped_folder(pool), plan->study);
    plan->as_shipped = plan->shipped && !plan->changed && plan_is_of_this_release(document);
    bool whole = *plan->profile && plan->case_count > 0;
    for (size_t c = 0; whole && c < plan->case_count; c++)
        whole = read_case(pool, json_array_get(listed, c), plan, cases + c);
    if (!whole)
        cdlab_fail(error, CDLAB_SYSTEM, "the plan is damaged; running its spec again mends it");
    return cdlab_pool_ok(pool, error) && whole ? plan : NULL;
}
