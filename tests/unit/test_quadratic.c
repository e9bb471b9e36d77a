#include "support/fixtures.h"

#include "linalg/matrix.h"
#include "problems/problem.h"

enum { RING = 2500, FILLED = 10000 };

static double residual_of(cdlab_pool *pool, const cdlab_problem *problem)
{
    cdlab_reader *reader = cdlab_reader_create(pool, problem->matrix);
    double largest = 0;
    for (size_t j = 0; j < problem->coordinates; j++)
        largest = fmax(largest,
                       fabs(cdlab_column_dot(reader, j, problem->solution) - problem->target[j]));
    return largest;
}

static double error_at(cdlab_pool *pool, const cdlab_problem *problem, const double *x)
{
    double values[3];
    problem_kind_of(CDLAB_QUADRATIC)
        ->measure(problem, cdlab_reader_create(pool, problem->matrix), x,
                  cdlab_vector(pool, problem->coordinates), values);
    return values[CDLAB_ERROR];
}

/* A path's Laplacian plus `shift` I, which is singular for a shift of 0. It closes into a ring if
 * it is long. */
static cdlab_source path(cdlab_pool *pool, size_t n, double shift)
{
    cdlab_error error;
    cdlab_source source = {0};
    cdlab_builder *builder = cdlab_builder_create(pool, n, n);
    for (size_t i = 0; i < n; i++) {
        cdlab_builder_add(builder, i, i, shift);
        const double weight = 1 + 0.1 * (double)(i % 7);
        for (size_t k = 0; (i > 0 || n >= RING) && k < 4; k++)
            cdlab_builder_add(builder, (n + i - k / 2) % n, (n + i - k % 2) % n,
                              k / 2 == k % 2 ? weight : -weight);
    }
    assert_ok(cdlab_builder_finish(builder, &source.matrix, &error), &error);
    return source;
}

/* The same for a random graph, whose factor fills in completely. */
static cdlab_source expander(cdlab_pool *pool, size_t n, double shift)
{
    cdlab_error error;
    cdlab_random random = {1};
    cdlab_source source = {0};
    cdlab_builder *builder = cdlab_builder_create(pool, n, n);
    for (size_t i = 0; i < n; i++) {
        cdlab_builder_add(builder, i, i, shift);
        for (int edge = 0; edge < 10; edge++) {
            const size_t ends[] = {i, cdlab_random_index(&random, n)};
            for (size_t k = 0; k < 4; k++)
                cdlab_builder_add(builder, ends[k / 2], ends[k % 2], k / 2 == k % 2 ? 1 : -1);
        }
    }
    assert_ok(cdlab_builder_finish(builder, &source.matrix, &error), &error);
    return source;
}

static void a_small_problem_has_the_optimum_worked_by_hand(void **state)
{
    const cdlab_source source = {{CDLAB_DENSE, 2, 2, (double[]){2, 1, 1, 3}}};
    const cdlab_problem *problem = defined(*state, "quadratic", source, "{\"rhs\": [3, 4]}");
    assert_near(problem->solution[0], 1, 1e-15);
    assert_near(problem->solution[1], 1, 1e-15);
    assert_near(problem->optimum, -3.5, 1e-15);
    assert_near(error_at(*state, problem, problem->start), 3.5, 1e-15);
    assert_relative(error_at(*state, problem, (double[]){1 + 0x1p-33, 1}), 0x1p-66, 1e-4);
}

static void every_route_solves_the_system(void **state)
{
    const struct {
        cdlab_source source;
        const char *route;
    } cases[] = {{path(*state, 40, 1e-3), "Cholesky"},
                 {path(*state, 2000, 1e-3), "Cholesky"},
                 {path(*state, RING, 1e-3), "Cholesky"},
                 {expander(*state, FILLED, 1), "conjugate gradients"},
                 {generated(*state, NULL, "spectrum", "{\"n\": 23, \"width\": 9, \"block\": 5}"),
                  "known spectrum"}};
    for (size_t c = 0; c < LENGTH(cases); c++) {
        const cdlab_problem *problem =
            defined(*state, "quadratic", cases[c].source, "{\"rhs\": \"normal\"}");
        assert_string_equal(cdlab_get_text(problem->facts, "certified_by"), cases[c].route);
        assert_near(residual_of(*state, problem), 0, 1e-12);
    }
    const cdlab_matrix dense = random_definite(*state, 12, 0.5, 1);
    for (cdlab_storage storage = CDLAB_DENSE; storage <= CDLAB_CALLBACK; storage++) {
        const cdlab_source source = {stored_as(*state, &dense, storage)};
        assert_near(residual_of(*state, defined(*state, "quadratic", source, NULL)), 0, 1e-14);
    }
}

