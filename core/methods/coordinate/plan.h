/* What the runs of a coordinate method share: its blocks and step sizes, and the
 * form of the problem that it works on. */
#ifndef CDLAB_METHODS_COORDINATE_PLAN_H
#define CDLAB_METHODS_COORDINATE_PLAN_H

#include "methods/dual_run.h"
#include "methods/picks/picks.h"
#include "model/curvature.h"
#include "problems/optimum.h"
#include "problems/outline.h"

typedef struct {
    /* The problem's model or its dual; or, with the same minimisers, the Gram form of that or a
     * copy in floats. */
    const model *form;
    const dual_model *dual; /* NULL if it is the problem's */
    step_sizes sizes;

    /* For whole gradients of sparse data: slices of it, or its transpose where a move changes few
     * entries of the gradient. A sparse symmetric matrix is its own transpose. */
    const sliced_matrix *slices;
    const cdlab_matrix *by_rows;
} coordinate_plan;

typedef enum {
    READS_ONE_COLUMN,        /* in each step, so keeping Ax suits it */
    READS_ONE_WITH_MOMENTUM, /* the same, but a short column of the Hessian is worth forming */
    READS_GRADIENT,          /* all of it, in each step */
    READS_CHANGES            /* the same, but it can follow the entries that a move changes */
} coordinate_reads;

/* clang-format off */
#define KEEPS_PARAMETER(fallback)                                                                  \
    {"keeps", CDLAB_WORD, fallback, "gradient: by columns of the Hessian. margins: Ax",            \
     .words = "auto|gradient|margins"}
/* clang-format on */

/* For a method's `accepts`: checks `keeps`, and that the problem or its dual has a gradient. */
bool coordinate_plan_accepts(const cdlab_outline *problem, const cdlab_values *settings, bool dual,
                             cdlab_error *error);
/* Reads the settings block, perturbation and keeps, where the method has them. */
bool coordinate_plan_make(coordinate_plan *plan, const cdlab_setup *setup, coordinate_reads reads,
                          bool on_dual, cdlab_error *error);
/* A state that begins with a convex_run on the plan's form. NULL if memory runs out. */
void *coordinate_run_create(const cdlab_setup *setup, const coordinate_plan *plan, size_t size);
/* The transpose of sparse data, or a sparse symmetric matrix itself. */
const cdlab_matrix *coordinate_plan_rows(cdlab_pool *pool, const model *f, cdlab_error *error);

#endif
