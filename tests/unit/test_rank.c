/* Columns that are constant, or combinations of others, but for the rounding of their entries. Each
 * problem spans the same predictions as a small one in whole numbers, whose optimum is exact. */
#include "support/fixtures.h"

#include "linalg/matrix.h"

#include <string.h>

enum { ROWS = 12, BASE = 3, MOST_COLUMNS = 16, TRIALS = 400 };

__extension__ typedef __int128 wide;

/* The columns are ones, the features and the labels. */
typedef struct {
    int entries[BASE + 2][ROWS];
} whole_data;

static double pick(cdlab_random *random, const double *values, size_t count)
{
    return values[cdlab_random_index(random, count)];
}

#define PICK(random, ...)                                                                          \
    pick(random, (const double[]){__VA_ARGS__}, LENGTH(((const double[]){__VA_ARGS__})))

/* The last five rows repeat the first with the other label, so that no classes are separable. */
static whole_data whole_numbers(cdlab_random *random, bool classes)
{
    whole_data data;
    for (size_t j = 0; j < BASE + 2; j++)
        for (size_t i = 0; i < ROWS; i++)
            data.entries[j][i] = j == 0 ? 1 : (int)cdlab_random_index(random, 19) - 9;
    for (size_t i = 0; classes && i < ROWS; i++) {
        for (size_t j = 1; i >= ROWS - 5 && j <= BASE; j++)
            data.entries[j][i] = data.entries[j][i - (ROWS - 5)];
        data.entries[BASE + 1][i] = i >= ROWS - 5 ? -1 : 1;
        data.entries[BASE + 1][i] =
            i % (ROWS - 5) % 2 ? -data.entries[BASE + 1][i] : data.entries[BASE + 1][i];
    }
    return data;
}

/* The least sum of squares is the ratio of the last two leading minors of the Gram matrix, which
 * Bareiss's elimination gives without a fraction. */
static double exact_least_squares(const whole_data *data)
{
    enum { N = BASE + 2 };
    wide g[N][N] = {{0}}, previous = 1;
    for (size_t k = 0; k < (size_t)N * N * ROWS; k++)
        g[k % N][k / N % N] +=
            (wide)data->entries[k % N][k / N / N] * data->entries[k / N % N][k / N / N];
    for (size_t p = 0; p + 1 < N; previous = g[p][p], p++)
        for (size_t i = p + 1; i < N; i++)
            for (size_t j = p + 1; j < N; j++)
                g[i][j] = (g[i][j] * g[p][p] - g[i][p] * g[p][j]) / previous;
    return (double)g[N - 1][N - 1] / (double)g[N - 2][N - 2] / (2 * ROWS);
}

static cdlab_source source_of(cdlab_pool *pool, const whole_data *data, size_t columns)
{
    double *labels = cdlab_vector(pool, ROWS);
    cdlab_source source = {.labels = labels};
    double *a = matrix_create_dense(pool, ROWS, columns, &source.matrix);
    for (size_t i = 0; i < ROWS; i++) {
        labels[i] = data->entries[BASE + 1][i];
        for (size_t j = 0; j < BASE; j++)
            a[i + j * ROWS] = data->entries[j + 1][i];
    }
    return source;
}

/* The features in other units and from other origins, and then columns that add nothing: a
 * constant, one that differs from it in its last bits, a feature again, or the sum of two. */
static cdlab_source disguised(cdlab_pool *pool, const whole_data *data, cdlab_random *random)
{
    const size_t columns = BASE + 1 + cdlab_random_index(random, 4);
    const cdlab_source source = source_of(pool, data, columns);
    double *a = (double *)source.matrix.values;
    for (size_t j = 0; j < columns; j++) {
        const double unit = PICK(random, 1, 0.1, -1.8, 2.54, 1e-3, 1e5 / 3, 1e-30, 7e40);
        const double origin = PICK(random, 0, 0, 32, 273.15, 1013.25, -2e4 / 7);
        const int *one = data->entries[1 + (j < BASE ? j : cdlab_random_index(random, BASE))];
        const int *other = data->entries[1 + cdlab_random_index(random, BASE)];
        const size_t form = j < BASE ? 2 : cdlab_random_index(random, 4);
        for (size_t i = 0; i < ROWS; i++) {
            const double share = cdlab_random_uniform(random);
            const double forms[] = {0.1, (0.3 * share + 0.7 * share) + (1 - share), one[i] / 10.0,
                                    one[i] / 10.0 + other[i] * 0.3};
            a[i + j * ROWS] = unit * (forms[form] + origin);
        }
    }
    return source;
}

/* The size of the predictions that each coordinate makes, which is moderate unless it fits noise.
 */
static double largest_term(const cdlab_problem *problem)
{
    double largest = 0;
    for (size_t j = 0; j < problem->coordinates; j++)
        largest = fmax(largest, fabs(problem->solution[j]) * sqrt(problem->diagonal[j]));
    return largest;
}

