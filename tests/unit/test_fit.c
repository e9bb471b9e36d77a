/* cdlab_fit: the answer to a tolerance, against plain formulas and certified optima. */
#include "support/plain.h"

#include "linalg/matrix.h"
#include "model/compress.h"
#include "model/iterate.h"
#include "problems/optimum.h"

#include <string.h>

#define OPTIONS(...) (&(cdlab_fit_options){CDLAB_SIZE(cdlab_fit_options), __VA_ARGS__})
#define LASSO "\"penalty\": {\"name\": \"elastic-net\", \"lasso\": 0.01}"

static cdlab_source classes(cdlab_pool *pool, size_t rows, size_t columns, double density)
{
    const cdlab_matrix a = random_matrix(pool, rows, columns, density, 5);
    double *labels = cdlab_vector(pool, rows);
    for (size_t i = 0; i < rows; i++)
        labels[i] = a.values[i] - a.values[i + rows] + (double)(i % 5) > 1.5 ? 1 : -1;
    return (cdlab_source){a, labels};
}

static const cdlab_fitted *const *fitted(cdlab_pool *pool, const char *kind, cdlab_source source,
                                         const char *settings, const cdlab_fit_options *options)
{
    cdlab_error error;
    const cdlab_fitted *const *fits = cdlab_fit(pool, kind, &source, settings, options, &error);
    assert_ok(fits, &error);
    return fits;
}

static double objective_of(cdlab_pool *pool, const plain_problem *p, const cdlab_fitted *fit)
{
    double *x = cdlab_vector(pool, fit->count + 1);
    memcpy(x, fit->coefficients, fit->count * sizeof *x);
    x[fit->count] = fit->intercept;
    return plain_objective(p, x);
}

static void assert_within_gap(const cdlab_fitted *fit, double least)
{
    assert_int_equal(fit->ending, CDLAB_CONVERGED);
    assert_true(fit->gap <= fit->target);
    assert_near(fit->objective, least + fit->gap / 2, fit->gap / 2 + 1e-11 * fabs(least) + 1e-16);
}

static void the_gap_bounds_the_error_for_every_loss_penalty_and_storage(void **state)
{
    static const size_t shapes[][2] = {{90, 12}, {25, 180}};
    for (size_t s = 0; s < LENGTH(shapes); s++) {
        const cdlab_source data = classes(*state, shapes[s][0], shapes[s][1], 0.5);
        plain_problem p;
        for (size_t index = 0; plain_at(*state, data, index, &p); index++) {
            const char *settings = plain_settings(*state, &p, "");
            const double least = defined(*state, "composite", data, settings)->optimum;
            const double at_zero = plain_objective(&p, cdlab_vector(*state, p.columns + 1));
            for (cdlab_storage storage = CDLAB_DENSE; storage <= CDLAB_CALLBACK; storage++) {
                const cdlab_source stored = {stored_as(*state, &data.matrix, storage), data.labels};
                const double gap = storage % 2 ? 1e-2 : 1e-8;
                const cdlab_fitted *fit =
                    *fitted(*state, "composite", stored, settings, OPTIONS(gap));
                assert_within_gap(fit, least);
                assert_int_equal(fit->test, CDLAB_BY_GAP);
                assert_relative(fit->target, gap * at_zero, 1e-12);
                assert_near(objective_of(*state, &p, fit), fit->objective, 1e-12);
            }
        }
    }
}

/* It is solved on the compressed model, whose objective and gap must be the data's own. */
static void a_light_penalty_on_tall_data_reaches_the_optimum(void **state)
{
    const char *settings = "{\"lasso\": 1e-4}";
    const cdlab_source data = classes(*state, 2000, 15, 0.5);
    const double least = defined(*state, "elastic-net", data, settings)->optimum;
    for (cdlab_storage storage = CDLAB_DENSE; storage <= CDLAB_CALLBACK; storage++) {
        const cdlab_source stored = {stored_as(*state, &data.matrix, storage), data.labels};
        assert_within_gap(*fitted(*state, "elastic-net", stored, settings, OPTIONS(1e-8)), least);
    }
}

