#include "plan/edits.h"
#include "base/spelling.h"
#include "plan/selection.h"
#include "spec/sweep.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* ---- What was changed ---- */

enum { OF_CASES = 1, OF_METHODS = 2, OF_STOPS = 4, OF_ALL = 7 };

typedef struct {
    cdlab_pool *pool;
    const spec_plan *now;
    json_t *settings; /* the original's: {"cd": {"block": {"1": true, "8": true}}}, by id too */
    json_t *written;  /* each key of its spec, with each value or item that it has */
} comparison;

typedef struct {
    json_t *news;    /* "k = 7", "cg added" */
    json_t *former;  /* the values that those replace */
    json_t *numbers; /* in all of the present settings */
    unsigned parts;  /* where settings changed */
    bool in_kind;    /* a generator, a file or another word did, and not just a number */
    bool sampled;    /* a method is run where the original took an exact expectation */
} changes;

static const char *family(cdlab_pool *pool, const selectable *item, bool by_id)
{
    return pool_format(pool, "%s %s", item->name, by_id && item->id ? item->id : "");
}

static void remember(const comparison *c, selectable item)
{
    const char *key;
    json_t *value;
    for (int k = 0; item.name && k < 4; k++) {
        json_t *known = value_member(c->settings, family(c->pool, &item, k % 2), json_object);
        json_object_foreach ((json_t *)item.settings[k / 2], key, value)
            cdlab_set_flag(value_member(known, key, json_object), value_show(c->pool, value), true);
    }
}

static void remember_written(const comparison *c, const char *under, json_t *value)
{
    const char *key;
    size_t index;
    json_t *item;
    cdlab_set_flag(value_member(c->written, under, json_object), value_show(c->pool, value), true);
    json_object_foreach (value, key, item)
        remember_written(c, key, item);
    json_array_foreach (value, index, item)
        remember_written(c, under, item);
}

static comparison compare(cdlab_pool *pool, const spec_plan *original, const spec_plan *now)
{
    const comparison c = {pool, now, pool_json(pool, json_object()),
                          pool_json(pool, json_object())};
    if (!original)
        return (comparison){pool, now};
    for (plan_place at = {original}; plan_next(&at, NULL);) {
        remember(&c, case_as_selectable(at.instance));
        remember(&c, method_as_selectable(at.method));
    }
    remember_written(&c, "", (json_t *)original->spec);
    return c;
}

static void collect_numbers(cdlab_pool *pool, const char *text, json_t *numbers)
{
    for (char *end; (text = strpbrk(text, "0123456789")); text = end)
        cdlab_set_flag(numbers, pool_format(pool, "%g", strtod(text, &end)), true);
}

static void find_in(const comparison *c, selectable item, size_t layer, unsigned part,
                    changes *found)
{
    const json_t *known = json_object_get(c->settings, family(c->pool, &item, true));
    known = known ? known : json_object_get(c->settings, family(c->pool, &item, false));
    const char *key;
    json_t *value;
    if (!known && part != OF_STOPS)
        cdlab_set_flag(found->news,
                       pool_format(c->pool, part == OF_CASES ? "kind = %s" : "%s added", item.name),
                       true);
    const char *expectation = cdlab_get_text(item.settings[layer], "expectation");
    found->sampled |= expectation && strcmp(expectation, "none") == 0 &&
                      json_object_get(c->written, "expectation") &&
                      !json_object_get(json_object_get(known, "expectation"), expectation);
    if (!known && part == OF_CASES) {
        found->parts |= part;
        found->in_kind = true;
    }
    json_object_foreach (known ? (json_t *)item.settings[layer] : NULL, key, value) {
        const char *shown = value_show(c->pool, value);
        collect_numbers(c->pool, shown, found->numbers);
        if (json_is_object(value) || json_object_get(json_object_get(known, key), shown))
            continue;
        cdlab_set_flag(found->news, pool_format(c->pool, "%s = %.40s", key, shown), true);
        json_object_update(found->former, json_object_get(known, key));
        found->parts |= part;
        found->in_kind |= json_is_string(value) || json_is_boolean(value);
    }
}

/* In the `parts` of what a selector matches. */
static changes find_changes(const comparison *c, const char *chosen, unsigned parts)
{
    cdlab_error ignored; /* its reader refuses it */
    const selector *parsed = selector_parse(c->pool, chosen, &ignored);
    changes found = {pool_json(c->pool, json_object()), pool_json(c->pool, json_object()),
                     pool_json(c->pool, json_object())};
    if (!c->settings) {
        for (plan_place at = {c->now}; plan_next(&at, parsed);)
            found.parts |= at.instance->edited || (at.method && at.method->edited) ? OF_ALL : 0;
        if (found.parts)
            cdlab_set_flag(found.news, "the pinned settings", true);
        return found;
    }
    for (plan_place at = {c->now}; parts & OF_CASES && plan_next(&at, parsed);)
        find_in(c, case_as_selectable(at.instance), 0, OF_CASES, &found);
    for (plan_place at = {c->now}; parts & OF_METHODS && plan_next(&at, parsed);) {
        if (!at.method)
            continue;
        find_in(c, method_as_selectable(at.method), 0, OF_METHODS, &found);
        find_in(c, method_as_selectable(at.method), 1, OF_STOPS, &found);
    }
    return found;
}

