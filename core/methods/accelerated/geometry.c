#include "methods/accelerated/geometry.h"
#include "linalg/matrix.h"
#include "linalg/spectrum.h"
#include "problems/hessian.h"

#include <float.h>
#include <math.h>

enum { WIDEST_EXACT_MU = 5000 }; /* LAPACK takes some seconds there */

static bool exact_mu_accepts(const cdlab_outline *problem, cdlab_error *error)
{
    if (problem->kind == CDLAB_LOGISTIC)
        return cdlab_get_number(problem->settings, "ridge") > 0 ||
               cdlab_fail(error, CDLAB_BAD_INPUT,
                          "mu: without a ridge the logistic loss is not strongly convex, so there "
                          "is no exact value; give a number");
    return problem->shape.columns <= WIDEST_EXACT_MU ||
           cdlab_fail(error, CDLAB_BAD_INPUT,
                      "mu: the exact value is limited to %d coordinates, and the problem has %zu; "
                      "give a number",
                      WIDEST_EXACT_MU, problem->shape.columns);
}

/* The Hessian leaves the lasso out, so that is no obstacle. */
static bool hessian_accepts(const cdlab_outline *problem, cdlab_error *error)
{
    const cdlab_outline smooth = {problem->kind, NULL, problem->shape};
    if (problem->kind == CDLAB_LOGISTIC)
        return cdlab_fail(error, CDLAB_BAD_INPUT, "the logistic loss has no constant Hessian");
    return quadratic_form_accepts(&smooth, error);
}

bool geometry_accepts(const cdlab_outline *problem, const cdlab_values *settings,
                      cdlab_error *error)
{
    if (cdlab_text_is(settings, "mu", "exact") && !exact_mu_accepts(problem, error))
        return false;
    if (cdlab_text_is(settings, "keeps", "margins") && problem->kind == CDLAB_QUADRATIC)
        return cdlab_fail(error, CDLAB_BAD_INPUT, "keeps: a quadratic problem has no margins");
    return !cdlab_text_is(settings, "keeps", "gradient") || hessian_accepts(problem, error) ||
           cdlab_blame(error, "keeps");
}

/* A column of A'A has an entry for each coordinate. That is always less than the whole of A that a
 * greedy rule would read, but a random rule reads just one column of A. */
static bool keeps_gradient(const cdlab_setup *setup, momentum_rule rule)
{
    const cdlab_problem *problem = setup->problem;
    const cdlab_outline outline = {problem->kind, problem->settings, matrix_shape(problem->matrix)};
    const double n = (double)problem->coordinates;
    cdlab_error ignored;
    if (!cdlab_text_is(setup->settings, "keeps", "auto"))
        return cdlab_text_is(setup->settings, "keeps", "gradient");
    if (problem->kind == CDLAB_QUADRATIC)
        return true;
    return hessian_accepts(&outline, &ignored) &&
           (rule != PICK_RANDOM || n * n <= outline.shape.nonzeros);
}

/* The least positive eigenvalue of L^(-1/2) H L^(-1/2), whose diagonal is 1 or 0. */
static bool least_curvature(cdlab_pool *scratch, const cdlab_problem *problem, geometry *space,
                            cdlab_error *error)
{
    const size_t n = problem->coordinates;
    quadratic_form form;
    if (!quadratic_form_of(scratch, problem, &form, error))
        return false;
    double *scaled = matrix_to_dense(scratch, form.hessian);
    if (!cdlab_pool_ok(scratch, error))
        return false;
    for (size_t j = 0; j < n; j++)
        for (size_t i = j; i < n; i++)
            scaled[i + j * n] *= sqrt(space->inverse[i]) * sqrt(space->inverse[j]);
    eigenpairs pairs;
    if (!spectrum_dense(scratch, n, scaled, &(spectrum_request){.count = n}, &pairs, error))
        return false;
    const double rounding = 8 * (double)n * DBL_EPSILON * pairs.values[n - 1];
    space->mu = 1;
    for (size_t k = 0; k < n; k++)
        if (pairs.values[k] > rounding)
            space->mu = fmin(space->mu, pairs.values[k]);
    return true;
}

static bool find_exact_mu(const cdlab_problem *problem, geometry *space, cdlab_error *error)
{
    if (problem->kind == CDLAB_LOGISTIC) { /* far out the loss is flat, and the ridge is all */
        space->mu = 1;
        for (size_t j = 0; j < problem->coordinates; j++)
            space->mu = fmin(space->mu, 2 * problem->ridge * space->inverse[j]);
        return true;
    }
    cdlab_pool *scratch = cdlab_pool_create();
    const bool ok = least_curvature(scratch, problem, space, error);
    cdlab_pool_destroy(scratch);
    return ok;
}

static geometry *measure_coordinates(const cdlab_setup *setup)
{
    const cdlab_problem *problem = setup->problem;
    const size_t n = problem->coordinates;
    geometry *space = cdlab_take(setup->pool, 1, sizeof *space);
    double *lipschitz = cdlab_vector(setup->pool, layout_padded(n));
    double *inverse = cdlab_vector(setup->pool, layout_padded(n));
    size_t *active = cdlab_take(setup->pool, n, sizeof *active), p = 0;
    if (!space || !lipschitz || !inverse || !active)
        return NULL;
    const bool keep = cdlab_text_is(setup->settings, "zero_columns", "keep");
    for (size_t j = 0; j < n; j++) {
        lipschitz[j] = problem->diagonal[j] + 2 * problem->ridge;
        /* Any constant suits an empty column, and with this one a lasso clears it in a step. */
        if (lipschitz[j] == 0 && problem->start[j] != 0)
            lipschitz[j] = problem->lasso / fabs(problem->start[j]);
        inverse[j] = lipschitz[j] >= DBL_MIN ? 1 / lipschitz[j] : 0;
        if (keep || inverse[j] > 0)
            active[p++] = j;
    }
    *space =
        (geometry){.lipschitz = lipschitz, .inverse = inverse, .active = active, .p = p ? p : 1};
    return space;
}

static bool choose_matrix(const cdlab_setup *setup, geometry *space, cdlab_error *error)
{
    if (!keeps_gradient(setup, space->rule)) {
        space->matrix = layout_narrowed(setup->pool, setup->problem->matrix);
        if (space->matrix->storage == CDLAB_SPARSE && space->rule != PICK_RANDOM)
            space->slices = layout_sliced(setup->pool, space->matrix);
        return true;
    }
    quadratic_form form;
    if (!quadratic_form_of(setup->pool, setup->problem, &form, error))
        return false;
    space->matrix = form.hessian;
    space->linear = form.linear;
    return true;
}

const void *geometry_prepare(const cdlab_setup *setup, const void *variant, cdlab_error *error)
{
    const cdlab_problem *problem = setup->problem;
    geometry *space = measure_coordinates(setup);
    if (!cdlab_pool_ok(setup->pool, error) || !space)
        return NULL;
    space->rule = *(const momentum_rule *)variant;
    if (!choose_matrix(setup, space, error))
        return NULL;
    if (!cdlab_text_is(setup->settings, "mu", "exact"))
        space->mu = fmax(cdlab_get_number(setup->settings, "mu"), 0);
    else if (!find_exact_mu(problem, space, error))
        return NULL;
    return space;
}

double geometry_distance(const geometry *space, const double *u, const double *v)
{
    double sum = 0;
    for (size_t k = 0; k < space->p; k++) {
        const size_t j = space->active[k];
        sum += space->lipschitz[j] * (u[j] - v[j]) * (u[j] - v[j]);
    }
    return sum;
}
