#include "solvers/leading_pair.h"
#include "linalg/symmetric.h"

#include <math.h>
#include <string.h>

static bool from_source(const cdlab_source *source, extreme_pair *pair, cdlab_error *error)
{
    const size_t n = source->matrix.columns;
    cdlab_pool *scratch = cdlab_pool_create();
    cdlab_reader *vectors = cdlab_reader_create(scratch, source->eigenvectors);
    cdlab_reader *reader = cdlab_reader_create(scratch, &source->matrix);
    double *work = cdlab_vector(scratch, n);
    const bool ok = cdlab_pool_ok(scratch, error);
    if (ok) {
        pair->value = source->eigenvalues[n - 1];
        pair->next = n > 1 ? source->eigenvalues[n - 2] : -INFINITY;
        memset(pair->vector, 0, n * sizeof *pair->vector);
        cdlab_column_add(vectors, n - 1, 1, pair->vector);
        symmetric_multiply(reader, pair->vector, work);
        vector_add(reader->kernels, n, -pair->value, pair->vector, work);
        pair->residual = sqrt(vector_dot(reader->kernels, n, work, work));
    }
    cdlab_pool_destroy(scratch);
    return ok;
}

bool leading_pair_find(const cdlab_problem *problem, extreme_pair *pair, cdlab_error *error)
{
    if (problem->source->eigenvalues && problem->source->eigenvectors)
        return from_source(problem->source, pair, error);
    const double known = cdlab_get_number(problem->facts, "second_eigenvalue");
    extreme_request request = {problem->matrix, .largest = true, .guess = problem->start,
                               .wants_next = isnan(known)};
    if (!extreme_find(&request, pair, error))
        return false;
    if (request.wants_next)
        return true;
    pair->next = known;
    request.wants_next = true;
    return pair->value - known > 1e-6 * fabs(known) || extreme_find(&request, pair, error);
}

static bool find_smallest(const cdlab_problem *problem, cdlab_pool *scratch, cdlab_values *facts,
                          cdlab_error *error)
{
    (void)scratch;
    extreme_pair found = {0};
    if (!extreme_find(&(extreme_request){problem->matrix, .value_only = true}, &found, error))
        return false;
    cdlab_set_number(facts, "smallest_eigenvalue", found.value);
    return true;
}

const cdlab_analysis smallest_eigenvalue_analysis = {
    "smallest-eigenvalue", "the other end of the spectrum: the fact smallest_eigenvalue",
    CDLAB_EIGEN, find_smallest};
