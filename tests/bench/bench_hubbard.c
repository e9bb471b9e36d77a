/* Sublinear steps against a scan of every coordinate, and the whole solve against its peers. */
#include "bench/lanczos_peers.h"

#include "base/os/machine.h"
#include "methods/eigen/pickers/sweep.h"

#include <math.h>
#include <stdio.h>

#define TARGET 1e-6
enum { STEPS = 300000, SCANS = 200 };

typedef struct {
    const cdlab_problem *problem;
    const char *method;
} solve;

/* The cost of a run that must end as expected. */
static cdlab_cost cost_of(const solve *s, cdlab_stop stop, cdlab_ending expected)
{
    cdlab_error error;
    cdlab_pool *pool = cdlab_pool_create();
    const cdlab_result *result = cdlab_solve(pool, s->problem, s->method, NULL, &stop, 1, &error);
    must(result, &error);
    must(result->ending == expected || cdlab_fail(&error, CDLAB_NUMERICAL, "%s ended as %s",
                                                  s->method, cdlab_ending_name(result->ending)),
         &error);
    const cdlab_cost cost = result->cost;
    cdlab_pool_destroy(pool);
    return cost;
}

static double time_step(void *context)
{
    return cost_of(context, (cdlab_stop){.max_steps = STEPS}, CDLAB_BUDGET).seconds / STEPS;
}

static double time_solve(void *context)
{
    return cost_of(context, (cdlab_stop){.below = TARGET}, CDLAB_CONVERGED).seconds;
}

/* The dense methods' own vector kernel, finding max |nu x_j - z_j| and doing nothing else. */
static double time_scan(void *context)
{
    const cdlab_problem *problem = context;
    const size_t n = problem->coordinates;
    cdlab_pool *pool = cdlab_pool_create();
    const eigen_iterate it = {n, problem->diagonal, cdlab_reader_create(pool, problem->matrix),
                              cdlab_copy(pool, problem->solution, n),
                              cdlab_copy(pool, problem->diagonal, n)};
    const sweep scan = {
        .upcoming = n, .peaks = cdlab_vector(pool, n / SWEEP_BLOCK + 1), .scale = 1};
    cdlab_error error;
    must(cdlab_pool_ok(pool, &error), &error);
    const sweep_kernel_table *kernels = sweep_kernels(isa_chosen());
    const double began = machine_thread_seconds();
    for (int round = 0; round < SCANS; round++)
        kernels->run(&it, &scan);
    const double seconds = machine_thread_seconds() - began;
    cdlab_pool_destroy(pool);
    return seconds / SCANS;
}

static void compare_steps(const cdlab_problem *problem)
{
    solve greedy = {problem, "gcd-grad-ls"}, gain = {problem, "gcd-ls-ls"};
    solve sampled = {problem, "scd-grad-ls"};
    const contender step = {time_step, &greedy};
    report_faster("GCD-Grad-LS step, 10 electrons", "one vectorised scan",
                  time_in_turn(step, (contender){time_scan, (void *)problem}, 3), 150);
    report_at_most("GCD-LS-LS step, 10 electrons", "a GCD-Grad-LS step",
                   time_in_turn((contender){time_step, &gain}, step, 3), 3);
    report_at_most("SCD-Grad-LS(1) step, 10 electrons", "a GCD-Grad-LS step",
                   time_in_turn((contender){time_step, &sampled}, step, 3), 3);
}

/* A peer with hindsight: for short bases the loosest tolerance that still reaches the target, and
 * then the shortest basis that reaches it with no restart at all. */
static lanczos_trial tune(lanczos_peer peer, const cdlab_problem *problem, linear_map map)
{
    lanczos_trial best = {0};
    double least = INFINITY;
    for (size_t basis = 4, done = false; !done; basis += basis < 12 ? 2 : 1) {
        lanczos_trial trial = {peer, problem, map, basis, basis < 12 ? 4e-3 : 1};
        double seconds = time_lanczos_peer(&trial);
        while (basis < 12 && trial.error > TARGET) {
            trial.tolerance /= 2;
            seconds = time_lanczos_peer(&trial);
        }
        done = basis >= 12 && trial.error <= TARGET;
        if (trial.error <= TARGET && seconds < least) {
            least = seconds;
            best = trial;
        }
    }
    return best;
}

static void compare_solves(cdlab_pool *pool, const cdlab_problem *problem, const char *work,
                           int rounds)
{
    solve ours = {problem, "lobpcg"};
    const linear_map map = linear_map_of(cdlab_reader_create(pool, problem->matrix));
    for (lanczos_peer peer = 0; peer < PEER_COUNT && lanczos_peer_is_there(peer, work); peer++) {
        lanczos_trial theirs = tune(peer, problem, map);
        char name[64];
        snprintf(name, sizeof name, "%s, ncv %zu, tol %g", lanczos_peer_name(peer), theirs.basis,
                 theirs.tolerance);
        report_faster(work, name,
                      time_in_turn((contender){time_solve, &ours},
                                   (contender){time_lanczos_peer, &theirs}, rounds),
                      1.5);
    }
}

int main(void)
{
    cdlab_pool *pool = cdlab_pool_create();
    const cdlab_problem *six = bench_problem(
        pool, NULL, "eigen", "hubbard", "{\"up\": 3, \"down\": 3, \"momentum\": [2, 2]}", NULL);
    compare_solves(pool, six, "Hubbard, 6 electrons, to eps_obj 1e-6 (LOBPCG)", 21);
    const cdlab_problem *ten =
        bench_problem(pool, NULL, "eigen", "hubbard", "{\"up\": 5, \"down\": 5}", NULL);
    compare_solves(pool, ten, "Hubbard, 10 electrons, to eps_obj 1e-6 (LOBPCG)", 3);
    compare_steps(ten);
    cdlab_pool_destroy(pool);
    return 0;
}
