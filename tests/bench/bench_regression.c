/* A pass of CBCGD against one product by the matrix. CDLAB_BENCH_ROWS changes the size. */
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

int main(void)
{
    const char *asked = getenv("CDLAB_BENCH_ROWS");
    const size_t rows = asked ? strtoul(asked, NULL, 10) : 5000;
    race_dgemv(rows, false);
    race_dgemv(rows, true);
    return 0;
}
