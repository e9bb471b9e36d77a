/* The site: a front page, a page for each experiment and one for each spec. None needs a network or
 * a script. They are written from digests, since a summary is gone when the front page is due.
 * Each digest has a `title`, its `claims`, and the set of values of each key of its `provenance`.
 *
 *   site     also {chapters, warnings, items, command}
 *   chapter  an experiment.json with {name, folder, sections}; a lone spec has one with no name
 *   section  a spec: {name, folder, chapter, command, links, notes, warnings, items}
 *   item     a figure or a table: see typeset/item.h */
#ifndef CDLAB_REPORT_SITE_H
#define CDLAB_REPORT_SITE_H

#include "store/summary.h"

#include <stdio.h>

json_t *site_create(cdlab_pool *pool);
void site_add_chapter(json_t *site, const char *name, const json_t *experiment);
json_t *section_create(cdlab_pool *pool, const summary *results, json_t *claims);
/* It joins the last chapter. */
void site_add_section(json_t *site, json_t *section);

/* What a page has between its head and its provenance. */
typedef void page_body(cdlab_pool *pool, const json_t *digest, FILE *out);
page_body page_of_section, page_of_chapter, page_of_site;
/* FOLDER/index.html. `home` holds plots/. */
bool page_write(page_body *body, const json_t *digest, const char *home, const char *folder,
                cdlab_error *error);
/* The claims and their counts, in Markdown. */
void scoreboard_write(cdlab_pool *pool, const json_t *site, FILE *out);

#endif
