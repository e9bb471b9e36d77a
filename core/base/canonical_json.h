/* All the JSON that cdlab writes. Jansson prints reals differently from one release to the next,
 * and from 2.14.1 not safely from several threads.
 *
 * The compact form must never change, because keys, pins and random streams are checksums of it.
 * It has no spaces. A real is printf's %g with a bare exponent, and never looks like an integer:
 * 1e-6, 1e20, 2.0. Only quotes, backslashes and control characters are escaped. */
#ifndef CDLAB_BASE_CANONICAL_JSON_H
#define CDLAB_BASE_CANONICAL_JSON_H

#include "base/pool.h"

#include <stdio.h>

enum { FEWEST_EXACT_DIGITS = 0, EXACT_DIGITS = 17 };

typedef struct {
    void (*write)(void *target, const char *bytes, size_t size);
    void *target;
    int digits;      /* significant, of a real */
    bool sorted;     /* keys in the order of their bytes, or else as they were set */
    bool indented;   /* an item to a line */
    bool bare_whole; /* 2.0 is written as 2 */
} value_writer;

void value_write(const value_writer *to, const json_t *value);

/* For people and their scripts: indented, 0.1 as 0.1, and a newline. The stream remembers a
 * failure. */
void value_print(FILE *stream, const json_t *value);
/* As text in the form of `style`, whose first two members are ignored. NULL if memory runs out. */
const char *value_text(cdlab_pool *pool, value_writer style, const json_t *value);
/* The same in the compact form, with every digit. */
const char *value_compact(cdlab_pool *pool, const json_t *value);

#endif
