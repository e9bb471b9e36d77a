/* What Section 4 says of its data, measured on the stored entries. With many more rows than columns
 * and no penalty, the minimiser stands for the coefficients that made the labels. */
#include "cdlab.h"

#include <math.h>

enum { LAGS = 3 };
static const double least_nonzero = 0.05; /* seven standard errors, at 20000 rows */

static void describe_minimiser(const cdlab_problem *problem, cdlab_values *facts)
{
    double count = 0, places = 0, sum = 0, squares = 0, largest = 0;
    for (size_t j = 0; j < problem->coordinates; j++) {
        const double x = problem->solution[j];
        count += fabs(x) > least_nonzero;
        places += fabs(x) > least_nonzero ? ((double)j + 0.5) / (double)problem->coordinates : 0;
        sum += x;
        squares += x * x;
        largest = fmax(largest, fabs(x));
    }
    cdlab_set_number(facts, "large_coefficients", count);
    cdlab_set_number(facts, "support_centre", count > 0 ? places / count : 0.5);
    cdlab_set_number(facts, "largest_coefficient", largest);
    cdlab_set_number(facts, "coefficient_mean", sum / (double)problem->coordinates);
    cdlab_set_number(facts, "coefficient_square", squares / (double)problem->coordinates);
}

static bool compute(const cdlab_problem *problem, cdlab_pool *scratch, cdlab_values *facts,
                    cdlab_error *error)
{
    const size_t rows = problem->matrix->rows, columns = problem->coordinates;
    cdlab_reader *reader = cdlab_reader_create(scratch, problem->matrix);
    double *column = cdlab_vector(scratch, rows);
    if (!cdlab_pool_ok(scratch, error))
        return false;
    double products[LAGS] = {0}, sum = 0, fourth_powers = 0;
    for (size_t j = 0; j < columns; j++) {
        cdlab_column_add(reader, j, 1, column);
        for (size_t lag = 0; lag < LAGS && j + lag < columns; lag++)
            products[lag] += cdlab_column_dot(reader, j + lag, column) / (double)(columns - lag);
        for (size_t i = 0; i < rows; i++) {
            sum += column[i];
            fourth_powers += pow(column[i], 4);
            column[i] = 0;
        }
    }
    const double entries = (double)rows * (double)columns;
    cdlab_set_number(facts, "entry_mean", sum / entries);
    cdlab_set_number(facts, "entry_square", products[0] / (double)rows);
    cdlab_set_number(facts, "entry_fourth", fourth_powers / entries);
    cdlab_set_number(facts, "one_apart", products[1] / (double)rows);
    cdlab_set_number(facts, "two_apart", products[2] / (double)rows);
    describe_minimiser(problem, facts);
    return true;
}

const cdlab_analysis moments_analysis = {
    "moments", "of the entries and the minimiser, and the covariance of columns one and two apart",
    CDLAB_LEAST_SQUARES | CDLAB_ELASTIC_NET | CDLAB_LOGISTIC, compute};