const char *edits_describe(cdlab_pool *pool, const spec_plan *original, const spec_plan *now)
{
    enum { MOST_TOLD = 5 };
    const comparison c = compare(pool, original, now);
    json_t *news = find_changes(&c, NULL, OF_ALL).news, *unused;
    const char *text = "", *item;
    size_t told = 0;
    json_object_foreach (news, item, unused) {
        if (text && told++ == MOST_TOLD)
            return pool_format(pool, "%s and more", text);
        text = pool_format(pool, "%s%s%s", text, told > 1 ? ", " : "", item);
    }
    return text;
}

const char *plan_changes(const spec_plan *plan)
{
    const char *text = cdlab_get_text(plan->document, "changed");
    return text ? text : "";
}

/* ---- What may no longer be true ---- */

static bool is_inherited(const comparison *c, const char *key, const json_t *value)
{
    if (!c->written)
        return value && word_among(key, "where|published|claim");
    return value && json_object_get(json_object_get(c->written, key), value_show(c->pool, value));
}

/* A text is suspect if it speaks of the paper or of a value that was replaced, or if it has a
 * number that no present setting bears out, as "10 electrons" has. */
static bool is_suspect(const comparison *c, const char *text, const changes *found)
{
    const char *word;
    json_t *numbers = pool_json(c->pool, json_object()), *unused;
    bool suspect = strcasestr(text, "settings") || strcasestr(text, "published");
    collect_numbers(c->pool, text, numbers);
    json_object_foreach (numbers, word, unused)
        suspect |= !json_object_get(found->numbers, word) || json_object_get(found->former, word);
    json_object_foreach (found->former, word, unused)
        suspect |= !strchr("-0123456789", *word) && strcasestr(text, word);
    return suspect;
}

static bool is_stale_label(const comparison *c, const json_t *item, const char *key,
                           const changes *found)
{
    const char *text = cdlab_get_text(item, key);
    if (!found->parts || !text || !is_inherited(c, key, json_object_get(item, key)))
        return false;
    const bool follows_settings = strchr(text, '{');
    return is_suspect(c, text, found) || (found->in_kind && !follows_settings);
}

/* The source's name, and the first settings that tell a case from the others with that source. */
static const char *plain_label(const comparison *c, const char *chosen)
{
    enum { MOST_SHOWN = 3 };
    cdlab_error ignored;
    plan_place at = {c->now};
    if (!plan_next(&at, selector_parse(c->pool, chosen, &ignored)))
        return NULL;
    const char *source = at.instance->draws->source.name, *text = source, *key;
    size_t shown = 0;
    json_t *value;
    json_object_foreach ((json_t *)at.instance->settings, key, value) {
        bool varies = false;
        for (const planned_case *it = c->now->cases; it < c->now->cases + c->now->case_count; it++)
            varies |= strcmp(it->draws->source.name, source) == 0 &&
                      !json_equal(json_object_get(it->settings, key), value);
        if (varies && !json_is_object(value) && shown++ < MOST_SHOWN)
            text = pool_format(c->pool, "%s, %s = {%s}", text, key, key);
    }
    return text;
}

static void retract_labels(const comparison *c, json_t *value, unsigned part)
{
    const json_t *items = sweep_choices(value) ? sweep_choices(value) : value;
    for (size_t i = 0; i < json_array_size(items); i++)
        retract_labels(c, json_array_get(items, i), part);
    const char *id = cdlab_get_text(value, "id");
    const char *name = cdlab_get_text(value, part == OF_CASES ? "kind" : "name");
    if (!cdlab_get_text(value, "label"))
        return;
    const char *chosen = pool_format(c->pool, "%s %s", name ? name : "", id ? id : "");
    const changes found = find_changes(c, chosen, part);
    if (!(found.parts & part) || !is_stale_label(c, value, "label", &found))
        return;
    json_object_del(value, "label");
    if (part == OF_CASES)
        json_object_set_new(value, "label", json_string(plain_label(c, chosen)));
}

static void retract_key(const comparison *c, json_t *item, const char *key)
{
    if (is_inherited(c, key, json_object_get(item, key)))
        json_object_del(item, key);
}

static void retract_notes(const comparison *c, json_t *item)
{
    json_t *notes = json_object_get(item, "notes");
    for (size_t i = json_array_size(notes); i-- > 0;)
        if (is_inherited(c, "notes", json_array_get(notes, i)))
            json_array_remove(notes, i);
}

static void retract_frame(const comparison *c, json_t *item, const changes *found)
{
    if (found->parts & (OF_CASES | OF_METHODS)) /* a longer run still has the published start */
        retract_key(c, item, "published");
    retract_key(c, item, "x_range");
    retract_key(c, item, "y_range");
}

