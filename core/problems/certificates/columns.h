/* Two changes of the columns that leave the optimum as it is, and make it easier to find. Both
 * judge a column by the rounding of the data as given, which centring and scaling magnify. */
#ifndef CDLAB_PROBLEMS_CERTIFICATES_COLUMNS_H
#define CDLAB_PROBLEMS_CERTIFICATES_COLUMNS_H

#include "model/iterate.h"

/* Beside an intercept, centres each column that is far from 0, such as Unix times: until then it is
 * all but parallel to the intercept's. That is done `in_place` if nothing else reads the matrix. */
bool columns_centre(model *f, cdlab_pool *pool, bool in_place, cdlab_error *error);
/* Turns a point of the centred model into the one with the same predictions in the original. */
void columns_restore(const model *original, const model *centred, double *x);

/* How much the rounding of the data can change the objective at this point, to first order. */
double columns_uncertainty(const iterate *it);
/* Zeroes columns of a copy of the iterate's model, until none is a combination of the others to
 * within their rounding. Columns that a bound holds at 0 go too. With `settled`, the iterate is the
 * optimum on such columns: those stay, and are joined by some that violate the KKT conditions.
 * False if that changes nothing, or if the data is too large to factorise. */
bool columns_keep_independent(model *subset, cdlab_pool *pool, iterate *it, bool settled);

#endif
