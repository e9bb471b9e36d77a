/* The part of LaTeX's mathematics that fits on one line of a label; docs/figures.md lists it. */
#ifndef CDLAB_REPORT_TYPESET_FORMULA_H
#define CDLAB_REPORT_TYPESET_FORMULA_H

#include "base/pool.h"

/* One piece of text in each format. `gnuplot` is its enhanced text, and `latex` needs no package.
 */
typedef struct {
    const char *plain, *html, *gnuplot, *latex;
    double ems; /* its width */
} typeset;

/* Sets the text between a pair of dollars. False if it is malformed or has an unknown command, so
 * nothing reaches LaTeX or gnuplot that was not written here. */
bool formula_set(cdlab_pool *pool, const char *source, size_t length, typeset *formula);

/* Text that is shown as it is. */
typeset typeset_text(cdlab_pool *pool, const char *text, size_t length);
typeset typeset_join(cdlab_pool *pool, typeset left, typeset right);

#endif
