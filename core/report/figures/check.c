/* What can be said of a spec's figures before anything runs. */
#include "base/files.h"
#include "base/parameters.h"
#include "plan/inputs.h"
#include "report/figures/figures.h"
#include "report/figures/folder.h"
#include "report/figures/style_file.h"

#include <string.h>
#include <strings.h>

/* `folders` maps each name so far to its figure's index. */
static bool check_folder(const figure *plot, json_t *folders, size_t index, cdlab_error *error)
{
    const char *name;
    json_t *owner;
    json_object_foreach (folders, name, owner)
        if (strcasecmp(name, plot->name) == 0)
            return cdlab_fail(error, CDLAB_BAD_INPUT,
                              "name: figures[%zu] has the folder \"%s\" too",
                              cdlab_get_count(folders, name), plot->name);
    cdlab_set_number(folders, plot->name, (double)index);
    return true;
}

static bool check_script(const figure *plot, cdlab_error *error)
{
    const char *script = cdlab_get_text(plot->settings, "script");
    const spec_plan *plan = &plot->results->plan;
    return !script || input_text(plot->pool, plan, script, error) ||
           cdlab_fail(error, CDLAB_BAD_INPUT, "script: there is no file %s",
                      input_path(plot->pool, plan, script));
}

/* A fact does not change along a curve, so a lone name on its axis must be a measure. */
static bool check_axes(const figure *plot, cdlab_error *error)
{
    const size_t count = plot->type == TYPE_CURVES ? plot->panel_count : 0;
    for (const panel *frame = plot->panels; frame < plot->panels + count; frame++) {
        if (!expression_check_measure(frame->x.formula, plot->results, error))
            return cdlab_blame(error, "x");
        if (!expression_check_measure(frame->y.formula, plot->results, error))
            return cdlab_blame(error, "y");
    }
    return true;
}

/* ---- Warnings ------------------------------------------------------------------------------- */

static void warn_if_unmatched(const figure *plot, const selector *chosen, const char *place,
                              const char *key)
{
    const char *full = pool_format(plot->pool, "%s%s", place, key);
    if (full)
        selector_warn_unmatched(chosen, plot->results, full);
}

static void warn_if_unknown(const figure *plot, const expression *formula, const char *place,
                            const char *key)
{
    const char *full = pool_format(plot->pool, "%s%s", place, key);
    if (full)
        expression_warn_unknown(formula, plot->results, NULL, full);
}

/* A measure that only some methods have leaves the others without a curve. */
static void warn_of_lost_curves(const figure *plot, const panel *frame, const axis *scale,
                                const char *place)
{
    size_t having = 0;
    json_t *lacking = pool_json(plot->pool, json_object());
    for (const member *who = frame->members; who < frame->members + frame->member_count; who++) {
        if (who->method && method_measures(who->method, scale->text))
            having++;
        else if (who->method)
            json_object_set_new(lacking, who->method->plan.label, json_null());
    }
    if (having && json_object_size(lacking) && strcmp(scale->text, "epochs") != 0)
        summary_warn(plot->results, "%s: there is no curve for %s, which does not measure \"%s\"",
                     place, set_listed(plot->pool, lacking, "; "), scale->text);
}

static bool meets_published(const panel *frame)
{
    for (size_t c = 0; c < frame->published->count; c++)
        if (member_of_published(frame, &frame->published->curves[c]))
            return true;
    return false;
}

static void warn_of_figure(const figure *plot, const json_t *given, const char *place)
{
    bool overlaid = false;
    for (const panel *frame = plot->panels; frame < plot->panels + plot->panel_count; frame++) {
        warn_if_unmatched(plot, frame->chosen, place, ".for");
        for (size_t g = 0; g < frame->guide_count; g++) {
            warn_if_unmatched(plot, frame->guides[g].chosen, place, ".lines.for");
            warn_if_unknown(plot, frame->guides[g].y, place, ".lines.y");
        }
        warn_if_unknown(plot, frame->x.formula, place, ".x");
        warn_if_unknown(plot, frame->y.formula, place, ".y");
        warn_of_lost_curves(plot, frame, &frame->x, place);
        warn_of_lost_curves(plot, frame, &frame->y, place);
        overlaid |= frame->published && meets_published(frame);
    }
    if (plot->type == TYPE_HEATMAP)
        warn_if_unknown(plot, plot->value.formula, place, ".value");
    /* A style file serves many specs, and may name methods that this one lacks. */
    for (size_t s = 0; s < plot->style_count && s < cdlab_get_length(given, "styles"); s++)
        warn_if_unmatched(plot, plot->styles[s].chosen, place, ".styles.for");
    if (figure_has_companion(plot) && !overlaid)
        summary_warn(plot->results, "%s.published: no curve belongs to a method that is drawn",
                     place);
}

/* ---- All of it ------------------------------------------------------------------------------ */

static bool check_figure(cdlab_pool *pool, const summary *outline, const json_t *given,
                         const json_t *style, json_t *folders, size_t index, cdlab_error *error)
{
    const json_t *item = style_laid_over(pool, given, style);
    figure *plot = figure_plan(pool, outline, item, error);
    if (!plot || !check_folder(plot, folders, index, error) || !check_script(plot, error) ||
        !check_axes(plot, error) || !figure_compute(plot, error))
        return false;
    if (figure_has_companion(plot)) {
        plot = figure_plan_companion(pool, outline, item, error);
        if (!plot || !check_folder(plot, folders, index, error))
            return false;
    }
    const char *place = pool_format(pool, "figures[%zu]", index);
    if (place)
        warn_of_figure(plot, given, place);
    return true;
}

bool figures_check(cdlab_pool *pool, const summary *outline, cdlab_error *error)
{
    const json_t *list = figures_listed(pool, outline);
    const json_t *style = style_of_spec(pool, &outline->plan, error);
    json_t *folders = pool_json(pool, json_object());
    if (!style)
        return false;
    for (size_t f = 0; f < json_array_size(list); f++)
        if (!check_figure(pool, outline, json_array_get(list, f), style, folders, f, error))
            return parameters_blame_item(error, "figures", f);
    return cdlab_pool_ok(pool, error);
}
