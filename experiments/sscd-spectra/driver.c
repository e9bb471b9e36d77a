/* Kovalev, Gorbunov, Gasanov and Richtarik, "Stochastic Spectral and Conjugate Descent Methods":
 * the matrix on which importance sampling fails (Theorem 5). The library makes all the others. */
#include "cdlab.h"

static const cdlab_parameter parameters[] = {
    {"n", CDLAB_INTEGER, NULL, "the size", 2, 1e9},
    {"heavy", CDLAB_NUMBER, NULL, "the first diagonal entry", 1, 1e100},
    {0}};

static bool shape(const cdlab_values *settings, cdlab_shape *result, cdlab_error *error)
{
    (void)error;
    const size_t n = cdlab_get_count(settings, "n");
    *result = (cdlab_shape){n, n, (double)n, 64.0 * (double)n};
    return true;
}

static bool build(const cdlab_values *settings, cdlab_pool *pool, cdlab_source *source,
                  cdlab_error *error)
{
    const size_t n = cdlab_get_count(settings, "n");
    cdlab_builder *builder = cdlab_builder_create(pool, n, n);
    for (size_t i = 0; i < n; i++)
        cdlab_builder_add(builder, i, i, i == 0 ? cdlab_get_number(settings, "heavy") : 1);
    return cdlab_builder_finish(builder, &source->matrix, error);
}

static const cdlab_generator one_heavy = {
    "one-heavy", "Diag(heavy, 1, ..., 1)", CDLAB_ROLE_MATRIX, parameters, shape, build};

static const cdlab_generator *const generators[] = {&one_heavy, NULL};

const cdlab_driver sscd_spectra_driver = {
    .name = "sscd-spectra", .revision = DRIVER_REVISION, .generators = generators};
