/* What can be told of a convex problem from its settings, before it is built. */
#ifndef CDLAB_PROBLEMS_OUTLINE_H
#define CDLAB_PROBLEMS_OUTLINE_H

#include "model/model.h"

#define EVERY_CONVEX_KIND (CDLAB_CONVEX | CDLAB_COMPOSITE)

enum { WIDEST_GRAM = 10000 }; /* 800 MB */

/* A problem of any convex kind, as the composite one that it is short for. */
typedef struct {
    const cdlab_loss *loss;       /* NULL if the problem is not convex */
    const cdlab_penalty *penalty; /* may be NULL */
    const cdlab_values *loss_settings, *penalty_settings;
    double weight; /* of a row's loss; 0 for the mean */
} composite_terms;

composite_terms outline_terms(const cdlab_outline *problem);
cdlab_outline outline_of(const cdlab_problem *problem);

loss_form outline_loss_form(const cdlab_outline *problem);
bool outline_is_grouped(const cdlab_outline *problem);
size_t outline_coordinates(const cdlab_outline *problem);
bool outline_has_ridge(const cdlab_outline *problem);
bool outline_has_penalty(const cdlab_outline *problem); /* beside the ridge */
/* The blocks that model_blocks will give. */
partition outline_blocks(cdlab_pool *pool, const cdlab_outline *problem, size_t size);

/* The `accepts` of a method that needs the loss's gradient; of one that needs the objective's; and
 * of one that needs a constant Hessian too. */
bool outline_has_gradient(const cdlab_outline *problem, const cdlab_values *settings,
                          cdlab_error *error);
bool outline_is_smooth(const cdlab_outline *problem, const cdlab_values *settings,
                       cdlab_error *error);
bool outline_is_quadratic(const cdlab_outline *problem, const cdlab_values *settings,
                          cdlab_error *error);
/* Refuses data whose A'A is too large to form. */
bool outline_gram_fits(const cdlab_outline *problem, cdlab_error *error);

#endif
