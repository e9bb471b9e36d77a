/* The methods on the dual, and NU_ACDM, against their formulas. */
#include "support/fixtures.h"

#include "linalg/matrix.h"

#include <lapacke.h>
#include <string.h>

enum { ROWS = 23, COLUMNS = 7, STEPS = 60, SEED = 5 };
enum { SQUARED, LOGISTIC, HUBER, SQUARED_HINGE, HINGE, SMOOTHED_HINGE, LOSSES };

#define RIDGE 0.03
#define LAMBDA (2 * RIDGE)

/* D(y) = mean l*(y_i) + g*(-A'y / n), on data whose row 4 is empty. */
typedef struct {
    int loss;
    double lasso;
    cdlab_matrix a;
    double b[ROWS], constants[ROWS];
} plain_dual;

static const double convexities[] = {1, 4, 1, 0.5, 0, 1}; /* of each l* */

static double entry(const plain_dual *p, size_t i, size_t j)
{
    return p->a.values[i + j * ROWS];
}

static plain_dual *dual_of(cdlab_pool *pool, int loss, double lasso)
{
    plain_dual *p = cdlab_take(pool, 1, sizeof *p);
    *p = (plain_dual){loss, lasso, random_matrix(pool, ROWS, COLUMNS, 0.6, 3)};
    double *entries = matrix_to_dense(pool, &p->a);
    p->a.values = entries;
    for (size_t i = 0; i < ROWS; i++) {
        p->b[i] = i % 3 ? 1 : -1;
        p->constants[i] = convexities[loss] / ROWS;
        for (size_t j = 0; j < COLUMNS; j++) {
            entries[i + j * ROWS] *= i != 4;
            p->constants[i] += pow(entry(p, i, j) / ROWS, 2) / LAMBDA;
        }
    }
    return p;
}

static const cdlab_problem *problem_of(cdlab_pool *pool, const plain_dual *p, cdlab_storage storage)
{
    static const char *const names[] = {"squared",       "logistic", "huber",
                                        "squared-hinge", "hinge",    "smoothed-hinge"};
    return defined(pool, "composite", (cdlab_source){stored_as(pool, &p->a, storage), p->b},
                   pool_format(pool,
                               "{\"loss\": \"%s\", \"penalty\": {\"name\": \"elastic-net\", "
                               "\"ridge\": %g, \"lasso\": %g}}",
                               names[p->loss], RIDGE, p->lasso));
}

static void primal_of(const plain_dual *p, const double *y, double *x)
{
    for (size_t j = 0; j < COLUMNS; j++) {
        double v = 0;
        for (size_t i = 0; i < ROWS; i++)
            v -= entry(p, i, j) * y[i] / ROWS;
        x[j] = copysign(fmax(fabs(v) - p->lasso, 0), v) / LAMBDA;
    }
}

static double margin_of(const plain_dual *p, const double *y, size_t i)
{
    double x[COLUMNS], u = 0;
    primal_of(p, y, x);
    for (size_t j = 0; j < COLUMNS; j++)
        u += entry(p, i, j) * x[j];
    return u;
}

static double value_of(const plain_dual *p, const double *y)
{
    double x[COLUMNS], sum = 0;
    primal_of(p, y, x);
    for (size_t i = 0; i < ROWS; i++) {
        const double q = fabs(y[i]);
        sum += p->loss != LOGISTIC ? y[i] * (p->b[i] + convexities[p->loss] * y[i] / 2)
               : q > 0             ? q * log(q) + (1 - q) * log1p(-q)
                                   : 0;
    }
    sum /= ROWS;
    for (size_t j = 0; j < COLUMNS; j++)
        sum += RIDGE * x[j] * x[j];
    return sum;
}

/* Minimises over y_i, by bisection on the derivative: D itself if m is NaN, and otherwise D with
 * its smooth part replaced by the model that has the constant m. */
