/* Optima of badly conditioned problems, and what a change of units or numbering may do to them. */
#include "support/plain.h"

#include "linalg/matrix.h"
#include "problems/optimum.h"
#include "solvers/newton.h"

#include <stdlib.h>

enum { POINTS = 20, ROWS = 30, COLUMNS = 6 };

/* Columns t^0 to t^degree, for t = first + i spacing. */
static cdlab_source powers(cdlab_pool *pool, size_t rows, double first, double spacing,
                           size_t degree, const double *labels)
{
    cdlab_source source = {.labels = labels};
    double *a = matrix_create_dense(pool, rows, degree + 1, &source.matrix);
    for (size_t k = 0; k < rows * (degree + 1); k++)
        a[k] = k < rows ? 1 : a[k - rows] * (first + (double)(k % rows) * spacing);
    return source;
}

/* In each storage, the bar holds the right value and is narrow. */
static void assert_optimum(cdlab_pool *pool, const char *kind, cdlab_source source,
                           const char *settings, double right, double known_to)
{
    const cdlab_matrix dense = source.matrix;
    for (int sparse = 0; sparse < 2; sparse++) {
        source.matrix = stored_as(pool, &dense, sparse ? CDLAB_SPARSE : CDLAB_DENSE);
        const cdlab_problem *problem = defined(pool, kind, source, settings);
        const double bar = cdlab_get_number(problem->facts, "optimum_error");
        if (!(fabs(problem->optimum - right) <= bar + known_to &&
              bar <= 1e-9 * fmax(fabs(right), 1)))
            fail_msg("%s %s: %.15g within %.2g, not %.15g", kind, settings ? settings : "",
                     problem->optimum, bar, right);
    }
}

/* The right values are from rational arithmetic, and for the logistic loss from centred times. */
static void raw_times_and_years_have_their_exact_optima(void **state)
{
    static const double line[POINTS] = {0.471, -0.398, 0.26,  1.085, 0.692, 1.464, 1.89,
                                        1.684, 1.745,  2.797, 3.497, 2.977, 3.433, 4.723,
                                        3.921, 4.243,  6.002, 4.334, 5.798, 4.698};
    static const double cubic[POINTS] = {-0.987, -1.422, -0.426, 0.653, 0.442, 1.336, 1.836,
                                         1.668,  1.743,  2.797,  3.499, 2.993, 3.487, 4.851,
                                         4.171,  4.675,  6.688,  5.358, 7.256, 6.698};
    static const double classes[POINTS] = {-1, -1, -1, -1, -1, 1, -1, -1, -1, -1,
                                           1,  -1, 1,  -1, 1,  1, 1,  1,  1,  1};
    static const double odd[] = {1, 3, 5, 7, 9, 11, 13, 15, 17, 19};
    assert_optimum(*state, "least-squares", powers(*state, POINTS, 1.7e9, 1, 1, line), NULL,
                   5.97769846165, 1e-11);
    assert_optimum(*state, "least-squares", powers(*state, POINTS, 1990, 1, 3, cubic), NULL,
                   5.04365152975, 1e-11);
    assert_optimum(*state, "logistic", powers(*state, POINTS, 1.7e9, 1, 1, classes), NULL,
                   0.379866776466, 1e-12);
    assert_optimum(*state, "least-squares", powers(*state, 10, 1.76e12, 1000, 1, odd), NULL, 0, 0);
}

/* The nodes are such that every power is exact, so both bases span one space. */
static void a_polynomial_fits_as_well_far_from_zero(void **state)
{
    static const struct {
        size_t rows, degree;
        double first, spacing;
    } fits[] = {{25, 10, -9, 0.25},
                {15, 2, 512, 0x3p-8},
                {25, 4, 1000, 1},
                {25, 2, 0x1p30, 4096},
                {17, 12, 0, 0.0625}};
    static const char *const losses[] = {"{\"loss\": \"squared\"}", "{\"loss\": \"huber\"}"};
    const double *labels = random_matrix(*state, 25, 1, 1, 8).values;
    for (size_t k = 0; k < 2 * LENGTH(fits); k++) {
        const size_t rows = fits[k / 2].rows, degree = fits[k / 2].degree;
        const double right =
            defined(*state, "composite", powers(*state, rows, -0.75, 0.0625, degree, labels),
                    losses[k % 2])
                ->optimum;
        assert_optimum(*state, "composite",
                       powers(*state, rows, fits[k / 2].first, fits[k / 2].spacing, degree, labels),
                       losses[k % 2], right, 1e-11);
    }
}

static void large_labels_keep_their_digits(void **state)
{
    double labels[POINTS];
    for (size_t i = 0; i < POINTS; i++)
        labels[i] = (double)(i * i % 7) / 8;
    const double right =
        defined(*state, "least-squares", powers(*state, POINTS, 0, 1, 1, labels), NULL)->optimum;
    for (size_t i = 0; i < POINTS; i++)
        labels[i] += 1e9;
    assert_optimum(*state, "least-squares", powers(*state, POINTS, 0, 1, 1, labels), NULL, right,
                   1e-14);
}

