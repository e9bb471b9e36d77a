#include "solvers/leading_pair.h"
#include "base/pool.h"
#include "linalg/symmetric.h"
#include "solvers/davidson.h"

#include <float.h>
#include <string.h>

enum { MOST_DAVIDSON_PRODUCTS = 200, FEWEST_FOR_DAVIDSON = 10000 };

static bool find_residual(const cdlab_matrix *matrix, extreme_pair *pair, cdlab_error *error)
{
    const size_t n = matrix->columns;
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    cdlab_reader *reader = cdlab_reader_create(scratch, matrix);
    double *work = cdlab_vector(scratch, n);
    if (!cdlab_pool_ok(scratch, error))
        return false;
    symmetric_multiply(reader, pair->vector, work);
    vector_add(reader->kernels, n, -pair->value, pair->vector, work);
    pair->residual = sqrt(vector_dot(reader->kernels, n, work, work));
    return true;
}

static bool from_source(const cdlab_source *source, extreme_pair *pair, cdlab_error *error)
{
    const size_t n = source->matrix.columns;
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    cdlab_reader *vectors = cdlab_reader_create(scratch, source->eigenvectors);
    if (!cdlab_pool_ok(scratch, error))
        return false;
    pair->value = source->eigenvalues[n - 1];
    pair->next = n > 1 ? source->eigenvalues[n - 2] : -INFINITY;
    memset(pair->vector, 0, n * sizeof *pair->vector);
    cdlab_column_add(vectors, n - 1, 1, pair->vector);
    return find_residual(&source->matrix, pair, error);
}

/* The top pair among the vectors across `deflated`, which may be NULL. False if it is slow. */
static bool run_davidson(const cdlab_matrix *matrix, const double *guess, double noise,
                         const double *deflated, extreme_pair *pair)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    davidson *d = davidson_create(scratch, matrix, guess, noise);
    if (!d)
        return false;
    d->deflated = deflated;
    const double tolerance = deflated ? LOOSE_RESIDUAL : TIGHT_RESIDUAL;
    do
        davidson_step(d);
    while (!d->stalled && d->products < MOST_DAVIDSON_PRODUCTS &&
           d->residual > tolerance / 4 * d->size);
    *pair = (extreme_pair){d->value, .residual = d->residual, .vector = pair->vector};
    if (pair->vector)
        davidson_vector(d, pair->vector);
    return d->count > 0 && d->residual <= tolerance * d->size;
}

/* A matrix that is not stored is mostly a Hamiltonian, whose diagonal is a good preconditioner. The
 * next eigenvalue is sought from a random vector, which would also turn up a top that symmetry has
 * hidden from the guess. False unless the two are clearly apart. */
static bool by_davidson(const cdlab_matrix *matrix, const double *guess, extreme_pair *pair)
{
    const double only_noise = 1 / DBL_EPSILON;
    extreme_pair next = {0};
    if (!run_davidson(matrix, guess, 0, NULL, pair) ||
        !run_davidson(matrix, pair->vector, only_noise, pair->vector, &next))
        return false;
    pair->next = next.value;
    return pair->value - next.value >
           CLEARLY_APART * next.residual + LOOSE_RESIDUAL * fabs(pair->value);
}

bool leading_pair_find(const cdlab_source *source, const double *guess, extreme_pair *pair,
                       cdlab_error *error)
{
    if (source->eigenvalues && source->eigenvectors)
        return from_source(source, pair, error);
    const cdlab_matrix *matrix = &source->matrix;
    const double known = cdlab_get_number(source->facts, "second_eigenvalue");
    const bool suits_davidson = matrix->storage == CDLAB_CALLBACK && matrix->diagonal &&
                                matrix->columns >= FEWEST_FOR_DAVIDSON;
    if (suits_davidson && isnan(known) && by_davidson(matrix, guess, pair))
        return find_residual(matrix, pair, error);
    extreme_request request = {matrix, .largest = true, .guess = guess, .wants_next = isnan(known)};
    if (!extreme_find(&request, pair, error))
        return false;
    if (request.wants_next)
        return true;
    pair->next = known;
    request.wants_next = true; /* if the known one is too near to be relied on */
    return pair->value - known > LOOSE_RESIDUAL * fabs(known) ||
           extreme_find(&request, pair, error);
}
