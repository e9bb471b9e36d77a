/* Conjugate gradients on a quadratic objective. On data it is CGLS: A'A is never formed. */
#include "linalg/factor/conjugate_gradients.h"
#include "methods/convex_run.h"
#include "methods/methods.h"

#include <float.h>

#define SOLVED 1e-30 /* of the first squared residual: what is left is rounding */

typedef struct {
    convex_run run;
    linear_system system;
    double first_size;
} conjugate_descent;

static void *create(const cdlab_setup *setup, const void *variant, cdlab_error *error)
{
    (void)variant, (void)error;
    const cdlab_problem *problem = setup->problem;
    const bool jacobi = cdlab_get_flag(setup->settings, "precondition");
    conjugate_descent *d = convex_run_create(setup, model_of(problem), sizeof *d);
    if (!d || !linear_system_create(&d->system, setup->pool, d->run.it.reader,
                                    d->run.it.f->loss.form == LOSS_OF_MATRIX))
        return NULL;
    linear_system *s = &d->system;
    double largest = DBL_MIN;
    for (size_t i = 0; s->curvatures && i < problem->matrix->rows; i++)
        s->curvatures[i] = problem->weight;
    for (size_t j = 0; j < s->count; j++) {
        s->shifts[j] = iterate_shift(&d->run.it, j);
        s->residual[j] = -s->shifts[j] * d->run.it.x[j];
        largest = fmax(largest, problem->diagonal[j] + s->shifts[j]);
    }
    /* A power of two changes no iterate, and keeps squares of squares within range. */
    const double unit = ldexp(1, ilogb(largest));
    for (size_t j = 0; j < s->count; j++) {
        const double own = problem->diagonal[j] + s->shifts[j];
        s->scales[j] = jacobi && own > 0 ? own : unit;
    }
    conjugate_gradients_begin(s, -problem->weight, d->run.it.residual);
    d->first_size = s->size;
    return d;
}

/* Once the residual is rounding, a further step would blow it up along a null space. */
static cdlab_progress advance(void *state, const cdlab_goal *goal, cdlab_cost *cost)
{
    conjugate_descent *d = state;
    linear_system *s = &d->system;
    iterate *it = &d->run.it;
    for (; cdlab_short_of(goal, cost); cost->steps++) {
        if (conjugate_gradients_step(s) == 0 || s->size <= SOLVED * d->first_size)
            return CDLAB_STUCK;
        vector_add(it->reader->kernels, s->count, s->alpha, s->search, it->x);
        vector_add(it->reader->kernels, it->f->rows.count, s->alpha, s->a_search, it->ax);
        cost->columns = d->run.updates = s->columns;
    }
    return CDLAB_MOVING;
}

static const cdlab_parameter parameters[] = {
    {"precondition", CDLAB_FLAG, "false", "by the Hessian's diagonal"},
    PERTURBATION_PARAMETER("0"),
    {0}};

const cdlab_method cg_methods[] = {{"cg", "CG", "conjugate gradients, for a quadratic objective",
                                    EVERY_CONVEX_KIND, parameters, .accepts = outline_is_quadratic,
                                    .create = create, advance, CONVEX_RUN},
                                   {0}};
