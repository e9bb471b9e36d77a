/* Cholesky factors, ARPACK's corners, and extreme eigenvalues that are crowded, 0 or tiny. */
#include "support/fixtures.h"

#include "linalg/eigen/extreme.h"
#include "linalg/factor/cholesky.h"
#include "linalg/matrix.h"

static void add_edge(cdlab_builder *builder, size_t i, size_t j, double weight)
{
    cdlab_builder_add(builder, i, i, weight);
    cdlab_builder_add(builder, j, j, weight);
    cdlab_builder_add(builder, i, j, -weight);
    cdlab_builder_add(builder, j, i, -weight);
}

static cdlab_matrix finished(cdlab_builder *builder)
{
    cdlab_error error;
    cdlab_matrix a;
    assert_ok(cdlab_builder_finish(builder, &a, &error), &error);
    return a;
}

/* The Laplacian of a grid, with weights spread over `decades` from `unit` upwards. */
static cdlab_matrix laplacian(cdlab_pool *pool, size_t width, size_t height, double unit,
                              double decades)
{
    cdlab_random random = {5};
    cdlab_builder *builder = cdlab_builder_create(pool, width * height, width * height);
    for (size_t j = 0; j < width * height; j++) {
        if (j % width > 0)
            add_edge(builder, j, j - 1, unit * pow(10, decades * cdlab_random_uniform(&random)));
        if (j >= width)
            add_edge(builder, j, j - width,
                     unit * pow(10, decades * cdlab_random_uniform(&random)));
    }
    return finished(builder);
}

static cdlab_matrix diagonal(cdlab_pool *pool, size_t n, double first, double step)
{
    cdlab_builder *builder = cdlab_builder_create(pool, n, n);
    for (size_t j = 0; j < n; j++)
        cdlab_builder_add(builder, j, j, first + step * (double)j);
    return finished(builder);
}

static extreme_pair extreme(extreme_request request)
{
    cdlab_error error;
    extreme_pair pair = {0};
    assert_ok(extreme_find(&request, &pair, &error), &error);
    return pair;
}

static void a_factor_solves_in_every_storage(void **state)
{
    enum { N = 150 };
    for (size_t k = 0; k < 8; k++) {
        const cdlab_matrix dense = random_definite(*state, N, k < 4 ? 0.01 : 0.5, k);
        const cdlab_matrix a = stored_as(*state, &dense, (cdlab_storage)(k % 4));
        const double *b = random_matrix(*state, N, 1, 1, 9).values;
        double scales[N], x[N], y[N], image[N];
        for (size_t i = 0; i < N; i++)
            scales[i] = 1 / sqrt(dense.values[i + N * i]);
        cholesky *factor = cholesky_create(*state, &a, scales);
        assert_int_equal(cholesky_factorise(factor, 1, 1.5), CHOLESKY_NOT_DEFINITE);
        for (int sign = -1; sign <= 1; sign += 2) {
            assert_int_equal(cholesky_factorise(factor, sign, -3), CHOLESKY_DONE);
            cholesky_solve(factor, b, x);
            for (size_t i = 0; i < N; i++)
                y[i] = scales[i] * x[i];
            cdlab_multiply(cdlab_reader_create(*state, &dense), y, image);
            for (size_t i = 0; i < N; i++)
                assert_near(sign * scales[i] * image[i] + 3 * x[i], b[i], 1e-13);
        }
    }
}

static void a_factor_names_the_column_that_fails(void **state)
{
    const cdlab_matrix a = diagonal(*state, 9, 8, -1);
    cholesky *factor = cholesky_create(*state, &a, NULL);
    assert_int_equal(cholesky_factorise(factor, 1, 0), CHOLESKY_NOT_DEFINITE);
    assert_int_equal(cholesky_failed_column(factor), 8);
}

static void crowded_eigenvalues_are_found_in_any_units(void **state)
{
    enum { N = 10000 };
    const double units[] = {1, 1e-30, 1e30};
    for (size_t k = 0; k < LENGTH(units); k++) {
        const cdlab_matrix a = laplacian(*state, N, 1, units[k], 0);
        const extreme_pair top =
            extreme((extreme_request){&a, .largest = true, .wants_next = true});
        assert_relative(top.value, units[k] * (2 + 2 * cos(M_PI / N)), 1e-14);
        assert_relative(top.next, units[k] * (2 + 2 * cos(2 * M_PI / N)), 1e-13);
        const extreme_pair bottom = extreme((extreme_request){&a, .wants_next = true});
        assert_near(bottom.value, 0, 0);
        assert_relative(bottom.next, units[k] * 4 * pow(sin(M_PI / N / 2), 2), 1e-7);
    }
}

/* The smallest eigenvalue is about -9, and Gershgorin's bound -12. */
static void a_crowd_far_from_gershgorins_bound_is_resolved(void **state)
{
    enum { N = 3000 };
    cdlab_builder *builder = cdlab_builder_create(*state, N, N);
    for (size_t j = 0; j < N; j++) { /* (T - I)^2 - 9 I for the path's adjacency matrix T */
        cdlab_builder_add(builder, j, j, j == 0 || j == N - 1 ? -7 : -6);
        for (size_t apart = 1; apart <= 2 && apart <= j; apart++) {
            cdlab_builder_add(builder, j, j - apart, apart == 1 ? -2 : 1);
            cdlab_builder_add(builder, j - apart, j, apart == 1 ? -2 : 1);
        }
    }
    const cdlab_matrix a = finished(builder);
    double least = INFINITY;
    for (size_t k = 1; k <= N; k++)
        least = fmin(least, pow(2 * cos((double)k * M_PI / (N + 1)) - 1, 2) - 9);
    assert_near(extreme((extreme_request){&a}).value, least, 1e-13);
}

