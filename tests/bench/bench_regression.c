/* A pass against one product by the matrix, and our fastest solvers against scikit-learn, glmnet
 * and LIBLINEAR. Each side is stopped as soon as it is within 1e-9 of the certified optimum.
 * CDLAB_BENCH_ROWS changes the size. */
#include "bench/measure.h"

#include "base/files.h"
#include "base/machine.h"
#include "base/process.h"
#include "formats/formats.h"
#include "harness/locate.h"
#include "linalg/matrix.h"
#include "problems/problem.h"

#include <cblas.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define GAP 1e-9
#define PYTHON "/usr/bin/python3" /* Debian's modules are for Debian's interpreter */

enum { PASSES = 10, ROUNDS = 3 };

typedef struct {
    const char *name, *package;
    const char *const *probe, *const *command; /* the folder is added to the command */
} peer;

static const peer net_peers[] = {
    {"scikit-learn", "python3-sklearn", (const char *const[]){PYTHON, "-c", "import sklearn", NULL},
     (const char *const[]){PYTHON, "tests/bench/peers/elastic_net.py"}},
    {"glmnet", "r-cran-glmnet",
     (const char *const[]){"Rscript", "-e", "find.package('glmnet')", NULL},
     (const char *const[]){"Rscript", "tests/bench/peers/elastic_net.R"}},
    {0}};

static const peer logistic_peers[] = {
    {"LIBLINEAR", "liblinear-tools (or python3-numpy)",
     (const char *const[]){PYTHON, "-c",
                           "import numpy, ctypes.util as u; assert u.find_library('linear')", NULL},
     (const char *const[]){PYTHON, "tests/bench/peers/logistic.py"}},
    {0}};

/* ---- A pass -------------------------------------------------------------------------------- */

