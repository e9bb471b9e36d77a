/* Takes back the words of the original that a variation may have made false. */
#include "plan/changes.h"
#include "plan/variation.h"
#include "spec/sweep.h"

#include <ctype.h>
#include <string.h>

static bool is_inherited(const comparison *c, const char *key, const json_t *value)
{
    if (!c->written)
        return value && word_among(key, "where|published|claim");
    return value && json_object_get(json_object_get(c->written, key), value_show(c->pool, value));
}

/* The text under a key if it is the original's, and otherwise "", which is never false. */
static const char *inherited(const comparison *c, const json_t *part, const char *key)
{
    const json_t *value = json_object_get(part, key);
    return is_inherited(c, key, value) ? value_show(c->pool, value) : "";
}

static bool names_a_value(const comparison *c, const char *text, const json_t *sets)
{
    json_t *numbers = pool_object(c->pool);
    bool named = false;
    collect_numbers(text, numbers);
    for (member set = {sets}; member_next(&set);)
        for (member was = {set.value}; member_next(&was);)
            named |= strchr("-0123456789", *was.key) ? json_object_get(numbers, was.key) != NULL
                                                     : strcasestr(text, was.key) != NULL;
    return named;
}

/* As "1/(3(n - 1))" does n. A {key} follows its setting. */
static bool names_a_key(const char *text, const json_t *keys)
{
    bool named = false;
    for (member it = {keys}; member_next(&it);)
        for (const char *at = text; (at = strstr(at, it.key)); at++) {
            const unsigned char before = at > text ? at[-1] : ' ', after = at[strlen(it.key)];
            named |= !isalnum(before) && !isalnum(after) && before != '{';
        }
    return named;
}

/* A text is suspect if it speaks of the paper or of a value that was replaced, or if it has a
 * number that no present setting bears out, as "10 electrons" has. */
static bool is_suspect(const comparison *c, const char *text, const changes *found)
{
    json_t *numbers = pool_object(c->pool);
    bool suspect = strcasestr(text, "settings") || strcasestr(text, "published");
    collect_numbers(text, numbers);
    for (member number = {numbers}; member_next(&number);)
        suspect |= !json_object_get(found->numbers, number.key);
    return suspect || names_a_value(c, text, found->former);
}

static bool is_stale(const comparison *c, const char *text, const changes *found)
{
    const bool follows_settings = strchr(text, '{');
    return *text && found->parts &&
           (is_suspect(c, text, found) || (found->in_kind && !follows_settings));
}

static void retract(const comparison *c, json_t *part, const char *keys)
{
    for (char *rest = pool_format(c->pool, "%s", keys), *key; (key = strsep(&rest, "|"));)
        if (*inherited(c, part, key))
            json_object_del(part, key);
}

static void retract_notes(const comparison *c, json_t *part)
{
    json_t *notes = json_object_get(part, "notes");
    for (size_t i = json_array_size(notes); i-- > 0;)
        if (is_inherited(c, "notes", json_array_get(notes, i)))
            json_array_remove(notes, i);
}

/* ---- Labels ---- */

/* The cases or methods that have one label. */
typedef struct {
    changes found;
    const planned_case *first;
} bearers;

/* Notes in which settings a case differs from the first with its source. */
static void note_varying(json_t *sources, const planned_case *it)
{
    json_t *source = value_member(sources, it->draws->source.name, json_object);
    if (!json_object_get(source, "first"))
        json_object_set(source, "first", (json_t *)it->settings);
    const json_t *pair[] = {it->settings, json_object_get(source, "first")};
    for (size_t k = 0; k < 2; k++)
        for (member own = {pair[k]}; member_next(&own);)
            if (!json_equal(own.value, json_object_get(pair[1 - k], own.key)))
                set_add(source, "varying", own.key);
}

/* The source's name, and the first settings that tell a case from the others with that source. */
static const char *plain_label(cdlab_pool *pool, const json_t *sources, const planned_case *it)
{
    enum { MOST_SHOWN = 3 };
    const char *text = it->draws->source.name;
    const json_t *varying = json_object_get(json_object_get(sources, text), "varying");
    size_t shown = 0;
    for (member own = {it->settings}; text && member_next(&own);)
        if (json_object_get(varying, own.key) && !json_is_object(own.value) && shown++ < MOST_SHOWN)
            text = pool_format(pool, "%s, %s = {%s}", text, own.key, own.key);
    return text;
}

static void replace_labels(json_t *value, const json_t *replacements)
{
    for (member it = {sweep_items(value)}; member_next(&it);)
        replace_labels(it.value, replacements);
    json_t *label = json_object_get(replacements, cdlab_get_text(value, "label"));
    if (json_is_string(label))
        json_object_set(value, "label", label);
    else if (label)
        json_object_del(value, "label");
}

/* A method's label may also speak of the `outer` keys, which changed in its cases. */
static void retract_labels(const comparison *c, json_t *written, unsigned part, const json_t *outer)
{
    const json_t *originals = json_object_get(c->written, "label");
    bearers *all = cdlab_take(c->pool, json_object_size(originals), sizeof *all);
    json_t *labels = pool_object(c->pool), *sources = pool_object(c->pool);
    for (plan_place at = {c->now}; pool_is_ok(c->pool) && item_next(&at, NULL, part);) {
        const item it = item_at(c->pool, &at, part);
        note_varying(sources, at.instance);
        if (!json_object_get(originals, it.label))
            continue;
        const size_t known = json_object_size(labels), rank = rank_among(labels, it.label);
        if (rank == known)
            all[rank] = (bearers){no_changes(c->pool), at.instance};
        find_in(c, &it, &all[rank].found);
    }
    json_t *replacements = pool_object(c->pool);
    for (member label = {labels}; member_next(&label);) {
        const bearers *of = &all[label.index];
        if ((of->found.parts & part && is_stale(c, label.key, &of->found)) ||
            names_a_key(label.key, outer))
            json_object_set_new(replacements, label.key,
                                part == OF_CASES
                                    ? json_string(plain_label(c->pool, sources, of->first))
                                    : json_null());
    }
    replace_labels(written, replacements);
}

