/* What each member of a panel is called in the legend, and so which of them are one series. A label
 * leaves out what the figure already shows, and gains what it takes to tell its member apart. */
#include "report/figures/figure.h"
#include "report/typeset/labels.h"
#include "store/summary.h"

#include <string.h>

typedef struct naming {
    variant who;
    json_t *parts;             /* of its label; see plan/labels.h */
    json_t *values;            /* for the braces in those */
    const char *ending;        /* its case, or that it is the best of a sweep */
    const char *label;         /* as those print */
    json_t *style;             /* what the figure's `styles` say of it */
    const char *place;         /* members with one label and one place are twins */
    struct naming *first_twin; /* or itself */
    size_t later_twins;
    json_t *traits; /* those in hand, of all that may tell it apart */
} naming;

static const char *printed(const figure *plot, const naming *name, bool typeset)
{
    const summary *results = typeset ? plot->results : NULL;
    return phrase(plot->pool, "%s%s", label_print(plot->pool, results, name->parts, name->values),
                  name->ending);
}

/* ---- Leaving out ---------------------------------------------------------------------------- */

static json_t *without_panel_keys(const figure *plot, const json_t *planned)
{
    json_t *parts = pool_json(plot->pool, planned ? json_deep_copy(planned) : json_object());
    for (member it = members_at(plot->settings, "panels"); member_next(&it);)
        json_object_del(json_object_get(parts, "added"), it.text);
    return parts;
}

/* Whether the key may have several values within one series. */
static bool varies(const figure *plot, const panel *frame, variant who, const char *key)
{
    const bool across = plot->type == TYPE_POINTS || plot->type == TYPE_HEATMAP;
    if ((across && expression_reads(frame->x.shows.formula, key)) ||
        (plot->type == TYPE_HEATMAP && expression_reads(frame->y.shows.formula, key)))
        return true;
    if (json_object_get(flatten_settings(plot->pool, who.method->plan.axes), key))
        return who.method->rivals && !json_object_get(who.method->plan.stop, key);
    if (!panel_mixes_cases(frame) || json_object_get(who.method->plan.settings, key))
        return false;
    return json_object_get(who.instance->facts, key) ||
           (!across && json_object_get(who.instance->plan.settings, key));
}

static naming name_member(const figure *plot, const panel *frame, variant who)
{
    cdlab_pool *pool = plot->pool;
    naming name = {who, without_panel_keys(plot, who.method ? who.method->plan.parts : NULL),
                   placeholder_values(pool, who.instance, who.method), "",
                   .style = pool_object(pool)};
    for (const rule *style = plot->styles; style->chosen; style++)
        if (selector_matches(style->chosen, who.instance, who.method))
            json_object_update(name.style, (json_t *)style->keys);
    const char *own = cdlab_get_text(name.style, "label"), *id = who.instance->plan.id;
    if (!who.method) {
        cdlab_set_text(name.parts, "pattern", own ? own : id ? id : frame->y.label);
        return name;
    }
    json_object_update(name.values, label_settings(pool, who.method)); /* over the case's */
    if (own) {
        if (!json_object_get(name.parts, "usual"))
            json_object_set(name.parts, "usual", json_object_get(name.parts, "pattern"));
        cdlab_set_text(name.parts, "pattern", own);
        json_object_clear(json_object_get(name.parts, "added"));
    } else if (who.method->rivals) {
        name.ending = phrase(pool, " (best of %zu)", who.method->rivals);
    }
    for (member it = {name.values}; member_next(&it);) {
        const bool shown = strstr(or_empty(cdlab_get_text(name.parts, "pattern")), it.key) ||
                           json_object_get(json_object_get(name.parts, "added"), it.key);
        if (shown && figure_gathers(plot) && varies(plot, frame, who, it.key))
            label_leave_out(pool, name.parts, it.key);
    }
    return name;
}

/* ---- Telling apart -------------------------------------------------------------------------- */

/* Where each case has curves of its own, they bear its name, and only that if the method is one. */
static void name_cases(const figure *plot, naming *names, size_t count)
{
    bool one_method = true;
    for (size_t m = 0; m < count; m++)
        one_method &= strcmp(names->label, names[m].label) == 0;
    for (naming *name = names; name < names + count; name++) {
        if (json_object_get(name->style, "label"))
            continue;
        json_t *parts = without_panel_keys(plot, name->who.instance->plan.parts);
        if (one_method)
            name->parts = parts;
        else
            name->ending = phrase(plot->pool, "%s, %s", name->ending,
                                  label_print(plot->pool, plot->results, parts, NULL));
        name->label = printed(plot, name, false);
    }
}

/* Of several keys that the cases sweep, a line of points follows the one that x names, or else the
 * one with the most values. NULL unless there are several. */
static const char *sweep_followed(const figure *plot, const panel *frame)
{
    json_t *values = pool_object(plot->pool);
    const char *along = NULL;
    for (const variant *who = frame->members; who < frame->members + frame->member_count; who++)
        for (member it = {who->instance->plan.axes}; member_next(&it);)
            rank_among(value_member(values, it.key, json_object), value_show(plot->pool, it.value));
    size_t most = 0;
    for (member it = {values}; member_next(&it);) {
        const size_t claim = expression_reads(frame->x.shows.formula, it.key)
                                 ? SIZE_MAX
                                 : json_object_size(it.value);
        along = claim > most ? it.key : along;
        most = claim > most ? claim : most;
    }
    return json_object_size(values) > 1 ? along : NULL;
}

/* A member's place is where it stands, or with `along`, where it is on that sweep. */
static void place_members(cdlab_pool *pool, naming *names, size_t count, const char *along)
{
    for (naming *name = names; name < names + count; name++) {
        const variant who = name->who;
        const json_t *first = along ? json_object_get(who.instance->plan.axes, along) : who.x;
        const json_t *second = along && who.method ? who.method->plan.axes : who.y;
        name->place = phrase(pool, "%s %s", value_show(pool, first), value_show(pool, second));
    }
}

