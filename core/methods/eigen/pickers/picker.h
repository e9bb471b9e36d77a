/* The pick rules of the eigenvalue methods.
 *
 * A picker also applies the moves, because that is where it learns what it needs for its next pick:
 * the scanning picker in the same pass that updates z, the tree picker on the paths above the rows
 * that a column touches. Both make the picks that the rule defines; only their cost differs. */
#ifndef CDLAB_METHODS_EIGEN_PICKERS_PICKER_H
#define CDLAB_METHODS_EIGEN_PICKERS_PICKER_H

#include "base/pool.h"
#include "linalg/kernels/isa.h"

#include <math.h>

typedef struct {
    size_t n;
    const double *diagonal;
    cdlab_reader *reader;
    double *x, *z; /* z = A x */
    double nu, xz; /* x'x and x'z */
} eigen_iterate;

typedef enum {
    SCORE_GRADIENT, /* |nu x_j - z_j| */
    SCORE_RESIDUAL, /* |rho x_j - z_j| with rho = xz / nu, for the coordinate power method */
    SCORE_GAIN,     /* the fall in f from an exact line search on j */
    SCORE_LIPSCHITZ /* |nu x_j - z_j| / sqrt(nu - A_jj), with a constant nu > A_jj */
} eigen_score;

typedef struct {
    eigen_score score;
    double power; /* draws are in proportion to score^power > 0; INFINITY takes the largest */
    size_t count; /* coordinates an iteration */
    bool replace; /* draws may repeat. Otherwise they are distinct; if infinite, the top `count` */
    const cdlab_pick *order; /* for ordered_picker, instead of the score and the power */
} eigen_rule;

/* size^power, without a call for the usual powers. */
static inline double raised(double size, double power)
{
    return power == 1 ? size : power == 2 ? size * size : pow(size, power);
}

typedef struct {
    /* The state lives in `pool`; NULL if memory runs out. `iterate` and `random` outlive it. */
    void *(*create)(cdlab_pool *pool, eigen_iterate *iterate, const eigen_rule *rule,
                    cdlab_random *random);
    /* Writes up to rule->count coordinates and returns how many: 0 if every score is 0 or NaN.
     * A tie for the largest goes to the lowest index. */
    size_t (*pick)(void *state, size_t *chosen);
    /* For each of these distinct coordinates, x_j += step and z += step A_j. The caller has already
     * given nu and xz the values that they have after the move. */
    void (*move)(void *state, size_t count, const size_t *chosen, const double *steps);
    /* Optional. The caller has rewritten x, z, nu or xz at will, for instance to rescale them. */
    void (*restart)(void *state);
} eigen_picker;

extern const eigen_picker scanning_picker; /* O(n) a pick: for dense matrices */
/* Sublinear, for sparse and matrix-free ones: the largest scores, and draws. */
ISA_DECLARE(eigen_picker, cone_tree_picker)
extern const eigen_picker rejection_picker;
extern const eigen_picker ordered_picker;
/* It ignores the rule, and takes one coordinate an iteration. */
extern const eigen_picker neighbour_picker;

static inline const eigen_picker *tree_picker(double power)
{
    return isinf(power) ? cone_tree_picker(isa_chosen()) : &rejection_picker;
}

#endif
