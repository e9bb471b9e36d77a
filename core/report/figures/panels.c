/* Which cases and methods go in which panel. */
#include "base/parameters.h"
#include "base/spelling.h"
#include "plan/labels.h"
#include "report/figures/figure.h"
#include "report/typeset/labels.h"
#include "store/placeholders.h"

#include <stdlib.h>
#include <string.h>

/* Of a sweep whose best was asked for, only that is drawn. */
static member *members_matching(cdlab_pool *pool, const summary *results, const selector *chosen,
                                size_t *count)
{
    size_t room = results->case_count;
    for (size_t c = 0; c < results->case_count; c++)
        room += results->cases[c].method_count;
    member *members = cdlab_take(pool, room, sizeof *members);
    *count = 0;
    for (scope at = {results}; members && selector_next(chosen, &at);)
        if (!at.method || !at.method->beaten)
            members[(*count)++] = (member){at.instance, at.method};
    return members;
}

enum { PLACES = 6, SWEPT_PLACES = 2 };

/* Where a key may be found, the sweeps first. */
static const json_t *place(member who, size_t index)
{
    const summary_method none = {0};
    const summary_method *method = who.method ? who.method : &none;
    const json_t *places[PLACES] = {method->plan.axes,           who.instance->plan.axes,
                                    method->plan.settings,       method->plan.stop,
                                    who.instance->plan.settings, who.instance->facts};
    return places[index];
}

static const json_t *value_among(member who, const char *key, size_t places)
{
    const json_t *value = NULL;
    for (size_t p = 0; p < places && !value; p++)
        value = json_object_get(place(who, p), key);
    return value;
}

const json_t *member_value(member who, const char *key)
{
    return value_among(who, key, PLACES);
}

json_t *member_values(cdlab_pool *pool, member who)
{
    return placeholder_values(pool, who.instance, who.method);
}

const char *label_expand(cdlab_pool *pool, const char *text, member who)
{
    return label_fill(pool, or_empty(text), member_values(pool, who));
}

const member *member_of_published(const panel *frame, const published_curve *line)
{
    for (const member *who = frame->members; who < frame->members + frame->member_count; who++)
        if (who->method && selector_matches(line->chosen, who->instance, who->method))
            return who;
    return NULL;
}

bool method_measures(const summary_method *method, const char *name)
{
    for (size_t s = 0; s < method->plan.series; s++)
        if (strcmp(method->plan.names[s], name) == 0)
            return true;
    return false;
}

bool panel_mixes_cases(const panel *frame)
{
    return frame->member_count &&
           frame->members[0].instance != frame->members[frame->member_count - 1].instance;
}

int member_order(const void *a, const void *b)
{
    const member *p = a, *q = b;
    if (p->instance != q->instance)
        return p->instance < q->instance ? -1 : 1;
    return ((uintptr_t)p->method > (uintptr_t)q->method) -
           ((uintptr_t)p->method < (uintptr_t)q->method);
}

bool panel_holds(const panel *frame, member who)
{
    return frame->member_count &&
           bsearch(&who, frame->members, frame->member_count, sizeof who, member_order);
}

bool panels_hold(const figure *plot, member who)
{
    for (size_t p = 0; p < plot->panel_count; p++)
        if (panel_holds(&plot->panels[p], who))
            return true;
    return false;
}

/* ---- Panels from swept keys ----------------------------------------------------------------- */

/* The words that name a member's value of a key; null if it has none, and so goes with any. */
static json_t *caption(const figure *plot, member who, const char *key, size_t places)
{
    if (strcmp(key, "case") == 0)
        return json_pack("[Io]", (json_int_t)(who.instance - plot->results->cases),
                         value_from_text(label_typeset(plot->results, who.instance->plan.label)));
    const json_t *value = value_among(who, key, places);
    if (!value)
        return json_null();
    return json_pack("[Io]", (json_int_t)0,
                     value_from_text(label_of_setting(plot->pool, plot->results, key, value)));
}

/* A key that is swept is read from the sweeps alone. One that is not, as when a profile has cut its
 * sweep to one value, is read from the settings. 0 if no member knows it. */