/* Entries of 3e3 that are rounded beside a spread of 0.5 move the optimum by about 1e-12. */
static int misses(cdlab_pool *pool, cdlab_source source, const char *settings, double right)
{
    const cdlab_problem *problem = defined(pool, "composite", source, settings);
    const double bar = cdlab_get_number(problem->facts, "optimum_error");
    if (fabs(problem->optimum - right) <= 1e-10 * (1 + right) && bar <= 1e-10 * (1 + right) &&
        largest_term(problem) < 1e7)
        return 0;
    print_error("%s on %zu columns: %.15g within %.2g, not %.15g; terms of %.2g\n", settings,
                source.matrix.columns, problem->optimum, bar, right, largest_term(problem));
    return 1;
}

static void columns_that_add_only_rounding_leave_the_optimum(void **state)
{
    static const char *const losses[] = {"squared", "huber", "logistic", "squared-hinge"};
    static const char *const forms[] = {"false", "true", "\"scale\""};
    cdlab_random random = {1};
    int missed = 0;
    for (size_t k = 0; k < TRIALS; k++) {
        cdlab_pool *pool = cdlab_pool_create();
        const whole_data data = whole_numbers(&random, k % 4 >= 2);
        const char *plain =
            pool_format(pool, "{\"loss\": \"%s\", \"intercept\": true", losses[k % 4]);
        const double right = k % 4 == 0 ? exact_least_squares(&data)
                                        : defined(pool, "composite", source_of(pool, &data, BASE),
                                                  pool_format(pool, "%s}", plain))
                                              ->optimum;
        cdlab_source source = disguised(pool, &data, &random);
        source.matrix = stored_as(pool, &source.matrix, k % 5 ? CDLAB_DENSE : CDLAB_SPARSE);
        missed += misses(pool, source,
                         pool_format(pool, "%s, \"standardize\": %s}", plain, forms[k % 3]), right);
        cdlab_pool_destroy(pool);
    }
    assert_int_equal(missed, 0);
}

/* Centred columns span the vectors of mean 0, so every residual is the labels' mean. So do their
 * sums with weights that are not negative, if each column's negative is there too. */
static void wide_centred_data_leaves_the_mean_of_the_labels(void **state)
{
    static const char *const boxes[] = {"", ", \"penalty\": {\"name\": \"box\", \"lower\": 0}"};
    cdlab_random random = {2};
    int missed = 0;
    for (size_t k = 0; k < TRIALS / 4; k++) {
        const size_t rows = 3 + k % 5, half = MOST_COLUMNS / 2 * rows;
        double *labels = cdlab_vector(*state, rows), mean = 0;
        cdlab_source source = {.labels = labels};
        double *a = matrix_create_dense(*state, rows, MOST_COLUMNS, &source.matrix);
        const double origin = PICK(&random, 0, 5, 1000);
        for (size_t i = 0; i < half; i++) {
            const double entry = cdlab_random_normal(&random);
            a[i] = origin + entry;
            a[half + i] = origin - 0.3 * entry;
        }
        for (size_t i = 0; i < rows; i++) {
            labels[i] = 50 + (double)cdlab_random_index(&random, 40);
            mean += labels[i] / (double)rows;
        }
        const char *settings = pool_format(*state, "{\"loss\": \"%s\", \"standardize\": true%s}",
                                           k % 2 ? "huber" : "squared", boxes[k / 2 % 2]);
        missed += misses(*state, source, settings, k % 2 ? mean - 0.5 : mean * mean / 2);
    }
    assert_int_equal(missed, 0);
}

static void a_constant_column_changes_no_penalised_optimum(void **state)
{
    static const char *const penalties[] = {
        "\"elastic-net\", \"lasso\": 0.1", "\"elastic-net\", \"ridge\": 1e-9",
        "\"box\", \"lower\": 0", "\"group-lasso\", \"weight\": 0.1, \"size\": 1"};
    cdlab_random random = {3};
    int missed = 0;
    for (size_t k = 0; k < TRIALS / 10; k++) {
        const whole_data data = whole_numbers(&random, false);
        const char *settings = pool_format(
            *state,
            "{\"loss\": \"squared\", \"intercept\": true, \"standardize\": %s, \"penalty\": "
            "{\"name\": %s}}",
            k / 4 % 2 ? "true" : "false", penalties[k % 4]);
        const cdlab_source source = source_of(*state, &data, BASE + 1);
        const double level = PICK(&random, 0.1, 1, 1e6 / 3);
        for (size_t i = 0; i < ROWS; i++)
            ((double *)source.matrix.values)[i + (size_t)BASE * ROWS] =
                i % 3 ? level : nextafter(level, 0);
        missed +=
            misses(*state, source, settings,
                   defined(*state, "composite", source_of(*state, &data, BASE), settings)->optimum);
    }
    assert_int_equal(missed, 0);
}

