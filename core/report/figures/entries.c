/* What each member of a panel is called in the legend. A label leaves out what the figure already
 * shows, and gains what it takes to tell its member from the others. */
#include "base/parameters.h"
#include "report/figures/figure.h"
#include "report/typeset/labels.h"

#include <string.h>

typedef struct {
    member who;
    json_t *parts;      /* of its label; see plan/labels.h */
    json_t *values;     /* for the braces in those */
    const char *ending; /* its case, or that it is the best of a sweep */
    json_t *style;
    const char *label; /* as those print */
} naming;

static void leave_out_panel_keys(const figure *plot, json_t *parts)
{
    const json_t *key;
    size_t k;
    json_array_foreach (json_object_get(plot->settings, "panels"), k, key)
        json_object_del(json_object_get(parts, "added"), json_string_value(key));
}

/* Whether one entry stands for several cases, or values of a setting. */
static bool gathers(const figure *plot)
{
    return plot->type != TYPE_CURVES && plot->type != TYPE_BOX;
}

/* Whether the key may have several values under one entry. */
static bool varies(const figure *plot, const panel *frame, member who, const char *key)
{
    const bool across = plot->type == TYPE_POINTS || plot->type == TYPE_HEATMAP;
    if ((across && expression_reads(frame->x.formula, key)) ||
        (plot->type == TYPE_HEATMAP && expression_reads(frame->y.formula, key)))
        return true;
    if (json_object_get(flatten_settings(plot->pool, who.method->plan.axes), key))
        return who.method->rivals && !json_object_get(who.method->plan.stop, key);
    if (!panel_mixes_cases(frame) || json_object_get(who.method->plan.settings, key))
        return false;
    return json_object_get(who.instance->facts, key) ||
           (!across && json_object_get(who.instance->plan.settings, key));
}

static naming name_member(const figure *plot, const panel *frame, member who)
{
    cdlab_pool *pool = plot->pool;
    naming name = {who, pool_json(pool, json_pack("{s{}}", "added")), member_values(pool, who), "",
                   style_of(plot, who)};
    const char *own = cdlab_get_text(name.style, "label"), *id = who.instance->plan.id, *key;
    json_t *value;
    if (!who.method) {
        cdlab_set_text(name.parts, "pattern", own ? own : id ? id : frame->y.label);
        return name;
    }
    json_object_update_new(name.parts, json_deep_copy(who.method->plan.parts));
    if (own) {
        if (!json_object_get(name.parts, "usual"))
            json_object_set(name.parts, "usual", json_object_get(name.parts, "pattern"));
        cdlab_set_text(name.parts, "pattern", own);
        json_object_clear(json_object_get(name.parts, "added"));
    } else if (who.method->rivals) {
        name.ending = or_empty(pool_format(pool, " (best of %zu)", who.method->rivals));
    }
    leave_out_panel_keys(plot, name.parts);
    json_object_foreach (name.values, key, value) {
        const bool shown = strstr(or_empty(cdlab_get_text(name.parts, "pattern")), key) ||
                           json_object_get(json_object_get(name.parts, "added"), key);
        if (shown && gathers(plot) && varies(plot, frame, who, key))
            label_leave_out(pool, name.parts, key);
    }
    return name;
}

static const char *printed(const figure *plot, const naming *name, bool typeset)
{
    const char *label =
        label_print(plot->pool, typeset ? plot->results : NULL, name->parts, name->values);
    return or_empty(pool_format(plot->pool, "%s%s", label, name->ending));
}

/* Where each case has curves of its own, they bear its name, and only that if the method is one. */
static void name_cases(const figure *plot, naming *names, size_t count)
{
    bool one_method = true;
    for (size_t m = 0; m < count; m++)
        one_method &= strcmp(names->label, names[m].label) == 0;
    for (naming *name = names; name < names + count; name++) {
        if (json_object_get(name->style, "label"))
            continue;
        json_t *parts = pool_json(plot->pool, json_deep_copy(name->who.instance->plan.parts));
        leave_out_panel_keys(plot, parts);
        const char *label = label_print(plot->pool, plot->results, parts, NULL);
        if (one_method)
            name->parts = parts;
        else
            name->ending = or_empty(pool_format(plot->pool, "%s, %s", name->ending, label));
        name->label = printed(plot, name, false);
    }
}

enum { NAME_TRAITS = 1, TRAITS = 7 };

/* What may tell two members apart, in the order of preference. */
static json_t *traits_of(cdlab_pool *pool, member who, size_t index)
{
    const planned_method none = {NULL}, *method = who.method ? &who.method->plan : &none;
    const planned_case *it = &who.instance->plan;
    const json_t *traits[TRAITS] = {NULL,        NULL, it->axes, method->axes, method->settings,
                                    method->stop};
    const char *const named[TRAITS][2] = {
        {"method", method->name}, {"case", it->id}, [TRAITS - 1] = {"case", it->label}};
    json_t *flat = flatten_settings(pool, traits[index]);
    if (named[index][1])
        cdlab_set_text(flat, named[index][0], named[index][1]);
    return flat;
}

