/* A model's penalty, on one block or on whole vectors. None of it includes the ridge term, and on
 * a smooth model all of it is that of the zero function. `work` holds two values for each
 * coordinate of the widest piece. */
#ifndef CDLAB_MODEL_PENALTY_H
#define CDLAB_MODEL_PENALTY_H

#include "model/model.h"

/* These two give the model this penalty, and the second also its ridge. `numbers` must outlive it.
 * The caller asks the pool whether the first worked. */
void penalty_set_groups(model *f, cdlab_pool *pool, const cdlab_penalty *penalty,
                        const cdlab_values *settings);
void penalty_set_weights(model *f, const cdlab_penalty *penalty, const double *numbers);
/* The number of the parameter with this name; 0 if there is none. */
double penalty_weight(const cdlab_penalty *penalty, const double *numbers, const char *name);

/* What the penalty sees of a group or of consecutive coordinates: nothing of an intercept. */
static inline cdlab_block penalty_part(const model *f, block b)
{
    const size_t left = f->penalty ? f->penalised.count - b.first : 0;
    return (cdlab_block){b.first, b.count < left ? b.count : left, f->penalised.numbers,
                         f->penalised.settings};
}

/* These three take vectors with the block's entries alone. */
static inline void penalty_prox_block(const model *f, block b, const double *steps, double *x)
{
    const cdlab_block part = penalty_part(f, b);
    if (part.count > 0)
        f->penalty->prox(&part, steps, x);
}
double penalty_value_block(const model *f, block b, const double *x);
/* Needs penalty_has_faces. */
void penalty_faces_block(const model *f, block b, const double *x, cdlab_face *faces);

static inline bool penalty_has_faces(const model *f)
{
    return !f->penalty || f->penalty->faces;
}

double penalty_value(const model *f, const double *x, double *work);
/* With no `steps`, projects x on the points where the penalty is finite. */
void penalty_prox(const model *f, const double *steps, double *x, double *work);
/* Both are infinite if the penalty lacks the function. */
double penalty_dual_norm(const model *f, const double *v, double *work);
double penalty_conjugate(const model *f, const double *v, double *work);

#endif