static size_t places_for(const panel *all, const char *key)
{
    size_t places = strcmp(key, "case") == 0 ? PLACES : 0;
    for (size_t m = 0; m < all->member_count; m++) {
        if (value_among(all->members[m], key, SWEPT_PLACES))
            return SWEPT_PLACES;
        places = value_among(all->members[m], key, PLACES) ? PLACES : places;
    }
    return places;
}

static bool refuse_key(const panel *all, const char *key, cdlab_error *error)
{
    spelling guess = {.typed = key};
    json_t *swept = json_pack("{sn}", "case");
    for (size_t m = 0; m < all->member_count; m++)
        for (size_t p = 0; p < SWEPT_PLACES; p++)
            json_object_update(swept, (json_t *)place(all->members[m], p));
    const char *known;
    json_t *value;
    json_object_foreach (swept, known, value)
        spelling_offer(&guess, known);
    json_decref(swept);
    spelling_refuse(&guess, "swept key", error);
    return cdlab_blame(error, "panels");
}

/* For each member, the list of its captions. */
static json_t *captions_of(const figure *plot, const panel *all, const json_t *keys,
                           cdlab_error *error)
{
    json_t *lists = pool_json(plot->pool, json_array());
    for (size_t m = 0; m < all->member_count; m++)
        json_array_append_new(lists, json_array());
    for (size_t k = 0; k < json_array_size(keys); k++) {
        const char *key = json_string_value(json_array_get(keys, k));
        const size_t places = places_for(all, key);
        if (!places && all->member_count && !refuse_key(all, key, error))
            return NULL;
        for (size_t m = 0; m < all->member_count; m++)
            json_array_append_new(json_array_get(lists, m),
                                  caption(plot, all->members[m], key, places));
    }
    return cdlab_pool_ok(plot->pool, error) ? lists : NULL;
}

static bool belongs_under(const json_t *captions, const json_t *heading)
{
    for (size_t k = 0; k < json_array_size(heading); k++) {
        const json_t *part = json_array_get(captions, k);
        if (!json_is_null(part) && !json_equal(part, json_array_get(heading, k)))
            return false;
    }
    return true;
}

static bool is_complete(const json_t *captions)
{
    for (size_t k = 0; k < json_array_size(captions); k++)
        if (json_is_null(json_array_get(captions, k)))
            return false;
    return true;
}

/* The distinct complete lists of captions, and then the others that none of those takes in. */
static json_t *headings_among(cdlab_pool *pool, const json_t *lists)
{
    json_t *headings = pool_json(pool, json_array());
    json_t *seen = pool_json(pool, json_object());
    for (int complete = 1; complete >= 0; complete--) {
        for (size_t m = 0; m < json_array_size(lists); m++) {
            json_t *captions = json_array_get(lists, m);
            const char *text =
                is_complete(captions) == complete ? value_show(pool, captions) : NULL;
            bool covered = !text || json_object_get(seen, text);
            for (size_t h = 0; !complete && !covered && h < json_array_size(headings); h++)
                covered = belongs_under(captions, json_array_get(headings, h));
            if (!covered)
                json_array_append(headings, captions);
            json_object_set_new(seen, text, json_true());
        }
    }
    return headings;
}

/* Groups the headings by each key's values, in the order in which those first appear. The last key
 * is grouped first, so that the first changes slowest. */
static json_t *grouped(cdlab_pool *pool, json_t *headings, size_t keys)
{
    for (size_t k = keys; k-- > 0;) {
        json_t *groups = pool_json(pool, json_object()), *item;
        const char *text;
        size_t index;
        json_array_foreach (headings, index, item) {
            text = value_show(pool, json_array_get(item, k));
            json_array_append(value_member(groups, text, json_array), item);
        }
        headings = pool_json(pool, json_array());
        json_object_foreach (groups, text, item)
            json_array_extend(headings, item);
    }
    return headings;
}

static const char *title_of(cdlab_pool *pool, const json_t *heading)
{
    const char *title = NULL;
    for (size_t k = 0; k < json_array_size(heading); k++) {
        const char *words = json_string_value(json_array_get(json_array_get(heading, k), 1));
        if (words && !(title && strstr(title, words)))
            title = title ? pool_format(pool, "%s, %s", title, words) : words;
    }
    return title;
}

