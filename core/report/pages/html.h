/* The small pieces of which the pages are made. */
#ifndef CDLAB_REPORT_HTML_H
#define CDLAB_REPORT_HTML_H

#include "base/values.h"

#include <stdio.h>

/* `before`, the text, and `after`; nothing if the text is NULL. html_text sets its mathematics, and
 * html_literal, which also suits an attribute, does not. */
void html_text(FILE *out, const char *before, const char *text, const char *after);
void html_literal(FILE *out, const char *before, const char *text, const char *after);
/* A fold with text to copy, in which the lines are kept; nothing if the text is NULL. */
void html_code(FILE *out, const char *heading, const char *text);
/* `before`, the address of `path` in `folder` (which may be NULL), and the closing quote. */
void html_address(FILE *out, const char *before, const char *folder, const char *path);
/* `before`, an element's own address KIND-SPEC-NAME, and the closing quote. */
void html_anchor(FILE *out, const char *before, const char *kind, const char *spec,
                 const char *name);
/* `links` maps words to paths. */
void html_links(FILE *out, const json_t *links, const char *folder);
void html_warnings(FILE *out, const json_t *warnings);
void html_notes(FILE *out, const json_t *notes);

/* The frame of a page. `provenance` maps each key to the set of its values. */
void html_begin(cdlab_pool *pool, FILE *out, const char *title, const char *style);
void html_end(cdlab_pool *pool, FILE *out, const json_t *provenance);

#endif