static void step_row(const plain_dual *p, size_t i, double m, double *y)
{
    static const double lows[] = {-99, -1, -1, -99, -1, -1}, highs[] = {99, 0, 1, 0, 0, 0};
    const double b = p->b[i], was = y[i], margin = margin_of(p, y, i);
    double low = lows[p->loss], high = highs[p->loss];
    for (int round = 0; round < 64; round++) {
        const double t = (low + high) / 2;
        y[i] = b * t;
        const double own =
            p->loss == LOGISTIC ? b * log((1 + t) / -t) : b + convexities[p->loss] * y[i];
        const double slope = isnan(m)
                                 ? own - margin_of(p, y, i)
                                 : own - margin + (ROWS * m - convexities[p->loss]) * (y[i] - was);
        *(b * slope > 0 ? &high : &low) = t;
    }
}

static const cdlab_result *after(cdlab_pool *pool, const cdlab_problem *problem, const char *method,
                                 const char *settings, double steps)
{
    return solved(pool, problem, method, settings,
                  (cdlab_stop){.below = -INFINITY, .max_steps = steps}, SEED);
}

static void assert_reaches(cdlab_pool *pool, const plain_dual *p, const char *method,
                           const char *settings, const double *y, double within)
{
    double x[COLUMNS];
    primal_of(p, y, x);
    for (cdlab_storage storage = CDLAB_DENSE; storage <= CDLAB_CALLBACK; storage++) {
        const cdlab_problem *problem = problem_of(pool, p, storage);
        const cdlab_result *result = after(pool, problem, method, settings, STEPS);
        for (size_t j = 0; j < COLUMNS; j++)
            if (!(fabs(result->x[j] - x[j]) <= within))
                fail_msg("%s %s: x[%zu] is %.12g, not %.12g, for loss %d and lasso %g", method,
                         settings, j, result->x[j], x[j], p->loss, p->lasso);
        assert_near(last_of(result, "dual_error"), value_of(p, y) + problem->optimum, within);
        assert_near(last_of(result, "duality_gap"), value_of(p, y) + result->objective, within);
    }
}

static void steps_on_the_dual_follow_their_formulas(void **state)
{
    for (int k = 0; k < 2 * LOSSES; k++) {
        const plain_dual *p = dual_of(*state, k / 2, k % 2 ? 0.05 : 0);
        double exact[ROWS] = {0}, relaxed[ROWS] = {0}, constant[ROWS] = {0}, largest = 0;
        pick_queue picks = picks_of(*state, &uniform_pick, ROWS, NULL, NULL, SEED);
        for (size_t i = 0; i < ROWS; i++)
            largest = fmax(largest, p->constants[i]);
        for (size_t step = 0; step < STEPS; step++) {
            step_row(p, pick_next(&picks), NAN, exact);
            step_row(p, step % ROWS, p->constants[step % ROWS] / 1.3, relaxed);
            step_row(p, step % ROWS, largest, constant);
        }
        assert_reaches(*state, p, "sdca", "{}", exact, k % 2 ? 1e-7 : 1e-12);
        assert_reaches(*state, p, "cd", "{\"dual\": true, \"relaxation\": 1.3}", relaxed, 1e-12);
        assert_reaches(*state, p, "cd", "{\"dual\": true, \"step\": \"constant\"}", constant,
                       1e-12);
    }
}

