#include "solvers/leading_pair.h"
#include "base/pool.h"
#include "linalg/symmetric.h"

#include <math.h>
#include <string.h>

static bool from_source(const cdlab_source *source, extreme_pair *pair, cdlab_error *error)
{
    const size_t n = source->matrix.columns;
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    cdlab_reader *vectors = cdlab_reader_create(scratch, source->eigenvectors);
    cdlab_reader *reader = cdlab_reader_create(scratch, &source->matrix);
    double *work = cdlab_vector(scratch, n);
    if (!cdlab_pool_ok(scratch, error))
        return false;
    pair->value = source->eigenvalues[n - 1];
    pair->next = n > 1 ? source->eigenvalues[n - 2] : -INFINITY;
    memset(pair->vector, 0, n * sizeof *pair->vector);
    cdlab_column_add(vectors, n - 1, 1, pair->vector);
    symmetric_multiply(reader, pair->vector, work);
    vector_add(reader->kernels, n, -pair->value, pair->vector, work);
    pair->residual = sqrt(vector_dot(reader->kernels, n, work, work));
    return true;
}

bool leading_pair_find(const cdlab_source *source, const double *guess, extreme_pair *pair,
                       cdlab_error *error)
{
    if (source->eigenvalues && source->eigenvectors)
        return from_source(source, pair, error);
    const double known = cdlab_get_number(source->facts, "second_eigenvalue");
    extreme_request request = {&source->matrix, .largest = true, .guess = guess,
                               .wants_next = isnan(known)};
    if (!extreme_find(&request, pair, error))
        return false;
    if (request.wants_next)
        return true;
    pair->next = known;
    request.wants_next = true;
    return pair->value - known > 1e-6 * fabs(known) || extreme_find(&request, pair, error);
}
