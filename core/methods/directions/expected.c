/* The exact expectations of a scheme with independent picks: no sampling, and so one run.
 *
 * A length is affine in the error e = x - x*. With a 1 appended to e it is linear, h(s) = q'e, and
 * with G = E s q' the second moment X = E ee' follows
 *
 *     X <- X - omega (GX + XG') + omega^2 ((1 - 1/tau) GXG' + E (q'Xq) ss' / tau).
 *
 * The last column of X is the mean, which the first engine follows alone and at far less cost. */
#include "methods/directions/scheme.h"
#include "problems/problem.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

typedef struct expectation {
    const descent_engine *engine;
    void (*step)(struct expectation *self);
    direction_reader reader;
    double columns_a_step;
    double *mean;
    double measures[CONVEX_MEASURES];

    /* The mean */
    cdlab_reader *data;
    double *lengths, *work;

    /* The second moment. Each matrix has n + 1 rows. */
    double *x, *g, *half;  /* square */
    double *s, *q, *y, *t; /* a column for each direction */
} expectation;

static cdlab_progress advance(void *state, const cdlab_goal *goal, cdlab_cost *cost)
{
    expectation *e = state;
    while (cdlab_short_of(goal, cost)) {
        e->step(e);
        cost->steps++;
        cost->columns = llround((double)cost->steps * e->columns_a_step);
        if (e->measures[CDLAB_ERROR] <= goal->error)
            break;
    }
    return CDLAB_MOVING;
}

static const double *point(void *state)
{
    return ((expectation *)state)->mean;
}

static void measure(void *state, double *values)
{
    const expectation *e = state;
    memcpy(values, e->measures, sizeof e->measures);
}

/* The columns counted are those that a sampled run would read on average. */
static expectation *begin(const cdlab_setup *setup, const descent_scheme *scheme,
                          void (*step)(expectation *))
{
    const double *start = scheme->isotropic ? scheme->problem->solution : scheme->start;
    const expectation fresh = {.engine = scheme->engine,
                               .step = step,
                               .reader = directions_open(setup->pool, scheme),
                               .mean = cdlab_copy(setup->pool, start, scheme->n)};
    expectation *e = pool_keep(setup->pool, &fresh, sizeof fresh);
    for (size_t j = 0; e && j < scheme->count; j++)
        e->columns_a_step +=
            (double)scheme->tau * scheme->probabilities[j] * (double)direction_columns(scheme, j);
    return e;
}

/* ---- The mean ------------------------------------------------------------------------------ */

static void measure_mean(expectation *e)
{
    const cdlab_problem *problem = e->reader.scheme->problem;
    problem_kind_of(problem->kind)->measure(problem, e->data, e->mean, e->work, e->measures);
}

static void step_mean(expectation *e)
{
    const descent_scheme *scheme = e->reader.scheme;
    for (size_t j = 0; j < scheme->count; j++)
        e->lengths[j] = scheme->probabilities[j] * direction_length(&e->reader, j, e->mean);
    for (size_t j = 0; j < scheme->count; j++)
        direction_add(&e->reader, j, -scheme->omega * e->lengths[j], e->mean);
    measure_mean(e);
}

static void *create_mean(const cdlab_setup *setup, const descent_scheme *scheme, cdlab_error *error)
{
    expectation *e = begin(setup, scheme, step_mean);
    if (e) {
        e->data = cdlab_reader_create(setup->pool, scheme->problem->matrix);
        e->lengths = cdlab_vector(setup->pool, scheme->count);
        e->work = cdlab_vector(setup->pool, problem_work(scheme->problem));
    }
    if (!cdlab_pool_ok(setup->pool, error) || !e)
        return NULL;
    measure_mean(e);
    return e;
}

const descent_engine mean_engine = {create_mean, advance, point, measure};

/* ---- The second moment --------------------------------------------------------------------- */

