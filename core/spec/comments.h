/* Comments in a spec are as in C: to the end of the line, or between stars. */
#ifndef CDLAB_SPEC_COMMENTS_H
#define CDLAB_SPEC_COMMENTS_H

#include "base/pool.h"

/* A copy of `text` with spaces in place of its comments, so that all else keeps its line and its
 * offset. A comment that is never closed stays, for the parser to refuse. */
char *without_comments(cdlab_pool *pool, const char *text, size_t size);
/* Of the JSON string that starts at `quote`, with both of its quotes. */
size_t string_length(const char *quote);

#endif
