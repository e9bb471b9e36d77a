/* The spectrum of a small symmetric matrix, from its stored entries and not from what its generator
 * says of them. The eigenvalue paper's specs use it too. */
#include "cdlab.h"

#include <lapacke.h>
#include <math.h>

enum { LARGEST = 3000 }; /* a few seconds */

static void describe_values(const double *l, size_t n, cdlab_values *facts)
{
    size_t below = 1;
    double sum = l[0];
    for (size_t k = 1; k < n; k++) {
        sum += l[k];
        below = l[k] - l[k - 1] > l[below] - l[below - 1] ? k : below;
    }
    cdlab_set_number(facts, "least_eigenvalue", l[0]);
    cdlab_set_number(facts, "mean_eigenvalue", sum / (double)n);
    cdlab_set_number(facts, "greatest_eigenvalue", l[n - 1]);
    cdlab_set_number(facts, "widest_gap", l[below] - l[below - 1]);
    cdlab_set_number(facts, "below_gap", (double)below);
}

static bool compute(const cdlab_problem *problem, cdlab_pool *scratch, cdlab_values *facts,
                    cdlab_error *error)
{
    const size_t n = problem->coordinates;
    if (n < 2 || n > LARGEST)
        return cdlab_fail(error, CDLAB_BAD_INPUT, "eigenvalues takes 2 to %d coordinates", LARGEST);
    cdlab_reader *reader = cdlab_reader_create(scratch, problem->matrix);
    double *a = cdlab_vector(scratch, n * n), *l = cdlab_vector(scratch, n);
    if (!cdlab_pool_ok(scratch, error))
        return false;
    for (size_t j = 0; j < n; j++)
        cdlab_column_add(reader, j, 1, a + j * n);
    double nonzeros = 0, fourth_powers = 0;
    for (size_t k = 0; k < n * n; k++)
        nonzeros += a[k] != 0;
    if (LAPACKE_dsyevd(LAPACK_COL_MAJOR, 'V', 'L', (lapack_int)n, a, (lapack_int)n, l) != 0)
        return cdlab_fail(error, CDLAB_NUMERICAL, "LAPACK's dsyevd failed");
    for (size_t k = 0; k < n * n; k++)
        fourth_powers += pow(a[k], 4);
    describe_values(l, n, facts);
    cdlab_set_number(facts, "nonzeros_a_row", nonzeros / (double)n);
    /* An entry of a uniformly random unit vector has the fourth moment 3 / (n (n + 2)). */
    cdlab_set_number(facts, "eigenvector_moment",
                     fourth_powers * (double)(n + 2) / (double)(3 * n));
    return true;
}

const cdlab_analysis eigenvalues_analysis = {
    "eigenvalues", "the ends, the mean and the widest gap of the spectrum, by a dense solve",
    CDLAB_QUADRATIC | CDLAB_EIGEN, compute};
