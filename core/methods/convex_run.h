/* The first member of the state of a method on a convex problem, so that all of them can share
 * `point` and `measure`. */
#ifndef CDLAB_METHODS_CONVEX_RUN_H
#define CDLAB_METHODS_CONVEX_RUN_H

#include "problems/measures.h"
#include "problems/outline.h"

typedef struct {
    iterate it;
    int64_t updates; /* of single coordinates */
    int64_t skipped; /* those that a bound settled, with no need to read the column */

    const cdlab_problem *problem;
    cdlab_reader *reader; /* these two measure an iterate of the Gram form */
    double *work;
    struct dual_run *dual; /* NULL unless the iterate is on the dual */
} convex_run;

/* clang-format off */
#define PERTURBATION_PARAMETER(fallback)                                                           \
    {"perturbation", CDLAB_NUMBER, fallback,                                                       \
     "sigma: minimises f + sigma |x|^2 / 2, while the error remains that of f", 0, 1e100}
/* clang-format on */

/* A state of `size` bytes, or NULL if memory runs out. Its iterate is on `form`, which is the
 * problem's model or a form of it, and follows the settings `perturbation` and `initial`. */
void *convex_run_create(const cdlab_setup *setup, const model *form, size_t size);
const double *convex_run_point(void *state);
void convex_run_measure(void *state, double *values);
extern const char *const convex_run_measures[];

#define CONVEX_RUN                                                                                 \
    .point = convex_run_point, .measure = convex_run_measure, .measures = convex_run_measures

#endif