/* A table's title says what its numbers are, so it keeps what it can: "Passes to 1e-8" of "Printed
 * settings: passes to 1e-8 on A_108". */
static void trim_title(const comparison *c, json_t *table, const changes *found)
{
    char *title = pool_format(c->pool, "%s", cdlab_get_text(table, "title")), *rest;
    if (title && is_suspect(c, title, found) && (rest = strstr(title, ": "))) {
        title = rest + 2;
        *title = (char)toupper((unsigned char)*title);
    }
    for (int k = 0; title && k < 2; k++)
        if (is_suspect(c, title, found) && (rest = strstr(title, k ? "$, " : " on ")))
            rest[k] = '\0';
    if (title && !is_suspect(c, title, found))
        cdlab_set_text(table, "title", title);
    else
        json_object_del(table, "title");
}

/* An axis that now shows something else loses the label, scale and range that it had. */
static void retract_axes(const comparison *c, json_t *figure, const json_t *before)
{
    static const char *const of_the_paper[] = {"where", "title", "published"};
    static const char *const axes[][4] = {{"x", "x_scale", "x_range", "x_label"},
                                          {"y", "y_scale", "y_range", "y_label"}};
    for (size_t a = 0; a < LENGTH(axes); a++) {
        bool same[4];
        for (size_t k = 0; k < 4; k++)
            same[k] = strcmp(value_show(c->pool, json_object_get(figure, axes[a][k])),
                             value_show(c->pool, json_object_get(before, axes[a][k]))) == 0;
        for (size_t k = 1; k < 4; k++)
            if (same[k] && (!same[0] || (!same[1] && k == 2)))
                json_object_del(figure, axes[a][k]);
        for (size_t k = 0; !same[0] && k < LENGTH(of_the_paper); k++)
            retract_key(c, figure, of_the_paper[k]);
    }
}

static void retract_item(const comparison *c, json_t *item, bool is_table)
{
    json_t *panels = json_object_get(item, "panels"), *columns = json_object_get(item, "columns");
    const changes found = find_changes(c, cdlab_get_text(item, "for"), OF_ALL);
    if (!json_object_size(found.news))
        return;
    retract_key(c, item, "where");
    retract_key(c, item, "caption");
    if (found.sampled)
        retract_key(c, item, "y_label");
    retract_frame(c, item, &found);
    for (size_t p = 0; p < json_array_size(panels); p++) {
        json_t *panel = json_array_get(panels, p);
        const changes own = find_changes(c, cdlab_get_text(panel, "for"), OF_ALL);
        retract_frame(c, panel, &found);
        if (is_stale_label(c, panel, "title", &own))
            json_object_del(panel, "title");
    }
    for (size_t k = json_array_size(columns); k-- > 0;) {
        json_t *column = json_array_get(columns, k);
        collect_numbers(c->pool, value_show(c->pool, json_object_get(column, "value")),
                        found.numbers);
        if (is_stale_label(c, column, "otherwise",
                           &(changes){.former = found.former,
                                      .numbers = found.numbers,
                                      .parts = found.parts & OF_STOPS}))
            cdlab_set_text(column, "otherwise", "not reached");
        if (found.parts && is_inherited(c, "claim", json_object_get(column, "claim")))
            json_array_remove(columns, k);
    }
    collect_numbers(c->pool, value_show(c->pool, json_object_get(item, "value")), found.numbers);
    if (found.parts)
        retract_notes(c, item);
    if (found.parts && is_table && is_inherited(c, "title", json_object_get(item, "title")))
        trim_title(c, item, &found);
    else if (found.parts || found.sampled)
        retract_key(c, item, "title");
}

void edits_retract(cdlab_pool *pool, json_t *spec, const spec_plan *original, const spec_plan *now)
{
    const comparison c = compare(pool, original, now);
    const changes found = find_changes(&c, NULL, OF_ALL);
    size_t index;
    json_t *item;
    json_array_foreach (json_object_get(spec, "figures"), index, item) {
        const json_t *figures = original ? json_object_get(original->spec, "figures") : NULL;
        for (size_t f = 0; f < json_array_size(figures); f++)
            if (json_equal(json_object_get(json_array_get(figures, f), "name"),
                           json_object_get(item, "name")))
                retract_axes(&c, item, json_array_get(figures, f));
        retract_item(&c, item, false);
        if (original && now->case_count != original->case_count)
            retract_key(&c, item, "grid");
    }
    json_array_foreach (json_object_get(spec, "tables"), index, item)
        retract_item(&c, item, true);
    retract_labels(&c, json_object_get(spec, "problem"), OF_CASES);
    retract_labels(&c, json_object_get(spec, "methods"), OF_METHODS);
    if (json_object_size(found.news))
        retract_key(&c, spec, "title");
    if (found.parts)
        retract_notes(&c, spec);
}
