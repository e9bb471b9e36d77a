/* A problem's penalty, on one block or on whole vectors. None of it includes the ridge term, and on
 * a smooth problem all of it is that of the zero function. `room` holds two values for each
 * coordinate of the widest piece. */
#ifndef CDLAB_MODEL_PENALTY_H
#define CDLAB_MODEL_PENALTY_H

#include "model/objective.h"

/* Gives the objective this penalty, whose `numbers` must outlive it, and the problem its ridge. */
bool penalty_attach(cdlab_pool *pool, cdlab_problem *problem, objective *f,
                    const cdlab_penalty *penalty, const cdlab_values *settings,
                    const double *numbers, cdlab_error *error);

/* What the penalty sees of a group or of consecutive coordinates: nothing of an intercept. */
static inline cdlab_block penalty_part(const objective *f, block b)
{
    const size_t left = f->penalty ? f->penalised.count - b.first : 0;
    return (cdlab_block){b.first, b.count < left ? b.count : left, f->penalised.numbers,
                         f->penalised.settings};
}

/* These three take vectors with the block's entries alone. */
static inline void penalty_prox_block(const objective *f, block b, const double *steps, double *x)
{
    const cdlab_block part = penalty_part(f, b);
    if (part.count > 0)
        f->penalty->prox(&part, steps, x);
}
double penalty_value_block(const objective *f, block b, const double *x);
/* Needs penalty_has_faces. */
void penalty_faces_block(const objective *f, block b, const double *x, cdlab_face *faces);

static inline bool penalty_has_faces(const objective *f)
{
    return !f->penalty || f->penalty->faces;
}

double penalty_value(const objective *f, const double *x, double *room);
/* With no `steps`, projects x on the points where the penalty is finite. */
void penalty_prox(const objective *f, const double *steps, double *x, double *room);
/* Both are infinite if the penalty lacks the function. */
double penalty_dual_norm(const objective *f, const double *v, double *room);
double penalty_conjugate(const objective *f, const double *v, double *room);

#endif