/* The members, grouped by their label and their place. */
static json_t *grouped(const figure *plot, const naming *names, size_t count, const json_t *places)
{
    json_t *groups = pool_json(plot->pool, json_object());
    for (size_t m = 0; m < count; m++)
        indices_add(groups,
                    pool_format(plot->pool, "%s\n%s", names[m].label,
                                value_show(plot->pool, json_array_get(places, m))),
                    m);
    return groups;
}

/* Adds to `telling`, under the members' label, the first trait in which some group differs. */
static void find_telling(const figure *plot, const naming *names, const json_t *groups,
                         size_t index, json_t *telling)
{
    const char *place, *key;
    json_t *group, *value;
    json_object_foreach ((json_t *)groups, place, group) {
        const naming *first = &names[index_at(group, 0)];
        json_t *ours = json_array_size(group) > 1 ? traits_of(plot->pool, first->who, index) : NULL;
        for (size_t k = 1; k < json_array_size(group); k++) {
            json_t *theirs = traits_of(plot->pool, names[index_at(group, k)].who, index);
            json_object_foreach (theirs, key, value)
                if (!json_equal(value, json_object_get(ours, key)) &&
                    !json_object_get(telling, first->label))
                    cdlab_set_text(telling, first->label, key);
        }
    }
}

/* Returns whether any label grew. Two methods are told apart wherever they are. */
static bool tell_apart(const figure *plot, naming *names, size_t count, const json_t *places)
{
    bool grew = false;
    for (size_t index = 0; index < TRAITS;) {
        json_t *telling = pool_json(plot->pool, json_object());
        const json_t *groups = grouped(plot, names, count, index < NAME_TRAITS ? NULL : places);
        if (json_object_size(groups) == count)
            break;
        find_telling(plot, names, groups, index, telling);
        bool added = false;
        for (naming *name = names; json_object_size(telling) && name < names + count; name++) {
            const char *key = cdlab_get_text(telling, name->label);
            json_t *value = json_object_get(traits_of(plot->pool, name->who, index), key);
            json_t *shown = value_member(name->parts, "added", json_object);
            added |= !json_object_get(shown, key) && json_object_set(shown, key, value) == 0;
            name->label = printed(plot, name, false);
        }
        grew |= added && index >= NAME_TRAITS;
        index += !added;
    }
    return grew;
}

/* Members that differ in nothing else are numbered. */
static void number_twins(const figure *plot, naming *names, size_t count, const json_t *places)
{
    const char *place;
    json_t *groups = grouped(plot, names, count, places), *group;
    json_object_foreach (groups, place, group) {
        for (size_t k = 1; k < json_array_size(group); k++) {
            naming *name = &names[index_at(group, k)];
            name->ending = or_empty(pool_format(plot->pool, "%s (%zu)", name->ending, k + 1));
            name->label = printed(plot, name, false);
        }
    }
}

/* The name that decides its style. One that only checks another looks like that one, and two
 * programs are two methods, not variants of one. */
static const char *family_of(cdlab_pool *pool, member who)
{
    if (!who.method)
        return "case";
    const char *checked = cdlab_get_text(who.method->plan.settings, "method");
    if (strcmp(who.method->plan.name, "external") != 0)
        return checked ? checked : who.method->plan.name;
    return pool_format(pool, "%s (external)", cdlab_get_text(who.method->plan.parts, "pattern"));
}

legend_entry *entries_of(const figure *plot, const panel *frame, const json_t *places,
                         const json_t *other_places)
{
    const size_t count = frame->member_count;
    naming *names = cdlab_take(plot->pool, count, sizeof *names);
    legend_entry *entries = cdlab_take(plot->pool, count, sizeof *entries);
    if (!names || !entries)
        return NULL;
    for (size_t m = 0; m < count; m++) {
        names[m] = name_member(plot, frame, frame->members[m]);
        names[m].label = printed(plot, &names[m], false);
    }
    if (panel_mixes_cases(frame) && !gathers(plot))
        name_cases(plot, names, count);
    if (!tell_apart(plot, names, count, places) && other_places)
        tell_apart(plot, names, count, other_places);
    number_twins(plot, names, count, places);
    for (size_t m = 0; m < count; m++)
        entries[m] = (legend_entry){.label = names[m].label,
                                    .markup = printed(plot, &names[m], true),
                                    .method = family_of(plot->pool, names[m].who),
                                    .who = names[m].who,
                                    .style = names[m].style};
    return entries;
}

json_t *entries_grouped(cdlab_pool *pool, const legend_entry *entries, size_t count)
{
    json_t *groups = pool_json(pool, json_object());
    for (size_t m = 0; entries && m < count; m++)
        indices_add(groups, entries[m].label, m);
    return groups;
}
