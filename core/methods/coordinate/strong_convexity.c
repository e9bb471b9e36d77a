#include "methods/coordinate/strong_convexity.h"
#include "linalg/eigen/spectrum.h"

enum { WIDEST_EXACT_MU = 5000 }; /* LAPACK takes some seconds there */

bool strong_convexity_accepts(const cdlab_outline *problem, const cdlab_values *settings,
                              cdlab_error *error)
{
    if (!cdlab_text_is(settings, "mu", "exact"))
        return true;
    if (outline_loss_form(problem) == LOSS_OF_ROWS)
        return (outline_has_ridge(problem) && !cdlab_get_flag(problem->settings, "intercept")) ||
               cdlab_fail(error, CDLAB_BAD_INPUT,
                          "mu: without a ridge on every coordinate the %s loss is not strongly "
                          "convex, so there is no exact value; give a number",
                          outline_terms(problem).loss->name);
    return problem->shape.columns <= WIDEST_EXACT_MU ||
           cdlab_fail(error, CDLAB_BAD_INPUT,
                      "mu: the exact value is limited to %d coordinates, and the problem has %zu; "
                      "give a number",
                      WIDEST_EXACT_MU, problem->shape.columns);
}

/* The least positive eigenvalue of L^(-1/2) H L^(-1/2). A penalty can push x along the null space,
 * so with one a zero eigenvalue counts. */
static bool least_curvature(cdlab_pool *scratch, const cdlab_problem *problem, const double *steps,
                            double *mu, cdlab_error *error)
{
    const size_t n = problem->coordinates;
    const model *gram = gram_model(scratch, model_of(problem), error);
    double *scaled = gram ? matrix_to_dense(scratch, gram->matrix) : NULL;
    if (!cdlab_pool_ok(scratch, error) || !scaled)
        return false;
    for (size_t j = 0; j < n; j++)
        for (size_t i = 0; i < n; i++)
            scaled[i + j * n] *= sqrt(steps[i]) * sqrt(steps[j]);
    eigenpairs pairs;
    if (!spectrum_dense(scratch, n, scaled, &(spectrum_request){.count = n}, &pairs, error))
        return false;
    const double rounding = 8 * (double)n * DBL_EPSILON * pairs.values[n - 1];
    for (size_t k = 0; k < n; k++)
        if (pairs.values[k] > rounding || model_of(problem)->penalty)
            *mu = fmin(*mu, pairs.values[k] > rounding ? pairs.values[k] : 0);
    return true;
}

bool strong_convexity(const cdlab_problem *problem, const cdlab_values *settings,
                      const step_sizes *sizes, double *mu, cdlab_error *error)
{
    const bool exact = cdlab_text_is(settings, "mu", "exact");
    const bool flat_far_out = model_of(problem)->loss.form == LOSS_OF_ROWS;
    *mu = exact ? 1 : cdlab_get_number(settings, "mu");
    for (size_t j = 0; exact && flat_far_out && j < problem->coordinates; j++)
        *mu = fmin(*mu, 2 * problem->ridge * sizes->steps[j]);
    if (!exact || flat_far_out)
        return true;
    cdlab_pool *scratch = cdlab_pool_create();
    const bool ok = least_curvature(scratch, problem, sizes->steps, mu, error);
    cdlab_pool_destroy(scratch);
    return ok;
}