/* Columns in mixed units, one far from 0 and one constant. */
static cdlab_source raw_data(cdlab_pool *pool, size_t rows, size_t columns)
{
    cdlab_source data = classes(pool, rows, columns, 0.4);
    double *a = matrix_to_dense(pool, &data.matrix);
    for (size_t i = 0; i < rows; i++) {
        a[i] *= 1024;
        a[i + rows] = round(4 * a[i + rows]) + 65536;
        a[i + 2 * rows] = 3;
    }
    data.matrix.values = a;
    return data;
}

static void coefficients_are_in_the_units_of_the_data(void **state)
{
    enum { ROWS = 60, COLUMNS = 7 };
    static const char *const scalings[] = {"true", "\"scale\"", "false"};
    const cdlab_source data = raw_data(*state, ROWS, COLUMNS);
    for (size_t k = 0; k < 2 * LENGTH(scalings); k++) {
        const char *settings = pool_format(
            *state, "{\"loss\": \"logistic\", %s, \"standardize\": %s, \"intercept\": %s}", LASSO,
            scalings[k / 2], k % 2 ? "true" : "false");
        const cdlab_problem *problem = defined(*state, "composite", data, settings);
        double wanted[ROWS], found[ROWS];
        cdlab_multiply(cdlab_reader_create(*state, problem->matrix), problem->solution, wanted);
        for (cdlab_storage storage = CDLAB_DENSE; storage <= CDLAB_SPARSE; storage++) {
            const cdlab_source stored = {stored_as(*state, &data.matrix, storage), data.labels};
            const cdlab_fitted *fit = *fitted(*state, "composite", stored, settings, OPTIONS(1e-9));
            assert_within_gap(fit, problem->optimum);
            cdlab_multiply(cdlab_reader_create(*state, &data.matrix), fit->coefficients, found);
            for (size_t i = 0; i < ROWS; i++)
                assert_near(found[i] + fit->intercept, wanted[i], 1e-4);
            const cdlab_fitted *again = *fitted(*state, "composite", stored, settings,
                                                OPTIONS(1e-3, fit->coefficients, .max_passes = 1));
            assert_near(again->objective, fit->objective, 1e-9);
        }
    }
}

/* The tall squared ones are compressed. */
static void a_path_reaches_each_optimum(void **state)
{
    static const double multipliers[] = {1, 0.7, 0.5, 0.35, 0.1, 0.01, 0.2, 0.2, 0};
    static const char *const penalties[] = {"\"elastic-net\", \"lasso\": {\"of_max\": %g}",
                                            "\"elastic-net\", \"ridge\": %g",
                                            "\"group-lasso\", \"size\": 3, \"weight\": %g"};
    const cdlab_source data = raw_data(*state, 900, 8);
    for (size_t k = 0; k < 4 * LENGTH(penalties); k++) {
        const char *form = pool_format(
            *state, "{\"loss\": \"%s\", \"intercept\": %s, \"penalty\": {\"name\": %s}}",
            k % 2 ? "logistic" : "squared", k / 2 % 2 ? "true" : "false", penalties[k / 4]);
        const cdlab_fitted *const *fits =
            fitted(*state, "composite", data, pool_format(*state, form, 1.0),
                   OPTIONS(1e-7, NULL, LENGTH(multipliers), multipliers));
        for (size_t m = 0; m < LENGTH(multipliers); m++)
            assert_within_gap(fits[m], defined(*state, "composite", data,
                                               pool_format(*state, form, multipliers[m]))
                                           ->optimum);
        assert_null(fits[LENGTH(multipliers)]);
    }
}

static void a_compressed_model_has_the_same_objective(void **state)
{
    cdlab_source data = classes(*state, 200, 9, 1);
    double *a = matrix_to_dense(*state, &data.matrix);
    memcpy(a + 400, a, 200 * sizeof *a);
    data.matrix.values = a;
    plain_problem p;
    for (size_t index = 0; plain_at(*state, data, index, &p); index++) {
        if (p.loss != PLAIN_SQUARED)
            continue;
        const model *f =
            model_of(defined(*state, "composite", data, plain_settings(*state, &p, "")));
        const compressed_model *c = compress_model(*state, f);
        double x[10] = {0.1, 0, 0.2, 0.05, 0, 0, 0.25, 0.1, 0.2};
        iterate it;
        assert_true(c && iterate_begin(&it, *state, &c->f, x));
        assert_int_equal(c->f.rows.count, 9);
        x[9] = compressed_intercept(c, x);
        assert_relative(iterate_objective(&it), plain_objective(&p, x), 1e-13);
    }
}

