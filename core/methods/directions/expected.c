/* The exact expectations of a scheme with independent picks: no sampling, and so one run.
 *
 * A length is affine in the error e = x - x*. With a 1 appended to e it is linear, h(s) = q'e, and
 * with G = E s q' the second moment X = E ee' follows
 *
 *     X <- X - omega (GX + XG') + omega^2 ((1 - 1/tau) GXG' + E (q'Xq) ss' / tau).
 *
 * The last column of X is the mean, which can be followed alone at far less cost. */
#include "methods/directions/scheme.h"

#include <cblas.h>
#include <string.h>

typedef struct {
    scheme_run run;        /* its x is the mean */
    double columns_a_step; /* that a sampled run would read on average */
    double *lengths;       /* for the mean alone */

    /* For the second moment, and otherwise NULL. Each matrix has n + 1 rows. */
    double *moment, *g, *half; /* square */
    double *s, *q, *y, *t;     /* a column for each direction */
} expectation;

static void step_mean(expectation *e)
{
    const direction_reader *r = &e->run.reader;
    const descent_scheme *scheme = r->scheme;
    for (size_t j = 0; j < scheme->count; j++)
        e->lengths[j] = scheme->probabilities[j] * direction_length(r, j, e->run.x);
    for (size_t j = 0; j < scheme->count; j++)
        direction_add(r, j, -scheme->omega * e->lengths[j], e->run.x);
    scheme_run_evaluate(&e->run);
}

/* ---- The second moment --------------------------------------------------------------------- */

/* E f - f* = trace(AX) / 2, and the distance is the root mean square, sqrt(trace X). */
static void measure_moment(expectation *e)
{
    const descent_scheme *scheme = e->run.reader.scheme;
    const size_t n = scheme->n, rows = n + 1;
    double energy = 0, squares = 0;
    for (size_t j = 0; j < n; j++) {
        energy += cdlab_column_dot(e->run.reader.matrix, j, e->moment + j * rows);
        squares += e->moment[j + j * rows];
        e->run.x[j] = scheme->problem->solution[j] + e->moment[j + n * rows];
    }
    e->run.evaluated[CDLAB_ERROR] = fmax(energy / 2, 0);
    e->run.evaluated[CDLAB_OBJECTIVE] = scheme->problem->optimum + energy / 2;
    e->run.evaluated[CONVEX_DISTANCE] = sqrt(fmax(squares, 0));
}

/* c = alpha a b, for a square a. */
static void multiply(size_t rows, size_t columns, double alpha, const double *a, const double *b,
                     double *c)
{
    const blasint m = (blasint)rows;
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, m, (blasint)columns, m, alpha, a, m, b,
                m, 0, c, m);
}

/* sum = E t s', for a vector t with each direction. The axes need no product. */
static void average_outer(const expectation *e, double *t, double *sum)
{
    const descent_scheme *scheme = e->run.reader.scheme;
    const size_t rows = scheme->n + 1, skipped = scheme->axes * rows;
    const blasint m = (blasint)rows;
    for (size_t j = 0; j < scheme->count; j++)
        cblas_dscal(m, scheme->probabilities[j], t + j * rows, 1);
    memcpy(sum, t, skipped * sizeof *sum);
    memset(sum + skipped, 0, (rows * rows - skipped) * sizeof *sum);
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, m, m, (blasint)scheme->vectors.columns, 1,
                t + skipped, m, e->s + skipped, m, 1, sum, m);
}

/* X gains M + M', which keeps it symmetric, for M = E t s' with y = Xq and
 * t = -omega y + omega^2 ((1 - 1/tau) Gy + (q'y) s / tau) / 2. */
static void step_moment(expectation *e)
{
    const descent_scheme *scheme = e->run.reader.scheme;
    const size_t rows = scheme->n + 1, count = scheme->count;
    const double omega = scheme->omega, alone = omega * omega / 2 / (double)scheme->tau;
    multiply(rows, count, 1, e->moment, e->q, e->y);
    multiply(rows, count, alone * (double)(scheme->tau - 1), e->g, e->y, e->t);
    cblas_daxpy((blasint)(rows * count), -omega, e->y, 1, e->t, 1);
    for (size_t j = 0; j < count; j++) {
        const double square = cblas_ddot((blasint)rows, e->q + j * rows, 1, e->y + j * rows, 1);
        direction_add(&e->run.reader, j, alone * square, e->t + j * rows);
    }
    average_outer(e, e->t, e->half);
    for (size_t j = 0; j < rows; j++)
        for (size_t i = 0; i < rows; i++)
            e->moment[i + j * rows] += e->half[i + j * rows] + e->half[j + i * rows];
    measure_moment(e);
}

