#include "methods/dual_run.h"
#include "base/os/machine.h"
#include "base/pool.h"
#include "linalg/factor/conjugate_gradients.h"
#include "problems/problem.h"

#include <string.h>

/* Of |b|^2: a least squared residual below this is the rounding of a file with six digits. */
#define CONSISTENT 1e-11
#define SOLVED 1e-28 /* the same share of the residual of the normal equations */

enum { MOST_ITERATIONS_A_COLUMN = 50 };

struct dual_run {
    const dual_model *dual;
    iterate afresh; /* the run's y on the dual's own model */
    double *x;
    cdlab_cost in_rows;
    linear_system system; /* for Ax = b: its `direction` goes from x_0 to the nearest solution */
    bool solved;
};

const char *const dual_run_measures[] = {"epochs", "skipped", "dual_error", "duality_gap", NULL};

/* Why the problem has no dual here; NULL if it has one. */
static const char *obstacle(const cdlab_outline *problem)
{
    if (outline_loss_form(problem) == LOSS_OF_MATRIX)
        return "it needs data with rows, and this problem has a matrix";
    if (!outline_has_ridge(problem))
        return outline_is_quadratic(problem, NULL, IGNORE_ERROR)
                   ? NULL
                   : "it needs a ridge, or else a consistent system Ax = b under the squared loss";
    if (cdlab_get_flag(problem->settings, "intercept"))
        return "an intercept has no ridge, and would tie the dual's coordinates together";
    if (outline_is_grouped(problem))
        return "it needs a penalty on single coordinates";
    const bool has_start = json_object_get(problem->settings, "start") &&
                           cdlab_get_number(problem->settings, "start") != 0;
    return has_start ? "it starts at y = 0, so the problem cannot have a start" : NULL;
}

bool dual_accepts(const cdlab_outline *problem, const cdlab_values *settings, cdlab_error *error)
{
    const char *why = obstacle(problem);
    if (why)
        return cdlab_fail(error, CDLAB_BAD_INPUT, "dual: %s. Try cd without dual", why);
    if (cdlab_get_number(settings, "perturbation") > 0)
        return cdlab_fail(error, CDLAB_BAD_INPUT,
                          "perturbation: for the dual, add it to the ridge");
    if (cdlab_text_is(settings, "initial", "isotropic"))
        return cdlab_fail(error, CDLAB_BAD_INPUT, "initial: the dual starts at y = 0");
    return machine_has_room(12 * problem->shape.nonzeros, "dual: a copy of the data by rows",
                            error);
}

const dual_model *dual_prepare(const cdlab_setup *setup, cdlab_error *error)
{
    const model *f = model_of(setup->problem);
    const double squares =
        vector_dot(column_kernels(isa_chosen()), f->rows.count, f->target, f->target);
    const double least = 2 * setup->problem->optimum / f->weight;
    if (f->ridge == 0 && least > CONSISTENT * squares) {
        cdlab_fail(error, CDLAB_BAD_INPUT,
                   "dual: without a ridge the system Ax = b must be consistent, but |Ax - b| is at "
                   "least %.2g of |b|. Add a ridge, or try cd without dual",
                   sqrt(least / squares));
        return NULL;
    }
    cdlab_set_number(setup->facts, "dual_coordinates", (double)f->rows.count);
    const dual_model *dual = dual_create(setup->pool, f, setup->problem->start);
    return cdlab_pool_ok(setup->pool, error) ? dual : NULL;
}

void *dual_run_create(const cdlab_setup *setup, const dual_model *dual, const model *form,
                      size_t size)
{
    cdlab_pool *pool = setup->pool;
    convex_run *run = cdlab_take(pool, 1, size);
    struct dual_run *own = cdlab_take(pool, 1, sizeof *own);
    if (!run || !own)
        return NULL;
    *run = (convex_run){.problem = setup->problem,
                        .reader = cdlab_reader_create(pool, setup->problem->matrix),
                        .work = cdlab_vector(pool, problem_work(setup->problem)),
                        .dual = own};
    *own = (struct dual_run){dual, .x = cdlab_vector(pool, setup->problem->coordinates)};
    const bool ok =
        iterate_begin(&run->it, pool, form, NULL) &&
        iterate_begin(&own->afresh, pool, &dual->f, NULL) &&
        (dual->primal->ridge > 0 || linear_system_create(&own->system, pool, run->reader, false));
    return ok ? run : NULL;
}

cdlab_progress dual_run_advance(void *state, const cdlab_goal *goal, cdlab_cost *cost,
                                cdlab_progress (*advance)(void *, const cdlab_goal *, cdlab_cost *))
{
    struct dual_run *own = ((convex_run *)state)->dual;
    const double rows = (double)own->dual->f.coordinates;
    const double columns = (double)own->dual->primal->coordinates;
    const double wanted = fmin(ceil((double)goal->columns * rows / columns), 0x1p62);
    const cdlab_progress progress =
        advance(state, &(cdlab_goal){goal->steps, (int64_t)wanted, goal->error}, &own->in_rows);
    cost->steps = own->in_rows.steps;
    cost->columns = (int64_t)((double)own->in_rows.columns * columns / rows);
    return progress;
}

const double *dual_run_point(void *state)
{
    const convex_run *run = state;
    struct dual_run *own = run->dual;
    const size_t bytes = run->it.f->coordinates * sizeof *run->it.x;
    if (memcmp(own->afresh.x, run->it.x, bytes) != 0) {
        memcpy(own->afresh.x, run->it.x, bytes);
        iterate_reset(&own->afresh);
    }
    dual_to_primal(own->dual, &own->afresh, own->x);
    return own->x;
}

/* Plain conjugate gradients stay in the span of the rows, and so find the solution nearest x_0. */
static void solve_system(const convex_run *run)
{
    linear_system *s = &run->dual->system;
    const size_t rows = run->problem->matrix->rows;
    cdlab_multiply(run->reader, run->problem->start, run->work);
    for (size_t i = 0; i < rows; i++) {
        run->work[i] = run->problem->target[i] - run->work[i];
        s->curvatures[i] = 1;
    }
    conjugate_gradients_begin(s, 1, run->work);
    const double enough = SOLVED * s->size;
    for (size_t k = 0; k < MOST_ITERATIONS_A_COLUMN * s->count && s->size > enough; k++)
        if (!(conjugate_gradients_step(s) > 0))
            break;
    vector_add(run->reader->kernels, s->count, 1, run->problem->start, s->direction);
    run->dual->solved = true;
}

/* For a system D - D* is |x - x*|^2 / 2, and F is its own bound. */
void dual_run_measure(void *state, double *values)
{
    const convex_run *run = state;
    const struct dual_run *own = run->dual;
    double *added = values + CONVEX_MEASURES;
    measure_point(run->problem, run->reader, dual_run_point(state), run->work, values);
    added[0] = (double)run->updates / (double)run->it.f->coordinates;
    added[1] = (double)run->skipped;
    if (own->dual->primal->ridge > 0) {
        const double value = iterate_objective(&own->afresh);
        added[2] = fmax(value + run->problem->optimum, 0);
        added[3] = fmax(value + values[CDLAB_OBJECTIVE], 0);
        return;
    }
    if (!own->solved)
        solve_system(run);
    added[2] =
        run->it.kernels->squared_distance(own->system.count, own->x, own->system.direction) / 2;
    added[3] = values[CDLAB_OBJECTIVE];
}
