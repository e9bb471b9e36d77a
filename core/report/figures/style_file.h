/* A style is a JSON file of figure keys, which is laid over every figure. */
#ifndef CDLAB_REPORT_FIGURES_STYLE_FILE_H
#define CDLAB_REPORT_FIGURES_STYLE_FILE_H

#include "plan/planned.h"

/* In the folder of a figure's copy in another style: {NAME: keys}. */
#define KEPT_STYLE "kept-style.json"

/* Reads the files that `--style` names, or else the shipped styles of those names. Returns their
 * keys by name. */
json_t *styles_asked(cdlab_pool *pool, const json_t *files, cdlab_error *error);
/* Those, and the styles of the copies that are in `folder` already, which stay up to date. */
json_t *styles_in_use(cdlab_pool *pool, const char *folder, const json_t *asked);
/* The keys of the spec's own style, or else its experiment's; empty if it has none. */
const json_t *style_of_spec(cdlab_pool *pool, const spec_plan *plan, cdlab_error *error);
/* The item of `figures` with the style's keys in place of its own. Their `styles` add up. */
const json_t *style_laid_over(cdlab_pool *pool, const json_t *item, const json_t *style);

#endif
