/* The spectra that decide how fast a scheme converges. */
#include "linalg/eigen/arnoldi.h"
#include "methods/directions/scheme.h"
#include "problems/rates.h"

#include <cblas.h>
#include <lapacke.h>
#include <string.h>

enum { SMALL_SET = 128, MOST_PRODUCTS = 20000 };
/* Relative residuals: of an eigenvalue that only sets a step size, and of the slowest vector. */
#define ROUGH 1e-4
#define TIGHT 1e-12

typedef struct {
    direction_reader reader;
    double *work;
} averager;

static double root_weight(const descent_scheme *scheme, size_t j)
{
    return sqrt(scheme->probabilities[j] * scheme->directions[j].inverse);
}

/* With T the matrix of the columns s sqrt(p / s'As), W is A^(1/2) T T' A^(1/2). This applies T'AT,
 * which has the same nonzero eigenvalues and needs no square root of A. */
static void multiply_gram(void *context, const double *z, double *y)
{
    const averager *a = context;
    const descent_scheme *scheme = a->reader.scheme;
    memset(a->work, 0, scheme->n * sizeof *a->work);
    for (size_t j = 0; j < scheme->count; j++)
        if (z[j] != 0)
            direction_add(&a->reader, j, root_weight(scheme, j) * z[j], a->work);
    for (size_t j = 0; j < scheme->count; j++)
        y[j] = root_weight(scheme, j) * direction_product(&a->reader, j, a->work);
}

static bool whole_spectrum(cdlab_pool *scratch, averager *a, rate_spectrum *w, cdlab_error *error)
{
    const size_t n = a->reader.scheme->n, m = a->reader.scheme->count;
    double *gram = cdlab_vector(scratch, m * m), *unit = cdlab_vector(scratch, m);
    double *values = cdlab_vector(scratch, m);
    if (!cdlab_pool_ok(scratch, error))
        return false;
    for (size_t j = 0; j < m; j++) {
        unit[j] = 1;
        multiply_gram(a, unit, gram + j * m);
        unit[j] = 0;
    }
    if (LAPACKE_dsyev(LAPACK_COL_MAJOR, 'N', 'L', (lapack_int)m, gram, (lapack_int)m, values) != 0)
        return cdlab_fail(error, CDLAB_NUMERICAL, "LAPACK's dsyev failed");
    *w = (rate_spectrum){m < n ? 0 : fmax(values[m - n], 0), values[m - 1]};
    return true;
}

bool theory_spectrum(const cdlab_setup *setup, descent_scheme *scheme, bool needed,
                     rate_spectrum *w, cdlab_error *error)
{
    *w = (rate_spectrum){NAN, NAN};
    if (scheme->count > SMALL_SET && !needed)
        return true;
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    averager a = {directions_open(scratch, scheme), cdlab_vector(scratch, scheme->n)};
    if (!cdlab_pool_ok(scratch, error))
        return false;
    if (scheme->count <= SMALL_SET) {
        if (!whole_spectrum(scratch, &a, w, error))
            return false;
        cdlab_set_number(setup->facts, "lambda_min_w", w->least);
    } else {
        dominant_pair pair = {ROUGH, MOST_PRODUCTS};
        if (!arnoldi_dominant((linear_map){scheme->count, multiply_gram, &a}, &pair, error))
            return false;
        scheme->products += pair.products;
        w->most = pair.modulus;
    }
    cdlab_set_number(setup->facts, "lambda_max_w", w->most);
    return true;
}

/* The mean of one step with omega = 1, applied to an error e. */
static void mean_step(void *context, const double *e, double *next)
{
    const direction_reader *r = context;
    const descent_scheme *scheme = r->scheme;
    memcpy(next, e, scheme->n * sizeof *e);
    for (size_t j = 0; j < scheme->count; j++) {
        const double weight = scheme->probabilities[j] * scheme->directions[j].inverse;
        direction_add(r, j, -weight * direction_product(r, j, e), next);
    }
}

static bool slowest_mean(cdlab_pool *pool, const descent_scheme *scheme, double *rho, double *e,
                         cdlab_error *error)
{
    direction_reader r = directions_open(pool, scheme);
    dominant_pair pair = {TIGHT, MOST_PRODUCTS, .vector = e};
    if (!cdlab_pool_ok(pool, error) ||
        !arnoldi_dominant((linear_map){scheme->n, mean_step, &r}, &pair, error))
        return false;
    *rho = pow(fabs(1 - scheme->omega * (1 - pair.modulus)), (double)scheme->n);
    return true;
}

/* Drawing a whole cycle gives its order, and leaves the rule where it was. */
static bool slowest_cycle(cdlab_pool *pool, const descent_scheme *scheme, const pick_queue *queue,
                          double *rho, double *e, cdlab_error *error)
{
    pick_queue fixed;
    size_t *order = cdlab_take(pool, scheme->n, sizeof *order);
    if (!cdlab_pool_ok(pool, error) ||
        (!queue && !pick_open(&fixed, &scheme->picks, pool, NULL, error)))
        return false;
    cyclic_pick.draw(queue ? queue->state : fixed.state, scheme->n, order);
    return rates_cyclic(scheme->form->matrix, order, rho, e, error);
}

const double *theory_slowest_start(const cdlab_setup *setup, const descent_scheme *scheme,
                                   const pick_queue *queue, cdlab_error *error)
{
    const cdlab_problem *problem = scheme->problem;
    const blasint n = (blasint)scheme->n;
    double *e = cdlab_vector(setup->pool, scheme->n), rho = NAN;
    double *start = cdlab_copy(setup->pool, problem->start, scheme->n);
    if (!cdlab_pool_ok(setup->pool, error) ||
        !(scheme->probabilities ? slowest_mean(setup->pool, scheme, &rho, e, error)
                                : slowest_cycle(setup->pool, scheme, queue, &rho, e, error)))
        return NULL;
    cdlab_set_number(setup->facts, "rho", rho);
    cblas_daxpy(n, -1, problem->solution, 1, start, 1);
    const double distance = cblas_dnrm2(n, start, 1), length = cblas_dnrm2(n, e, 1);
    for (size_t i = 0; i < scheme->n; i++)
        start[i] = problem->solution[i] + (length > 0 ? distance / length * e[i] : 0);
    return start;
}
