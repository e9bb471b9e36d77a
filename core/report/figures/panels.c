/* Which cases and methods go in which panel. */
#include "plan/labels.h"
#include "report/figures/figure.h"
#include "report/typeset/labels.h"
#include "store/summary.h"

#include <stdlib.h>
#include <string.h>

static const json_t *swept_value(variant who, const char *key)
{
    const json_t *value = who.method ? json_object_get(who.method->plan.axes, key) : NULL;
    return value ? value : json_object_get(who.instance->plan.axes, key);
}

const char *label_expand(cdlab_pool *pool, const char *text, variant who)
{
    return label_fill(pool, text, placeholder_values(pool, who.instance, who.method));
}

int member_order(const void *a, const void *b)
{
    const variant *p = a, *q = b;
    if (p->instance != q->instance)
        return p->instance < q->instance ? -1 : 1;
    return (p->method > q->method) - (p->method < q->method);
}

const variant *panel_find(const panel *frame, variant who)
{
    return bsearch(&who, frame->members, frame->member_count, sizeof who, member_order);
}

bool panel_mixes_cases(const panel *frame)
{
    return frame->member_count &&
           frame->members[0].instance != frame->members[frame->member_count - 1].instance;
}

/* Of too many panels or methods, this many are drawn. */
enum { SAMPLED = 12 };

/* Item `index` of `kept` that are spread evenly over `count`. */
static size_t spread(size_t index, size_t kept, size_t count)
{
    return kept > 1 ? index * (count - 1) / (kept - 1) : 0;
}

/* ---- Panels from swept keys ----------------------------------------------------------------- */

/* A member that lacks a key goes with each of its values. */
#define ANY_VALUE SIZE_MAX

/* The panel that a member asks for. Each key's values are ranked as they first appear. */
typedef struct {
    size_t *ranks, keys;
    bool lacks_a_key;
    const char *title;
} heading;

/* A key that is swept is read from the sweeps alone. One that is not, as when a profile has cut its
 * sweep to one value, is read from the settings. */
static bool rank_values(const figure *plot, const panel *all, const char *key, heading *wanted)
{
    cdlab_pool *pool = plot->pool;
    json_t *swept = pool_json(pool, json_pack("{sn}", "case"));
    json_t *ranks = pool_object(pool);
    for (const variant *who = all->members; who < all->members + all->member_count; who++) {
        json_object_update(swept, who->method ? (json_t *)who->method->plan.axes : NULL);
        json_object_update(swept, (json_t *)who->instance->plan.axes);
    }
    for (const variant *who = all->members; who < all->members + all->member_count;
         who++, wanted++) {
        const json_t *value = (json_object_get(swept, key) ? swept_value : member_value)(*who, key);
        const char *words = value ? label_of_setting(pool, plot->results, key, value) : NULL;
        const char *identity = words;
        if (strcmp(key, "case") == 0) {
            words = label_typeset(plot->results, who->instance->plan.label);
            identity = phrase(pool, "%td", who->instance - plot->results->cases);
        }
        wanted->ranks[wanted->keys++] = words ? rank_among(ranks, identity) : ANY_VALUE;
        wanted->lacks_a_key |= !words;
        if (words && !strstr(or_empty(wanted->title), words))
            wanted->title = texts_joined(pool, or_empty(wanted->title), ", ", words);
    }
    if (json_object_size(ranks) || !all->member_count)
        return true;
    spelling guess = {.typed = key};
    keys_offer(&guess, swept);
    return spelling_refuse(&guess, "swept key", plot->error) || cdlab_blame(plot->error, "panels");
}

/* The first key changes slowest. */
static int by_ranks(const void *a, const void *b)
{
    const heading *p = a, *q = b;
    for (size_t k = 0; k < p->keys; k++)
        if (p->ranks[k] != q->ranks[k])
            return p->ranks[k] < q->ranks[k] ? -1 : 1;
    return 0;
}

static bool belongs_under(const heading *wanted, const heading *shown)
{
    for (size_t k = 0; k < wanted->keys; k++)
        if (wanted->ranks[k] != ANY_VALUE && wanted->ranks[k] != shown->ranks[k])
            return false;
    return true;
}

/* Sorts them, and keeps those that belong under no other. Returns their count. */
static size_t keep_distinct(heading *headings, size_t count)
{
    size_t kept = 0;
    qsort(headings, count, sizeof *headings, by_ranks);
    for (size_t h = 0; h < count; h++) {
        bool covered = kept && belongs_under(&headings[h], &headings[kept - 1]);
        for (size_t k = 0; headings[h].lacks_a_key && !covered && k < kept; k++)
            covered = belongs_under(&headings[h], &headings[k]);
        if (!covered)
            headings[kept++] = headings[h];
    }
    return kept;
}

