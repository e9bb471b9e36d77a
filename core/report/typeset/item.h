/* A figure or a table as a page needs it, in JSON that outlives the summary:
 *
 *   {name, where, title, made_with, warnings, notes, links,
 *    and image, snippet and companion (an item too), or else table (as HTML)}
 */
#ifndef CDLAB_REPORT_TYPESET_ITEM_H
#define CDLAB_REPORT_TYPESET_ITEM_H

#include "report/typeset/caveats.h"

#include <stdio.h>

/* `given` is the figure or table in the spec, or NULL. Returns a new reference. */
json_t *item_create(const json_t *given, const char *name);
/* The path is that of `stem` and `ending`, from the spec's folder. */
void item_link(cdlab_pool *pool, json_t *item, const char *words, const char *stem,
               const char *ending);
void item_add_caveats(json_t *item, const caveats *found, json_t *warnings);

/* The figure of that name, or with NULL the first figure. NULL if there is none. */
const json_t *items_find(const json_t *items, const char *name);

/* Opens a LaTeX "table" or "figure". A `wide` one is starred, also in a class that lacks stars. */
void float_begin(FILE *out, const char *kind, bool wide, const char *places);
/* In LaTeX: a title, and after it any sentences. */
void caption_write(FILE *out, const char *title, const char *sentences);
/* For LaTeX's \label: "fig:hubbard-figure3". `results` may be NULL. */
const char *label_for_latex(cdlab_pool *pool, const char *kind, const summary *results,
                            const char *name);

#endif