/* The rounding of a column near 1e9 is so large that it matters which of its two forms is used. */
static void a_method_that_fits_the_rounding_does_not_refute_the_optimum(void **state)
{
    cdlab_random random = {5};
    for (size_t k = 0; k < TRIALS / 10; k++) {
        const whole_data data = whole_numbers(&random, false);
        const cdlab_source source = source_of(*state, &data, BASE + 1);
        double *first = (double *)source.matrix.values, *last = first + (size_t)BASE * ROWS;
        for (size_t i = 0; i < ROWS; i++) {
            last[i] = (first[i] / 10 + (k % 2 ? 1.7e9 : 1.7e6)) * 1.8;
            first[i] = first[i] / 10 + 1.7e6;
        }
        const cdlab_problem *problem =
            defined(*state, "composite", source,
                    "{\"loss\": \"squared\", \"intercept\": true, \"standardize\": true}");
        assert_near(problem->optimum, exact_least_squares(&data), 1e-7);
        solved(*state, problem, "newton-cg", NULL, (cdlab_stop){.below = 1e-7}, 1);
    }
}

static void a_feature_is_fitted_or_refused_at_any_size(void **state)
{
    for (int exponent = -170; exponent <= 150; exponent += 10) {
        const double unit = pow(10, exponent), x[] = {unit, 2 * unit}, y[] = {1, 2};
        const cdlab_source source = {{CDLAB_DENSE, 2, 1, x}, y};
        cdlab_error error;
        const cdlab_problem *problem = cdlab_define(*state, "least-squares", &source, NULL, &error);
        if (exponent < -140) {
            assert_refused(problem, &error, "too small to square");
            continue;
        }
        assert_ok(problem, &error);
        assert_near(problem->optimum, 0, 1e-28);
        const cdlab_result *result = solved(*state, problem, "cg", NULL, (cdlab_stop){1e-9}, 1);
        assert_int_equal(result->ending, CDLAB_CONVERGED);
        assert_int_equal(result->cost.steps, 1);
    }
}

/* A = uu' + vv' has the null vector d = u x v, along which the objective changes by -b'd. */
static void a_singular_quadratic_is_refused_exactly_if_it_has_no_bound(void **state)
{
    static const char *const penalties[] = {
        "",
        ", \"penalty\": {\"name\": \"box\", \"lower\": 0}",
        ", \"penalty\": {\"name\": \"elastic-net\", \"lasso\": 0.7}",
    };
    cdlab_random random = {4};
    int missed = 0;
    for (size_t k = 0; k < TRIALS; k++) {
        double u[3], v[3], b[3], a[9], gain = 0, length = 0, least = 0, most = 0;
        for (size_t i = 0; i < 3; i++) {
            u[i] = PICK(&random, -2, -1, 0, 0, 1, 3);
            v[i] = PICK(&random, -1, 0, 0, 1, 2);
            b[i] = PICK(&random, -1, 0, 1, 2);
        }
        for (size_t i = 0; i < 3; i++) {
            const double d = u[(i + 1) % 3] * v[(i + 2) % 3] - u[(i + 2) % 3] * v[(i + 1) % 3];
            gain += b[i] * d;
            length += fabs(d);
            least = fmin(least, d);
            most = fmax(most, d);
        }
        for (size_t i = 0; i < 9; i++)
            a[i] = u[i % 3] * u[i / 3] + v[i % 3] * v[i / 3];
        if (length == 0 || fabs(fabs(gain) - 0.7 * length) < 1e-9)
            continue;
        const bool unbounded[] = {gain != 0, (gain > 0 && least == 0) || (gain < 0 && most == 0),
                                  fabs(gain) > 0.7 * length};
        const char *settings =
            pool_format(*state, "{\"loss\": \"quadratic\", \"rhs\": [%g, %g, %g]%s}", b[0], b[1],
                        b[2], penalties[k % 3]);
        cdlab_error error;
        const bool refused = !cdlab_define(
            *state, "composite", &(cdlab_source){{CDLAB_DENSE, 3, 3, a}}, settings, &error);
        if (refused ? unbounded[k % 3] && strstr(error.text, "no lower bound") : !unbounded[k % 3])
            continue;
        print_error("%s on u = %g %g %g, v = %g %g %g: %s\n", settings, u[0], u[1], u[2], v[0],
                    v[1], v[2], refused ? error.text : "certified");
        missed++;
    }
    assert_int_equal(missed, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(columns_that_add_only_rounding_leave_the_optimum),
        TEST(wide_centred_data_leaves_the_mean_of_the_labels),
        TEST(a_constant_column_changes_no_penalised_optimum),
        TEST(a_method_that_fits_the_rounding_does_not_refute_the_optimum),
        TEST(a_feature_is_fitted_or_refused_at_any_size),
        TEST(a_singular_quadratic_is_refused_exactly_if_it_has_no_bound)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
