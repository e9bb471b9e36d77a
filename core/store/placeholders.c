/* In a label, a title or a note, {key} stands for a setting or a fact. */
#include "plan/labels.h"
#include "plan/selection.h"
#include "store/summary.h"

#include <stdlib.h>
#include <string.h>

json_t *placeholder_values(cdlab_pool *pool, const summary_case *instance,
                           const summary_method *method)
{
    const planned_method *own = method ? &method->plan : &(planned_method){0};
    const json_t *const layers[] = {own->axes, instance->plan.axes, own->settings, own->stop,
                                    instance->plan.settings};
    json_t *values = pool_object(pool);
    for (size_t k = 0; k < LENGTH(layers); k++)
        json_object_update_missing(values, flatten_settings(pool, layers[k]));
    for (member fact = {instance->facts}; member_next(&fact);) {
        if (json_object_get(values, fact.key))
            continue;
        const double rounded = strtod(phrase(pool, "%.4g", json_number_value(fact.value)), NULL);
        json_object_set_new(values, fact.key,
                            json_is_real(fact.value) ? json_real(rounded)
                                                     : json_incref(fact.value));
    }
    return values;
}

/* `key` in each of the cases and methods that are chosen, as "10, 40". NULL if none has it. */
static const char *listed(cdlab_pool *pool, const summary *results, const selector *chosen,
                          const char *key)
{
    enum { MOST_LISTED = 6 };
    json_t *seen = pool_object(pool);
    const char *text = NULL;
    for (plan_place at = {&results->plan}; plan_next(&at, chosen);) {
        const summary_case *it = &results->cases[at.instance - results->plan.cases];
        const summary_method *method =
            at.method ? &it->methods[at.method - at.instance->methods] : NULL;
        const json_t *value = json_object_get(placeholder_values(pool, it, method), key);
        const char *shown = value_show(pool, value);
        if (!value || json_object_get(seen, shown))
            continue;
        if (json_object_size(seen) == MOST_LISTED)
            return pool_format(pool, "%s, ...", text);
        cdlab_set_flag(seen, shown, true);
        text = text ? pool_format(pool, "%s, %s", text, shown) : shown;
    }
    return text;
}

static const char *filled(cdlab_pool *pool, const summary *results, const selector *chosen,
                          const char *text)
{
    const char *done = "";
    size_t length;
    for (const char *open; done && (open = placeholder_next(text, &length)); text = open + length) {
        const char *value =
            listed(pool, results, chosen, pool_format(pool, "%.*s", (int)length - 2, open + 1));
        done = pool_format(pool, "%s%.*s%s", done, (int)(open - text + (value ? 0 : length)), text,
                           value ? value : "");
    }
    return pool_format(pool, "%s%s", done, text);
}

static bool shows_stand_in(const summary *results, const selector *chosen)
{
    bool found = false;
    for (plan_place at = {&results->plan}; !found && plan_next(&at, chosen);)
        found = at.instance->stand_in;
    return found;
}

/* `part` is the spec or something in it, for the runs that `chosen` or its own `for` selects. */
static void fill_part(cdlab_pool *pool, const summary *results, const selector *chosen,
                      json_t *part, bool is_heading)
{
    static const char *const lists[] = {"figures", "tables", "panels", "columns", "notes"};
    static const char *const texts[] = {"title",   "caption",    "x_label",
                                        "y_label", "assumption", "misprint"};
    /* A bad selector is refused where it is read. */
    if (cdlab_get_text(part, "for"))
        chosen = selector_parse(pool, cdlab_get_text(part, "for"), IGNORE_ERROR);
    if (json_is_string(part))
        json_string_set(part, filled(pool, results, chosen, json_string_value(part)));
    for (size_t k = 0; k < LENGTH(texts); k++)
        if (cdlab_get_text(part, texts[k]))
            fill_part(pool, results, chosen, json_object_get(part, texts[k]), false);
    const char *title = cdlab_get_text(part, "title");
    if (title && is_heading && shows_stand_in(results, chosen))
        cdlab_set_text(part, "title", title_with_remark(pool, title, "stand-in data"));
    for (size_t k = 0; k < LENGTH(lists); k++)
        for (member it = members_at(part, lists[k]); json_is_array(it.of) && member_next(&it);)
            fill_part(pool, results, chosen, it.value, strcmp(it.key, "columns") != 0);
}

void placeholders_fill(cdlab_pool *pool, summary *results)
{
    size_t length;
    for (size_t c = 0; c < results->case_count; c++) {
        summary_case *it = (summary_case *)&results->cases[c];
        if (placeholder_next(it->plan.label, &length))
            it->plan.label = label_fill(pool, it->plan.label, placeholder_values(pool, it, NULL));
        for (size_t m = 0; m < it->method_count; m++) {
            summary_method *method = (summary_method *)&it->methods[m];
            if (placeholder_next(method->plan.label, &length))
                method->plan.label =
                    label_fill(pool, method->plan.label, placeholder_values(pool, it, method));
        }
    }
    json_t *spec = pool_json(pool, json_deep_copy(results->plan.spec));
    fill_part(pool, results, NULL, spec, true);
    results->plan.spec = spec;
}
