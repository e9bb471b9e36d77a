/* The solver behind fits and optima, and its Newton steps alone, as methods. They are from none of
 * the papers.
 *
 * Both are bound by memory, so on a large matrix of doubles they begin on a copy rounded to single
 * precision, and go back to the matrix itself once the copy has little more to give. */
#include "base/os/machine.h"
#include "methods/methods.h"
#include "problems/optimum.h"
#include "problems/outline.h"
#include "solvers/solver.h"

#define SMALLEST_ROUNDED 4e6 /* entries: fewer stay in the cache */
#define MOST_DECADES 40      /* of an L_j from 1, so that the entries fit in floats */
#define SPENT 1e-13          /* of the objective: a gain that is this small leaves the copy */

typedef struct {
    solver *s;
    cdlab_matrix rounded;
} solving;

static bool is_worth_rounding(const cdlab_problem *problem)
{
    const cdlab_shape shape = matrix_shape(problem->matrix);
    bool in_range = true;
    for (size_t j = 0; j < problem->coordinates; j++)
        in_range &= problem->diagonal[j] == 0 || fabs(log10(problem->diagonal[j])) < MOST_DECADES;
    return problem->matrix->storage == CDLAB_DENSE &&
           model_of(problem)->loss.form != LOSS_OF_MATRIX && shape.nonzeros >= SMALLEST_ROUNDED &&
           in_range && 3 * shape.bytes < machine_memory();
}

/* The solver aims at a gap of the error that ends the run. */
static void *create(const cdlab_setup *setup, const void *variant, cdlab_error *error)
{
    (void)variant;
    const cdlab_problem *problem = setup->problem;
    const cdlab_matrix *a = problem->matrix;
    solving *run = cdlab_take(setup->pool, 1, sizeof *run);
    solver *s = solver_create(setup->pool, model_of(problem), problem->start, error);
    if (!s)
        return NULL;
    run->s = s;
    s->random = *setup->random;
    s->steps.enough = setup->below;
    s->proximal.tolerance = fmax(setup->below, 0);
    s->proximal.unit = 1;
    s->proximal.only_sweeps = cdlab_text_is(setup->settings, "strategy", "sweeps");
    if (!cdlab_get_flag(setup->settings, "rounding") || !is_worth_rounding(problem))
        return run;
    float *singles = cdlab_take(setup->pool, a->columns, a->rows * sizeof *singles);
    if (!singles)
        return NULL;
    s->it.kernels->round_to_singles(a->rows * a->columns, a->values, singles);
    run->rounded = (cdlab_matrix){CDLAB_SINGLE, a->rows, a->columns, .singles = singles};
    s->it.reader->matrix = &run->rounded;
    iterate_reset(&s->it);
    return run;
}

static const double *point(void *state)
{
    return ((solving *)state)->s->it.x;
}

/* Whether it has just gone back to the matrix itself. */
static bool leave_copy(solving *run, double gain, cdlab_cost *cost)
{
    iterate *it = &run->s->it;
    if (it->reader->matrix != &run->rounded || fabs(gain) > SPENT * iterate_objective(it))
        return false;
    it->reader->matrix = it->f->matrix;
    iterate_reset(it);
    cost->columns += (int64_t)vector_nonzeros(it->f->coordinates, it->x);
    return true;
}

/* A step can gain many digits for less than a pass, so the runner sees each of them. */
static cdlab_progress advance_working_set(void *state, const cdlab_goal *goal, cdlab_cost *cost)
{
    solving *run = state;
    solver *s = run->s;
    const proximal_newton *p = &s->proximal;
    if (!cdlab_short_of(goal, cost))
        return CDLAB_MOVING;
    const int64_t updates = p->m.updates, columns = (int64_t)solver_columns(s);
    if (!s->started)
        solver_step(s);
    solver_step(s);
    cost->steps += p->m.updates - updates + 1;
    cost->columns += (int64_t)solver_columns(s) - columns;
    if (leave_copy(run, solver_has_stalled(s) ? 0 : p->gain, cost))
        solver_restart(s);
    return solver_has_stalled(s) ? CDLAB_STUCK : CDLAB_MOVING;
}

static cdlab_progress advance_newton(void *state, const cdlab_goal *goal, cdlab_cost *cost)
{
    solving *run = state;
    newton *n = &run->s->steps;
    while (cdlab_short_of(goal, cost)) {
        const int64_t columns = n->system.columns;
        newton_find_direction(n);
        const double gain = newton_line_search(n);
        cost->steps++;
        cost->columns += n->system.columns - columns;
        if (!leave_copy(run, gain, cost) && !(gain > 0) && n->settled)
            return CDLAB_STUCK;
    }
    return CDLAB_MOVING;
}

/* clang-format off */
#define ROUNDING_PARAMETER                                                                         \
    {"rounding", CDLAB_FLAG, "true",                                                               \
     "begin on a single-precision copy of a large dense matrix, for half as much memory again"}

static const cdlab_parameter newton_parameters[] = {ROUNDING_PARAMETER, {0}};

static const cdlab_parameter working_set_parameters[] = {
    ROUNDING_PARAMETER,
    {"strategy", CDLAB_WORD, "null",
     "sweeps forms no Gram matrix and solves no system; newton, the default, does where that pays",
     .words = "sweeps|newton"},
    {0}};

const cdlab_method fast_methods[] = {
    {"working-set", "Working set",
     "coordinate descent and proximal Newton steps on a working set",
     EVERY_CONVEX_KIND, working_set_parameters, .is_random = cdlab_always,
     .accepts = outline_has_gradient,
     .create = create, advance_working_set, point},
    {"newton-cg", "Newton-CG", "Newton's method with conjugate gradients, for smooth problems",
     EVERY_CONVEX_KIND & ~CDLAB_QUADRATIC, newton_parameters, .accepts = outline_is_smooth,
     .create = create, advance_newton, point},
    {0}};
/* clang-format on */
