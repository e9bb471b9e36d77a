/* The two solvers behind the reference optima, as methods. They are from none of the papers.
 *
 * Both are bound by memory, so on a large matrix of doubles they begin on a copy rounded to single
 * precision, and go back to the matrix itself once the copy has little more to give. */
#include "base/os/machine.h"
#include "methods/convex_run.h"
#include "methods/methods.h"
#include "solvers/newton.h"
#include "solvers/proximal_newton/steps.h"
#include "solvers/working_set.h"

#define SMALLEST_ROUNDED 4e6 /* entries: fewer stay in the cache */
#define SPENT 1e-13          /* of the objective: a gain that is this small leaves the copy */
#define LARGEST_SWEPT 1e4    /* entries: on so few, sweeps cost nothing and are tried first */
#define FIRST_SWEEPS 200

typedef struct {
    convex_run run;
    cdlab_matrix rounded;
    newton steps;
    working_set sweeps;
    proximal_newton proximal;
    double most_sweeps; /* before proximal Newton takes over */
} solver;

static bool is_worth_rounding(const cdlab_problem *problem)
{
    const cdlab_shape shape = matrix_shape(problem->matrix);
    bool in_range = true;
    for (size_t j = 0; j < problem->coordinates; j++)
        in_range &= problem->diagonal[j] == 0 || fabs(log10(problem->diagonal[j])) < 40;
    return problem->matrix->storage == CDLAB_DENSE &&
           model_of(problem)->loss.form != LOSS_OF_MATRIX && shape.nonzeros >= SMALLEST_ROUNDED &&
           in_range && 3 * shape.bytes < machine_memory();
}

static solver *solver_create(const cdlab_setup *setup)
{
    const cdlab_matrix *a = setup->problem->matrix;
    solver *s = convex_run_create(setup, model_of(setup->problem), sizeof *s);
    if (!s || !cdlab_get_flag(setup->settings, "rounding") || !is_worth_rounding(setup->problem))
        return s;
    float *singles = cdlab_take(setup->pool, a->columns, a->rows * sizeof *singles);
    if (!singles)
        return NULL;
    s->run.it.kernels->round_to_singles(a->rows * a->columns, a->values, singles);
    s->rounded = (cdlab_matrix){CDLAB_SINGLE, a->rows, a->columns, .singles = singles};
    s->run.it.reader->matrix = &s->rounded;
    iterate_reset(&s->run.it);
    return s;
}

/* Whether it has just gone back to the matrix itself. */
static bool leave_copy(solver *s, double gain, cdlab_cost *cost)
{
    iterate *it = &s->run.it;
    if (it->reader->matrix != &s->rounded || fabs(gain) > SPENT * iterate_objective(it))
        return false;
    it->reader->matrix = it->f->matrix;
    iterate_reset(it);
    for (size_t j = 0; j < it->f->coordinates; j++)
        cost->columns += it->x[j] != 0;
    return true;
}

/* With a ridge sweeps converge linearly, and on large dense data they are mostly done before a
 * Gram matrix would have paid. */
static bool sweeps_come_first(const cdlab_problem *problem)
{
    const cdlab_matrix *a = problem->matrix;
    return matrix_shape(a).nonzeros <= LARGEST_SWEPT ||
           (problem->ridge > 0 && model_of(problem)->loss.form != LOSS_OF_ROWS &&
            matrix_is_dense(a) && a->rows >= 300 && a->columns >= 1000);
}

static double most_sweeps(const cdlab_setup *setup)
{
    if (cdlab_text_is(setup->settings, "strategy", "newton"))
        return 0;
    if (cdlab_text_is(setup->settings, "strategy", "sweeps") ||
        !proximal_newton_applies(model_of(setup->problem)))
        return INFINITY;
    return sweeps_come_first(setup->problem) ? FIRST_SWEEPS : 0;
}

