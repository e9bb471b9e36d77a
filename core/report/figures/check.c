/* What can be said of a spec's figures before anything runs. */
#include "base/parameters.h"
#include "plan/inputs.h"
#include "report/figures/figure.h"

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
        if (!expression_check_measure(frame->x.shows.formula, plot->results, error))
            return cdlab_blame(error, "x");
        if (!expression_check_measure(frame->y.shows.formula, plot->results, error))
            return cdlab_blame(error, "y");
    }
    return true;
}

static void warn_of_names(const figure *plot, const quantity *shown, const char *place)
{
    expression_warn_unknown(shown->formula, plot->results, NULL,
                            phrase(plot->pool, "%s.%s", place, shown->key));
}

/* A measure that only some methods have leaves the others without a curve. */
static void warn_of_axis(const figure *plot, const panel *frame, const axis *scale,
                         const char *place)
{
    const char *measure = scale->shows.text;
    json_t *lacking = pool_json(plot->pool, json_object());
    bool any = false;
    for (const member *who = frame->members; who < frame->members + frame->member_count; who++) {
        if (who->method && find_name(who->method->plan.names, 0, measure))
            any = true;
        else if (who->method)
            cdlab_set_flag(lacking, who->method->plan.label, true);
    }
    warn_of_names(plot, &scale->shows, place);
    if (any && json_object_size(lacking) && strcmp(measure, "epochs") != 0)
        summary_warn(plot->results, "%s: there is no curve for %s, which does not measure \"%s\"",
                     place, set_listed(plot->pool, lacking, "; "), measure);
}

/* Only the first `own_styles` are the figure's: a style file may name methods of other specs. */
static void warn_of_figure(const figure *plot, size_t own_styles, const char *place)
{
    cdlab_pool *pool = plot->pool;
    bool overlaid = false;
    for (const panel *frame = plot->panels; frame < plot->panels + plot->panel_count; frame++) {
        selector_warn_unmatched(frame->chosen, plot->results, phrase(pool, "%s.for", place));
        for (const rule *guide = frame->guides; guide->chosen; guide++) {
            selector_warn_unmatched(guide->chosen, plot->results,
                                    phrase(pool, "%s.lines.for", place));
            warn_of_names(plot, &guide->y, place);
        }
        warn_of_axis(plot, frame, &frame->x, place);
        warn_of_axis(plot, frame, &frame->y, place);
        for (size_t c = 0; c < frame->curve_count; c++)
            overlaid |= frame->curves[c].published;
    }
    warn_of_names(plot, &plot->value.shows, place);
    for (size_t s = 0; s < own_styles && plot->styles[s].chosen; s++)
        selector_warn_unmatched(plot->styles[s].chosen, plot->results,
                                phrase(pool, "%s.styles.for", place));
    if (plot->has_companion && !overlaid)
        summary_warn(plot->results, "%s.published: no curve belongs to a method that is drawn",
                     place);
}

bool figures_check(cdlab_pool *pool, const summary *outline, cdlab_error *error)
{
    const json_t *list = figures_listed(pool, outline), *given;
    const json_t *style = style_of_spec(pool, &outline->plan, error);
    json_t *folders = pool_json(pool, json_object());
    size_t f;
    json_array_foreach (style ? list : NULL, f, given) {
        const json_t *item = style_laid_over(pool, given, style);
        figure *plot = figure_plan(pool, outline, item, FIGURE_OF_SPEC, error);
        bool ok = plot && check_folder(plot, folders, f, error) && check_script(plot, error) &&
                  check_axes(plot, error);
        if (ok && plot->has_companion) {
            plot = figure_plan(pool, outline, item, FIGURE_COMPANION, error);
            ok = plot && check_folder(plot, folders, f, error);
        }
        if (!ok || !figure_compute(plot, error))
            return parameters_blame_item(error, "figures", f);
        warn_of_figure(plot, cdlab_get_length(given, "styles"), phrase(pool, "figures[%zu]", f));
    }
    return style && cdlab_pool_ok(pool, error);
}
