#include "support/fixtures.h"

#include "base/parameters.h"
#include "formats/formats.h"
#include "linalg/symmetric.h"
#include "problems/kinds/eigen.h"

#include <string.h>

static const cdlab_problem *eigen_problem(cdlab_pool *pool, cdlab_matrix a, const char *settings)
{
    return defined(pool, "eigen", (cdlab_source){a}, settings);
}

static bool has_note(const cdlab_problem *problem, const char *words)
{
    const char *note =
        json_string_value(json_array_get(json_object_get(problem->facts, "notes"), 0));
    return note && strstr(note, words);
}

/* `copies` paths of n / copies vertices, with `shift` on the diagonal. */
static cdlab_matrix paths(cdlab_pool *pool, size_t n, size_t copies, double shift)
{
    cdlab_error error;
    cdlab_matrix a;
    cdlab_builder *builder = cdlab_builder_create(pool, n, n);
    for (size_t j = 0; j < n; j++) {
        cdlab_builder_add(builder, j, j, shift);
        if (j % (n / copies) > 0) {
            cdlab_builder_add(builder, j, j - 1, 1);
            cdlab_builder_add(builder, j - 1, j, 1);
        }
    }
    assert_ok(cdlab_builder_finish(builder, &a, &error), &error);
    return a;
}

static void half_a_matrix_gives_the_whole_product(void **state)
{
    for (size_t n = 1; n < 45; n++) {
        const cdlab_matrix dense = random_definite(*state, n, 1, n);
        const double *x = random_matrix(*state, n, 1, 1, 7).values;
        double *expected = cdlab_vector(*state, n), *y = cdlab_vector(*state, n);
        cdlab_multiply(cdlab_reader_create(*state, &dense), x, expected);
        for (cdlab_storage storage = CDLAB_DENSE; storage <= CDLAB_SINGLE; storage++) {
            const cdlab_matrix a = stored_as(*state, &dense, storage);
            for (isa set = ISA_PORTABLE; set <= isa_chosen(); set++) {
                triangle_kernels(set)->multiply(&a, x, y);
                for (size_t i = 0; i < n; i++)
                    assert_near(y[i], expected[i], 1e-12);
            }
        }
    }
}

static void the_measures_follow_their_definitions(void **state)
{
    enum { N = 12 };
    const cdlab_matrix a = random_definite(*state, N, 1, 3);
    const cdlab_problem *problem = eigen_problem(*state, a, NULL);
    const double *x = random_matrix(*state, N, 1, 1, 4).values;
    const double lambda = cdlab_get_number(problem->facts, "eigenvalue");
    double z[N], values[4], f = 0, best = 0, xv = 0, nu = 0;
    eigen_kind.measure(problem, cdlab_reader_create(*state, &a), x, z, values);
    for (size_t j = 0; j < N; j++) {
        for (size_t i = 0; i < N; i++) {
            f += pow(a.values[i + N * j] - x[i] * x[j], 2);
            best += pow(a.values[i + N * j] - problem->solution[i] * problem->solution[j], 2);
        }
        xv += x[j] * problem->solution[j];
        nu += x[j] * x[j];
    }
    assert_relative(problem->optimum, best, 1e-13);
    assert_relative(values[CDLAB_OBJECTIVE], f, 1e-13);
    assert_relative(values[CDLAB_ERROR], sqrt((f - best) / best), 1e-12);
    assert_relative(values[EIGEN_ENERGY], fabs(z[0] / x[0] - lambda) / lambda, 1e-13);
    assert_relative(values[EIGEN_TANGENT], tan(acos(fabs(xv) / sqrt(nu * lambda))), 1e-10);
}

/* f - f* is quadratic near the minimiser, so the error is linear in the distance. */
static void a_tiny_error_keeps_its_digits(void **state)
{
    enum { N = 30 };
    const cdlab_matrix a = random_definite(*state, N, 1, 5);
    const cdlab_problem *problem = eigen_problem(*state, a, NULL);
    const double *away = random_matrix(*state, N, 1, 1, 6).values, distances[] = {1e-5, 1e-11};
    double x[N], z[N], values[2][4];
    for (size_t k = 0; k < 2; k++) {
        for (size_t j = 0; j < N; j++)
            x[j] = problem->solution[j] + distances[k] * away[j];
        eigen_kind.measure(problem, cdlab_reader_create(*state, &a), x, z, values[k]);
    }
    assert_relative(values[1][CDLAB_ERROR], 1e-6 * values[0][CDLAB_ERROR], 1e-3);
}

static void a_point_below_a_wrong_reference_has_a_negative_error(void **state)
{
    const double entries[] = {9, 0, 0, 4}, columns[] = {1, 0, 0, 1}, wrong[] = {1, 4},
                 best[] = {3, 0};
    const cdlab_matrix a = {CDLAB_DENSE, 2, 2, entries}, vectors = {CDLAB_DENSE, 2, 2, columns};
    const cdlab_problem *problem =
        defined(*state, "eigen", (cdlab_source){a, NULL, wrong, &vectors}, NULL);
    double z[2], values[4];
    eigen_kind.measure(problem, cdlab_reader_create(*state, &a), best, z, values);
    assert_relative(values[CDLAB_ERROR], -sqrt((81.0 - 16) / 81), 1e-14);
}

