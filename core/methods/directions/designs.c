#include "methods/directions/designs.h"
#include "base/values.h"

static bool make_cyclic(const cdlab_setup *setup, descent_scheme *scheme, cdlab_error *error)
{
    scheme->axes = scheme->n;
    scheme->picks =
        (pick_plan){&cyclic_pick, {scheme->n, NULL, setup->settings, setup->problem, setup->pool}};
    return directions_finish(setup->pool, scheme, error) && pick_prepare(&scheme->picks, error);
}

/* ---- Independent picks --------------------------------------------------------------------- */

static double product_squares(const direction_reader *r, size_t j)
{
    const cdlab_column product = direction_times_a(r, j);
    double squares = 0;
    for (size_t k = 0; k < product.count; k++)
        squares += column_value(&product, k) * column_value(&product, k);
    return squares;
}

/* NULL if memory runs out. */
static double *weights_of(const cdlab_setup *setup, const descent_scheme *scheme)
{
    const bool listed = cdlab_get_length(setup->settings, "probabilities") > 0;
    const bool diagonal = cdlab_text_is(setup->settings, "probabilities", "diagonal");
    const bool row_norm = cdlab_text_is(setup->settings, "probabilities", "row-norm");
    const direction_reader r = directions_open(setup->pool, scheme);
    double *weights = r.matrix && r.a_vectors ? cdlab_vector(setup->pool, scheme->count) : NULL;
    for (size_t j = 0; weights && j < scheme->count; j++)
        weights[j] = listed     ? cdlab_get_item(setup->settings, "probabilities", j)
                     : diagonal ? fmax(scheme->directions[j].curvature, 0)
                     : row_norm ? product_squares(&r, j)
                                : 1;
    return weights;
}

/* With xi = 1/tau + (1 - 1/tau) lambda_max(W), a step shrinks the expected error by at least the
 * share omega (2 - omega xi) lambda_min(W), which is largest at omega = 1 / xi. */
static bool finish_independent(const cdlab_setup *setup, descent_scheme *scheme, cdlab_error *error)
{
    const double tau = (double)scheme->tau, given = cdlab_get_number(setup->settings, "omega");
    rate_spectrum w;
    if (!directions_finish(setup->pool, scheme, error) ||
        !directions_weigh(setup->pool, scheme, weights_of(setup, scheme), error))
        return false;
    if (scheme->spectral) /* iSSD, to which that bound does not apply */
        return inexact_eigenvalues(setup, scheme, error);
    if (!theory_spectrum(setup, scheme, tau > 1 && isnan(given), &w, error))
        return false;
    const double xi = tau > 1 ? 1 / tau + (1 - 1 / tau) * w.most : 1;
    scheme->omega = isnan(given) ? 1 / xi : given;
    const double share = scheme->omega * (2 - scheme->omega * xi) * w.least;
    if (share > 0)
        cdlab_set_number(setup->facts, "complexity", 1 / share);
    return true;
}

static bool make_spectral(const cdlab_setup *setup, descent_scheme *scheme, cdlab_error *error)
{
    const double epsilon = cdlab_get_number(setup->settings, "epsilon");
    scheme->spectral = !isnan(epsilon);
    return basis_eigenvectors(setup, scheme, scheme->n, scheme->n, false, error) &&
           (!scheme->spectral || inexact_eigenvectors(setup, scheme, epsilon, error)) &&
           finish_independent(setup, scheme, error);
}

static bool make_conjugate(const cdlab_setup *setup, descent_scheme *scheme, cdlab_error *error)
{
    const bool inexact = !isnan(cdlab_get_number(setup->settings, "overlap"));
    return basis_conjugate(setup, scheme, inexact, error) &&
           finish_independent(setup, scheme, error) &&
           (!inexact || inexact_report_assembly(setup, scheme, error));
}

static void copy_listed(const cdlab_setup *setup, descent_scheme *scheme, const json_t *listed)
{
    const size_t n = scheme->n, count = json_array_size(listed);
    double *vectors = matrix_create_dense(setup->pool, n, count, &scheme->vectors);
    for (size_t j = 0; vectors && j < count; j++)
        for (size_t i = 0; i < n; i++)
            vectors[i + j * n] = value_as_number(json_array_get(json_array_get(listed, j), i));
}

static bool make_general(const cdlab_setup *setup, descent_scheme *scheme, cdlab_error *error)
{
    const cdlab_values *settings = setup->settings;
    if (cdlab_text_is(settings, "directions", "eigenvectors"))
        return make_spectral(setup, scheme, error);
    if (cdlab_text_is(settings, "directions", "conjugate"))
        return make_conjugate(setup, scheme, error);
    if (cdlab_get_length(settings, "directions"))
        copy_listed(setup, scheme, json_object_get(settings, "directions"));
    else
        scheme->axes = scheme->n;
    const size_t k = design_is_enriched(settings) ? design_eigenvectors(settings, scheme->n) : 0;
    const bool largest = cdlab_text_is(settings, "directions", "largest");
    return (k == 0 || basis_eigenvectors(setup, scheme, k, k, largest, error)) &&
           finish_independent(setup, scheme, error);
}

/* SSCD weighs coordinate i by A_ii and the eigenvector u_i by l_(k+1) - l_i. The weights sum to
 * C_k, and W has the eigenvalues max(l_i, l_(k+1)) / C_k, so xi = F_k / C_k with
 * F_k = C_k / tau + (1 - 1/tau) l_n. */
static bool make_spectral_coordinate(const cdlab_setup *setup, descent_scheme *scheme,
                                     cdlab_error *error)
{
    const size_t n = scheme->n, k = design_eigenvectors(setup->settings, n);
    const double tau = (double)scheme->tau;
    const double *top = tau > 1 ? basis_eigenvectors(setup, scheme, 1, 0, true, error) : NULL;
    if (tau > 1 && !top)
        return false;
    const double *l = basis_eigenvectors(setup, scheme, k + 1, k, false, error);
    double *weights = cdlab_vector(setup->pool, n + k), c = 0;
    scheme->axes = n;
    if (!l || !directions_finish(setup->pool, scheme, error))
        return false;
    for (size_t j = 0; j < n + k; j++) {
        weights[j] = j < n ? scheme->directions[j].curvature : l[k] - l[j - n];
        c += weights[j];
    }
    const double f = top ? c / tau + (1 - 1 / tau) * top[0] : c;
    scheme->omega = f > 0 ? c / f : 1;
    cdlab_set_number(setup->facts, "eigenvectors", (double)k);
    cdlab_set_number(setup->facts, "complexity", l[k] > 0 ? f / l[k] : INFINITY);
    return directions_weigh(setup->pool, scheme, weights, error) &&
           theory_spectrum(setup, scheme, false, &(rate_spectrum){0}, error);
}

const descent_design cyclic_design = {make_cyclic}, general_design = {make_general},
                     spectral_design = {make_spectral}, conjugate_design = {make_conjugate},
                     spectral_coordinate_design = {make_spectral_coordinate};