static bool split_by_keys(figure *plot, const panel *all, const json_t *keys)
{
    const size_t members = all->member_count, key_count = json_array_size(keys);
    heading *wanted = cdlab_take(plot->pool, members, sizeof *wanted);
    heading *shown = cdlab_take(plot->pool, members + 1, sizeof *shown);
    size_t *ranks = cdlab_take(plot->pool, members * key_count, sizeof *ranks);
    if (!cdlab_pool_ok(plot->pool, plot->error))
        return false;
    for (size_t m = 0; m < members; m++)
        wanted[m].ranks = ranks + m * key_count;
    for (size_t k = 0; k < key_count; k++)
        if (!rank_values(plot, all, json_string_value(json_array_get(keys, k)), wanted))
            return false;
    const size_t count = keep_distinct(memcpy(shown, wanted, members * sizeof *shown), members);
    plot->abridged = count > MOST_PANELS;
    plot->panel_count = plot->abridged ? SAMPLED : count + !count;
    for (size_t p = 0; p < plot->panel_count; p++) {
        const heading *own = &shown[spread(p, plot->panel_count, count)];
        panel *frame = &plot->panels[p];
        *frame = *all;
        frame->title = own->title;
        frame->members = cdlab_take(plot->pool, members, sizeof(variant));
        frame->member_count = 0;
        for (size_t m = 0; frame->members && m < members; m++)
            if (belongs_under(&wanted[m], own))
                frame->members[frame->member_count++] = all->members[m];
    }
    return cdlab_pool_ok(plot->pool, plot->error);
}

/* ---- Panels that the spec lists ------------------------------------------------------------- */

/* Of a sweep whose best was asked for, only that is drawn. */
static bool read_panel(figure *plot, const json_t *own, panel *frame)
{
    size_t room = plot->results->case_count;
    for (size_t c = 0; c < plot->results->case_count; c++)
        room += plot->results->cases[c].method_count;
    frame->members = cdlab_take(plot->pool, room, sizeof(variant));
    if (!cdlab_pool_ok(plot->pool, plot->error) || !settings_of_panel(plot, own, frame))
        return false;
    for (scope at = {plot->results}; selector_next(frame->chosen, &at);)
        if (!at.method || !at.method->beaten)
            frame->members[frame->member_count++] = (variant){at.instance, at.method};
    if (frame->member_count && frame->title)
        frame->title = label_expand(plot->pool, frame->title, frame->members[0]);
    else if (frame->member_count && !panel_mixes_cases(frame))
        frame->title = frame->members[0].instance->plan.label;
    return true;
}

static bool read_listed(figure *plot, const json_t *list)
{
    if (json_array_size(list) > MOST_PANELS)
        return bad_input(plot->error, "panels: at most %d fit on a page", MOST_PANELS);
    plot->has_companion = false; /* unless one of these keeps the figure's `published` */
    for (size_t p = 0; p < json_array_size(list); p++)
        if (!read_panel(plot, json_array_get(list, p), &plot->panels[plot->panel_count++]))
            return parameters_blame_item(plot->error, "panels", p);
    return true;
}

static void abridge_members(figure *plot, panel *frame)
{
    for (size_t m = 0; m < SAMPLED; m++)
        frame->members[m] = frame->members[spread(m, SAMPLED, frame->member_count)];
    frame->member_count = SAMPLED;
    plot->abridged = true;
}

bool panels_plan(figure *plot)
{
    const json_t *list = json_object_get(plot->settings, "panels");
    if (!list && !figure_gathers(plot))
        list = pool_json(plot->pool, json_pack("[s]", "case"));
    bool all_keys = true;
    for (size_t k = 0; k < json_array_size(list); k++)
        all_keys &= json_is_string(json_array_get(list, k));

    panel all = {NULL};
    if (!read_panel(plot, NULL, &all) ||
        !(all_keys ? split_by_keys(plot, &all, list) : read_listed(plot, list)))
        return false;
    for (size_t p = 0; p < plot->panel_count; p++)
        if (!figure_gathers(plot) && plot->panels[p].member_count > MOST_METHODS)
            abridge_members(plot, &plot->panels[p]);
    if (plot->type == TYPE_HEATMAP)
        heatmap_split(plot);
    return true;
}