static void without_a_useful_gap_it_tests_stationarity(void **state)
{
    static const char *const problems[] = {
        "{\"loss\": \"squared\"}", "{\"loss\": \"logistic\", \"intercept\": true}",
        "{\"loss\": \"huber\", \"penalty\": {\"name\": \"box\", \"lower\": 0}}",
        "{\"loss\": \"squared\", \"penalty\": {\"name\": \"box\", \"lower\": -1e30, \"upper\": "
        "1e30}}",
        "{\"loss\": \"quadratic\", " LASSO "}"};
    for (size_t k = 0; k < LENGTH(problems); k++) {
        const cdlab_source data = k + 1 < LENGTH(problems)
                                      ? classes(*state, 200, 9, 1)
                                      : (cdlab_source){random_definite(*state, 30, 0.3, 2)};
        const cdlab_fitted *fit = *fitted(*state, "composite", data, problems[k], NULL);
        assert_within_gap(fit, defined(*state, "composite", data, problems[k])->optimum);
        assert_true(fit->test == CDLAB_BY_STATIONARITY || fit->gap < 1e-6);
    }
}

static void the_hinge_loss_is_solved_through_its_dual(void **state)
{
    const char *settings =
        "{\"loss\": \"hinge\", \"penalty\": {\"name\": \"elastic-net\", \"ridge\": 0.01}}";
    const cdlab_source data = classes(*state, 80, 9, 1);
    assert_within_gap(*fitted(*state, "composite", data, settings, NULL),
                      defined(*state, "composite", data, settings)->optimum);
    const cdlab_fitted *cut =
        *fitted(*state, "composite", data, settings, OPTIONS(.max_passes = 1));
    assert_int_equal(cut->ending, CDLAB_BUDGET);
    assert_in_range(cut->passes, 1, 10);
}

static void the_smoothed_hinge_follows_its_formula(void **state)
{
    const char *settings = "{\"loss\": {\"name\": \"smoothed-hinge\", \"gamma\": 0.5}, " LASSO "}";
    const cdlab_source data = classes(*state, 80, 9, 1);
    const cdlab_fitted *fit = *fitted(*state, "composite", data, settings, NULL);
    double predictions[80], sum = 0;
    cdlab_multiply(cdlab_reader_create(*state, &data.matrix), fit->coefficients, predictions);
    for (size_t i = 0; i < LENGTH(predictions); i++) {
        const double shortfall = fmax(1 - data.labels[i] * predictions[i], 0);
        sum += (shortfall > 0.5 ? shortfall - 0.25 : shortfall * shortfall) / 80;
    }
    for (size_t j = 0; j < fit->count; j++)
        sum += 0.01 * fabs(fit->coefficients[j]);
    assert_near(fit->objective, sum, 1e-13);
    assert_within_gap(fit, defined(*state, "composite", data, settings)->optimum);
}

/* The far column is centred for the solver, which must not show. */
static void the_target_is_of_the_problem_as_stated(void **state)
{
    const cdlab_source data = {{CDLAB_DENSE, 2, 1, (const double[]){999, 1001}},
                               (const double[]){0, 0}};
    const char *settings = "{\"loss\": \"squared\", \"intercept\": true,"
                           " \"penalty\": {\"name\": \"box\", \"lower\": 1}}";
    assert_relative((*fitted(*state, "composite", data, settings, NULL))->target,
                    1e-6 * (999 * 999 + 1001 * 1001) / 4, 1e-12);
}

