/* A program that calls the library may give Jansson an allocator that fails. Each allocation fails
 * in turn here, and the call must then give the same answer or an error. */
#include "support/check.h"

#include <stdlib.h>

/* The allocation that brings this to 0 fails. */
static long countdown;

/* No request may be one at which a sanitizer would abort. */
static void *allocate_unless_due(size_t bytes)
{
    assert_true(bytes < 1 << 30);
    return --countdown == 0 ? NULL : malloc(bytes);
}

typedef struct {
    const char *kind, *settings, *method, *options; /* without a method it is a fit */
} library_call;

enum { NUMBERS = 5 };

/* What a caller would rely on. */
static bool answer(cdlab_pool *pool, const library_call *call, double numbers[NUMBERS],
                   cdlab_error *error)
{
    static const double a[] = {4, 1, -2, 1, 3, 0.5, -2, 0.5, 5}, b[] = {1, -1, -1};
    const cdlab_source source = {{CDLAB_DENSE, 3, 3, .values = a}, .labels = b};
    if (!call->method) {
        const cdlab_fit_options tight = {CDLAB_SIZE(cdlab_fit_options), .gap = 1e-12};
        const cdlab_fitted *const *fits =
            cdlab_fit(pool, call->kind, &source, call->settings, &tight, error);
        numbers[0] = fits ? fits[0]->objective : NAN;
        numbers[1] = fits ? (double)fits[0]->ending : NAN;
        return fits;
    }
    const cdlab_problem *problem = cdlab_define(pool, call->kind, &source, call->settings, error);
    const cdlab_result *run = problem ? cdlab_solve(pool, problem, call->method, call->options,
                                                    &(cdlab_stop){.max_steps = 7}, 1, error)
                                      : NULL;
    if (!run)
        return false;
    numbers[0] = problem->optimum;
    numbers[1] = run->ending;
    numbers[2] = cdlab_get_number(problem->facts, "optimum_error");
    numbers[3] = run->x[0];
    numbers[4] = run->x[2];
    return true;
}

static void check_each_failure(cdlab_pool *pool, const library_call *call)
{
    cdlab_error error;
    double right[NUMBERS] = {0};
    assert_ok(answer(pool, call, right, &error), &error);
    json_set_alloc_funcs(allocate_unless_due, free);
    long refusals = 0, faults = 0;
    for (long failing = 1; countdown <= 0; failing++) {
        countdown = failing;
        double found[NUMBERS] = {0};
        cdlab_pool *scratch = cdlab_pool_create();
        const bool answered = answer(scratch, call, found, &error);
        cdlab_pool_destroy(scratch);
        refusals += !answered;
        for (size_t k = 0; answered && k < NUMBERS; k++) {
            if (fabs(found[k] - right[k]) <= 1e-9)
                continue;
            print_error("%s at allocation %ld: number %zu is %g, not %g\n",
                        call->method ? call->method : "fit", failing, k, found[k], right[k]);
            faults++;
        }
    }
    countdown = 0;
    json_set_alloc_funcs(malloc, free);
    assert_int_equal(faults, 0);
    assert_true(refusals > 10);
}

static void the_library_gives_the_same_answer_or_an_error(void **state)
{
    static const char of_max[] =
        "{\"loss\": \"logistic\", \"intercept\": true, \"penalty\": "
        "{\"name\": \"elastic-net\", \"ridge\": 0.1, \"lasso\": {\"of_max\": 0.2}}}";
    static const library_call calls[] = {
        {"composite", of_max},
        {"composite", of_max, "cd", "{\"pick\": \"greedy\", \"rule\": \"gs-s\"}"},
        {"composite", of_max, "cd", "{\"pick\": \"cyclic\", \"order\": [3, 1, 2, 4]}"},
        {"elastic-net", "{\"ridge\": 0.25, \"start\": [1, 2, 3]}", "cbcgd"},
        {"elastic-net", "{\"ridge\": 2.500000000000e-1}", "sdca"},
        {"composite", "{\"loss\": \"quadratic\"}", "gd"},
        {"eigen", NULL, "pm"},
        {"least-squares", NULL, "cg"}};
    for (size_t k = 0; k < LENGTH(calls); k++)
        check_each_failure(*state, &calls[k]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {TEST(the_library_gives_the_same_answer_or_an_error)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
