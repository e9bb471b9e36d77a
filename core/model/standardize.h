/* From the data as given to the columns of a model. */
#ifndef CDLAB_MODEL_STANDARDIZE_H
#define CDLAB_MODEL_STANDARDIZE_H

#include "model/model.h"

#include <float.h>

/* How far the data's entries may be off, as a share of their size. Spreadsheets and R write 15
 * digits, which is 13 units of rounding in the root mean square. */
#define DATA_ROUNDING (16 * DBL_EPSILON)

/* Takes the mean off a column, and returns it. What is left is 0 if it is only the rounding of the
 * entries as they were given, from which `offset` has been taken before. */
double standardize_centre(size_t rows, double *column, double offset);

/* Each row is divided by its norm; or each column by its root mean square, or by that about its
 * mean. */
typedef enum { AS_GIVEN, BY_ROW_NORM, BY_SIZE, BY_SPREAD, CENTRED_BY_SPREAD } scaling;

/* Replaces the matrix of a model that has only its data by a copy with its columns centred and
 * scaled as asked, and the intercept's column. Only centring makes a sparse matrix dense. A column
 * that has no spread is left as zeros, with a note in `facts`. `lent` is a fit's lends_matrix. */
bool standardize_model(model *f, cdlab_pool *pool, scaling how, bool lent, cdlab_values *facts,
                       cdlab_error *error);

#endif