static void a_lent_matrix_gives_the_same_fit_in_place(void **state)
{
    const char *settings =
        "{\"loss\": \"logistic\", \"intercept\": true, \"standardize\": true, " LASSO "}";
    cdlab_error error;
    cdlab_source data = raw_data(*state, 60, 7);
    const cdlab_fitted *copied = *fitted(*state, "composite", data, settings, NULL);
    data.matrix.values = matrix_copy(*state, &data.matrix, true, 1, &error)->values;
    const cdlab_fitted *lent =
        *fitted(*state, "composite", data, settings, OPTIONS(.lends_matrix = true));
    assert_memory_equal(lent->coefficients, copied->coefficients, 7 * sizeof(double));
    assert_true(lent->intercept == copied->intercept);
    assert_true(fabs(data.matrix.values[60]) < 10);
}

static void an_objective_with_no_lower_bound_does_not_converge(void **state)
{
    const cdlab_source ones = {{CDLAB_DENSE, 2, 2, (const double[]){1, 1, 1, 1}}};
    const cdlab_fitted *fit =
        *fitted(*state, "composite", ones, "{\"loss\": \"quadratic\", \"rhs\": [1, -1], " LASSO "}",
                OPTIONS(.max_passes = 1e4));
    assert_int_not_equal(fit->ending, CDLAB_CONVERGED);
}

static bool stop_in_second_fit(void *calls, const cdlab_fitted *so_far)
{
    ++*(int *)calls;
    return so_far->index == 0;
}

static void an_optimum_of_zero_is_reached_from_any_start(void **state)
{
    const cdlab_source square = {random_definite(*state, 6, 1, 2)};
    const cdlab_source data = {random_matrix(*state, 9, 6, 1, 2), cdlab_vector(*state, 9)};
    const cdlab_fitted *fits[] = {
        *fitted(*state, "quadratic", square, "{\"rhs\": [0, 0, 0, 0, 0, 0]}", NULL),
        *fitted(*state, "least-squares", data, "{\"start\": 3}", NULL)};
    for (size_t k = 0; k < LENGTH(fits); k++)
        assert_within_gap(fits[k], 0);
}

static void progress_and_budgets_stop_it(void **state)
{
    const cdlab_source data = classes(*state, 40, 200, 1);
    const char *settings = "{\"loss\": \"logistic\", " LASSO "}";
    int calls = 0;
    const cdlab_fitted *const *fits =
        fitted(*state, "composite", data, settings,
               OPTIONS(0, NULL, 3, (const double[]){1, 0.1, 0.01}, stop_in_second_fit, &calls));
    assert_true(calls > 2);
    assert_int_equal(fits[0]->ending, CDLAB_CONVERGED);
    assert_int_equal(fits[1]->ending, CDLAB_BUDGET);
    assert_true(isfinite(fits[1]->gap) && fits[1]->gap > fits[1]->target);
    assert_null(fits[2]);
    assert_int_equal(
        (*fitted(*state, "composite", data, settings, OPTIONS(.max_passes = 2)))->ending,
        CDLAB_BUDGET);
    assert_int_equal((*fitted(*state, "composite", data, settings, OPTIONS(1e-30)))->ending,
                     CDLAB_STALLED);
}

static void assert_no_fit(cdlab_pool *pool, cdlab_source data, const char *settings,
                          const cdlab_fit_options *options, const char *cause)
{
    cdlab_error error;
    assert_null(cdlab_fit(pool, "composite", &data, settings, options, &error));
    assert_non_null(strstr(error.text, cause));
}

static void bad_input_is_refused_with_its_cause(void **state)
{
    cdlab_source data = classes(*state, 20, 3, 1);
    const char *lasso = "{\"loss\": \"squared\", \"intercept\": true, \"standardize\": true,"
                        " \"penalty\": {\"name\": \"elastic-net\", \"lasso\": {\"of_max\": 0.5}}}";
    assert_no_fit(*state, data, lasso, OPTIONS(NAN), "gap");
    assert_no_fit(*state, data, lasso, &(cdlab_fit_options){0}, "CDLAB_SIZE");
    assert_no_fit(*state, data, lasso, OPTIONS(0, (const double[]){0, NAN, 0}), "start[1]");
    assert_no_fit(*state, data, lasso, OPTIONS(0, NULL, 1, &(double){-1}), "multipliers[0]");
    assert_no_fit(*state, data, "{\"loss\": \"squared\"}", OPTIONS(0, NULL, 1, &(double){2}),
                  "has a weight");
    assert_no_fit(*state, data,
                  "{\"loss\": \"hinge\", \"penalty\": {\"name\": \"elastic-net\", \"ridge\": 1}}",
                  OPTIONS(0, NULL, 2, (const double[]){1, 0}), "multipliers[1]");
    double *a = matrix_to_dense(*state, &data.matrix);
    a[25] = NAN;
    data.matrix.values = a;
    assert_no_fit(*state, data, lasso, NULL, "feature 2");
}

