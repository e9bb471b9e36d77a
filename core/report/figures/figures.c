/* A spec's list of figures: checked before anything runs, and then written in each style. */
#include "base/files.h"
#include "plan/planned.h"
#include "report/figures/figure.h"
#include "report/typeset/item.h"

#include <string.h>
#include <strings.h>

/* The spec's list, or a convergence plot if it has neither figures nor tables. */
static const json_t *figures_listed(cdlab_pool *pool, const summary *results)
{
    const json_t *figures = json_object_get(results->plan.spec, "figures");
    bool has_methods = false, are_counted = true;
    if (json_array_size(figures) || cdlab_get_length(results->plan.spec, "tables"))
        return figures;
    for (scope at = {results}; scope_next(&at);) {
        has_methods |= at.method != NULL;
        are_counted &= !at.method || !at.method->run_count || run_is_counted(at.method->runs);
    }
    const char *cost = are_counted ? "passes" : "seconds";
    return !has_methods ? NULL
                        : pool_json(pool, json_pack("[{ssssss}]", "name", "convergence", "title",
                                                    "Convergence", "x", cost));
}

/* Refuses the folder of any of the first `count` figures of the list. */
static bool check_folder(const figure *plot, const json_t *list, size_t count)
{
    for (size_t f = 0; f < count; f++) {
        const char *name = or_empty(cdlab_get_text(json_array_get(list, f), "name"));
        if (strcasecmp(or_empty(figure_safe_name(plot->pool, name, plot->error)), plot->name) == 0)
            return bad_input(plot->error,
                             "name: figures[%zu] has the folder \"%s\" too; rename one", f,
                             plot->name);
    }
    return true;
}

/* ---- Checking ------------------------------------------------------------------------------- */

/* A fact does not change along a curve, so a lone name on its axis must be a measure. One that only
 * some methods have leaves the others without a curve. */
static bool check_axis(const figure *plot, const panel *frame, const quantity *shown,
                       const char *place)
{
    json_t *lacking = pool_object(plot->pool);
    bool any = false;
    if (plot->type == TYPE_CURVES &&
        !expression_check_measure(shown->formula, plot->results, plot->error))
        return cdlab_blame(plot->error, "%s", shown->key);
    for (const variant *who = frame->members; who < frame->members + frame->member_count; who++) {
        if (who->method && find_name(who->method->plan.names, 0, shown->text))
            any = true;
        else if (who->method)
            cdlab_set_flag(lacking, who->method->plan.label, true);
    }
    if (any && json_object_size(lacking) && strcmp(shown->text, "epochs") != 0)
        summary_warn(plot->results, "%s: there is no curve for %s, which does not measure \"%s\"",
                     place, set_listed(plot->pool, lacking, "; "), shown->text);
    return true;
}

static void warn_of_names(const figure *plot, const quantity *shown, const char *place)
{
    expression_warn_unknown(shown->formula, plot->results, NULL,
                            phrase(plot->pool, "%s.%s", place, shown->key));
}

/* The runs may add to a label, and fill its braces. */
static bool may_become(const char *label, const char *text)
{
    const size_t known = strcspn(label, "{");
    return strncmp(label, text, known) == 0 &&
           (label[known] || !text[known] || strchr(" :", text[known]));
}

static void warn_of_order(const figure *plot, const json_t *order, const char *place)
{
    json_t *labels = pool_object(plot->pool);
    for (const panel *frame = plot->panels; frame < plot->panels + plot->panel_count; frame++) {
        for (const series *it = panel_series(plot, frame); it && it->count; it++)
            cdlab_set_flag(labels, it->entry.label, true);
        for (const rule *guide = frame->guides; guide->chosen; guide++) {
            const char *own = cdlab_get_text(guide->keys, "label");
            cdlab_set_flag(labels, own ? own : guide->y.text, true);
        }
    }
    for (member item = {order}; member_next(&item);) {
        cdlab_error error;
        const char *text = value_show(plot->pool, item.value);
        const selector *chosen = selector_parse(plot->pool, text, &error);
        bool is_label = false;
        for (member label = {labels}; member_next(&label);)
            is_label |= may_become(label.key, text);
        if (!is_label && chosen)
            selector_warn_unmatched(chosen, plot->results, place);
        else if (!is_label && !key_is_known(labels, text, "label", &error))
            summary_warn(plot->results, "%s: %s", place, error.text);
    }
}

