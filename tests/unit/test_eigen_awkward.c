/* Eigenvalue problems on which a start, a unit or a budget once went wrong. */
#include "support/fixtures.h"

#include "linalg/matrix.h"
#include "problems/problem.h"

#include <string.h>

extern const cdlab_method *const eigen_methods[];

typedef struct {
    size_t i, j;
    double value; /* 0 ends a list */
} entry;

static const entry star[] = {{1, 0, 1}, {2, 0, 1}, {0}};
static const entry triangle_with_tail[] = {{1, 0, 1}, {2, 0, 1}, {2, 1, 1}, {3, 2, 1}, {0}};
static const entry lone_vertex[] = {{2, 1, 1}, {3, 1, 1}, {3, 2, 1}, {0}};
static const entry two_blocks[] = {{0, 0, 1}, {1, 1, 2}, {2, 2, 2}, {2, 1, 1}, {3, 3, 1}, {0}};
static const entry path[] = {{0, 0, 2},  {1, 1, 2},  {2, 2, 2},  {3, 3, 2},
                             {1, 0, -1}, {2, 1, -1}, {3, 2, -1}, {0}};
static const entry identity[] = {{0, 0, 3}, {1, 1, 3}, {2, 2, 3}, {3, 3, 3}, {0}};
static const entry negative[] = {{0, 0, 1}, {1, 1, -5}, {1, 0, 1}, {2, 1, 1}, {3, 2, 1}, {0}};

static const cdlab_problem *problem_of(cdlab_pool *pool, const entry *entries, double unit,
                                       const char *settings)
{
    cdlab_matrix a;
    double *values = matrix_create_dense(pool, 4, 4, &a);
    for (const entry *e = entries; e->value != 0; e++)
        values[e->i + 4 * e->j] = values[e->j + 4 * e->i] = unit * e->value;
    return defined(pool, "eigen", (cdlab_source){a}, settings);
}

static void assert_every_method_converges(cdlab_pool *pool, const cdlab_problem *problem,
                                          const char *but)
{
    for (const cdlab_method *const *m = eigen_methods; *m; m++) {
        if ((*m)->kinds != CDLAB_EIGEN || strcmp((*m)->name, but) == 0)
            continue;
        const cdlab_result *run = solved(pool, problem, (*m)->name, NULL, (cdlab_stop){1e-6}, 1);
        if (run->ending != CDLAB_CONVERGED)
            fail_msg("%s ended at the error %g", (*m)->name, run->error);
    }
}

static void assert_stalls(const cdlab_result *run, const char *why)
{
    assert_int_equal(run->ending, CDLAB_STALLED);
    assert_non_null(cdlab_get_text(run->facts, "why_stalled"));
    assert_non_null(strstr(cdlab_get_text(run->facts, "why_stalled"), why));
}

static void the_default_start_works_on_graphs_and_in_any_units(void **state)
{
    const entry *const matrices[] = {triangle_with_tail, lone_vertex, two_blocks, path, identity};
    const double units[] = {1, 1e-8, 1e-14, 1e-30, 1e30};
    for (size_t u = 0; u < LENGTH(units); u++) {
        for (size_t k = 0; k < LENGTH(matrices); k++)
            assert_every_method_converges(*state, problem_of(*state, matrices[k], units[u], NULL),
                                          "");
        const cdlab_problem *bipartite = problem_of(*state, star, units[u], NULL);
        assert_relative(cdlab_get_number(bipartite->facts, "eigenvalue"), sqrt(2) * units[u],
                        1e-15);
        assert_every_method_converges(*state, bipartite, "pm");
    }
}

static void the_default_start_stays_where_it_works(void **state)
{
    const double first[4] = {1};
    const cdlab_problem *problems[] = {problem_of(*state, path, 1, NULL),
                                       problem_of(*state, path, 1e-12, NULL),
                                       problem_of(*state, path, 1e30, NULL),
                                       problem_of(*state, identity, 1, NULL),
                                       problem_of(*state, negative, 1, NULL),
                                       problem_of(*state, star, 1, "{\"start\": \"first\"}")};
    for (size_t k = 0; k < LENGTH(problems); k++)
        assert_memory_equal(problems[k]->start, first, sizeof first);
}