static bool accepts_strategy(const cdlab_outline *problem, const cdlab_values *settings,
                             cdlab_error *error)
{
    if (!outline_has_gradient(problem, settings, error))
        return false;
    return !cdlab_text_is(settings, "strategy", "newton") ||
           (outline_loss_form(problem) != LOSS_OF_MATRIX && !outline_is_grouped(problem)) ||
           cdlab_fail(error, CDLAB_BAD_INPUT,
                      "strategy: newton needs a loss on data and a penalty without groups. "
                      "Try sweeps");
}

static void *create_working_set(const cdlab_setup *setup, const void *variant, cdlab_error *error)
{
    (void)variant;
    solver *s = solver_create(setup);
    if (!s)
        return NULL;
    s->most_sweeps = most_sweeps(setup);
    iterate *it = &s->run.it;
    if (s->most_sweeps > 0 && !working_set_begin(&s->sweeps, setup->pool, it, setup->random, error))
        return NULL;
    if (isfinite(s->most_sweeps) &&
        !proximal_newton_begin(&s->proximal, setup->pool, it, setup->random))
        return NULL;
    return s;
}

static void sweep(solver *s, cdlab_cost *cost)
{
    const int64_t columns = s->sweeps.columns;
    const double before = s->sweeps.objective;
    working_set_sweep(&s->sweeps);
    cost->steps += s->sweeps.columns - columns;
    cost->columns += s->sweeps.columns - columns;
    if (leave_copy(s, before - s->sweeps.objective, cost))
        working_set_restart(&s->sweeps);
}

/* A Newton step can gain many digits for less than a pass, so the runner sees each of them. */
static cdlab_progress advance_working_set(void *state, const cdlab_goal *goal, cdlab_cost *cost)
{
    solver *s = state;
    proximal_newton *p = &s->proximal;
    while (cdlab_short_of(goal, cost) && (double)s->sweeps.sweeps < s->most_sweeps)
        sweep(s, cost);
    if (!cdlab_short_of(goal, cost))
        return CDLAB_MOVING;
    const int64_t updates = p->updates, columns = proximal_newton_columns(p);
    proximal_newton_step(p);
    cost->steps += p->updates - updates;
    cost->columns += proximal_newton_columns(p) - columns;
    if (p->m.multiplier == 1 && leave_copy(s, p->gain, cost))
        proximal_newton_restart(p);
    return p->settled ? CDLAB_STUCK : CDLAB_MOVING;
}

static void *create_newton(const cdlab_setup *setup, const void *variant, cdlab_error *error)
{
    (void)variant;
    (void)error;
    solver *s = solver_create(setup);
    if (!s || !newton_begin(&s->steps, setup->pool, &s->run.it))
        return NULL;
    s->steps.enough = setup->below;
    return s;
}

static cdlab_progress advance_newton(void *state, const cdlab_goal *goal, cdlab_cost *cost)
{
    solver *s = state;
    while (cdlab_short_of(goal, cost)) {
        const int64_t columns = s->steps.system.columns;
        newton_find_direction(&s->steps);
        const double gain = newton_line_search(&s->steps);
        cost->steps++;
        cost->columns += s->steps.system.columns - columns;
        if (!leave_copy(s, gain, cost) && !(gain > 0) && s->steps.settled)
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
     "plain sweeps, or proximal Newton steps; by default the problem's shape decides",
     .words = "sweeps|newton"},
    {0}};

const cdlab_method fast_methods[] = {
    {"working-set", "Working set",
     "coordinate descent and proximal Newton steps on a working set",
     EVERY_CONVEX_KIND, working_set_parameters, .is_random = cdlab_always,
     .accepts = accepts_strategy,
     .create = create_working_set, advance_working_set, convex_run_point},
    {"newton-cg", "Newton-CG", "Newton's method with conjugate gradients, for smooth problems",
     EVERY_CONVEX_KIND & ~CDLAB_QUADRATIC, newton_parameters, .accepts = outline_is_smooth,
     .create = create_newton, advance_newton, convex_run_point},
    {0}};
/* clang-format on */