static void the_defaults_never_start_at_the_solution(void **state)
{
    const char *const settings[] = {NULL, "{\"rhs\": \"zeros\"}", "{\"start\": \"ones\"}",
                                    "{\"rhs\": \"row-sums\"}", "{\"start\": \"zeros\"}"};
    for (size_t k = 0; k < LENGTH(settings); k++) {
        const cdlab_problem *problem =
            defined(*state, "quadratic", path(*state, 9, 2), settings[k]);
        assert_true(error_at(*state, problem, problem->start) > 0.1);
        assert_null(json_object_get(problem->facts, "notes"));
    }
}

static void what_is_not_definite_is_refused_at_any_size(void **state)
{
    cdlab_error error;
    for (size_t n = RING / 100; n <= 10 * RING; n *= 10) {
        const double shifts[] = {0, -1e-4, -5};
        for (size_t k = 0; k < LENGTH(shifts); k++) {
            const cdlab_source source =
                n > RING ? expander(*state, FILLED, shifts[k]) : path(*state, n, shifts[k]);
            assert_refused(
                cdlab_define(*state, "quadratic", &source, "{\"rhs\": \"zeros\"}", &error), &error,
                "not positive definite");
            assert_int_equal(error.fault, CDLAB_BAD_INPUT);
        }
    }
    const cdlab_source source = path(*state, 3, 1);
    assert_refused(cdlab_define(*state, "quadratic", &source, "{\"start\": [1, 2]}", &error),
                   &error, "start: has 2 entries");
}

static void the_units_of_the_unknowns_do_not_matter(void **state)
{
    const cdlab_source source = {{CDLAB_DENSE, 2, 2, (double[]){2e-40, 1, 1, 3e40}}};
    const cdlab_problem *problem = defined(*state, "quadratic", source, "{\"rhs\": [3e-20, 4e20]}");
    assert_relative(problem->solution[0], 1e20, 1e-14);
    assert_relative(problem->solution[1], 1e-20, 1e-14);
}

static void a_prescribed_spectrum_is_the_matrix_s_own(void **state)
{
    const char *const shapes[] = {"\"vectors\": \"sine\"", "\"vectors\": \"reflector\"",
                                  "\"vectors\": \"identity\"", "\"block\": 4", "\"block\": 1"};
    const double expected[] = {1, 2, 3, 10, 11, 12, 13, 14, 15, 16, 17};
    for (size_t k = 0; k < LENGTH(shapes); k++) {
        const cdlab_source source = generated(
            *state, NULL, "spectrum",
            pool_format(*state,
                        "{\"n\": 11, \"from\": [1, 10], \"width\": [2, 7], \"counts\": 3, %s}",
                        shapes[k]));
        const double *u = matrix_to_dense(*state, source.eigenvectors);
        cdlab_reader *a = cdlab_reader_create(*state, &source.matrix);
        cdlab_reader *vectors = cdlab_reader_create(*state, source.eigenvectors);
        for (size_t j = 0; j < 11; j++) {
            assert_near(source.eigenvalues[j], expected[j], 1e-14);
            for (size_t i = 0; i < 11; i++) {
                assert_near(cdlab_column_dot(a, i, u + 11 * j), expected[j] * u[i + 11 * j], 1e-13);
                assert_near(cdlab_column_dot(vectors, i, u + 11 * j), i == j, 1e-14);
            }
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {TEST(a_small_problem_has_the_optimum_worked_by_hand),
                                       TEST(every_route_solves_the_system),
                                       TEST(the_defaults_never_start_at_the_solution),
                                       TEST(what_is_not_definite_is_refused_at_any_size),
                                       TEST(the_units_of_the_unknowns_do_not_matter),
                                       TEST(a_prescribed_spectrum_is_the_matrix_s_own)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
