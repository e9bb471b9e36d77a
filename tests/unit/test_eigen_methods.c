#include "support/fixtures.h"

#include "base/parameters.h"
#include "linalg/matrix.h"
#include "methods/catalogue.h"
#include "methods/eigen/line_search.h"
#include "methods/methods.h"

#include <stdlib.h>
#include <string.h>

extern const cdlab_driver dense_shifted_driver;

static const cdlab_problem *spiked(cdlab_pool *pool, const char *matrix, const char *settings)
{
    return defined(pool, "eigen", generated(pool, NULL, "spiked", matrix), settings);
}

static const cdlab_problem *restored(cdlab_pool *pool, const cdlab_matrix *a, cdlab_storage storage,
                                     const char *settings)
{
    return defined(pool, "eigen", (cdlab_source){stored_as(pool, a, storage)}, settings);
}

/* ---- The paper's algorithms, written plainly ------------------------------------------------ */

typedef struct {
    size_t n;
    const double *a;
    double *x, *z, *scores, *targets;
    double nu, rho;
} plain;

static void recompute(plain *p)
{
    double xz = p->nu = 0;
    for (size_t i = 0; i < p->n; i++) {
        p->z[i] = 0;
        for (size_t j = 0; j < p->n; j++)
            p->z[i] += p->a[j + p->n * i] * p->x[j];
        p->nu += p->x[i] * p->x[i];
        xz += p->x[i] * p->z[i];
    }
    p->rho = xz / p->nu;
}

/* f as a function of x_j = y is y^4 + 2 b y^2 + 4 c y and a constant. By bisection. */
static double plain_minimiser(const plain *p, size_t j, double *gain)
{
    const double x = p->x[j], diagonal = p->a[j * (p->n + 1)];
    const double b = p->nu - x * x - diagonal, c = diagonal * x - p->z[j];
    double near = 0, far = c > 0 ? -1e3 : 1e3;
    for (int halving = 0; halving < 70; halving++) {
        const double y = (near + far) / 2;
        *((y * y * y + b * y + c) * far > 0 ? &far : &near) = y;
    }
    *gain = pow(x, 4) - pow(far, 4) + 2 * b * (x * x - far * far) + 4 * c * (x - far);
    return far;
}

static void score_all(plain *p, const char *method, size_t step)
{
    for (size_t j = 0; j < p->n; j++) {
        const double d = p->nu * p->x[j] - p->z[j];
        double gain;
        p->targets[j] = plain_minimiser(p, j, &gain);
        p->scores[j] = strstr(method, "ls-ls") ? gain
                       : strstr(method, "cyc") ? j == step % p->n
                                               : fabs(d);
        if (strstr(method, "cyc-grad"))
            p->targets[j] = p->x[j] - 1e-4 * 4 * d;
        if (strstr(method, "cpm")) {
            p->targets[j] = p->z[j] / p->rho;
            p->scores[j] = fabs(p->targets[j] - p->x[j]);
        }
    }
}

static plain plain_at(cdlab_pool *pool, const cdlab_matrix *a, const double *x)
{
    const size_t n = a->rows;
    plain p = {n,
               a->values,
               cdlab_copy(pool, x, n),
               cdlab_vector(pool, n),
               cdlab_vector(pool, n),
               cdlab_vector(pool, n)};
    recompute(&p);
    return p;
}

static void plain_step(plain *p, const char *method, size_t k, size_t step)
{
    score_all(p, method, step);
    for (size_t c = 0; c < k; c++) {
        size_t best = 0;
        for (size_t j = 0; j < p->n; j++)
            best = p->scores[j] > p->scores[best] ? j : best;
        p->x[best] = p->targets[best];
        p->scores[best] = -1;
    }
    recompute(p);
}

