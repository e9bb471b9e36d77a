/* The eigenvalue methods on A_108: a step against the memory that it must read, and the whole solve
 * against ARPACK. */
#include "bench/measure.h"

#include "base/machine.h"
#include "linalg/matrix.h"
#include "linalg/spectrum.h"
#include "problems/eigen.h"

#include <cblas.h>

extern const cdlab_driver dense_shifted_driver;

enum { STEPS = 40000, ROUNDS = 5 };
#define TARGET 1e-6

typedef struct {
    const cdlab_problem *problem;
    const char *method, *settings;
    bool to_target; /* or else the seconds for each of STEPS columns */
} trial;

static double time_method(void *context)
{
    const trial *t = context;
    cdlab_error error;
    cdlab_pool *pool = cdlab_pool_create();
    const cdlab_stop stop = t->to_target ? (cdlab_stop){TARGET} : (cdlab_stop){.max_steps = STEPS};
    const cdlab_result *run =
        cdlab_solve(pool, t->problem, t->method, t->settings, &stop, 1, &error);
    must(run, &error);
    must(!t->to_target || run->ending == CDLAB_CONVERGED,
         &(cdlab_error){.text = "a method missed the target"});
    const double seconds = run->cost.seconds / (t->to_target ? 1 : (double)run->cost.columns);
    cdlab_pool_destroy(pool);
    return seconds;
}

/* A column times itself: the widest loads that the processor has, and nothing else to read. */
static double time_bare_read(void *context)
{
    cdlab_reader *reader = context;
    cdlab_random random = {1};
    const double began = machine_thread_seconds();
    for (int step = 0; step < STEPS; step++) {
        const size_t j = cdlab_random_index(&random, reader->matrix->columns);
        cdlab_column_dot(reader, j, cdlab_read_column(reader, j).values);
    }
    return (machine_thread_seconds() - began) / STEPS;
}

static void bench_steps(cdlab_pool *pool, const cdlab_problem *doubles,
                        const cdlab_problem *singles)
{
    const contender bare = {time_bare_read, cdlab_reader_create(pool, doubles->matrix)};
    static const char *const methods[] = {"gcd-grad-ls", "scd-grad-ls", "scd-uni-ls"};
    for (size_t m = 0; m < LENGTH(methods); m++) {
        for (int single = 0; single < 2; single++) {
            trial ours = {single ? singles : doubles, methods[m]};
            report_at_most(pool_format(pool, "%s step, n = 5000, stored in %s", methods[m],
                                       single ? "single" : "double"),
                           "a bare read of a column of doubles",
                           time_in_turn((contender){time_method, &ours}, bare, ROUNDS),
                           single ? 1.1 : 1.3);
        }
    }
    trial by_gain = {doubles, "gcd-ls-ls"}, by_gradient = {doubles, "gcd-grad-ls"};
    report_at_most("gcd-ls-ls step, n = 5000", "a gcd-grad-ls step",
                   time_in_turn((contender){time_method, &by_gain},
                                (contender){time_method, &by_gradient}, ROUNDS),
                   2);
}

typedef struct {
    const cdlab_problem *problem;
    size_t basis, products;
    double tolerance;
    bool reached;
} arpack_trial;

static void multiply_by_blas(void *context, const double *x, double *y)
{
    const cdlab_matrix *a = ((const arpack_trial *)context)->problem->matrix;
    const int n = (int)a->rows;
    cblas_dsymv(CblasColMajor, CblasLower, n, 1, a->values, n, x, 1, 0, y, 1);
}

static double time_arpack(void *context)
{
    arpack_trial *t = context;
    const size_t n = t->problem->coordinates;
    const spectrum_request request = {1, true, t->tolerance, t->basis, .start = t->problem->start};
    cdlab_error error;
    cdlab_pool *pool = cdlab_pool_create();
    eigenpairs found;
    const double began = machine_thread_seconds();
    must(spectrum_lanczos(pool, (linear_map){n, multiply_by_blas, t}, &request, &found, &error),
         &error);
    const double seconds = machine_thread_seconds() - began;

    double values[EIGEN_TANGENT + 1], *z = cdlab_vector(pool, n);
    multiply_by_blas(t, found.vectors, z);
    eigen_measure(t->problem, found.vectors, z, true, values);
    t->reached = values[CDLAB_ERROR] <= TARGET;
    t->products = found.products;
    cdlab_pool_destroy(pool);
    return seconds;
}

/* With hindsight: the smallest basis that reaches the target without a restart. A tolerance of 1
 * accepts that first answer, and no setting can do with fewer products. */
static arpack_trial tune_arpack(const cdlab_problem *problem)
{
    arpack_trial t = {problem, .tolerance = 1};
    size_t too_few = 1, enough = 64;
    while (too_few + 1 < enough) {
        t.basis = (too_few + enough) / 2;
        time_arpack(&t);
        *(t.reached ? &enough : &too_few) = t.basis;
    }
    t.basis = enough;
    return t;
}

static void bench_solve(cdlab_pool *pool, const cdlab_problem *doubles,
                        const cdlab_problem *singles)
{
    arpack_trial theirs = tune_arpack(doubles);
    for (int single = 0; single < 2; single++) {
        trial ours = {single ? singles : doubles, "plain-lanczos", .to_target = true};
        const timing t = time_in_turn((contender){time_method, &ours},
                                      (contender){time_arpack, &theirs}, ROUNDS);
        must(theirs.reached, &(cdlab_error){.text = "ARPACK missed the target"});
        report_faster(pool_format(pool, "A_108 to 1e-6 by plain-lanczos, stored in %s",
                                  single ? "single" : "double"),
                      pool_format(pool, "ARPACK with dsymv, best basis (%zu)", theirs.basis), t,
                      1.5);
    }
}

int main(void)
{
    cdlab_pool *pool = cdlab_pool_create();
    const cdlab_problem *singles = bench_problem(pool, &dense_shifted_driver, "eigen", "spiked",
                                                 "{\"precision\": \"single\"}", NULL);
    /* The very same operator, widened. */
    cdlab_error error;
    cdlab_source widened = *singles->source;
    widened.matrix = (cdlab_matrix){CDLAB_DENSE, widened.matrix.rows, widened.matrix.columns,
                                    matrix_to_dense(pool, singles->matrix)};
    const cdlab_problem *doubles = cdlab_define(pool, "eigen", &widened, NULL, &error);
    must(doubles, &error);
    bench_steps(pool, doubles, singles);
    bench_solve(pool, doubles, singles);
    cdlab_pool_destroy(pool);
}