/* The first passes, in which most coordinates move, and with every column read. */
static double time_pass(void *problem)
{
    cdlab_error error;
    cdlab_pool *pool = cdlab_pool_create();
    const cdlab_result *result = cdlab_solve(pool, problem, "cbcgd", "{\"screen\": false}",
                                             &(cdlab_stop){.max_passes = PASSES}, 1, &error);
    must(result, &error);
    const double seconds = result->cost.seconds / PASSES;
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

static void race_dgemv(const char *work, const cdlab_problem *problem, double most_times)
{
    const contender pass = {time_pass, (void *)problem}, product = {time_dgemv, (void *)problem};
    report_at_most(work, "one dgemv", time_in_turn(pass, product, 7), most_times);
}

/* ---- A solve ------------------------------------------------------------------------------- */

/* The problem holds the norms of the columns already, so finding them again is added to our time.
 */
static double time_solve(const cdlab_problem *problem, const char *method, uint64_t seed)
{
    cdlab_error error;
    cdlab_pool *pool = cdlab_pool_create();
    const double began = machine_thread_seconds();
    matrix_column_squares(pool, problem->matrix);
    const double norms = machine_thread_seconds() - began;
    const cdlab_result *result =
        cdlab_solve(pool, problem, method, NULL, &(cdlab_stop){.below = GAP}, seed, &error);
    must(result, &error);
    must(result->ending == CDLAB_CONVERGED, &(cdlab_error){CDLAB_NUMERICAL, "we did not converge"});
    const double seconds = norms + result->cost.seconds;
    cdlab_pool_destroy(pool);
    return seconds;
}

static double median_solve(const cdlab_problem *problem, const char *method)
{
    double seconds[ROUNDS];
    for (int round = 0; round < ROUNDS; round++)
        seconds[round] = time_solve(problem, method, (uint64_t)round);
    return fmax(fmin(seconds[0], seconds[1]), fmin(fmax(seconds[0], seconds[1]), seconds[2]));
}

static void write_doubles(cdlab_pool *pool, const char *folder, const char *name,
                          const double *values, size_t count)
{
    cdlab_error error;
    must(file_write(pool_format(pool, "%s/%s", folder, name), values, count * sizeof *values,
                    &error),
         &error);
}

static void remove_folder(void *folder)
{
    cdlab_error error;
    cdlab_pool *pool = cdlab_pool_create();
    process_run(pool, NULL, (const char *[]){"rm", "-r", folder, NULL}, &error);
    cdlab_pool_destroy(pool);
}

/* A folder for the peers, which is removed with the pool. */
static const char *write_case(cdlab_pool *pool, const cdlab_problem *problem)
{
    const cdlab_matrix *a = problem->matrix;
    char *folder = pool_format(pool, "%s/cdlab-bench-XXXXXX", P_tmpdir);
    must(folder && mkdtemp(folder) && cdlab_adopt(pool, folder, remove_folder),
         &(cdlab_error){CDLAB_SYSTEM, "cannot make a temporary folder"});
    write_doubles(pool, folder, "a",
                  a->storage == CDLAB_DENSE ? a->values : matrix_to_dense(pool, a),
                  a->rows * a->columns);
    write_doubles(pool, folder, "b", problem->target, a->rows);
    write_doubles(pool, folder, "numbers",
                  (double[]){problem->ridge, problem->lasso, problem->optimum + GAP}, 3);
    return folder;
}

static bool reached_gap(cdlab_pool *pool, const cdlab_problem *problem, const char *folder)
{
    cdlab_error error;
    size_t size;
    const char *bytes = file_read(pool, pool_format(pool, "%s/x", folder), &size, &error);
    must(bytes, &error);
    must(size == problem->coordinates * sizeof(double),
         &(cdlab_error){CDLAB_SYSTEM, "a peer's answer has the wrong length"});
    double measures[8];
    problem_kind_of(problem->kind)
        ->measure(problem, cdlab_reader_create(pool, problem->matrix),
                  memcpy(cdlab_take(pool, size, 1), bytes, size),
                  cdlab_vector(pool, problem->matrix->rows), measures);
    return measures[CDLAB_ERROR] <= 1.001 * GAP; /* the peer judged it with its own rounding */
}

/* One row for each peer, so the target against the better one is met if all rows meet it. */
static void race_peers(const char *work, const cdlab_problem *problem, const char *method,
                       const peer *peers, double least_times)
{
    cdlab_error error;
    cdlab_pool *pool = cdlab_pool_create();
    const char *folder = write_case(pool, problem);
    const double ours = median_solve(problem, method);
    work = pool_format(pool, "%s to 1e-9, by %s", work, method);
    for (const peer *p = peers; p->name; p++) {
        if (!process_run(pool, NULL, p->probe, &error)) {
            report_skipped(work, pool_format(pool, "%s: %s is not installed", p->name, p->package));
            continue;
        }
        const char *const command[] = {p->command[0], p->command[1], folder, NULL};
        const char *printed = process_run(pool, NULL, command, &error);
        must(printed, &error);
        char *settings;
        const timing t = {ours, strtod(printed, &settings)};
        const char *name = pool_format(
            pool, "%s (%.*s)%s", p->name, (int)strcspn(settings + 1, "\n"), settings + 1,
            reached_gap(pool, problem, folder) ? ""
                                               : ", stopped short: the ratio is a lower bound");
        report_faster(work, name, t, least_times);
    }
    cdlab_pool_destroy(pool);
}

static void race_generated(size_t rows, bool logistic, size_t setting)
{
    static const char *const names[] = {"I", "II", "III", "IV"};
    static const double rho[] = {0, 0.5, 0.75, 0.5};
    cdlab_pool *pool = cdlab_pool_create();
    const char *data =
        pool_format(pool,
                    "{\"rows\": %zu, \"columns\": %zu, \"rho\": %g, \"covariance\": \"%s\", "
                    "\"response\": \"%s\"}",
                    rows, 2 * rows, rho[setting], setting == 3 ? "decaying" : "constant",
                    logistic ? "logistic" : "linear");
    const cdlab_problem *problem = bench_problem(
        pool, NULL, logistic ? "logistic" : "elastic-net", "correlated", data,
        logistic ? "{\"ridge\": 0.01}" : "{\"ridge\": 0.01, \"lasso\": 0.03146980704188719}");
    const char *work =
        pool_format(pool, "%s %s, %zu x %zu", logistic ? "Ridge logistic" : "Elastic net",
                    names[setting], rows, 2 * rows);
    if (setting == 0)
        race_dgemv(pool_format(pool, "%s, a CBCGD pass", work), problem, logistic ? 2 : 1.15);
    if (logistic)
        race_peers(work, problem, "newton-cg", logistic_peers, 1);
    else
        race_peers(work, problem, "working-set", net_peers, 2);
    cdlab_pool_destroy(pool);
}

static void race_a9a(cdlab_pool *pool)
{
    cdlab_error error;
    const char *work = "Ridge logistic, a9a", *path = data_find(pool, "a9a", NULL);
    if (!path) {
        report_skipped(work, "a9a is not in the folders of CDLAB_DATA");
        return;
    }
    cdlab_source source = {.facts = pool_json(pool, json_object())};
    must(formats_read(pool, path, CDLAB_ROLE_DATA, NULL, &source, &error), &error);
    const cdlab_problem *problem =
        cdlab_define(pool, "logistic", &source, "{\"ridge\": 0.01}", &error);
    must(problem, &error);
    race_peers(work, problem, "newton-cg", logistic_peers, 1);
}

int main(void)
{
    const char *asked = getenv("CDLAB_BENCH_ROWS");
    const size_t rows = asked ? strtoul(asked, NULL, 10) : 5000;
    setenv("PYTHONDONTWRITEBYTECODE", "1", 1);
    for (size_t k = 0; k < 8; k++)
        race_generated(rows, k >= 4, k % 4);
    cdlab_pool *pool = cdlab_pool_create();
    race_a9a(pool);
    cdlab_pool_destroy(pool);
    return 0;
}