static void every_pick_closes_the_gap(void **state)
{
    static const char *const methods[][2] = {
        {"cd", "\"pick\": \"permuted\", \"anderson\": 4"},
        {"cd", "\"pick\": \"importance\", \"power\": 0.5"},
        {"cd", "\"pick\": \"greedy\", \"rule\": \"gs-s\""},
        {"cd", "\"pick\": \"greedy\", \"rule\": \"gsl-q\", \"keeps\": \"margins\""},
        {"cd", "\"pick\": \"greedy\", \"rule\": \"gs-r\", \"block\": 3"},
        {"cd", "\"step\": \"exact\", \"block\": 4"},
        {"arcd", "\"mu\": \"exact\""}};
    for (int k = 0; k < 2 * LOSSES; k++) {
        const plain_dual *p = dual_of(*state, k / 2, k % 2 ? 0.05 : 0);
        const cdlab_problem *problem = problem_of(*state, p, k % 3 ? CDLAB_SPARSE : CDLAB_DENSE);
        assert_true(cdlab_get_number(problem->facts, "optimum_error") < 1e-12);
        for (size_t m = 0; m < LENGTH(methods); m++) {
            const char *settings = pool_format(*state, "{\"dual\": true, %s}", methods[m][1]);
            const cdlab_result *result =
                solved(*state, problem, methods[m][0], settings,
                       (cdlab_stop){.below = 1e-7, .max_passes = 50000}, SEED);
            if (result->ending != CDLAB_CONVERGED || !(last_of(result, "duality_gap") < 1e-3))
                fail_msg("%s ends at %g with a gap of %g, for loss %d and lasso %g", settings,
                         result->error, last_of(result, "duality_gap"), p->loss, p->lasso);
        }
    }
}

static void screening_rows_changes_no_bit(void **state)
{
    for (int loss = SQUARED_HINGE; loss < LOSSES; loss++) {
        const cdlab_problem *problem = problem_of(*state, dual_of(*state, loss, 0), CDLAB_SPARSE);
        const cdlab_result *screened = after(*state, problem, "sdca", NULL, 40 * ROWS);
        assert_memory_equal(screened->x,
                            after(*state, problem, "sdca", "{\"screen\": false}", 40 * ROWS)->x,
                            COLUMNS * sizeof(double));
        assert_true(loss != HINGE || last_of(screened, "skipped") > 0);
        assert_int_equal(screened->cost.columns, 40 * COLUMNS);
    }
}

/* Dense storage takes the general route, which is tested against the formula above. */
static void check_sparse_rows(cdlab_pool *pool, const cdlab_source *dense, const char *loss)
{
    static const char *const settings[] = {"\"pick\": \"uniform\"", "\"pick\": \"permuted\"",
                                           "\"pick\": \"cyclic\", \"relaxation\": 1.5",
                                           "\"pick\": \"permuted\", \"anderson\": 2"};
    const char *terms = pool_format(
        pool, "{\"loss\": \"%s\", \"penalty\": {\"name\": \"elastic-net\", \"ridge\": 1e-3}}",
        loss);
    const cdlab_source sparse = {stored_as(pool, &dense->matrix, CDLAB_SPARSE), dense->labels};
    const cdlab_problem *plain = defined(pool, "composite", *dense, terms);
    const cdlab_problem *fast = defined(pool, "composite", sparse, terms);
    const double steps = 25.5 * (double)dense->matrix.rows;
    for (size_t k = 0; k < LENGTH(settings); k++) {
        const char *with = pool_format(pool, "{\"dual\": true, %s}", settings[k]);
        const char *without =
            pool_format(pool, "{\"dual\": true, \"screen\": false, %s}", settings[k]);
        const cdlab_result *screened = after(pool, fast, "cd", with, steps);
        const size_t n = dense->matrix.columns;
        assert_true(last_of(screened, "skipped") > 0);
        assert_memory_equal(screened->x, after(pool, fast, "cd", without, steps)->x,
                            n * sizeof(double));
        const double *expected = after(pool, plain, "cd", without, steps)->x;
        for (size_t j = 0; j < n; j++)
            assert_near(screened->x[j], expected[j], 1e-8);
    }
}

static void sparse_rows_give_the_steps_of_dense_ones(void **state)
{
    enum { MANY = 700, FEATURES = 12 };
    for (int indicators = 0; indicators < 2; indicators++) {
        cdlab_matrix a = random_matrix(*state, MANY, FEATURES, 0.3, 9);
        double *entries = matrix_to_dense(*state, &a), *labels = cdlab_vector(*state, MANY);
        for (size_t k = 0; indicators && k < (size_t)MANY * FEATURES; k++)
            entries[k] = entries[k] != 0;
        for (size_t i = 0; i < MANY; i++)
            labels[i] = (entries[i] > entries[i + MANY]) == (i % 20 > 0) ? 1 : -1;
        a.values = entries;
        check_sparse_rows(*state, &(cdlab_source){a, labels}, "hinge");
        check_sparse_rows(*state, &(cdlab_source){a, labels}, "squared-hinge");
    }
}

