#include "support/fixtures.h"

#include "linalg/eigen/spectrum.h"

static const cdlab_problem *problem_on(cdlab_pool *pool, cdlab_matrix matrix, const char *settings)
{
    return defined(pool, "eigen", (cdlab_source){.matrix = matrix}, settings);
}

static double dot(size_t n, const double *u, const double *v)
{
    double sum = 0;
    for (size_t j = 0; j < n; j++)
        sum += u[j] * v[j];
    return sum;
}

static void orthonormalise(size_t n, size_t size, double *basis)
{
    for (double *v = basis; v < basis + size * n; v += n) {
        for (const double *u = basis; u < v; u += n) {
            const double overlap = dot(n, u, v);
            for (size_t j = 0; j < n; j++)
                v[j] -= overlap * u[j];
        }
        const double norm = sqrt(dot(n, v, v));
        for (size_t j = 0; j < n; j++)
            v[j] /= norm;
    }
}

/* The definition: the Ritz vector on x, its preconditioned residual and, if given, the x before. */
static const double *plain_step(cdlab_pool *pool, const cdlab_problem *problem, const double *x,
                                const double *before)
{
    const size_t n = problem->coordinates, size = before ? 3 : 2;
    cdlab_reader *reader = cdlab_reader_create(pool, problem->matrix);
    double *basis = cdlab_vector(pool, 3 * n), *z = cdlab_vector(pool, n), small[9];
    cdlab_multiply(reader, x, z);
    const double rho = dot(n, x, z) / dot(n, x, x);
    double top = rho;
    for (size_t j = 0; j < n; j++) {
        top = fmax(top, problem->diagonal[j]);
        z[j] -= rho * x[j];
    }
    const double pole = top + sqrt(dot(n, z, z) / dot(n, x, x));
    for (size_t j = 0; j < n; j++) {
        basis[j] = x[j];
        basis[n + j] = z[j] / (pole - problem->diagonal[j]);
        basis[2 * n + j] = before ? before[j] : 0;
    }
    orthonormalise(n, size, basis);
    for (size_t b = 0; b < size; b++) {
        cdlab_multiply(reader, basis + b * n, z);
        for (size_t a = 0; a < size; a++)
            small[a + size * b] = dot(n, basis + a * n, z);
    }
    cdlab_error error;
    eigenpairs ritz;
    assert_ok(spectrum_dense(pool, size, small, &(spectrum_request){1, true}, &ritz, &error),
              &error);
    const cdlab_matrix span = {CDLAB_DENSE, n, size, basis};
    cdlab_multiply(cdlab_reader_create(pool, &span), ritz.vectors, z);
    return z;
}

static void the_iterates_are_those_of_the_definition(void **state)
{
    enum { N = 600 };
    const cdlab_matrix dense = random_definite(*state, N, 0.01, 3);
    for (cdlab_storage storage = CDLAB_DENSE; storage <= CDLAB_CALLBACK; storage++) {
        const cdlab_problem *problem = problem_on(*state, stored_as(*state, &dense, storage), NULL);
        const double *before = NULL, *x = problem->start;
        for (int steps = 1; steps <= 6; steps++) {
            const double *next = plain_step(*state, problem, x, before);
            const double *ours =
                solved(*state, problem, "lobpcg", NULL, (cdlab_stop){.max_steps = steps}, 1)->x;
            assert_near(fabs(dot(N, ours, next)) / sqrt(dot(N, ours, ours)), 1, 1e-12);
            before = x;
            x = next;
        }
    }
}

/* The method's own error rests on its running A x, so the residual is recomputed here. */
static void it_reaches_rounding_level_and_stays_there(void **state)
{
    for (size_t n = 1; n < 60; n += 1 + n / 3) {
        const cdlab_matrix a = random_definite(*state, n, 0.5, n);
        const cdlab_problem *problem = problem_on(*state, a, "{\"start\": \"normal\"}");
        const cdlab_result *result =
            solved(*state, problem, "lobpcg", NULL, (cdlab_stop){.max_steps = 2000}, 1);
        const double lambda = cdlab_get_number(problem->facts, "eigenvalue");
        double *z = cdlab_vector(*state, n);
        cdlab_multiply(cdlab_reader_create(*state, &a), result->x, z);
        assert_relative(dot(n, result->x, result->x), lambda, 1e-12);
        for (size_t j = 0; j < n; j++)
            assert_near(z[j], lambda * result->x[j], 1e-11 * lambda);
    }
}

static void the_diagonal_saves_products_on_the_hubbard_model(void **state)
{
    const cdlab_source model =
        generated(*state, NULL, "hubbard", "{\"lattice\": [3, 3], \"up\": 5, \"down\": 5}");
    const cdlab_problem *problem = defined(*state, "eigen", model, NULL);
    const cdlab_stop stop = {.below = 1e-9};
    const cdlab_result *ours = solved(*state, problem, "lobpcg", NULL, stop, 1);
    assert_int_equal(ours->ending, CDLAB_CONVERGED);
    assert_true(ours->cost.steps < solved(*state, problem, "lanczos", NULL, stop, 1)->cost.steps);
}

int main(void)
{
    const struct CMUnitTest tests[] = {TEST(the_iterates_are_those_of_the_definition),
                                       TEST(it_reaches_rounding_level_and_stays_there),
                                       TEST(the_diagonal_saves_products_on_the_hubbard_model)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
