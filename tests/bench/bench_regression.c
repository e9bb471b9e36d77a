/* A pass of CBCGD against one product by the matrix, whose size CDLAB_BENCH_ROWS changes; and
 * exact steps on small blocks against those on coordinates. */
#include "bench/measure.h"

#include "base/os/machine.h"

#include <cblas.h>
#include <stdlib.h>

enum { PASSES = 10, ROUNDS = 7 };

/* The first passes, in which most coordinates move, and with every column read. */
static double time_pass(void *problem)
{
    cdlab_error error;
    cdlab_pool *pool = cdlab_pool_create();
    const cdlab_result *result = cdlab_solve(pool, problem, "cbcgd", "{\"screen\": false}",
                                             &(cdlab_stop){.max_passes = PASSES}, 1, &error);
    must(result, &error);
    const double seconds = stepping_seconds(result) / PASSES;
    cdlab_pool_destroy(pool);
    return seconds;
}

static double time_dgemv(void *context)
{
    const cdlab_problem *problem = context;
    const cdlab_matrix *a = problem->matrix;
    cdlab_pool *pool = cdlab_pool_create();
    double *y = cdlab_vector(pool, a->columns);
    const double began = machine_thread_seconds();
    for (int pass = 0; y && pass < PASSES; pass++)
        cblas_dgemv(CblasColMajor, CblasTrans, (blasint)a->rows, (blasint)a->columns, 1, a->values,
                    (blasint)a->rows, problem->target, 1, 0, y, 1);
    const double seconds = (machine_thread_seconds() - began) / PASSES;
    cdlab_pool_destroy(pool);
    return seconds;
}

static void race_dgemv(size_t rows, bool logistic)
{
    cdlab_pool *pool = cdlab_pool_create();
    const char *data = pool_format(pool, "{\"rows\": %zu, \"columns\": %zu, \"response\": \"%s\"}",
                                   rows, 2 * rows, logistic ? "logistic" : "linear");
    const cdlab_problem *problem = bench_problem(
        pool, NULL, logistic ? "logistic" : "elastic-net", "correlated", data,
        logistic ? "{\"ridge\": 0.01}" : "{\"ridge\": 0.01, \"lasso\": 0.03146980704188719}");
    const char *work = pool_format(pool, "%s I, %zu x %zu, a CBCGD pass",
                                   logistic ? "Ridge logistic" : "Elastic net", rows, 2 * rows);
    const contender pass = {time_pass, (void *)problem}, product = {time_dgemv, (void *)problem};
    report_at_most(work, "one dgemv", time_in_turn(pass, product, ROUNDS), logistic ? 2 : 1.15);
    cdlab_pool_destroy(pool);
}

typedef struct {
    const cdlab_problem *problem;
    const char *settings;
} exact_steps;

static double time_exact_steps(void *context)
{
    const exact_steps *steps = context;
    cdlab_error error;
    cdlab_pool *pool = cdlab_pool_create();
    const cdlab_result *result =
        cdlab_solve(pool, steps->problem, "cbcm", steps->settings,
                    &(cdlab_stop){.below = -1, .max_passes = 500}, 1, &error);
    must(result, &error);
    const double seconds = stepping_seconds(result) / (double)result->cost.columns;
    cdlab_pool_destroy(pool);
    return seconds;
}

/* In mixed units the slopes are noisy, which must not keep the block's solver going. */
static void race_small_blocks(const char *loss)
{
    enum { ROWS = 40, COLUMNS = 140 };
    cdlab_error error;
    cdlab_pool *pool = cdlab_pool_create();
    cdlab_random random = {1};
    double a[ROWS * COLUMNS], labels[ROWS];
    for (int k = 0; k < ROWS * COLUMNS; k++) {
        a[k] = (3 + cdlab_random_normal(&random)) * (const double[]){1e5, 1, 0.01}[k / ROWS % 3];
        labels[k % ROWS] = k % 2 ? 1 : -1;
    }
    const cdlab_problem *problem = cdlab_define(
        pool, "composite", &(cdlab_source){{CDLAB_DENSE, ROWS, COLUMNS, a}, labels},
        pool_format(pool,
                    "{\"loss\": \"%s\", \"penalty\": {\"name\": \"elastic-net\", \"ridge\": 1}}",
                    loss),
        &error);
    must(problem, &error);
    const contender blocks = {time_exact_steps, &(exact_steps){problem, "{\"block\": 3}"}};
    const contender singles = {time_exact_steps, &(exact_steps){problem, NULL}};
    report_at_most(pool_format(pool, "CBCM on blocks of 3 in mixed units, %s loss", loss),
                   "single coordinates", time_in_turn(blocks, singles, ROUNDS), 20);
    cdlab_pool_destroy(pool);
}

int main(void)
{
    const char *asked = getenv("CDLAB_BENCH_ROWS");
    const size_t rows = asked ? strtoul(asked, NULL, 10) : 5000;
    race_dgemv(rows, false);
    race_dgemv(rows, true);
    race_small_blocks("squared");
    race_small_blocks("squared-hinge");
    return 0;
}