/* Algorithms 1 and 2 of Allen-Zhu, Qu, Richtarik and Yuan, with their x, y and z. */
static void nu_acdm(cdlab_pool *pool, const plain_dual *p, double power, double sigma, double *y)
{
    double weights[ROWS], x[ROWS], z[ROWS] = {0}, sum = 0;
    for (size_t i = 0; i < ROWS; i++)
        sum += weights[i] = pow(p->constants[i], power);
    pick_queue picks = picks_of(pool, &importance_pick, ROWS, weights, NULL, SEED);
    for (int k = 0; k < STEPS; k++) {
        const double tau = sigma > 0 ? 2 / (1 + sqrt(4 * sum * sum / sigma + 1)) : 2.0 / (k + 2);
        const double eta = 1 / (tau * sum * sum);
        for (size_t i = 0; i < ROWS; i++) {
            y[i] = x[i] = tau * z[i] + (1 - tau) * y[i];
            z[i] = (z[i] + eta * sigma * x[i]) / (1 + eta * sigma);
        }
        const size_t i = pick_next(&picks);
        const double g = (x[i] + p->b[i] - margin_of(p, x, i)) / ROWS;
        y[i] -= g / p->constants[i];
        z[i] -=
            eta * g / (weights[i] / sum * pow(p->constants[i], 1 - 2 * power) * (1 + eta * sigma));
    }
}

static void arcd_with_a_power_is_nu_acdm(void **state)
{
    for (int k = 0; k < 12; k++) {
        const plain_dual *p = dual_of(*state, SQUARED, k % 2 ? 0.05 : 0);
        const double power = (double[]){0, 0.25, 0.5}[k / 4], sigma = k / 2 % 2 ? 0.04 : 0;
        double y[ROWS] = {0};
        nu_acdm(*state, p, power, sigma, y);
        assert_reaches(
            *state, p, "arcd",
            pool_format(*state, "{\"dual\": true, \"power\": %g, \"mu\": %g}", power, sigma), y,
            1e-11);
    }
    const cdlab_result *exact =
        after(*state, problem_of(*state, dual_of(*state, SQUARED, 0), CDLAB_DENSE), "arcd",
              "{\"dual\": true, \"power\": 0.5, \"mu\": \"exact\"}", 1);
    assert_relative(cdlab_get_number(exact->facts, "mu"), 1.0 / ROWS, 1e-12);
}

/* On a quadratic with the dual's Hessian and linear term, it takes the same steps. */
static void nu_acdm_runs_on_the_problem_itself(void **state)
{
    const plain_dual *p = dual_of(*state, SQUARED, 0);
    double hessian[ROWS * ROWS], y[ROWS] = {0};
    const char *rhs = "";
    for (size_t i = 0; i < ROWS; i++) {
        double unit[ROWS] = {0};
        unit[i] = 1;
        for (size_t k = 0; k <= i; k++)
            hessian[k + i * ROWS] = hessian[i + k * ROWS] =
                (unit[k] - margin_of(p, unit, k)) / ROWS;
        rhs = pool_format(*state, "%s%s%.17g", rhs, i ? ", " : "", -p->b[i] / ROWS);
    }
    nu_acdm(*state, p, 0.5, 0.04, y);
    const cdlab_problem *problem =
        defined(*state, "quadratic", (cdlab_source){{CDLAB_DENSE, ROWS, ROWS, hessian}},
                pool_format(*state, "{\"rhs\": [%s]}", rhs));
    const cdlab_result *result =
        after(*state, problem, "arcd", "{\"power\": 0.5, \"mu\": 0.04}", STEPS);
    for (size_t i = 0; i < ROWS; i++)
        assert_near(result->x[i], y[i], 1e-12);
}