/* E f - f* = trace(AX) / 2, and the distance is the root mean square, sqrt(trace X). */
static void measure_moment(expectation *e)
{
    const descent_scheme *scheme = e->reader.scheme;
    const size_t n = scheme->n, rows = n + 1;
    double energy = 0, squares = 0;
    for (size_t j = 0; j < n; j++) {
        energy += cdlab_column_dot(e->reader.matrix, j, e->x + j * rows);
        squares += e->x[j + j * rows];
        e->mean[j] = scheme->problem->solution[j] + e->x[j + n * rows];
    }
    e->measures[CDLAB_ERROR] = fmax(energy / 2, 0);
    e->measures[CDLAB_OBJECTIVE] = scheme->problem->optimum + energy / 2;
    e->measures[CONVEX_DISTANCE] = sqrt(fmax(squares, 0));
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
    const descent_scheme *scheme = e->reader.scheme;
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
    const descent_scheme *scheme = e->reader.scheme;
    const size_t rows = scheme->n + 1, count = scheme->count;
    const double omega = scheme->omega, alone = omega * omega / 2 / (double)scheme->tau;
    multiply(rows, count, 1, e->x, e->q, e->y);
    multiply(rows, count, alone * (double)(scheme->tau - 1), e->g, e->y, e->t);
    cblas_daxpy((blasint)(rows * count), -omega, e->y, 1, e->t, 1);
    for (size_t j = 0; j < count; j++) {
        const double square = cblas_ddot((blasint)rows, e->q + j * rows, 1, e->y + j * rows, 1);
        direction_add(&e->reader, j, alone * square, e->t + j * rows);
    }
    average_outer(e, e->t, e->half);
    for (size_t j = 0; j < rows; j++)
        for (size_t i = 0; i < rows; i++)
            e->x[i + j * rows] += e->half[i + j * rows] + e->half[j + i * rows];
    measure_moment(e);
}

/* Fills s, q and G. Only the spectral rule has a length at x*. */
static void tabulate(expectation *e)
{
    const descent_scheme *scheme = e->reader.scheme;
    const size_t n = scheme->n, rows = n + 1;
    for (size_t j = 0; j < scheme->count; j++) {
        double *s = e->s + j * rows, *q = e->q + j * rows;
        direction_add(&e->reader, j, 1, s);
        if (scheme->spectral && scheme->directions[j].inverse > 0) {
            memcpy(q, s, n * sizeof *q);
            q[n] = direction_length(&e->reader, j, scheme->problem->solution);
        } else {
            const cdlab_column image = direction_image(&e->reader, j);
            e->reader.matrix->kernels->add(&image, scheme->directions[j].inverse, q);
        }
        cblas_dger(CblasColMajor, (blasint)rows, (blasint)rows, scheme->probabilities[j], s, 1, q,
                   1, e->g, (blasint)rows);
    }
}

static void first_moment(expectation *e)
{
    const descent_scheme *scheme = e->reader.scheme;
    const size_t n = scheme->n, rows = n + 1;
    double *first = e->half;
    for (size_t i = 0; i < rows; i++)
        first[i] = i < n ? e->mean[i] - scheme->problem->solution[i] : 1;
    for (size_t j = 0; j < rows; j++)
        for (size_t i = 0; i < rows; i++)
            e->x[i + j * rows] = first[i] * first[j] + (scheme->isotropic && i == j && j < n);
}

static void *create_moment(const cdlab_setup *setup, const descent_scheme *scheme,
                           cdlab_error *error)
{
    const size_t rows = scheme->n + 1;
    expectation *e = begin(setup, scheme, step_moment);
    if (e) {
        e->x = cdlab_vector(setup->pool, rows * rows);
        e->g = cdlab_vector(setup->pool, rows * rows);
        e->half = cdlab_vector(setup->pool, rows * rows);
        e->s = cdlab_vector(setup->pool, rows * scheme->count);
        e->q = cdlab_vector(setup->pool, rows * scheme->count);
        e->y = cdlab_vector(setup->pool, rows * scheme->count);
        e->t = cdlab_vector(setup->pool, rows * scheme->count);
    }
    if (!cdlab_pool_ok(setup->pool, error) || !e)
        return NULL;
    tabulate(e);
    first_moment(e);
    measure_moment(e);
    return e;
}

const descent_engine second_moment_engine = {create_moment, advance, point, measure};
