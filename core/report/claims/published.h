/* The curves of a published plot: a CSV file of points, and the method that each belongs to. */
#ifndef CDLAB_REPORT_PUBLISHED_H
#define CDLAB_REPORT_PUBLISHED_H

#include "report/expressions/expression.h"

/* The keys of a `curves` object. */
extern const cdlab_parameter curves_parameters[];

typedef struct {
    const char *panel, *name; /* as in the file */
    const selector *chosen;
    size_t points; /* at least 1, sorted by x */
    const double *x, *y;
} published_curve;

typedef struct {
    const char *credit; /* or NULL */
    size_t count;
    const published_curve *curves;
    const expression *x; /* what the file's x is */
} published_curves;

/* Reads the file of a `curves` object from beside the spec. `scope_text`, which may be NULL, is
 * put before each curve's selector. Errors read "key: cause". */
const published_curves *published_read(cdlab_pool *pool, const summary *results,
                                       const json_t *curves, const char *scope_text,
                                       cdlab_error *error);
/* The same for a figure, which gives a `curves` object or the id of a claim that has one. */
const published_curves *published_find(cdlab_pool *pool, const summary *results,
                                       const json_t *id_or_object, cdlab_error *error);

#endif
