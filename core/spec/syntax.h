/* From the text of a spec, a style or an experiment.json to its JSON. Comments are as in C, and a
 * long text may be written as a list of pieces. */
#ifndef CDLAB_SPEC_SYNTAX_H
#define CDLAB_SPEC_SYNTAX_H

#include "base/values.h"

/* Errors name the file and the line, and say what to type in place of the usual slips. */
json_t *spec_parse_file(cdlab_pool *pool, const char *path, cdlab_error *error);
json_t *spec_parse_text(cdlab_pool *pool, const char *path, const char *text, size_t size,
                        cdlab_error *error);

/* A copy of `text` with spaces in place of its comments, so that all else keeps its line and its
 * offset. A comment that is never closed stays, for the parser to refuse. */
char *without_comments(cdlab_pool *pool, const char *text, size_t size);
/* Of the JSON string that starts at `quote`, with both of its quotes. */
size_t string_length(const char *quote);

/* Joins pieces by spaces, wherever only a text can stand. */
void pieces_join(json_t *document);
/* Refuses LaTeX whose backslashes were not doubled, in a value that is `under` a key. */
bool check_backslashes(const json_t *value, const char *under, cdlab_error *error);

#endif
