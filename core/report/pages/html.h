/* The pieces of which the pages are made. A `way` leads from the page to a spec's folder: it is
 * empty, or ends in a slash. */
#ifndef CDLAB_REPORT_HTML_H
#define CDLAB_REPORT_HTML_H

#include "report/pages/site.h"
#include "report/pages/tally.h"
#include "report/typeset/markup.h"

/* html.c. A fold with text to copy, in which the lines are kept; nothing if the text is NULL. */
void html_code(FILE *out, const char *heading, const char *text);
/* The digest's `links`, its `notes`, and the first of its `warnings`. */
void html_links(FILE *out, const json_t *digest, const char *way);
void html_notes(FILE *out, const json_t *digest);
void html_warnings(FILE *out, const json_t *digest, size_t most);
void html_image(cdlab_pool *pool, FILE *out, const json_t *item, const char *way,
                const char *title);
/* The figures and tables of a section, or of the site. */
void html_items(cdlab_pool *pool, FILE *out, const json_t *digest, const char *way);

/* verdicts.c. The headline, and the count of each outcome for each kind of evidence. */
void verdicts_counts(cdlab_pool *pool, const json_t *digest, FILE *out);
/* The counts of the outcomes as a bar, and in words. */
void verdicts_bar(const json_t *digest, FILE *out);
/* What the outcomes and the kinds of evidence mean, if it has any claims. */
void verdicts_key(cdlab_pool *pool, const json_t *digest, FILE *out);
/* The claims of some sections that failed or differ, in the open; and the others of one, in a fold
 * for each outcome. Each claim has an address, and going there opens its fold. */
void verdicts_differences(cdlab_pool *pool, const json_t *digest, const json_t *sections,
                          FILE *out);
void verdicts_others(cdlab_pool *pool, const json_t *section, FILE *out);

#endif