/* With more columns than rows there are many solutions, and it finds the one nearest its start. */
static void kaczmarz_projects_on_rows(void **state)
{
    enum { FEW = 5 };
    const cdlab_matrix a = random_matrix(*state, FEW, COLUMNS, 1, 4);
    double b[FEW] = {1, -2, 0.5, 3, 1}, norms[FEW] = {0}, x[COLUMNS], nearest[COLUMNS] = {0};
    memcpy(nearest, b, sizeof b);
    for (size_t k = 0; k < (size_t)FEW * COLUMNS; k++) {
        norms[k % FEW] += a.values[k] * a.values[k];
        nearest[k % FEW] -= 0.5 * a.values[k];
        x[k / FEW] = 0.5;
    }
    assert_int_equal(LAPACKE_dgels(LAPACK_COL_MAJOR, 'N', FEW, COLUMNS, 1,
                                   matrix_to_dense(*state, &a), FEW, nearest, COLUMNS),
                     0);
    pick_queue picks = picks_of(*state, &importance_pick, FEW, norms, NULL, SEED);
    for (int step = 0; step < STEPS; step++) {
        const size_t i = pick_next(&picks);
        double residual = b[i];
        for (size_t j = 0; j < COLUMNS; j++)
            residual -= a.values[i + j * FEW] * x[j];
        for (size_t j = 0; j < COLUMNS; j++)
            x[j] += residual * a.values[i + j * FEW] / norms[i];
    }
    const cdlab_problem *problem =
        defined(*state, "least-squares", (cdlab_source){a, b}, "{\"start\": 0.5}");
    const cdlab_result *result = after(*state, problem, "kaczmarz", NULL, STEPS);
    double apart = 0;
    for (size_t j = 0; j < COLUMNS; j++) {
        assert_near(result->x[j], x[j], 1e-12);
        apart += pow(x[j] - 0.5 - nearest[j], 2) / 2;
    }
    assert_relative(last_of(result, "dual_error"), apart, 1e-9);
}

static void what_has_no_dual_is_refused(void **state)
{
    cdlab_error error;
    const plain_dual *p = dual_of(*state, HINGE, 0);
    const cdlab_source data = {p->a, p->b};
    const cdlab_problem *svm = problem_of(*state, p, CDLAB_DENSE);
    static const char *const primal[] = {"cd", "gd", "fista", "arcd", "agcd", "working-set", "cg"};
    for (size_t k = 0; k < LENGTH(primal); k++)
        assert_refused(cdlab_solve(*state, svm, primal[k], NULL, NULL, 1, &error), &error,
                       "Try sdca");
    assert_refused(
        cdlab_solve(*state, svm, "arcd", "{\"dual\": true, \"power\": 0.5}", NULL, 1, &error),
        &error, "smooth dual");
    assert_refused(cdlab_define(*state, "composite", &data, "{\"loss\": \"hinge\"}", &error),
                   &error, "needs a ridge");
    static const char *const cases[][3] = {
        {"least-squares", NULL, "must be consistent"},
        {"logistic", NULL, "needs a ridge"},
        {"logistic", "{\"ridge\": 1, \"start\": 1}", "cannot have a start"},
        {"composite",
         "{\"loss\": \"huber\", \"intercept\": true,"
         " \"penalty\": {\"name\": \"elastic-net\", \"ridge\": 1}}",
         "intercept"}};
    for (size_t k = 0; k < LENGTH(cases); k++)
        assert_refused(cdlab_solve(*state, defined(*state, cases[k][0], data, cases[k][1]), "sdca",
                                   NULL, NULL, 1, &error),
                       &error, cases[k][2]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {TEST(steps_on_the_dual_follow_their_formulas),
                                       TEST(every_pick_closes_the_gap),
                                       TEST(screening_rows_changes_no_bit),
                                       TEST(sparse_rows_give_the_steps_of_dense_ones),
                                       TEST(arcd_with_a_power_is_nu_acdm),
                                       TEST(nu_acdm_runs_on_the_problem_itself),
                                       TEST(kaczmarz_projects_on_rows),
                                       TEST(what_has_no_dual_is_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