static void arpack_finds_both_eigenvalues_and_every_copy(void **state)
{
    const cdlab_problem *one = eigen_problem(*state, paths(*state, 450, 1, 0), NULL);
    assert_near(cdlab_get_number(one->facts, "eigenvalue"), 2 * cos(M_PI / 451), 1e-12);
    assert_near(cdlab_get_number(one->facts, "second_eigenvalue"), 2 * cos(2 * M_PI / 451), 1e-7);
    assert_true(cdlab_get_flag(one->facts, "simple"));

    const cdlab_problem *two = eigen_problem(*state, paths(*state, 450, 2, 1), NULL);
    assert_true(has_note(two, "is multiple"));
    const cdlab_result *run = solved(*state, two, "pm", NULL, (cdlab_stop){.max_steps = 1}, 1);
    assert_string_equal(run->names[6], "tangent");
    assert_true(isnan(run->curve[6 * run->points]));
}

static void the_grid_matrix_has_a_double_leading_eigenvalue(void **state)
{
    cdlab_error error;
    const char *path = real_data(*state, "gr_30_30.mtx");
    const cdlab_values *options =
        parameters_parse(*state, formats_parameters(CDLAB_ROLE_MATRIX), NULL, &error);
    cdlab_source source = {.facts = pool_object(*state)};
    assert_ok(formats_read(*state, path, CDLAB_ROLE_MATRIX, options, &source, &error), &error);
    const cdlab_problem *problem = defined(*state, "eigen", source, NULL);
    assert_near(cdlab_get_number(problem->facts, "eigenvalue"), 8 + 4 * pow(cos(M_PI / 31), 2),
                1e-11);
    assert_false(cdlab_get_flag(problem->facts, "simple"));
    assert_int_equal(solved(*state, problem, "gcd-grad-ls", NULL, (cdlab_stop){1e-8}, 1)->ending,
                     CDLAB_CONVERGED);
}

static void a_start_that_is_another_eigenvector_does_not_mislead(void **state)
{
    enum { N = 450 };
    cdlab_matrix a;
    double *entries = matrix_create_dense(*state, N, N, &a);
    entries[N * N - 1] = 3;
    for (int first = 0; first < 3; first++) {
        entries[0] = first;
        const cdlab_problem *problem = eigen_problem(*state, a, "{\"start\": \"first\"}");
        assert_near(cdlab_get_number(problem->facts, "eigenvalue"), 3, 1e-12);
        assert_near(cdlab_get_number(problem->facts, "second_eigenvalue"), first, 1e-9);
        assert_true(has_note(problem, "orthogonal"));
    }
}

static void starts_are_as_named(void **state)
{
    const cdlab_matrix a = random_definite(*state, 3, 1, 1), b = random_definite(*state, 40, 1, 1);
    const double given[] = {1, -2, 0.5}, ones[] = {1, 1, 1}, first[] = {1, 0, 0};
    const cdlab_source own = {a, .start = given};
    assert_memory_equal(eigen_problem(*state, a, NULL)->start, first, sizeof first);
    assert_memory_equal(defined(*state, "eigen", own, NULL)->start, given, sizeof given);
    assert_memory_equal(defined(*state, "eigen", own, "{\"start\": \"ones\"}")->start, ones,
                        sizeof ones);
    assert_memory_equal(eigen_problem(*state, a, "{\"start\": [1, -2, 0.5]}")->start, given,
                        sizeof given);
    const double *x =
        eigen_problem(*state, b, "{\"start\": \"sparse\", \"start_nonzeros\": 7}")->start;
    int nonzeros = 0;
    for (size_t j = 0; j < 40; j++)
        nonzeros += x[j] != 0;
    assert_int_equal(nonzeros, 7);
}

static void what_has_no_answer_is_refused(void **state)
{
    cdlab_error error;
    const cdlab_source negative = {paths(*state, 6, 1, -3)}, good = {paths(*state, 2, 1, 0)};
    const cdlab_source zero = {{CDLAB_DENSE, 1, 1, (const double[]){0}}};
    assert_refused(cdlab_define(*state, "eigen", &negative, NULL, &error), &error,
                   "must be positive");
    assert_refused(cdlab_define(*state, "eigen", &zero, NULL, &error), &error, "has the norm 0");
    assert_refused(cdlab_define(*state, "eigen", &good, "{\"start\": [0, 0]}", &error), &error,
                   "start: its length is 0");
    assert_refused(cdlab_define(*state, "eigen", &good, "{\"start\": [1]}", &error), &error,
                   "start: has 1 entries");
}

int main(void)
{
    const struct CMUnitTest tests[] = {TEST(half_a_matrix_gives_the_whole_product),
                                       TEST(the_measures_follow_their_definitions),
                                       TEST(a_tiny_error_keeps_its_digits),
                                       TEST(a_point_below_a_wrong_reference_has_a_negative_error),
                                       TEST(arpack_finds_both_eigenvalues_and_every_copy),
                                       TEST(a_start_that_is_another_eigenvector_does_not_mislead),
                                       TEST(starts_are_as_named),
                                       TEST(the_grid_matrix_has_a_double_leading_eigenvalue),
                                       TEST(what_has_no_answer_is_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