static void deterministic_methods_follow_the_paper(void **state)
{
    enum { N = 141, STEPS = 25 };
    static const struct {
        const char *method, *settings;
        size_t k;
    } cases[] = {{"gcd-grad-ls", NULL, 1},
                 {"gcd-grad-ls", "{\"k\": 3}", 3},
                 {"gcd-ls-ls", NULL, 1},
                 {"gcd-ls-ls", "{\"k\": 2}", 2},
                 {"cpm", NULL, 1},
                 {"cpm", "{\"k\": 6}", 6},
                 {"cd-cyc-ls", NULL, 1},
                 {"cd-cyc-grad", "{\"step\": 1e-4}", 1},
                 {"scd-grad-ls", "{\"t\": \"inf\", \"k\": 5}", 1}};
    const cdlab_matrix a = random_definite(*state, N, 0.7, 1);
    const cdlab_problem *problems[CDLAB_CALLBACK + 1];
    for (cdlab_storage storage = CDLAB_DENSE; storage <= CDLAB_CALLBACK; storage++)
        problems[storage] = restored(*state, &a, storage, "{\"start\": \"normal\"}");
    for (size_t m = 0; m < LENGTH(cases); m++) {
        plain p = plain_at(*state, &a, problems[0]->start);
        for (size_t step = 0; step < STEPS; step++)
            plain_step(&p, cases[m].method, cases[m].k, step);
        const double scale = strstr(cases[m].method, "cpm") ? sqrt(p.rho / p.nu) : 1;
        for (size_t way = 0; way < 3 * LENGTH(problems); way++) {
            setenv("CDLAB_KERNELS", isa_name((isa)(way % 3)), 1);
            const cdlab_result *run =
                solved(*state, problems[way / 3], cases[m].method, cases[m].settings,
                       (cdlab_stop){.max_steps = STEPS}, 1);
            for (size_t j = 0; j < N; j++)
                assert_near(run->x[j], scale * p.x[j], 1e-10);
        }
    }
    unsetenv("CDLAB_KERNELS");
}

static void check_draws(cdlab_pool *pool, const cdlab_matrix *a, plain *p, eigen_score score,
                        double power)
{
    enum { DRAWS = 20000 };
    eigen_iterate it = {
        p->n,          matrix_diagonal(pool, a), cdlab_reader_create(pool, a), p->x, p->z, p->nu,
        p->rho * p->nu};
    cdlab_random random = {9};
    void *picks = scanning_picker.create(pool, &it, &(eigen_rule){score, power, 2, true}, &random);
    double *counts = cdlab_vector(pool, p->n), total = 0;
    for (size_t draw = 0, chosen[2]; draw < DRAWS; draw += 2) {
        assert_int_equal(scanning_picker.pick(picks, chosen), 2);
        counts[chosen[0]]++;
        counts[chosen[1]]++;
    }
    score_all(p, score == SCORE_GAIN ? "ls-ls" : score == SCORE_RESIDUAL ? "cpm" : "grad", 0);
    for (size_t j = 0; j < p->n; j++)
        total += pow(p->scores[j], power);
    for (size_t j = 0; j < p->n; j++) {
        const double mean = DRAWS * pow(p->scores[j], power) / total;
        assert_near(counts[j], mean, 5 * sqrt(mean) + 2);
    }
}

/* At this size both the rejection and what replaces it when it fails make many of the draws. */
static void draws_follow_their_distribution(void **state)
{
    const cdlab_matrix a = random_definite(*state, 16, 1, 2);
    double *x = cdlab_copy(*state, random_matrix(*state, 16, 1, 1, 3).values, 16);
    for (size_t j = 0; j < 16; j++)
        x[j] *= 2;
    plain p = plain_at(*state, &a, x);
    for (eigen_score score = SCORE_GRADIENT; score <= SCORE_GAIN; score++)
        for (int power = 1; power <= 3; power++)
            check_draws(*state, &a, &p, score, power);
}

/* ---- Properties of every method ------------------------------------------------------------- */

