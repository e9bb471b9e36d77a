/* The system of Li, Lu and Wang's Section 5: A = diag(stiffness, ..., stiffness, 1) and b = e_n. */
#include "cdlab.h"

static bool shape_stiff(const cdlab_values *settings, cdlab_shape *shape, cdlab_error *error)
{
    (void)error;
    const size_t n = cdlab_get_count(settings, "n");
    *shape = (cdlab_shape){n, n, (double)n, 80 * (double)n};
    return true;
}

static bool build_stiff(const cdlab_values *settings, cdlab_pool *pool, cdlab_source *source,
                        cdlab_error *error)
{
    const size_t n = cdlab_get_count(settings, "n");
    cdlab_builder *builder = cdlab_builder_create(pool, n, n);
    double *labels = cdlab_vector(pool, n), *start = cdlab_vector(pool, n);
    if (!cdlab_pool_ok(pool, error))
        return false;
    cdlab_random random = {cdlab_get_count(settings, "seed")};
    for (size_t j = 0; j < n; j++) {
        cdlab_builder_add(builder, j, j, j + 1 < n ? cdlab_get_number(settings, "stiffness") : 1);
        start[j] = cdlab_random_normal(&random);
    }
    labels[n - 1] = 1;
    source->labels = labels;
    source->start = start;
    return cdlab_builder_finish(builder, &source->matrix, error);
}

static const cdlab_generator stiff_diagonal = {
    "stiff-diagonal",
    "a diagonal system with one soft coordinate, and a normal start",
    CDLAB_ROLE_DATA,
    (const cdlab_parameter[]){{"n", CDLAB_INTEGER, "5000", "rows and columns", 1, 2e9},
                              {"stiffness", CDLAB_NUMBER, "1000",
                               "every diagonal entry but the last, which is 1", 1, 1e9},
                              {"seed", CDLAB_INTEGER, "null", "of the start", 0, 0x1p53},
                              {0}},
    shape_stiff,
    build_stiff};

extern const cdlab_method checked_method;

const cdlab_driver dense_shifted_driver = {
    .name = "dense-shifted",
    .revision = DRIVER_REVISION,
    .generators = (const cdlab_generator *const[]){&stiff_diagonal, NULL},
    .methods = (const cdlab_method *const[]){&checked_method, NULL}};