/* Item `index` of `kept` that are spread evenly over `count`. */
static size_t spread(size_t index, size_t kept, size_t count)
{
    return kept > 1 ? index * (count - 1) / (kept - 1) : 0;
}

static bool split_by_keys(figure *plot, const panel *all, const json_t *keys, cdlab_error *error)
{
    enum { SAMPLED_PANELS = 12 };
    const json_t *lists = captions_of(plot, all, keys, error);
    if (!lists)
        return false;
    const json_t *headings =
        grouped(plot->pool, headings_among(plot->pool, lists), json_array_size(keys));
    const size_t count = json_array_size(headings);
    plot->abridged = count > MOST_PANELS;
    plot->panel_count = plot->abridged ? SAMPLED_PANELS : count + !count;
    for (size_t p = 0; p < plot->panel_count; p++) {
        const json_t *heading = json_array_get(headings, spread(p, plot->panel_count, count));
        panel *frame = &plot->panels[p];
        *frame = *all;
        frame->title = title_of(plot->pool, heading);
        frame->members = cdlab_take(plot->pool, all->member_count, sizeof(member));
        frame->member_count = 0;
        for (size_t m = 0; frame->members && m < all->member_count; m++)
            if (belongs_under(json_array_get(lists, m), heading))
                frame->members[frame->member_count++] = all->members[m];
    }
    return cdlab_pool_ok(plot->pool, error);
}

/* ---- Panels that the spec lists ------------------------------------------------------------- */

static bool read_panel(const figure *plot, const json_t *overrides, panel *frame,
                       cdlab_error *error)
{
    if (!settings_of_panel(plot, overrides, frame, error))
        return false;
    frame->members =
        members_matching(plot->pool, plot->results, frame->chosen, &frame->member_count);
    if (frame->member_count && frame->title)
        frame->title = label_expand(plot->pool, frame->title, frame->members[0]);
    else if (frame->member_count && !panel_mixes_cases(frame))
        frame->title = frame->members[0].instance->plan.label;
    return cdlab_pool_ok(plot->pool, error);
}

static bool read_listed(figure *plot, const json_t *list, cdlab_error *error)
{
    if (json_array_size(list) > MOST_PANELS)
        return cdlab_fail(error, CDLAB_BAD_INPUT, "panels: at most %d fit on a page", MOST_PANELS);
    for (size_t p = 0; p < json_array_size(list); p++)
        if (!read_panel(plot, json_array_get(list, p), &plot->panels[plot->panel_count++], error))
            return parameters_blame_item(error, "panels", p);
    return true;
}

static void abridge_members(figure *plot, panel *frame)
{
    enum { SAMPLED_METHODS = 12 };
    if (frame->member_count <= MOST_METHODS)
        return;
    for (size_t m = 0; m < SAMPLED_METHODS; m++)
        frame->members[m] = frame->members[spread(m, SAMPLED_METHODS, frame->member_count)];
    frame->member_count = SAMPLED_METHODS;
    plot->abridged = true;
}

bool panels_plan(figure *plot, cdlab_error *error)
{
    const bool curves = plot->type == TYPE_CURVES || plot->type == TYPE_BOX;
    const json_t *list = json_object_get(plot->settings, "panels");
    if (!list)
        list = pool_json(plot->pool, curves ? json_pack("[s]", "case") : json_array());
    size_t keys = 0;
    for (size_t k = 0; k < json_array_size(list); k++)
        keys += json_is_string(json_array_get(list, k));

    panel all = {NULL};
    if (!read_panel(plot, NULL, &all, error))
        return false;
    if (keys == json_array_size(list) ? !split_by_keys(plot, &all, list, error)
                                      : !read_listed(plot, list, error))
        return false;
    for (size_t p = 0; curves && p < plot->panel_count; p++)
        abridge_members(plot, &plot->panels[p]);
    return plot->type != TYPE_HEATMAP || heatmap_split(plot, error);
}