static void every_method_finds_the_leading_pair(void **state)
{
    const cdlab_problem *dense = spiked(*state, "{\"n\": 24, \"leading\": 130}", NULL);
    const cdlab_problem *problems[] = {dense, restored(*state, dense->matrix, CDLAB_SPARSE, NULL)};
    for (const cdlab_method *const *m = eigen_methods; *m; m++) {
        for (size_t k = 0; k < LENGTH(problems) && (*m)->kinds == CDLAB_EIGEN; k++) {
            const cdlab_result *run =
                solved(*state, problems[k], (*m)->name, NULL, (cdlab_stop){1e-12}, 1);
            assert_int_equal(run->ending, CDLAB_CONVERGED);
            for (size_t j = 0; j < 24; j++)
                assert_near(fabs(run->x[j]), fabs(dense->solution[j]), 1e-9);
        }
    }
}

static const double *after_cuts(cdlab_pool *pool, const cdlab_problem *problem,
                                const cdlab_method *method, int64_t cut)
{
    cdlab_error error;
    cdlab_random random = {4};
    const cdlab_setup setup = {problem, parameters_parse(pool, method->parameters, NULL, &error),
                               NULL,    &random,
                               pool,    pool_object(pool)};
    void *run = method->create(&setup, method->variant, &error);
    double values[4];
    cdlab_cost cost = {0};
    while (cost.steps < 600 && method->advance(run, &(cdlab_goal){cost.steps + cut, INT64_MAX, -1},
                                               &cost) == CDLAB_MOVING)
        if (method->measure)
            method->measure(run, values);
    return method->point(run);
}

static void measuring_changes_no_iterate(void **state)
{
    const cdlab_problem *problem = spiked(*state, "{\"n\": 20}", NULL);
    for (const cdlab_method *const *m = eigen_methods; *m; m++)
        if ((*m)->kinds == CDLAB_EIGEN)
            assert_memory_equal(after_cuts(*state, problem, *m, 1),
                                after_cuts(*state, problem, *m, 600), 20 * sizeof(double));
}

static void a_run_ends_at_the_first_step_below_its_target(void **state)
{
    static const char *const cases[][2] = {{"gcd-ls-ls"},
                                           {"cpm", "{\"k\": 5}"},
                                           {"pm"},
                                           {"plain-lanczos", "{\"basis\": 6}"},
                                           {"scd-grad-vecls", "{\"k\": 7}"},
                                           {"scd-grad-ls", "{\"k\": 4, \"draws\": \"averaged\"}"},
                                           {"scd-grad-ls", "{\"k\": 2, \"draws\": \"distinct\"}"},
                                           {"scd-uni-ls", "{\"k\": 3, \"draws\": \"distinct\"}"}};
    const cdlab_problem *dense = spiked(*state, "{\"n\": 200, \"leading\": 150}", NULL);
    const cdlab_problem *problems[] = {dense,
                                       restored(*state, dense->matrix, CDLAB_CALLBACK, NULL)};
    for (size_t c = 0; c < 2 * LENGTH(cases); c++) {
        const char *const *method = cases[c / 2];
        const cdlab_result *run =
            solved(*state, problems[c % 2], method[0], method[1], (cdlab_stop){1e-5}, 1);
        const cdlab_stop sooner = {.max_steps = (double)run->cost.steps - 1};
        assert_int_equal(run->ending, CDLAB_CONVERGED);
        assert_true(solved(*state, problems[c % 2], method[0], method[1], sooner, 1)->error > 1e-5);
    }
}

static void a_joint_search_on_every_coordinate_is_steepest_descent(void **state)
{
    const cdlab_problem *problem = spiked(*state, "{\"n\": 9}", "{\"start\": \"normal\"}");
    const cdlab_stop stop = {.max_steps = 1};
    const double *whole = solved(*state, problem, "grad-vecls", NULL, stop, 1)->x;
    const double *joint =
        solved(*state, problem, "scd-grad-vecls", "{\"k\": 9, \"draws\": \"distinct\"}", stop, 1)
            ->x;
    plain before = plain_at(*state, problem->matrix, problem->start),
          after = plain_at(*state, problem->matrix, whole);
    double slope = 0;
    for (size_t j = 0; j < 9; j++) {
        assert_near(joint[j], whole[j], 1e-12);
        slope += (before.nu * before.x[j] - before.z[j]) * (after.nu * after.x[j] - after.z[j]);
    }
    assert_near(slope, 0, 1e-8);
}