static void assert_leading_pair(cdlab_pool *pool, cdlab_matrix a, double value)
{
    const cdlab_fitted *fit = *fitted(pool, "eigen", (cdlab_source){a}, NULL, OPTIONS(1e-9));
    double *image = cdlab_vector(pool, a.rows), squares = 0, length = 0;
    cdlab_multiply(cdlab_reader_create(pool, &a), fit->coefficients, image);
    for (size_t j = 0; j < a.rows; j++) {
        squares += pow(image[j] - fit->objective * fit->coefficients[j], 2);
        length += pow(fit->coefficients[j], 2);
    }
    assert_int_equal(fit->ending, CDLAB_CONVERGED);
    assert_relative(fit->objective, value, 1e-12);
    assert_near(length, 1, 1e-13);
    assert_near(sqrt(squares), fit->gap, 1e-12 * fabs(value));
}

static void eigen_gives_the_leading_pair(void **state)
{
    static const size_t sizes[] = {1, 2, 5, 400};
    for (size_t k = 0; k < LENGTH(sizes); k++) {
        const cdlab_matrix a = random_definite(*state, sizes[k], 0.05, k);
        const double value = cdlab_get_number(
            defined(*state, "eigen", (cdlab_source){a}, NULL)->facts, "eigenvalue");
        for (cdlab_storage storage = CDLAB_DENSE; storage <= CDLAB_CALLBACK; storage++)
            assert_leading_pair(*state, stored_as(*state, &a, storage), value);
    }
    /* The largest diagonal entry is an eigenvalue, but not the largest. */
    assert_leading_pair(
        *state, (cdlab_matrix){CDLAB_DENSE, 3, 3, (const double[]){2, 0, 0, 0, 1, 2, 0, 2, 1}}, 3);
    assert_leading_pair(*state, (cdlab_matrix){CDLAB_DENSE, 2, 2, (const double[]){-2, 1, 1, -2}},
                        -1);
}

static void a_large_matrix_with_one_wrong_entry_is_not_symmetric(void **state)
{
    cdlab_matrix a = random_definite(*state, 400, 1, 1);
    cdlab_error error;
    assert_true(matrix_check_symmetric(&a, &error));
    double *entries = matrix_to_dense(*state, &a);
    entries[7] += 1e-7;
    a.values = entries;
    assert_false(matrix_check_symmetric(&a, &error));
    assert_non_null(strstr(error.text, "(8, 1)"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(the_gap_bounds_the_error_for_every_loss_penalty_and_storage),
        TEST(a_light_penalty_on_tall_data_reaches_the_optimum),
        TEST(coefficients_are_in_the_units_of_the_data),
        TEST(a_path_reaches_each_optimum),
        TEST(a_compressed_model_has_the_same_objective),
        TEST(without_a_useful_gap_it_tests_stationarity),
        TEST(the_hinge_loss_is_solved_through_its_dual),
        TEST(the_smoothed_hinge_follows_its_formula),
        TEST(the_target_is_of_the_problem_as_stated),
        TEST(a_lent_matrix_gives_the_same_fit_in_place),
        TEST(an_objective_with_no_lower_bound_does_not_converge),
        TEST(an_optimum_of_zero_is_reached_from_any_start),
        TEST(progress_and_budgets_stop_it),
        TEST(bad_input_is_refused_with_its_cause),
        TEST(eigen_gives_the_leading_pair),
        TEST(a_large_matrix_with_one_wrong_entry_is_not_symmetric)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