/* Returns whether there are any. */
static bool find_twins(naming *names, size_t count)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    json_t *groups = pool_object(pool);
    for (size_t m = 0; m < count; m++) {
        const char *group = phrase(pool, "%s\n%s", names[m].label, or_empty(names[m].place));
        indices_add(groups, group, m);
        names[m].first_twin = &names[index_at(json_object_get(groups, group), 0)];
    }
    return json_object_size(groups) < count;
}

enum { TRAIT_GROUPS = 7 };

/* What may tell two members apart, in the order of preference. */
static json_t *traits_of(cdlab_pool *pool, variant who, size_t group)
{
    const planned_method *method = who.method ? &who.method->plan : &(planned_method){NULL};
    const planned_case *it = &who.instance->plan;
    const struct {
        const char *key, *text;
        const json_t *settings;
    } groups[TRAIT_GROUPS] = {{"method", method->name},
                              {"case", it->id},
                              {.settings = it->axes},
                              {.settings = method->axes},
                              {.settings = method->settings},
                              {.settings = method->stop},
                              {"case", it->label}};
    json_t *traits = flatten_settings(pool, groups[group].settings);
    if (groups[group].text)
        cdlab_set_text(traits, groups[group].key, groups[group].text);
    return traits;
}

/* If twins differ in this trait, all that have their label gain it. Returns whether any did. */
static bool add_if_telling(const figure *plot, naming *names, size_t count, const char *key)
{
    json_t *labels = pool_object(plot->pool);
    for (const naming *name = names; name < names + count; name++) {
        const json_t *value = json_object_get(name->traits, key);
        if (value && !json_equal(value, json_object_get(name->first_twin->traits, key)))
            cdlab_set_flag(labels, name->label, true);
    }
    for (naming *name = names; name < names + count; name++) {
        if (!json_object_get(labels, name->label))
            continue;
        json_object_set(value_member(name->parts, "added", json_object), key,
                        json_object_get(name->traits, key));
        name->label = printed(plot, name, false);
    }
    return json_object_size(labels);
}

/* Tries the first `groups` of traits. Returns whether any label grew. */
static bool tell_apart(const figure *plot, naming *names, size_t count, size_t groups)
{
    bool grew = false;
    for (size_t group = 0; group < groups && find_twins(names, count); group++) {
        json_t *keys = pool_object(plot->pool);
        for (naming *name = names; name < names + count; name++) {
            name->traits = traits_of(plot->pool, name->who, group);
            json_object_update(keys, name->traits);
        }
        for (member it = {keys}; member_next(&it);)
            grew |= find_twins(names, count) && add_if_telling(plot, names, count, it.key);
    }
    return grew;
}

static void name_members(const figure *plot, const panel *frame, naming *names)
{
    cdlab_pool *pool = plot->pool;
    const size_t count = frame->member_count;
    for (size_t m = 0; m < count; m++) {
        names[m] = name_member(plot, frame, frame->members[m]);
        names[m].label = printed(plot, &names[m], false);
    }
    if (panel_mixes_cases(frame) && !figure_gathers(plot))
        name_cases(plot, names, count);
    tell_apart(plot, names, count, 1); /* two methods, wherever they are */
    place_members(pool, names, count, NULL);
    if (!tell_apart(plot, names, count, TRAIT_GROUPS) && plot->type == TYPE_POINTS) {
        place_members(pool, names, count, sweep_followed(plot, frame));
        tell_apart(plot, names, count, TRAIT_GROUPS);
        place_members(pool, names, count, NULL);
    }
    find_twins(names, count); /* those that differ in nothing else are numbered */
    for (naming *name = names; name < names + count; name++)
        if (name->first_twin != name)
            name->ending =
                phrase(pool, "%s (%zu)", name->ending, ++name->first_twin->later_twins + 1);
}

/* ---- Series --------------------------------------------------------------------------------- */

/* The name that decides its style. One that only checks another looks like that one, and two
 * programs are two methods, not variants of one. */
static const char *family_of(cdlab_pool *pool, variant who)
{
    if (!who.method)
        return "case";
    const char *checked = cdlab_get_text(who.method->plan.settings, "method");
    if (strcmp(who.method->plan.name, "external") != 0)
        return checked ? checked : who.method->plan.name;
    return phrase(pool, "%s (external)", cdlab_get_text(who.method->plan.parts, "pattern"));
}

series *panel_series(const figure *plot, const panel *frame)
{
    cdlab_pool *pool = plot->pool;
    naming *names = cdlab_take(pool, frame->member_count, sizeof *names);
    variant *members = cdlab_take(pool, frame->member_count, sizeof *members);
    series *all = cdlab_take(pool, frame->member_count + 1, sizeof *all), *next = all;
    json_t *groups = pool_object(pool);
    if (!names || !members || !all)
        return NULL;
    name_members(plot, frame, names);
    for (size_t m = 0; m < frame->member_count; m++)
        indices_add(groups,
                    figure_gathers(plot) ? printed(plot, &names[m], false) : phrase(pool, "%zu", m),
                    m);
    for (member group = {groups}; member_next(&group);) {
        const naming *first = &names[index_at(group.value, 0)];
        const legend_entry entry = {printed(plot, first, false), printed(plot, first, true),
                                    family_of(pool, first->who), first->style, .who = first->who};
        *next++ = (series){entry, members, json_array_size(group.value)};
        for (size_t k = 0; k < json_array_size(group.value); k++)
            *members++ = frame->members[index_at(group.value, k)];
    }
    return all;
}
