#include "methods/coordinate/strong_convexity.h"
#include "linalg/eigen/spectrum.h"

enum { WIDEST_EXACT_MU = 5000 }; /* LAPACK takes some seconds there */

static bool is_narrow(size_t coordinates, cdlab_error *error)
{
    return coordinates <= WIDEST_EXACT_MU ||
           cdlab_fail(error, CDLAB_BAD_INPUT,
                      "mu: the exact value is limited to %d coordinates, and the problem has %zu; "
                      "give a number",
                      WIDEST_EXACT_MU, coordinates);
}

bool strong_convexity_accepts(const cdlab_outline *problem, const cdlab_values *settings,
                              cdlab_error *error)
{
    if (!cdlab_text_is(settings, "mu", "exact"))
        return true;
    if (cdlab_get_flag(settings, "dual"))
        return outline_has_ridge(problem) || is_narrow(problem->shape.rows, error);
    if (outline_loss_form(problem) == LOSS_OF_ROWS)
        return (outline_has_ridge(problem) && !cdlab_get_flag(problem->settings, "intercept")) ||
               cdlab_fail(error, CDLAB_BAD_INPUT,
                          "mu: without a ridge on every coordinate the %s loss is not strongly "
                          "convex, so there is no exact value; give a number",
                          outline_terms(problem).loss->name);
    return is_narrow(problem->shape.columns, error);
}

/* The least positive eigenvalue of S H S, for S = Diag(scales). A penalty can push x along the null
 * space, so with one a zero eigenvalue counts. */
static bool least_curvature(cdlab_pool *scratch, const model *f, const double *scales, double *mu,
                            cdlab_error *error)
{
    const size_t n = f->coordinates;
    const model *gram = gram_model(scratch, f, error);
    double *scaled = gram ? matrix_to_dense(scratch, gram->matrix) : NULL;
    if (!cdlab_pool_ok(scratch, error) || !scaled)
        return false;
    for (size_t j = 0; j < n; j++)
        for (size_t i = 0; i < n; i++)
            scaled[i + j * n] *= scales[i] * scales[j];
    eigenpairs pairs;
    if (!spectrum_dense(scratch, n, scaled, &(spectrum_request){.count = n}, &pairs, error))
        return false;
    const double rounding = 8 * (double)n * DBL_EPSILON * pairs.values[n - 1];
    *mu = 1;
    for (size_t k = n; k-- > 0;)
        if (pairs.values[k] > rounding || (f->penalty && !f->linear))
            *mu = pairs.values[k] > rounding ? pairs.values[k] : 0;
    return true;
}

/* Where the loss is flat far out, or a dual is too wide, only the ridge is sure. */
bool strong_convexity(const model *f, const partition *blocks, const double *norm, double *mu,
                      cdlab_error *error)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    double *scales = cdlab_vector(scratch, f->coordinates), heaviest = 0;
    for (size_t index = 0; scales && index < blocks->count; index++) {
        const block b = partition_block(blocks, index);
        heaviest = fmax(heaviest, norm[index]);
        for (size_t k = 0; k < b.count; k++)
            scales[block_member(b, k)] = sqrt(step_for(norm[index]));
    }
    *mu = f->intercept ? 0 : 2 * f->ridge * step_for(heaviest);
    const bool by_ridge = f->loss.form == LOSS_OF_ROWS || f->penalised.count > WIDEST_EXACT_MU;
    return cdlab_pool_ok(scratch, error) && scales &&
           (by_ridge || least_curvature(scratch, f, scales, mu, error));
}

static bool analyse(const cdlab_problem *problem, cdlab_pool *scratch, cdlab_values *facts,
                    cdlab_error *error)
{
    (void)scratch;
    const model *f = model_of(problem);
    const partition whole = partition_evenly(f->coordinates, f->coordinates);
    double mu;
    if (!strong_convexity(f, &whole, &(double){1}, &mu, error))
        return false;
    cdlab_set_number(facts, "strong_convexity", mu);
    cdlab_set_flag(facts, "nonsmooth", f->penalty || f->loss.has_kink);
    return true;
}

const cdlab_analysis strong_convexity_analysis = {
    "strong-convexity", "mu of the smooth part in the 2-norm, and whether there is another part",
    EVERY_CONVEX_KIND, analyse};

const char convexity_facts[] = "strong_convexity|nonsmooth";
