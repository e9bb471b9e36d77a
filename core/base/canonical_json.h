/* JSON in a form that must never change, because keys, pins and random streams are checksums of it;
 * Jansson's own differs between its releases. There are no spaces. A real is printf's %g with a
 * bare exponent, and never looks like an integer: 1e-6, 1e20, 2.0. Only quotes, backslashes and
 * control characters are escaped. */
#ifndef CDLAB_BASE_CANONICAL_JSON_H
#define CDLAB_BASE_CANONICAL_JSON_H

#include <jansson.h>
#include <stdbool.h>

typedef struct {
    void (*write)(void *target, const char *bytes, size_t size);
    void *target;
    int digits;  /* significant, of a real; 17 tell any two apart */
    bool sorted; /* keys in the order of their bytes, or else as they were set */
} value_writer;

void value_write(const value_writer *to, const json_t *value);

#endif
