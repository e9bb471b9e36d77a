/* f(x) = x'Ax / 2 - b'x for a positive definite A. With e = x - x*, f - f* is e'Ae / 2, which has
 * none of the cancellation of a difference. */
#include "problems/kinds/quadratic.h"
#include "linalg/kernels/compensated.h"
#include "problems/measures.h"
#include "problems/named_vector.h"
#include "solvers/definite.h"

bool quadratic_admits_vectors(const cdlab_source *source, const cdlab_values *settings,
                              cdlab_error *error)
{
    return named_vector_fits(source, settings, "rhs", error) &&
           named_vector_fits(source, settings, "start", error);
}

static bool admits(const cdlab_source *source, const cdlab_values *settings, cdlab_error *error)
{
    return quadratic_admits_vectors(source, settings, error) && definite_admits(source, error);
}

static bool is_zero(const double *v, size_t n)
{
    while (n > 0 && v[n - 1] == 0)
        n--;
    return n == 0;
}

static const double *right_hand_side(cdlab_pool *pool, const cdlab_problem *problem)
{
    cdlab_reader *reader = cdlab_reader_create(pool, problem->matrix);
    const double *named = named_vector(pool, problem, "rhs", 1, 1);
    if (!named || !reader || !cdlab_text_is(problem->settings, "rhs", "row-sums"))
        return named;
    double *sums = cdlab_vector(pool, problem->coordinates);
    if (sums)
        cdlab_multiply(reader, named, sums);
    return sums;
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
    return residual <= 1e-10 * size ||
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

/* The target is absolute, so a matrix in very large units leaves little to do. */
static void warn_of_near_start(cdlab_problem *problem, cdlab_reader *reader, double *work)
{
    double values[CONVEX_MEASURES];
    measure(problem, reader, problem->start, work, values);
    if (values[CDLAB_ERROR] < 100 * CONVEX_TARGET)
        cdlab_add_note(problem->facts,
                       "The error at the start is only %.2g. For a longer run, lower stop.below or "
                       "choose another rhs or start.",
                       values[CDLAB_ERROR]);
}

objective *quadratic_begin(cdlab_problem *problem, cdlab_pool *pool, cdlab_error *error)
{
    if (!quadratic_admits_vectors(problem->source, problem->settings, error))
        return NULL;
    problem->weight = 1;
    problem->diagonal = matrix_diagonal(pool, problem->matrix);
    problem->target = right_hand_side(pool, problem);
    if (problem->target)
        problem->start = named_start(pool, problem, is_zero(problem->target, problem->coordinates));
    objective *f = objective_create(pool, problem, objective_loss("quadratic"), NULL);
    return cdlab_pool_ok(pool, error) ? f : NULL;
}

static bool define(cdlab_problem *problem, cdlab_pool *pool, const memo *cache, cdlab_error *error)
{
    const size_t n = problem->coordinates;
    cdlab_reader *reader = cdlab_reader_create(pool, problem->matrix);
    double *solution = cdlab_vector(pool, n + DEFINITE_FINDINGS), *work = cdlab_vector(pool, n);
    objective *f = quadratic_begin(problem, pool, error);
    if (!f)
        return false;
    problem->solution = solution;
    f->best_residual = f->best_gradient = f->rows.labels; /* zeros */
    if (!memo_load(cache, "solution", solution, n + DEFINITE_FINDINGS)) {
        if (!definite_solve(problem->source, problem->target, solution, solution + n, error))
            return false;
        if (!is_zero(solution, n))
            memo_save(cache, "solution", solution, n + DEFINITE_FINDINGS);
    }
    if (!certify(problem, reader, error))
        return false;
    warn_of_near_start(problem, reader, work);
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
                                     .measure = measure};