/* The squares of these times are rounded by more than they differ from a line. */
static void a_column_that_is_lost_in_rounding_is_noted(void **state)
{
    const double *labels = random_matrix(*state, POINTS, 1, 1, 8).values;
    const cdlab_problem *lost =
        defined(*state, "least-squares", powers(*state, POINTS, 1.7e9, 1, 2, labels), NULL);
    assert_non_null(json_object_get(lost->facts, "notes"));
    const cdlab_problem *twice =
        defined(*state, "least-squares", powers(*state, POINTS, 3, 0, 2, labels), NULL);
    assert_null(json_object_get(twice->facts, "notes"));
}

typedef enum { SCALE_COLUMNS = 1, SHIFT_COLUMNS = 2, RENUMBER_COLUMNS = 4 } changes;

/* The rows are always shuffled. The entries are short enough for every change to be exact. */
static cdlab_source changed(cdlab_pool *pool, cdlab_source data, unsigned what,
                            cdlab_random *random)
{
    size_t rows[ROWS], columns[COLUMNS];
    for (size_t k = 0; k < ROWS; k++)
        rows[k] = k, columns[k % COLUMNS] = k % COLUMNS;
    cdlab_random_shuffle(random, rows, ROWS);
    cdlab_random_shuffle(random, columns, what & RENUMBER_COLUMNS ? COLUMNS : 1);
    double *labels = cdlab_vector(pool, ROWS);
    cdlab_source result = {.labels = labels};
    double *a = matrix_create_dense(pool, ROWS, COLUMNS, &result.matrix);
    for (size_t j = 0; j < COLUMNS; j++) {
        const int scale = what & SCALE_COLUMNS ? (int)cdlab_random_index(random, 121) - 60 : 0;
        const double shift =
            what & SHIFT_COLUMNS ? ldexp(1, (int)cdlab_random_index(random, 31)) : 0;
        for (size_t i = 0; i < ROWS; i++) {
            a[i + j * ROWS] = ldexp(data.matrix.values[rows[i] + columns[j] * ROWS] + shift, scale);
            labels[i] = data.labels[rows[i]];
        }
    }
    return result;
}

static cdlab_source on_a_grid(cdlab_pool *pool, cdlab_random *random)
{
    double *labels = cdlab_vector(pool, ROWS);
    cdlab_source data = {.labels = labels};
    double *a = matrix_create_dense(pool, ROWS, COLUMNS, &data.matrix);
    for (size_t k = 0; k < (size_t)ROWS * COLUMNS; k++)
        a[k] = round(64 * cdlab_random_normal(random)) / 64;
    for (size_t i = 0; i < ROWS; i++)
        labels[i] = i % 2 ? 1 : -1;
    return data;
}

static void without_a_penalty_units_and_offsets_do_not_matter(void **state)
{
    static const char *const losses[] = {"squared", "logistic", "huber", "squared-hinge"};
    cdlab_random random = {1};
    for (size_t k = 0; k < 12 * LENGTH(losses); k++) {
        const cdlab_source data = on_a_grid(*state, &random);
        const char *settings =
            pool_format(*state, "{\"loss\": \"%s\", \"intercept\": true}", losses[k % 4]);
        assert_optimum(*state, "composite",
                       changed(*state, data, RENUMBER_COLUMNS | (1 + k / 4 % 3), &random), settings,
                       defined(*state, "composite", data, settings)->optimum, 1e-12);
    }
}

static void with_a_penalty_numbering_and_offsets_do_not_matter(void **state)
{
    cdlab_random random = {2};
    plain_problem p;
    for (size_t k = 0; k < 3; k++) {
        const cdlab_source data = on_a_grid(*state, &random);
        for (size_t index = 0; plain_at(*state, data, index, &p); index++) {
            const char *settings = plain_settings(*state, &p, "");
            const unsigned what = (p.intercept ? SHIFT_COLUMNS : 0) |
                                  (p.penalty == PLAIN_GROUPS ? 0 : RENUMBER_COLUMNS);
            assert_optimum(*state, "composite", changed(*state, data, what, &random), settings,
                           defined(*state, "composite", data, settings)->optimum, 1e-12);
        }
    }
}

/* Columns of 1 and -1 with weights that are not negative make an intercept, but not one that the
 * reference knows to centre for. */
static void a_bound_is_left_where_only_a_joint_move_gains(void **state)
{
    cdlab_random random = {5};
    for (size_t k = 0; k < 20; k++) {
        const cdlab_source data = on_a_grid(*state, &random);
        double *a = matrix_to_dense(*state, &data.matrix);

        for (size_t i = 0; i < (size_t)2 * ROWS; i++)
            a[i] = i < ROWS ? 1 : -1;
        const cdlab_source source = {{CDLAB_DENSE, ROWS, COLUMNS, a}, data.labels};
        const char *settings =
            "{\"loss\": \"squared\", \"penalty\": {\"name\": \"box\", \"lower\": 0}}";
        const double right = defined(*state, "composite", source, settings)->optimum;
        for (size_t i = (size_t)2 * ROWS; i < (size_t)ROWS * COLUMNS; i++)
            a[i] += ldexp(1, 10 + (int)k);
        assert_optimum(*state, "composite", source, settings, right, 1e-12);
    }
}