/* `given` is without the spec's style, which may name methods of other specs. */
static bool check_parts(const figure *plot, const json_t *given, const char *place)
{
    cdlab_pool *pool = plot->pool;
    const summary *outline = plot->results;
    const char *script = cdlab_get_text(plot->settings, "script");
    bool overlaid = false;
    for (const panel *frame = plot->panels; frame < plot->panels + plot->panel_count; frame++) {
        if (!check_axis(plot, frame, &frame->x.shows, place) ||
            !check_axis(plot, frame, &frame->y.shows, place))
            return false;
        selector_warn_unmatched(frame->chosen, outline, phrase(pool, "%s.for", place));
        for (const rule *guide = frame->guides; guide->chosen; guide++) {
            selector_warn_unmatched(guide->chosen, outline, phrase(pool, "%s.lines.for", place));
            warn_of_names(plot, &guide->y, place);
        }
        warn_of_names(plot, &frame->x.shows, place);
        warn_of_names(plot, &frame->y.shows, place);
        for (size_t c = 0; c < frame->curve_count; c++)
            overlaid |= frame->curves[c].published;
    }
    warn_of_names(plot, &plot->value.shows, place);
    for (size_t s = 0; s < cdlab_get_length(given, "styles") && plot->styles[s].chosen; s++)
        selector_warn_unmatched(plot->styles[s].chosen, outline,
                                phrase(pool, "%s.styles.for", place));
    if (cdlab_get_length(given, "legend_order"))
        warn_of_order(plot, json_object_get(given, "legend_order"),
                      phrase(pool, "%s.legend_order", place));
    if (plot->has_companion && !overlaid)
        summary_warn(outline, "%s.published: no curve belongs to a method that is drawn", place);
    return !script || input_text(pool, &outline->plan, script, plot->error) ||
           bad_input(plot->error, "script: there is no file %s",
                     input_path(pool, &outline->plan, script));
}

bool figures_check(cdlab_pool *pool, const summary *outline, cdlab_error *error)
{
    const json_t *list = figures_listed(pool, outline);
    const json_t *style = style_of_spec(pool, &outline->plan, error);
    for (member given = {style ? list : NULL}; member_next(&given);) {
        const json_t *item = style_laid_over(pool, given.value, style);
        figure *plot = figure_compute(pool, outline, item, FIGURE_OF_SPEC, error);
        bool ok = plot && check_folder(plot, list, given.index);
        if (ok && plot->has_companion) {
            plot = figure_compute(pool, outline, item, FIGURE_COMPANION, error);
            ok = plot && check_folder(plot, list, json_array_size(list));
        }
        if (!ok || !check_parts(plot, given.value, phrase(pool, "figures[%zu]", given.index)))
            return parameters_blame_item(error, "figures", given.index);
    }
    return style;
}

/* ---- Writing -------------------------------------------------------------------------------- */

typedef struct {
    const summary *results; /* or NULL, for the plot of agreement, */
    const json_t *claims;   /* which is of these */
    const json_t *listed;   /* the spec's figures */
    json_t *styles;         /* by name */
    const figure_destination *to;
} batch;

static void describe(const figure *plot, json_t *item)
{
    folder_describe(plot, item);
    if (plot->kind != FIGURE_OF_SPEC)
        return;
    if (plot->seen.timed)
        sentences_add(json_object_get(item, "notes"), "%s",
                      caveats_timing(&plot->found, plot->seen.rough));
    item_add_caveats(item, &plot->found, figure_warnings(plot));
    if (!cdlab_get_flag(plot->settings, "stamp"))
        cdlab_set_text(item, "made_with", plot->made_with);
}