static void a_stall_names_its_cause(void **state)
{
    const cdlab_stop stop = {1e-6};
    const char *first = "{\"start\": \"first\"}";
    assert_stalls(solved(*state, problem_of(*state, star, 1, first), "cd-cyc-ls", NULL, stop, 1),
                  "the saddle point 0");
    assert_stalls(solved(*state, problem_of(*state, two_blocks, 1, first), "pm", NULL, stop, 1),
                  "an eigenvector of 1,");
    /* Rounding decides whether it ends just above the optimum's error bar, or within it. */
    assert_stalls(
        solved(*state, problem_of(*state, path, 1, NULL), "lobpcg", NULL, (cdlab_stop){1e-30}, 1),
        "Raise stop.below");
}

static void a_stall_at_the_minimiser_is_blamed_on_rounding(void **state)
{
    const cdlab_problem *problem = problem_of(*state, identity, 1, NULL);
    const double minimiser[4] = {sqrt(3)};
    cdlab_values *facts = pool_object(*state);
    problem_kind_of(CDLAB_EIGEN)->explain_stall(problem, eigen_methods[0], minimiser, facts);
    assert_non_null(cdlab_get_text(facts, "why_stalled"));
    assert_non_null(strstr(cdlab_get_text(facts, "why_stalled"), "at the level of rounding"));
}

static void the_shift_that_a_power_method_names_mends_it(void **state)
{
    static const char *const methods[] = {"pm", "pm", "cpm", "scpm"};
    for (size_t k = 0; k < LENGTH(methods); k++) {
        const cdlab_problem *problem = problem_of(*state, k ? negative : star, 1, NULL);
        const cdlab_result *run = solved(*state, problem, methods[k], NULL, (cdlab_stop){1e-6}, 1);
        assert_stalls(run, "\"shift\": ");
        const char *named = strstr(cdlab_get_text(run->facts, "why_stalled"), "\"shift\": ");
        char settings[40];
        snprintf(settings, sizeof settings, "{%.*s}", (int)strcspn(named, ","), named);
        assert_int_equal(
            solved(*state, problem, methods[k], settings, (cdlab_stop){1e-6}, 1)->ending,
            CDLAB_CONVERGED);
    }
}

static void lanczos_converges_on_a_multiple_of_the_identity(void **state)
{
    enum { N = 100 };
    cdlab_matrix a;
    double *values = matrix_create_dense(*state, N, N, &a);
    for (size_t j = 0; j < N; j++)
        values[j * (N + 1)] = 1;
    const cdlab_problem *problem =
        defined(*state, "eigen", (cdlab_source){a}, "{\"start\": \"normal\"}");
    assert_int_equal(solved(*state, problem, "lanczos", NULL, (cdlab_stop){1e-6}, 1)->ending,
                     CDLAB_CONVERGED);
}

static void lanczos_obeys_its_budget(void **state)
{
    const cdlab_problem *problem =
        defined(*state, "eigen", generated(*state, NULL, "poisson", "{\"side\": 60}"), NULL);
    const cdlab_stop stops[] = {{1e-9, .max_steps = 7}, {1e-9, .max_passes = 45}};
    const int64_t products[] = {7, 45};
    double error = INFINITY;
    for (size_t k = 0; k < LENGTH(stops); k++) {
        const cdlab_result *run = solved(*state, problem, "lanczos", NULL, stops[k], 1);
        assert_int_equal(run->ending, CDLAB_BUDGET);
        assert_int_equal(run->cost.steps, products[k]);
        assert_true(run->error < error);
        error = run->error;
    }
}

/* The exact eigenvector of a path is known, so its error is all the reference's. */
static void the_error_bar_covers_the_exact_answer(void **state)
{
    enum { N = 3000 };
    cdlab_error error;
    cdlab_matrix a;
    cdlab_builder *builder = cdlab_builder_create(*state, N, N);
    double *exact = cdlab_vector(*state, N);
    const double lambda = 2 + 2 * cos(M_PI / (N + 1));
    for (size_t j = 0; j < N; j++) {
        exact[j] = sqrt(2 * lambda / (N + 1)) * sin((double)(j + 1) * M_PI / (N + 1));
        cdlab_builder_add(builder, j, j, 2);
        for (size_t side = 0; j > 0 && side < 2; side++)
            cdlab_builder_add(builder, j - side, j - 1 + side, 1);
    }
    assert_ok(cdlab_builder_finish(builder, &a, &error), &error);
    const cdlab_problem *problem =
        defined(*state, "eigen", (cdlab_source){a, .start = exact}, NULL);
    const double bar = cdlab_get_number(problem->facts, "optimum_error");
    const cdlab_result *run = solved(*state, problem, "pm", NULL, (cdlab_stop){1}, 1);
    assert_true(run->error <= bar && bar < 1e-10);
}