/* With A and b times s, and the weights times s^2, the objective is s^2 times as large. */
static void rescaling_a_problem_rescales_its_optimum(void **state)
{
    cdlab_random random = {3};
    const cdlab_source data = on_a_grid(*state, &random);
    double unscaled[2];
    for (int k = 0; k < 10; k++) {
        const double s = (const double[]){1, 1e-40, 1e-7, 1e9, 1e40}[k / 2];
        double *a = matrix_to_dense(*state, &data.matrix),
               *b = cdlab_copy(*state, data.labels, ROWS);
        for (size_t i = 0; i < (size_t)ROWS * COLUMNS; i++)
            a[i] *= s, b[i % ROWS] *= i < ROWS ? s : 1;
        const cdlab_problem *problem =
            defined(*state, "elastic-net", (cdlab_source){{CDLAB_DENSE, ROWS, COLUMNS, a}, b},
                    pool_format(*state, "{\"lasso\": %.17g, \"ridge\": %.17g}", 0.05 * s * s,
                                k % 2 * 0.1 * s * s));
        unscaled[k % 2] = k < 2 ? problem->optimum : unscaled[k % 2];
        assert_relative(problem->optimum, unscaled[k % 2] * s * s, 1e-13);
        assert_near(cdlab_get_number(problem->facts, "optimum_error"), 0, 1e-12 * problem->optimum);
    }
}

/* The square of tridiag(-1, 2, -1), whose condition number is 1e12. With b = e_1, -2 f* is the
 * squared length of the first column of that matrix's inverse. */
static void a_renumbered_beam_has_the_optimum_of_the_formula(void **state)
{
    enum { N = 1500 };
    cdlab_error error;
    size_t *place = cdlab_take(*state, N, sizeof *place);
    for (size_t i = 0; i < N; i++)
        place[i] = i;
    cdlab_random_shuffle(&(cdlab_random){4}, place + 1, N - 1);
    cdlab_builder *builder = cdlab_builder_create(*state, N, N);
    json_t *rhs = pool_list(*state);
    for (size_t i = 0; i < N; i++) {
        json_array_append_new(rhs, json_integer(i == 0));
        for (size_t j = i < 2 ? 0 : i - 2; j < N && j <= i + 2; j++)
            cdlab_builder_add(builder, place[i], place[j],
                              i != j                 ? ((i + j) % 2 ? -4 : 1)
                              : i == 0 || i == N - 1 ? 5
                                                     : 6);
    }
    cdlab_source source = {0};
    assert_ok(cdlab_builder_finish(builder, &source.matrix, &error), &error);
    char *listed = cdlab_adopt(*state, json_dumps(rhs, 0), free);
    const cdlab_problem *problem =
        defined(*state, "quadratic", source, pool_format(*state, "{\"rhs\": %s}", listed));
    assert_relative(problem->optimum, -N * (2.0 * N + 1) / (12.0 * (N + 1)), 1e-10);
}

/* A repeated column sends the system from Cholesky's factorisation to QR and back. */
static void every_solver_of_newtons_system_gives_the_image_of_its_direction(void **state)
{
    cdlab_source source = {.matrix = random_matrix(*state, ROWS, COLUMNS, 1, 3)};
    double *a = matrix_to_dense(*state, &source.matrix), labels[ROWS];
    for (size_t i = 0; i < ROWS; i++) {
        a[i + ROWS] = a[i];
        labels[i] = i % 3 ? 1 : -1;
    }
    source.matrix.values = a;
    source.labels = labels;
    iterate it;
    newton n;
    assert_true(
        iterate_begin(&it, *state, model_of(defined(*state, "logistic", source, NULL)), NULL));
    assert_true(newton_begin(&n, *state, &it));
    n.factorise = true;
    n.damping = NEWTON_LEAST_DAMPING;
    newton_find_direction(&n);
    assert_true(n.tried_qr && !n.by_qr);
    for (size_t i = 0; i < ROWS; i++) {
        double sum = 0;
        for (size_t j = 0; j < COLUMNS; j++)
            sum += a[i + j * ROWS] * n.system.direction[j];
        assert_near(n.system.change[i], sum, 1e-9);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(every_solver_of_newtons_system_gives_the_image_of_its_direction),
        TEST(raw_times_and_years_have_their_exact_optima),
        TEST(a_polynomial_fits_as_well_far_from_zero),
        TEST(without_a_penalty_units_and_offsets_do_not_matter),
        TEST(with_a_penalty_numbering_and_offsets_do_not_matter),
        TEST(a_bound_is_left_where_only_a_joint_move_gains),
        TEST(large_labels_keep_their_digits),
        TEST(a_column_that_is_lost_in_rounding_is_noted),
        TEST(rescaling_a_problem_rescales_its_optimum),
        TEST(a_renumbered_beam_has_the_optimum_of_the_formula)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