/* ---- Figures and tables ---- */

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
    enum { VALUE, SCALE, RANGE, LABEL, KEYS };
    static const char *const axes[][KEYS] = {{"x", "x_scale", "x_range", "x_label"},
                                             {"y", "y_scale", "y_range", "y_label"}};
    for (size_t a = 0; before && a < LENGTH(axes); a++) {
        bool same[KEYS];
        for (size_t k = 0; k < KEYS; k++)
            same[k] = strcmp(value_show(c->pool, json_object_get(figure, axes[a][k])),
                             value_show(c->pool, json_object_get(before, axes[a][k]))) == 0;
        for (size_t k = SCALE; k < KEYS; k++)
            if (same[k] && (!same[VALUE] || (k == RANGE && !same[SCALE])))
                json_object_del(figure, axes[a][k]);
        if (!same[VALUE])
            retract(c, figure, "where|title|published");
    }
}

/* A heading may name a budget: "Error after 1000 steps". Numbers that a column computes with bear
 * the table's title out, as settings do. */
static void retract_columns(const comparison *c, json_t *columns, const changes *found)
{
    for (size_t k = json_array_size(columns); k-- > 0;) {
        json_t *column = json_array_get(columns, k);
        collect_numbers(value_show(c->pool, json_object_get(column, "value")), found->numbers);
        if (names_a_value(c, inherited(c, column, "title"), found->budgets))
            json_object_del(column, "title");
        if (found->parts & OF_EFFORT && is_suspect(c, inherited(c, column, "otherwise"), found))
            cdlab_set_text(column, "otherwise", "not reached");
        if (found->parts && *inherited(c, column, "claim"))
            json_array_remove(columns, k);
    }
}

/* A figure adds the changes that it draws to `drawn`, which is NULL for a table. */
static void retract_shown(const comparison *whole, json_t *shown, json_t *drawn)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    const comparison *c = &(comparison){scratch, whole->now, whole->families, whole->written};
    const changes found = find_changes(c, shown);
    if (!json_object_size(found.news))
        return;
    /* A longer run still has the published start. */
    const char *frame = found.parts & ~OF_EFFORT ? "x_range|y_range|published" : "x_range|y_range";
    retract(c, shown, frame);
    retract(c, shown, "where|caption");
    if (found.sampled || names_a_value(c, inherited(c, shown, "y_label"), found.budgets))
        retract(c, shown, "y_label");
    if (!json_is_object(json_array_get(json_object_get(shown, "panels"), 0)))
        json_object_update(drawn, found.news);
    for (member panel = members_at(shown, "panels"); member_next(&panel);) {
        const changes own = find_changes(c, panel.value);
        json_object_update(drawn, own.news);
        retract(c, panel.value, frame);
        if (is_stale(c, inherited(c, panel.value, "title"), &own))
            json_object_del(panel.value, "title");
    }
    retract_columns(c, json_object_get(shown, "columns"), &found);
    collect_numbers(value_show(c->pool, json_object_get(shown, "value")), found.numbers);
    if (found.parts)
        retract_notes(c, shown);
    if (found.parts && !drawn && *inherited(c, shown, "title"))
        trim_title(c, shown, &found);
    else if (found.parts || found.sampled)
        retract(c, shown, "title");
}

json_t *edits_retract(json_t *spec, const spec_plan *original, const spec_plan *now,
                      json_t *warnings)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    const comparison c = comparison_of(pool, original, now);
    const changes found = find_changes(&c, NULL);
    json_t *by_name = pool_object(pool), *drawn = pool_object(pool);
    for (member it = members_at(original ? original->spec : NULL, "figures"); member_next(&it);)
        json_object_set(by_name, cdlab_get_text(it.value, "name"), it.value);
    for (member it = members_at(spec, "figures"); member_next(&it);) {
        retract_axes(&c, it.value, json_object_get(by_name, cdlab_get_text(it.value, "name")));
        retract_shown(&c, it.value, drawn);
        if (original && now->case_count != original->case_count)
            retract(&c, it.value, "grid");
    }
    for (member it = {found.news}; cdlab_get_length(spec, "figures") && member_next(&it);)
        if (strstr(it.key, " added") && !json_object_get(drawn, it.key))
            sentences_add(warnings, "%s, but the `for` of every figure or panel leaves it out",
                          it.key);
    for (member it = members_at(spec, "tables"); member_next(&it);)
        retract_shown(&c, it.value, NULL);
    retract_labels(&c, json_object_get(spec, "problem"), OF_CASES, NULL);
    retract_labels(&c, json_object_get(spec, "methods"), OF_METHODS, found.keys);
    if (json_object_size(found.news))
        retract(&c, spec, "title");
    if (found.parts)
        retract_notes(&c, spec);
    return json_string(changes_in_words(pool, &found));
}