static void an_eigenvalue_at_zero_is_found(void **state)
{
    const cdlab_matrix matrices[] = {
        diagonal(*state, 2000, 0, 1),     diagonal(*state, 30, 0, 1),
        diagonal(*state, 500, 0, 0),      laplacian(*state, 40, 40, 1e-5, 10),
        laplacian(*state, 40, 40, 1, 10), laplacian(*state, 9, 9, 1, 10)};
    for (size_t k = 0; k < LENGTH(matrices); k++)
        assert_near(extreme((extreme_request){&matrices[k], .value_only = true}).value, 0, 0);
    const cdlab_matrix sparse = diagonal(*state, 450, 0, 1);
    const cdlab_matrix dense = {CDLAB_DENSE, 450, 450, matrix_to_dense(*state, &sparse)};
    for (cdlab_storage storage = CDLAB_DENSE; storage <= CDLAB_CALLBACK; storage++) {
        const cdlab_matrix a = stored_as(*state, &dense, storage);
        assert_near(extreme((extreme_request){&a, .value_only = true}).value, 0, 0);
    }
}

static void scales_give_the_eigenvalues_of_the_scaled_matrix(void **state)
{
    for (size_t side = 10; side <= 70; side += 60) {
        char settings[32];
        snprintf(settings, sizeof settings, "{\"side\": %zu}", side);
        const cdlab_matrix a = generated(*state, NULL, "poisson", settings).matrix;
        double *scales = cdlab_vector(*state, a.columns);
        for (size_t i = 0; i < a.columns; i++)
            scales[i] = i % 2 ? 3 : -3;
        assert_relative(extreme((extreme_request){&a, scales, .value_only = true}).value,
                        18 * pow(sin(M_PI / 2 / (double)(side + 1)), 2), 1e-11);
    }
}

static eigenpairs lanczos(cdlab_pool *pool, const cdlab_matrix *a, spectrum_request request)
{
    cdlab_error error;
    eigenpairs found;
    assert_ok(spectrum_lanczos(pool, linear_map_of(cdlab_reader_create(pool, a)), &request, &found,
                               &error),
              &error);
    return found;
}

/* A start in an invariant subspace makes ARPACK ask for random vectors. */
static void arpack_does_not_remember_earlier_solves(void **state)
{
    const double start[100] = {1};
    for (int step = 0; step < 2; step++) {
        const cdlab_matrix a = diagonal(*state, 100, 1, step);
        const spectrum_request request = {1, true, 1e-8, .start = start};
        const eigenpairs first = lanczos(*state, &a, request), again = lanczos(*state, &a, request);
        assert_near(first.values[0], 1 + 99 * step, 1e-10);
        assert_int_equal(first.products, again.products);
        assert_memory_equal(first.vectors, again.vectors, sizeof start);
    }
}

static void a_budget_gives_the_best_ritz_pair_so_far(void **state)
{
    enum { N = 2000 };
    const cdlab_matrix a = diagonal(*state, N, 1, 1);
    double before = 0;
    for (size_t products = 2; products < 70; products++) {
        const eigenpairs found =
            lanczos(*state, &a, (spectrum_request){1, true, .most_products = products});
        double quotient = 0;
        for (size_t i = 0; i < N; i++)
            quotient += (double)(i + 1) * found.vectors[i] * found.vectors[i];
        assert_true(found.unconverged && found.products == products && quotient > before);
        assert_relative(found.values[0], quotient, 1e-12);
        before = quotient;
    }
    const eigenpairs found =
        lanczos(*state, &a, (spectrum_request){1, true, .restarts = 2, .most_products = 999});
    assert_true(found.unconverged && found.values[0] > 0.99 * N && found.values[0] < N);
    assert_int_equal(
        lanczos(*state, &a, (spectrum_request){1, true, .most_seconds = 1e-12}).products, 2);
}

static void running_out_of_restarts_says_how_many_converged(void **state)
{
    cdlab_error error;
    eigenpairs found;
    const cdlab_matrix a = diagonal(*state, 2000, 1, 1);
    assert_refused(spectrum_lanczos(*state, linear_map_of(cdlab_reader_create(*state, &a)),
                                    &(spectrum_request){3, true, .restarts = 2}, &found, &error),
                   &error, "converged to 0 of 3");
}

int main(void)
{
    const struct CMUnitTest tests[] = {TEST(a_factor_solves_in_every_storage),
                                       TEST(a_factor_names_the_column_that_fails),
                                       TEST(crowded_eigenvalues_are_found_in_any_units),
                                       TEST(a_crowd_far_from_gershgorins_bound_is_resolved),
                                       TEST(an_eigenvalue_at_zero_is_found),
                                       TEST(scales_give_the_eigenvalues_of_the_scaled_matrix),
                                       TEST(arpack_does_not_remember_earlier_solves),
                                       TEST(a_budget_gives_the_best_ritz_pair_so_far),
                                       TEST(running_out_of_restarts_says_how_many_converged)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