static void the_scale_of_the_matrix_does_not_matter(void **state)
{
    const cdlab_matrix a = random_definite(*state, 10, 1, 8);
    for (int exponent = -45; exponent <= 45; exponent += 30) {
        double entries[100];
        for (size_t k = 0; k < LENGTH(entries); k++)
            entries[k] = a.values[k] * pow(10, exponent);
        const cdlab_problem *problem =
            defined(*state, "eigen", (cdlab_source){{CDLAB_DENSE, 10, 10, entries}},
                    "{\"start\": \"normal\"}");
        static const char *const methods[] = {
            "pm",        "cpm",          "si-gsl",         "grad-vecls",
            "gcd-ls-ls", "scd-grad-ls",  "scd-grad-vecls", "cd-cyc-ls",
            "lanczos",   "plain-lanczos"};
        for (size_t m = 0; m < LENGTH(methods); m++) {
            const cdlab_result *run =
                solved(*state, problem, methods[m], NULL, (cdlab_stop){1e-9}, 1);
            assert_int_equal(run->ending, CDLAB_CONVERGED);
            assert_relative(fabs(run->x[0]), fabs(problem->solution[0]), 1e-4);
        }
    }
}

static void degenerate_problems_simply_work(void **state)
{
    const double one[] = {4}, rank_one[] = {1, 2, 0, 2, 4, 0, 0, 0, 0}, diagonal[] = {9, 0, 0, 1};
    const cdlab_problem *problems[] = {
        defined(*state, "eigen", (cdlab_source){{CDLAB_DENSE, 1, 1, one}}, NULL),
        defined(*state, "eigen", (cdlab_source){{CDLAB_DENSE, 3, 3, rank_one}}, NULL),
        defined(*state, "eigen", (cdlab_source){{CDLAB_DENSE, 2, 2, diagonal}},
                "{\"start\": [3, 0]}")};
    assert_near(problems[1]->optimum, 0, 0);
    for (const cdlab_method *const *m = eigen_methods; *m; m++)
        for (size_t k = 0; k < LENGTH(problems) && (*m)->kinds == CDLAB_EIGEN; k++)
            assert_int_equal(
                solved(*state, problems[k], (*m)->name, NULL, (cdlab_stop){1e-9}, 1)->ending,
                CDLAB_CONVERGED);
    cdlab_error error;
    assert_refused(
        cdlab_solve(*state, problems[1], "cpm", "{\"k\": 4}", &(cdlab_stop){0}, 1, &error), &error,
        "only 3 coordinates");
}

/* On the way x shrinks by many orders of magnitude, and sums that were only updated would be noise.
 */
static void a_run_survives_the_saddle_at_the_origin_and_a_huge_start(void **state)
{
    const cdlab_source source = generated(*state, NULL, "spiked", "{\"n\": 300, \"shift\": -100}");
    for (int huge = 0; huge < 2; huge++) {
        double start[300] = {huge ? 1e12 : 1, 2, -1, 3};
        const cdlab_problem *problem =
            defined(*state, "eigen", (cdlab_source){source.matrix, .start = start}, NULL);
        const cdlab_result *run = solved(*state, problem, "gcd-ls-ls", NULL, (cdlab_stop){1e-9}, 1);
        assert_int_equal(run->ending, CDLAB_CONVERGED);
        for (size_t j = 0; j < 300; j++)
            assert_near(fabs(run->x[j]), fabs(problem->solution[j]), 1e-6);
    }
}

/* ---- The experiment's matrices, and SCD-Grad-Grad on convex problems ------------------------- */

