/* The plots against seconds are fair only if each method's step costs about what it must read. */
#include "bench/measure.h"

#include "base/os/machine.h"
#include "linalg/matrix.h"

#include <cblas.h>

typedef struct {
    const cdlab_problem *problem;
    double *gradient;
} product;

static double time_dgemv(void *context)
{
    enum { PRODUCTS = 50 };
    const product *p = context;
    const cdlab_matrix *a = p->problem->matrix;
    const double began = machine_thread_seconds();
    for (int k = 0; k < PRODUCTS; k++)
        cblas_dgemv(CblasColMajor, CblasTrans, (blasint)a->rows, (blasint)a->columns, 1, a->values,
                    (blasint)a->rows, p->problem->target, 1, 0, p->gradient, 1);
    return (machine_thread_seconds() - began) / PRODUCTS;
}

static const cdlab_problem *logistic_on(cdlab_pool *pool, const char *data)
{
    return bench_problem(pool, NULL, "logistic", "classification", data, "{\"ridge\": 1e-6}");
}

static const cdlab_problem *poisson(cdlab_pool *pool, const char *grid)
{
    return bench_problem(pool, NULL, "quadratic", "poisson", grid,
                         "{\"rhs\": \"normal\", \"seed\": 1}");
}

int main(void)
{
    cdlab_pool *pool = cdlab_pool_create();
    const cdlab_problem *dense = logistic_on(pool, "{\"rows\": 2000, \"columns\": 500}");
    stepping greedy = {dense, "agcd", NULL, 100};
    product gradient = {dense, cdlab_vector(pool, dense->coordinates)};
    report_at_most(
        "AGCD step, logistic, 2000 x 500 exact as floats", "one dgemv",
        time_in_turn((contender){time_a_step, &greedy}, (contender){time_dgemv, &gradient}, 7), 1);

    /* Fifty entries a column in both. A step that mixed whole vectors would cost ten times more. */
    const char *small = "{\"rows\": 1000, \"columns\": 200, \"density\": 0.05}";
    const char *large = "{\"rows\": 10000, \"columns\": 2000, \"density\": 0.005}";
    stepping on_small = {logistic_on(pool, small), "arcd", "{\"mu\": 1e-6}", 100000};
    stepping on_large = {logistic_on(pool, large), "arcd", "{\"mu\": 1e-6}", 100000};
    report_at_most(
        "ARCD step, sparse logistic, 10000 x 2000", "the same at 1000 x 200",
        time_in_turn((contender){time_a_step, &on_large}, (contender){time_a_step, &on_small}, 7),
        2);

    /* The first two fit in the cache, so their ratio is that of the work alone. */
    stepping on_tiny = {poisson(pool, "{\"side\": 10}"), "gcd", NULL, 10000};
    stepping on_coarse = {poisson(pool, "{\"side\": 100}"), "gcd", NULL, 1000000};
    stepping on_fine = {poisson(pool, "{\"side\": 1000}"), "gcd", NULL, 1000000};
    report_at_most(
        "GCD step, Poisson, n = 1e4", "the same, n = 100",
        time_in_turn((contender){time_a_step, &on_coarse}, (contender){time_a_step, &on_tiny}, 5),
        3);
    report_at_most(
        "GCD step, Poisson, n = 1e6", "the same, n = 1e4",
        time_in_turn((contender){time_a_step, &on_fine}, (contender){time_a_step, &on_coarse}, 5),
        3);
    cdlab_pool_destroy(pool);
    return 0;
}