/* unit P S A S P' + shift I, for a renumbering P and random signs S. */
static cdlab_matrix transformed(cdlab_pool *pool, const cdlab_matrix *a, double unit, double shift)
{
    const size_t n = a->columns;
    cdlab_matrix b;
    double *values = matrix_create_dense(pool, n, n, &b), *signs = cdlab_vector(pool, n);
    cdlab_random random = {7};
    for (size_t j = 0; j < n; j++)
        signs[j] = cdlab_random_uniform(&random) < 0.5 ? -1 : 1;
    for (size_t j = 0; j < n; j++)
        for (size_t i = 0; i < n; i++) /* 101 is prime to n */
            values[(101 * i + 5) % n + n * ((101 * j + 5) % n)] =
                unit * signs[i] * signs[j] * a->values[i + n * j] + (i == j) * shift;
    return b;
}

static void units_signs_shifts_and_renumbering_act_as_they_should(void **state)
{
    const size_t sizes[] = {30, 420}; /* for LAPACK, and for Lanczos */
    const double units[] = {1, 3e-20, 7e19};
    for (size_t s = 0; s < LENGTH(sizes); s++) {
        const cdlab_matrix a = random_definite(*state, sizes[s], 0.05, 11);
        const cdlab_problem *plain = defined(*state, "eigen", (cdlab_source){a}, NULL);
        const double lambda = cdlab_get_number(plain->facts, "eigenvalue");
        for (size_t k = 0; k < 2 * LENGTH(units); k++) {
            const double unit = units[k / 2], shift = k == 1 ? -0.99 * lambda : 0;
            const cdlab_matrix dense = transformed(*state, &a, unit, shift);
            const cdlab_matrix b = stored_as(*state, &dense, k % 2 ? CDLAB_SPARSE : CDLAB_DENSE);
            const cdlab_problem *other = defined(*state, "eigen", (cdlab_source){b}, NULL);
            assert_relative(cdlab_get_number(other->facts, "eigenvalue") - shift, unit * lambda,
                            1e-13);
            assert_relative(cdlab_get_number(other->facts, "second_eigenvalue") - shift,
                            unit * cdlab_get_number(plain->facts, "second_eigenvalue"), 1e-8);
            if (shift == 0)
                assert_relative(other->optimum, unit * unit * plain->optimum, 1e-12);
        }
    }
}

static void si_gsl_takes_the_same_steps_with_a_tree_as_with_a_scan(void **state)
{
    const cdlab_matrix dense = random_definite(*state, 300, 0.02, 3);
    const cdlab_matrix storages[] = {dense, stored_as(*state, &dense, CDLAB_SPARSE)};
    const char *const settings[] = {NULL, "{\"estimate\": 1.5, \"inner_tolerance\": 0.1}"};
    for (size_t s = 0; s < LENGTH(settings); s++) {
        const cdlab_result *runs[2];
        for (size_t k = 0; k < 2; k++)
            runs[k] = solved(
                *state,
                defined(*state, "eigen", (cdlab_source){storages[k]}, "{\"start\": \"normal\"}"),
                "si-gsl", settings[s], (cdlab_stop){.max_steps = 2400}, 1);
        for (size_t j = 0; j < 300; j++)
            assert_near(runs[1]->x[j], runs[0]->x[j], 1e-9);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(the_default_start_works_on_graphs_and_in_any_units),
        TEST(the_default_start_stays_where_it_works),
        TEST(a_stall_names_its_cause),
        TEST(a_stall_at_the_minimiser_is_blamed_on_rounding),
        TEST(the_shift_that_a_power_method_names_mends_it),
        TEST(lanczos_converges_on_a_multiple_of_the_identity),
        TEST(lanczos_obeys_its_budget),
        TEST(the_error_bar_covers_the_exact_answer),
        TEST(units_signs_shifts_and_renumbering_act_as_they_should),
        TEST(si_gsl_takes_the_same_steps_with_a_tree_as_with_a_scan)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