static void a_spiked_matrix_has_its_spectrum(void **state)
{
    enum { N = 250 };
    const cdlab_problem *problem = spiked(*state, "{\"n\": 250, \"shift\": 3}", NULL);
    double squares = 111 * 111;
    for (int k = 0; k < N - 1; k++)
        squares += pow(4 + 99.0 * k / (N - 1), 2);
    assert_near(cdlab_get_number(problem->facts, "eigenvalue"), 111, 1e-11);
    assert_near(cdlab_get_number(problem->facts, "second_eigenvalue"), 103 - 99.0 / (N - 1), 1e-11);
    assert_relative(cdlab_get_number(problem->facts, "frobenius_squared"), squares, 1e-13);
    for (size_t j = 0; j < N;
         j++) /* a rotation that mixes everything leaves the mean, give or take 2.6 */
        assert_near(problem->diagonal[j], 53.5, 13);
}

/* After n / 2 steps the share of f that is left follows from the order statistics of the start. */
static void a_larger_power_draws_larger_gradients(void **state)
{
    static const char *const powers[] = {"0", "0.001", "1", "2", "4096", "\"inf\""};
    static const double left[] = {0.60, 0.60, 0.24, 0.12, 0.073, 0.073};
    const cdlab_problem *problem =
        defined(*state, "least-squares",
                generated(*state, &dense_shifted_driver, "stiff-diagonal", "{}"), NULL);
    for (size_t t = 0; t < LENGTH(powers); t++) {
        const cdlab_result *run =
            solved(*state, problem, "scd-grad-grad", pool_format(*state, "{\"t\": %s}", powers[t]),
                   (cdlab_stop){.max_steps = 2500}, 1);
        assert_relative(run->error / run->curve[3 * run->points], left[t], 0.15);
    }
}

static void a_sparse_gradient_is_renewed_wherever_it_changes(void **state)
{
    static const char *const kinds[] = {"quadratic", "least-squares", "logistic"};
    const cdlab_matrix square = random_definite(*state, 30, 0.1, 1),
                       tall = random_matrix(*state, 90, 30, 0.1, 2);
    double labels[90];
    for (size_t i = 0; i < LENGTH(labels); i++)
        labels[i] = i % 2 ? 1 : -1;
    for (size_t k = 0; k < LENGTH(kinds); k++) {
        const cdlab_result *runs[2];
        for (int sparse = 0; sparse < 2; sparse++) {
            const cdlab_source source = {
                stored_as(*state, k ? &tall : &square, sparse ? CDLAB_SPARSE : CDLAB_DENSE),
                k ? labels : NULL};
            const cdlab_problem *problem =
                defined(*state, kinds[k], source, k == 2 ? "{\"ridge\": 0.1}" : NULL);
            runs[sparse] = solved(*state, problem, "scd-grad-grad", "{\"k\": 2}",
                                  (cdlab_stop){.max_steps = 100}, 1);
        }
        assert_true(runs[0]->error < runs[0]->curve[3 * runs[0]->points] / 2);
        for (size_t j = 0; j < 30; j++)
            assert_near(runs[1]->x[j], runs[0]->x[j], 1e-12);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(deterministic_methods_follow_the_paper),
        TEST(draws_follow_their_distribution),
        TEST(every_method_finds_the_leading_pair),
        TEST(measuring_changes_no_iterate),
        TEST(a_run_ends_at_the_first_step_below_its_target),
        TEST(a_joint_search_on_every_coordinate_is_steepest_descent),
        TEST(the_scale_of_the_matrix_does_not_matter),
        TEST(degenerate_problems_simply_work),
        TEST(a_run_survives_the_saddle_at_the_origin_and_a_huge_start),
        TEST(a_spiked_matrix_has_its_spectrum),
        TEST(a_larger_power_draws_larger_gradients),
        TEST(a_sparse_gradient_is_renewed_wherever_it_changes)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
