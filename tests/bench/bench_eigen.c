/* The eigenvalue methods on A_108: a step against the memory that it must read, and the whole solve
 * against ARPACK and Spectra. */
#include "bench/lanczos_peers.h"

#include "base/os/machine.h"
#include "linalg/matrix.h"

#include <cblas.h>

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

static void multiply_by_blas(void *context, const double *x, double *y)
{
    const cdlab_matrix *a = context;
    const int n = (int)a->rows;
    cblas_dsymv(CblasColMajor, CblasLower, n, 1, a->values, n, x, 1, 0, y, 1);
}

/* With hindsight: the smallest basis that reaches the target without a restart. A tolerance of 1
 * accepts that first answer, and no setting can do with fewer products. */
static lanczos_trial tune(lanczos_peer peer, const cdlab_problem *problem)
{
    const linear_map map = {problem->coordinates, multiply_by_blas, (void *)problem->matrix};
    lanczos_trial t = {peer, problem, map, .tolerance = 1};
    size_t too_few = 1, enough = 64;
    while (too_few + 1 < enough) {
        t.basis = (too_few + enough) / 2;
        time_lanczos_peer(&t);
        *(t.error <= TARGET ? &enough : &too_few) = t.basis;
    }
    t.basis = enough;
    return t;
}

static void bench_solve(cdlab_pool *pool, lanczos_peer peer, const cdlab_problem *doubles,
                        const cdlab_problem *singles)
{
    if (!lanczos_peer_is_there(peer, "A_108 to 1e-6"))
        return;
    lanczos_trial theirs = tune(peer, doubles);
    for (int single = 0; single < 2; single++) {
        trial ours = {single ? singles : doubles, "plain-lanczos", .to_target = true};
        const timing t = time_in_turn((contender){time_method, &ours},
                                      (contender){time_lanczos_peer, &theirs}, ROUNDS);
        must(theirs.error <= TARGET, &(cdlab_error){.text = "a peer missed the target"});
        report_faster(pool_format(pool, "A_108 to 1e-6 by plain-lanczos, stored in %s",
                                  single ? "single" : "double"),
                      pool_format(pool, "%s with dsymv, best basis (%zu)", lanczos_peer_name(peer),
                                  theirs.basis),
                      t, 1.5);
    }
}

/* A grid's matrix has five entries in a column at any size. */
static void bench_sparse_pick(cdlab_pool *pool, int side)
{
    trial sizes[2];
    for (int k = 0; k < 2; k++) {
        const char *grid = pool_format(pool, "{\"side\": %d}", k ? 10 * side : side);
        sizes[k] =
            (trial){bench_problem(pool, NULL, "eigen", "poisson", grid, "{\"start\": \"normal\"}"),
                    "si-gsl"};
    }
    report_at_most(
        pool_format(pool, "si-gsl step, Poisson matrix, n = %d", 100 * side * side),
        pool_format(pool, "the same with n = %d", side * side),
        time_in_turn((contender){time_method, &sizes[1]}, (contender){time_method, sizes}, ROUNDS),
        3);
}

int main(void)
{
    cdlab_pool *pool = cdlab_pool_create();
    const cdlab_problem *singles =
        bench_problem(pool, NULL, "eigen", "spiked", "{\"precision\": \"single\"}", NULL);
    /* The very same operator, widened. */
    cdlab_error error;
    cdlab_source widened = *singles->source;
    widened.matrix = (cdlab_matrix){CDLAB_DENSE, widened.matrix.rows, widened.matrix.columns,
                                    matrix_to_dense(pool, singles->matrix)};
    const cdlab_problem *doubles = cdlab_define(pool, "eigen", &widened, NULL, &error);
    must(doubles, &error);
    bench_steps(pool, doubles, singles);
    for (lanczos_peer peer = 0; peer < PEER_COUNT; peer++)
        bench_solve(pool, peer, doubles, singles);
    bench_sparse_pick(pool, 10); /* both sizes fit in the cache */
    bench_sparse_pick(pool, 32);
    cdlab_pool_destroy(pool);
}
