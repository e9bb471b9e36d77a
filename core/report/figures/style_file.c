/* A style is a JSON file of figure keys, which is laid over every figure. */
#include "base/files.h"
#include "formats/formats.h"
#include "plan/planned.h"
#include "report/figures/figure.h"
#include "spec/locate.h"
#include "spec/spec.h"

#include <string.h>

const json_t *style_laid_over(cdlab_pool *pool, const json_t *item, const json_t *style)
{
    if (!json_is_object(item) || !json_object_size(style))
        return item;
    json_t *styled = pool_json(pool, json_copy((json_t *)item));
    json_t *rules = json_copy(json_object_get(item, "styles"));
    json_object_update(styled, (json_t *)style);
    if (json_array_extend(rules, json_object_get(style, "styles")) == 0)
        json_object_set(styled, "styles", rules);
    json_decref(rules);
    return styled;
}

/* A style may come from anyone, so it names no file or script, and holds no LaTeX to be run. */
static bool check_style(cdlab_pool *pool, const json_t *style, cdlab_error *error)
{
    static const char *const refused[] = {"name", "script", "published", "panels"};
    if (!json_is_object(style))
        return bad_input(error, "a style must be an object of figure keys");
    for (size_t k = 0; k < LENGTH(refused); k++)
        if (json_object_get(style, refused[k]))
            return bad_input(error, "%s: belongs in a figure, not in a style", refused[k]);
    if (json_is_object(json_object_get(style, "latex")))
        return bad_input(error, "latex: must be true or false in a style");
    const json_t *blank = pool_json(pool, json_pack("{ss}", "name", "blank"));
    figure *plot = figure_of_item(pool, style_laid_over(pool, blank, style), error);
    return plot && settings_of_panel(plot, NULL, plot->panels);
}

/* The file, from beside the plan's spec if `plan` is not NULL; or else the shipped one. */
static json_t *read_style(cdlab_pool *pool, const spec_plan *plan, const char *file,
                          cdlab_error *error)
{
    const char *name = strchr(path_name(file), '.') ? file : phrase(pool, "%s.json", file);
    const char *shipped = pool_format(pool, "%s/plots/styles/%s", or_empty(home_find(pool)), name);
    const char *text =
        plan ? input_text(pool, plan, name, error) : formats_text(pool, name, NULL, error);
    const bool is_absent = !text && !file_exists(plan ? input_path(pool, plan, name) : name);
    if (is_absent && (strchr(name, '/') || !file_exists(shipped))) {
        bad_input(error,
                  "style: there is no file %s; cdlab's own styles are paper, slides and greyscale",
                  name);
        return NULL;
    }
    json_t *style = is_absent ? spec_parse_file(pool, shipped, error)
                    : text    ? spec_parse_text(pool, name, text, strlen(text), error)
                              : NULL;
    return style && (check_style(pool, style, error) || cdlab_blame(error, "%s", name)) ? style
                                                                                        : NULL;
}

json_t *styles_asked(cdlab_pool *pool, const json_t *files, cdlab_error *error)
{
    json_t *styles = pool_object(pool);
    for (size_t f = 0; f < json_array_size(files); f++) {
        const char *file = value_show(pool, json_array_get(files, f));
        json_t *style = read_style(pool, NULL, file, error);
        const char *name = style ? figure_safe_name(pool, path_stem(pool, file), error) : NULL;
        if (!name)
            return NULL;
        if (strcmp(name, "published") == 0) {
            bad_input(error, "%s: overlays have that name; rename the style", file);
            return NULL;
        }
        json_object_set(styles, name, style);
    }
    return cdlab_pool_ok(pool, error) ? styles : NULL;
}

json_t *styles_in_use(cdlab_pool *pool, const char *folder, const json_t *asked)
{
    json_t *styles = pool_object(pool);
    for (member entry = {folder_entries(pool, folder)}; member_next(&entry);) {
        const char *path = pool_format(pool, "%s/%s/" KEPT_STYLE, folder, entry.text);
        json_t *kept = file_exists(path) ? spec_parse_file(pool, path, IGNORE_ERROR) : NULL;
        for (member style = {kept}; member_next(&style);)
            if (!json_object_get(styles, style.key) && check_style(pool, style.value, IGNORE_ERROR))
                json_object_set(styles, figure_safe_name(pool, style.key, IGNORE_ERROR),
                                style.value);
    }
    json_object_update(styles, (json_t *)asked);
    return styles;
}

const json_t *style_of_spec(cdlab_pool *pool, const spec_plan *plan, cdlab_error *error)
{
    const char *file = cdlab_get_text(plan->spec, "style");
    file = file ? file : cdlab_get_text(plan->chapter, "style");
    return file ? read_style(pool, plan, file, error) : pool_object(pool);
}
