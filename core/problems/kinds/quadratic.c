/* f(x) = x'Ax / 2 - b'x for a positive definite A. With e = x - x*, f - f* is e'Ae / 2, which has
 * none of the cancellation of a difference. */
#include "linalg/kernels/compensated.h"
#include "problems/kinds/build.h"
#include "problems/measures.h"
#include "problems/problem.h"
#include "solvers/definite.h"

#define BACKWARD_ERROR 1e-10 /* the most that a solution may have */

static bool admits(const cdlab_outline *outline, const cdlab_source *source, cdlab_error *error)
{
    return convex_admits(outline, source, error) && definite_admits(source, error);
}

/* Sets f*, and the backward error |b - Ax| / | |A||x| + |b| | in the largest entry: x solves
 * exactly a system that is this near to ours. */
static bool certify(cdlab_problem *problem, cdlab_reader *reader, cdlab_error *error)
{
    const double *x = problem->solution, *b = problem->target, *findings = x + problem->coordinates;
    double residual = 0, size = 0;
    for (size_t j = 0; j < problem->coordinates; j++) {
        const cdlab_column column = cdlab_read_column(reader, j);
        const double product = compensated_dot(reader, j, x);
        double terms = fabs(b[j]);
        for (size_t k = 0; k < column.count; k++)
            terms += fabs(column_value(&column, k) * x[column_row(&column, k)]);
        residual = fmax(residual, fabs(b[j] - product));
        size = fmax(size, terms);
        problem->optimum += x[j] * (product / 2 - b[j]);
    }
    if (!isfinite(problem->optimum))
        return cdlab_fail(error, CDLAB_BAD_INPUT, "the optimum overflows: rescale A or b");
    cdlab_set_text(problem->facts, "certified_by", definite_route(findings));
    cdlab_set_number(problem->facts, "optimum_error", findings[DEFINITE_ERROR]);
    cdlab_set_number(problem->facts, "backward_error", size > 0 ? residual / size : 0);
    return residual <= BACKWARD_ERROR * size ||
           cdlab_fail(error, CDLAB_NUMERICAL, "the solution of Ax = b has a backward error of %.1e",
                      residual / size);
}

static void measure(const cdlab_problem *problem, cdlab_reader *reader, const double *x, double *e,
                    double *values)
{
    double squares = 0, energy = 0;
    for (size_t i = 0; i < problem->coordinates; i++) {
        e[i] = x[i] - problem->solution[i];
        squares += e[i] * e[i];
    }
    for (size_t j = 0; j < problem->coordinates; j++)
        energy += e[j] * cdlab_column_dot(reader, j, e);
    values[CDLAB_ERROR] = energy / 2;
    values[CDLAB_OBJECTIVE] = problem->optimum + energy / 2;
    values[CONVEX_DISTANCE] = sqrt(squares);
}

static bool define(cdlab_problem *problem, cdlab_pool *pool, const memo *cache, cdlab_error *error)
{
    const size_t n = problem->coordinates;
    cdlab_reader *reader = cdlab_reader_create(pool, problem->matrix);
    double *solution = cdlab_vector(pool, n + DEFINITE_FINDINGS);
    convex_problem *built = convex_build(problem, pool, NULL, error);
    if (!built)
        return false;
    built->f.definite = true;
    problem->solution = solution;
    if (!memo_load(cache, "solution", solution, n + DEFINITE_FINDINGS)) {
        if (!definite_solve(problem->source, problem->target, solution, solution + n, error))
            return false;
        if (vector_dot(reader->kernels, n, solution, solution) > 0)
            memo_save(cache, "solution", solution, n + DEFINITE_FINDINGS);
    }
    if (!certify(problem, reader, error))
        return false;
    const double *zeros = built->f.rows.labels;
    built->best = (optimum){solution, problem->optimum, zeros, zeros};
    return true;
}

static const cdlab_parameter parameters[] = {QUADRATIC_PARAMETERS, {0}};

const problem_kind quadratic_kind = {.name = "quadratic",
                                     .help = "x'Ax / 2 - b'x for a positive definite A",
                                     .kind = CDLAB_QUADRATIC,
                                     .role = CDLAB_ROLE_MATRIX,
                                     .parameters = parameters,
                                     .measures = convex_measures,
                                     .error_label = "f - f*",
                                     .below = CONVEX_TARGET,
                                     .vectors = 6,
                                     .admits = admits,
                                     .define = define,
                                     .measure = measure,
                                     .stands_for = {"quadratic"}};

const char quadratic_facts[] = "certified_by|backward_error";
