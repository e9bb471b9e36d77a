/* SSCD on sparse matrices: what ten times n does to the time and the memory of a pass. The work
 * is linear in n, but a random read costs more once the matrix has left the caches, so a pass is
 * also set beside a loop that only reads as many random columns. */
#include "bench/measure.h"

#include "base/os/machine.h"
#include "base/parameters.h"
#include "methods/catalogue.h"
#include "run/runner.h"

#include <malloc.h>
#include <math.h>
#include <stdio.h>

enum { STEPS = 2000000, ROUNDS = 5 };

typedef struct {
    prepared_method method;
    double bytes; /* of the instance, the method's tables and a run's iterate */
} workload;

static double bytes_in_use(void)
{
    const struct mallinfo2 heap = mallinfo2();
    return (double)(heap.uordblks + heap.hblkhd);
}

static double time_a_pass(void *context)
{
    const workload *work = context;
    const double n = (double)work->method.problem->coordinates;
    const run_request request = {
        .stop = {.max_steps = fmin(STEPS, 200 * n)}, .record = {.every = 10 * n}, .seed = 1};
    cdlab_error error;
    cdlab_pool *pool = cdlab_pool_create();
    const cdlab_result *result = runner_run(pool, &work->method, &request, &error);
    must(result, &error);
    const double seconds = stepping_seconds(result) * n / (double)result->cost.steps;
    cdlab_pool_destroy(pool);
    return seconds;
}

static double time_bare_reads(void *context)
{
    const cdlab_problem *problem = ((const workload *)context)->method.problem;
    const cdlab_matrix *a = problem->matrix;
    cdlab_random random = {1};
    volatile double kept = 0;
    const double began = machine_thread_seconds();
    for (size_t step = 0; step < STEPS; step++) {
        const size_t j = cdlab_random_index(&random, a->columns);
        double sum = 0;
        for (int64_t k = a->starts[j]; k < a->starts[j + 1]; k++)
            sum += a->values[k] * problem->start[a->indices[k]];
        kept = sum;
    }
    (void)kept;
    return (machine_thread_seconds() - began) * (double)a->columns / STEPS;
}

static timing passes_of(workload *ours, workload *theirs)
{
    return time_in_turn((contender){time_a_pass, ours}, (contender){time_a_pass, theirs}, ROUNDS);
}

/* Ten nonzeros a row, and a hundredth of the eigenvalues small. */
static workload prepare(cdlab_pool *pool, size_t n)
{
    cdlab_error error;
    const double before = bytes_in_use();
    const char *matrix = pool_format(
        pool,
        "{\"n\": %zu, \"from\": [1, 100], \"width\": [1, 100], \"counts\": %zu, \"block\": 10}", n,
        n / 100);
    prepared_method method = {.problem = bench_problem(pool, NULL, "quadratic", "spectrum", matrix,
                                                       "{\"rhs\": \"zeros\"}"),
                              .method = catalogue_method(NULL, "sscd", CDLAB_QUADRATIC, &error)};
    must(method.method, &error);
    method.settings = parameters_parse(pool, method.method->parameters,
                                       pool_format(pool, "{\"k\": %zu}", n / 100), &error);
    must(method.settings && runner_prepare(pool, &method, &error), &error);
    return (workload){method, bytes_in_use() - before + 8 * (double)n};
}

int main(void)
{
    cdlab_pool *pool = cdlab_pool_create();
    workload tiny = prepare(pool, 1000), cached = prepare(pool, 10000);
    workload small = prepare(pool, 100000), large = prepare(pool, 1000000);
    report_at_most("SSCD pass, n = 1e4", "the same, n = 1e3", passes_of(&cached, &tiny), 12);
    report_at_most("SSCD pass, n = 1e6", "the same, n = 1e5", passes_of(&large, &small), 12);
    report_at_most("SSCD pass, n = 1e6", "reading n random columns",
                   time_in_turn((contender){time_a_pass, &large},
                                (contender){time_bare_reads, &large}, ROUNDS),
                   2);
    const double ratio = large.bytes / small.bytes;
    printf("| SSCD memory, n = 1e6 | %.0f MB | the same, n = 1e5 | %.0f MB | costs %.2f times | at "
           "most 12 | %s |\n",
           large.bytes / 1e6, small.bytes / 1e6, ratio, ratio <= 12 ? "met" : "**missed**");
    cdlab_pool_destroy(pool);
    return 0;
}
