/* A squared loss on tall data, as the same function on a square matrix R with R'R = A'A. A whole
 * path then reads the data only once. An intercept is taken out, at its best for every x. */
#ifndef CDLAB_MODEL_COMPRESS_H
#define CDLAB_MODEL_COMPRESS_H

#include "model/model.h"

typedef struct {
    model f;
    const model *original;
    double *means, target_mean; /* of the original's columns and labels; 0 with no intercept */
} compressed_model;

/* Whether it is likely to save time over so many solves, which may need A'A in any case. */
bool compress_would_pay(const model *f, size_t solves, bool needs_gram);
/* NULL if memory runs out, or if the columns are too close to dependent. */
compressed_model *compress_model(cdlab_pool *pool, const model *f);
/* The original's intercept at x. */
double compressed_intercept(const compressed_model *c, const double *x);
/* How far the rounding of A'A may have moved the objective and its gap at x. */
double compressed_error(const compressed_model *c, const double *x);

#endif
