/* What to type in place of the usual slips in JSON. */
#ifndef CDLAB_SPEC_SYNTAX_H
#define CDLAB_SPEC_SYNTAX_H

#include <jansson.h>

/* For the `text`, without its comments, that Jansson refused. NULL if the slip is no usual one. */
const char *syntax_advice(const char *text, const json_error_t *fault);

#endif