/* Fills s, q and G. Only the spectral rule has a length at x*. */
static void tabulate(expectation *e)
{
    const descent_scheme *scheme = e->run.reader.scheme;
    const size_t n = scheme->n, rows = n + 1;
    for (size_t j = 0; j < scheme->count; j++) {
        double *s = e->s + j * rows, *q = e->q + j * rows;
        direction_add(&e->run.reader, j, 1, s);
        if (scheme->spectral && scheme->directions[j].inverse > 0) {
            memcpy(q, s, n * sizeof *q);
            q[n] = direction_length(&e->run.reader, j, scheme->problem->solution);
        } else {
            const cdlab_column product = direction_times_a(&e->run.reader, j);
            e->run.reader.matrix->kernels->add(&product, scheme->directions[j].inverse, q);
        }
        cblas_dger(CblasColMajor, (blasint)rows, (blasint)rows, scheme->probabilities[j], s, 1, q,
                   1, e->g, (blasint)rows);
    }
}

/* False if memory runs out. */
static bool begin_moment(expectation *e, cdlab_pool *pool)
{
    const descent_scheme *scheme = e->run.reader.scheme;
    const size_t n = scheme->n, rows = n + 1;
    e->moment = cdlab_vector(pool, rows * rows);
    e->g = cdlab_vector(pool, rows * rows);
    e->half = cdlab_vector(pool, rows * rows);
    e->s = cdlab_vector(pool, rows * scheme->count);
    e->q = cdlab_vector(pool, rows * scheme->count);
    e->y = cdlab_vector(pool, rows * scheme->count);
    e->t = cdlab_vector(pool, rows * scheme->count);
    if (!pool_is_ok(pool))
        return false;
    tabulate(e);
    double *first = e->half;
    for (size_t i = 0; i < rows; i++)
        first[i] = i < n ? e->run.x[i] - scheme->problem->solution[i] : 1;
    for (size_t j = 0; j < rows; j++)
        for (size_t i = 0; i < rows; i++)
            e->moment[i + j * rows] = first[i] * first[j] + (scheme->isotropic && i == j && j < n);
    measure_moment(e);
    return true;
}

/* ---- Either -------------------------------------------------------------------------------- */

static void *create(const cdlab_setup *setup, const void *variant, cdlab_error *error)
{
    (void)variant, (void)error;
    const descent_scheme *scheme = setup->shared;
    const double *start = scheme->isotropic ? scheme->problem->solution : scheme->start;
    const expectation fresh = {scheme_run_begin(setup->pool, scheme, start),
                               .lengths = cdlab_vector(setup->pool, scheme->count)};
    expectation *e = pool_keep(setup->pool, &fresh, sizeof fresh);
    if (!e)
        return NULL;
    for (size_t j = 0; j < scheme->count; j++)
        e->columns_a_step +=
            (double)scheme->tau * scheme->probabilities[j] * (double)direction_columns(scheme, j);
    if (cdlab_text_is(setup->settings, "expectation", "second-moment"))
        return begin_moment(e, setup->pool) ? e : NULL;
    scheme_run_evaluate(&e->run);
    return e;
}

static cdlab_progress advance(void *state, const cdlab_goal *goal, cdlab_cost *cost)
{
    expectation *e = state;
    while (cdlab_short_of(goal, cost)) {
        (e->moment ? step_moment : step_mean)(e);
        cost->steps++;
        cost->columns = llround((double)cost->steps * e->columns_a_step);
        if (e->run.evaluated[CDLAB_ERROR] <= goal->error)
            break;
    }
    return CDLAB_MOVING;
}

static void measure(void *state, double *values)
{
    const scheme_run *run = state;
    memcpy(values, run->evaluated, sizeof run->evaluated);
}

const cdlab_method expected_engine = {.create = create, .advance = advance, .measure = measure};