/* A copy in another style is only a link of the usual figure's item. */
static bool write_copy(const batch *all, figure *plot, const char *style, json_t *item)
{
    cdlab_pool *pool = plot->pool;
    const char *name = plot->name = phrase(pool, "%s-%s", plot->name, style);
    plot->copy_style =
        pool_json(pool, json_pack("{sO}", style, json_object_get(all->styles, style)));
    if (!check_folder(plot, all->listed, json_array_size(all->listed)) ||
        !folder_write(plot, all->to))
        return cdlab_blame(plot->error, "in the style \"%s\"", style);
    item_link(pool, item, phrase(pool, "PDF, %s", style), path_join(pool, name, name), ".pdf");
    set_add(item, "copies", name);
    return true;
}

/* With `style` NULL, in the usual one. Its companion follows it. */
static bool write_one(const batch *all, const json_t *given, figure_kind kind, const char *style,
                      json_t *item, cdlab_error *error)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    const json_t *styled = style_laid_over(pool, given, json_object_get(all->styles, style));
    figure *plot = all->results ? figure_compute(pool, all->results, styled, kind, error)
                                : agreement_figure(pool, all->claims, styled, error);
    if (!plot || !plot->panel_count)
        return plot;
    json_t *study = all->to->looks ? all->to->looks : pool_object(pool);
    legend_choose_looks(plot, value_member(study, or_empty(style), json_object));
    if (style ? !write_copy(all, plot, style, item) : !folder_write(plot, all->to))
        return false;
    if (!style)
        describe(plot, item);
    if (kind == FIGURE_COMPANION || !plot->has_companion)
        return true;
    json_t *beside =
        style ? json_object_get(item, "companion") : pool_json(pool, item_create(NULL, NULL));
    return write_one(all, given, FIGURE_COMPANION, style, beside, error) &&
           json_object_set(item, "companion", beside) == 0;
}

static bool write_figure(const batch *all, const json_t *given, json_t *item, cdlab_error *error)
{
    bool ok = write_one(all, given, FIGURE_OF_SPEC, NULL, item, error);
    for (member style = {all->styles}; member_next(&style);)
        ok = ok && write_one(all, given, FIGURE_OF_SPEC, style.key, item, error);
    return ok;
}

bool figures_write(const summary *results, const figure_destination *to, cdlab_error *error)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    const batch all = {results, NULL, figures_listed(pool, results),
                       styles_in_use(pool, to->folder, to->styles), to};
    const json_t *usual = style_of_spec(pool, &results->plan, error);
    bool ok = usual;
    for (size_t f = 0; f < json_array_size(all.listed); f++) {
        const json_t *given = style_laid_over(pool, json_array_get(all.listed, f), usual);
        json_t *item = pool_json(pool, item_create(given, cdlab_get_text(given, "name")));
        cdlab_error cause;
        if (!write_figure(&all, given, item, &cause)) {
            parameters_blame_item(&cause, "figures", f);
            sentences_add(json_object_get(item, "warnings"), "%s", cause.text);
            *error = ok ? cause : *error;
            ok = false;
        }
        json_array_append(to->items, item);
    }
    return ok;
}

bool figures_write_agreement(const json_t *claims, const figure_destination *to, cdlab_error *error)
{
    static const char name[] = "table-agreement";
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    const batch all = {NULL, claims, NULL, styles_in_use(pool, to->folder, to->styles), to};
    const json_t *given = pool_json(pool, json_pack("{ssssss}", "name", name, "type", "points",
                                                    "title", "Published numbers over ours"));
    json_t *item = pool_json(pool, item_create(given, name));
    const bool ok = items_find(to->items, name) || write_figure(&all, given, item, error);
    if (json_object_get(item, "image"))
        json_array_append(to->items, item);
    return ok;
}
