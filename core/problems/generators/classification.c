#include "base/parameters.h"
#include "linalg/matrix.h"
#include "problems/generators/generators.h"

#include <float.h>

bool shape_by_density(const cdlab_values *settings, cdlab_shape *shape, cdlab_error *error)
{
    (void)error;
    const size_t rows = cdlab_get_count(settings, "rows");
    const size_t columns = cdlab_get_count(settings, "columns");
    const double density = cdlab_get_number(settings, "density");
    const double nonzeros = density * (double)rows * (double)columns;
    const double entry_bytes = density < 1 ? 48 : 8; /* the builder's lists grow by doubling */
    *shape = (cdlab_shape){rows, columns, nonzeros,
                           entry_bytes * nonzeros + 24 * ((double)rows + (double)columns)};
    return true;
}

static double draw_entry(entry_law *law)
{
    const double deviation = law->spread > 0 ? law->spread * cdlab_random_normal(&law->random) : 0;
    return (float)(law->mean + deviation);
}

/* Each column's share of filled rows: min(1, c (j + 1)^-skew), with c such that they average to
 * `density`. What a full column cannot hold is shared among those after it. */
static void share_out(double density, double skew, size_t columns, double *shares)
{
    double tail = 0, wanted = density * (double)columns;
    for (size_t j = columns; j-- > 0;) {
        const double popularity = pow((double)j + 1, -skew);
        tail += popularity;
        shares[j] = popularity / tail;
    }
    for (size_t j = 0; j < columns; j++) {
        shares[j] = fmin(1, wanted * shares[j]);
        wanted -= shares[j];
    }
}

/* The gaps between the filled rows of a column are geometric. */
static void fill_column(cdlab_builder *builder, size_t rows, size_t j, double share, entry_law *law)
{
    for (size_t i = 0; share > 0; i++) {
        const double gap = floor(log(cdlab_random_uniform(&law->random)) / log1p(-share));
        if (gap >= (double)(rows - i))
            return;
        i += (size_t)gap;
        cdlab_builder_add(builder, i, j, draw_entry(law));
    }
}

bool matrix_by_density(const cdlab_values *settings, entry_law *law, cdlab_pool *pool,
                       cdlab_matrix *matrix, cdlab_error *error)
{
    const size_t rows = cdlab_get_count(settings, "rows");
    const size_t columns = cdlab_get_count(settings, "columns");
    const double density = cdlab_get_number(settings, "density");
    if (density == 1) {
        double *entries = matrix_create_dense(pool, rows, columns, matrix);
        for (size_t k = 0; entries && k < rows * columns; k++)
            entries[k] = draw_entry(law);
        return cdlab_pool_ok(pool, error);
    }
    double *shares = cdlab_vector(pool, columns);
    cdlab_builder *builder = cdlab_builder_create(pool, rows, columns);
    if (!cdlab_pool_ok(pool, error))
        return false;
    const double skew = cdlab_get_number(settings, "skew");
    if (!isnan(skew))
        share_out(density, skew, columns, shares);
    for (size_t j = 0; j < columns; j++)
        fill_column(builder, rows, j, isnan(skew) ? density : shares[j], law);
    return cdlab_builder_finish(builder, matrix, error);
}

/* Replaces each margin by a label, after giving them the mean `bias` and the deviation `signal`. */
static void draw_labels(double *margins, size_t rows, double signal, double bias,
                        cdlab_random *random)
{
    double mean = 0, variance = 0;
    for (size_t i = 0; i < rows; i++)
        mean += margins[i] / (double)rows;
    for (size_t i = 0; i < rows; i++)
        variance += (margins[i] - mean) * (margins[i] - mean) / (double)rows;
    const double stretch = variance > 0 ? signal / sqrt(variance) : 0;
    for (size_t i = 0; i < rows; i++) {
        const double chance = 1 / (1 + exp(stretch * (mean - margins[i]) - bias));
        margins[i] = cdlab_random_uniform(random) < chance ? 1 : -1;
    }
}

static bool build(const cdlab_values *settings, cdlab_pool *pool, cdlab_source *source,
                  cdlab_error *error)
{
    entry_law law = {cdlab_get_number(settings, "mean"),
                     cdlab_get_number(settings, "spread"),
                     {cdlab_get_count(settings, "seed")}};
    if (!matrix_by_density(settings, &law, pool, &source->matrix, error))
        return false;
    const cdlab_matrix *a = &source->matrix;
    double *truth = cdlab_vector(pool, a->columns), *labels = cdlab_vector(pool, a->rows);
    cdlab_reader *reader = cdlab_reader_create(pool, a);
    if (!cdlab_pool_ok(pool, error))
        return false;
    for (size_t j = 0; j < a->columns; j++)
        truth[j] = cdlab_random_normal(&law.random);
    cdlab_multiply(reader, truth, labels);
    draw_labels(labels, a->rows, cdlab_get_number(settings, "signal"),
                setting_or(settings, "bias", 0), &law.random);
    source->labels = labels;
    return true;
}

static const cdlab_parameter parameters[] = {
    {"rows", CDLAB_INTEGER, NULL, "samples", 1, MATRIX_LARGEST_SIDE},
    {"columns", CDLAB_INTEGER, NULL, "features", 1, MATRIX_LARGEST_SIDE},
    {"density", CDLAB_NUMBER, "1", "the share of entries filled; below 1 it is sparse", DBL_MIN, 1},
    {"skew", CDLAB_NUMBER, "0", "sparse: feature j occurs in proportion to j^-skew", 0, 8},
    {"mean", CDLAB_NUMBER, "0", "of the filled entries, which are normal", -1e6, 1e6},
    {"spread", CDLAB_NUMBER, "1", "their standard deviation", 0, 1e6},
    {"signal", CDLAB_NUMBER, "2", "the standard deviation of the true margins", 0, 1e6},
    {"bias", CDLAB_NUMBER, "null", "their mean; below 0, the label +1 is rare", -1e6, 1e6},
    {"seed", CDLAB_INTEGER, "null", "by default the spec's", 0, 0x1p53},
    {0}};

const cdlab_generator classification_generator = {
    .name = "classification",
    .help = "random features, dense or sparse, with labels -1 and +1 from a logistic model",
    .role = CDLAB_ROLE_DATA,
    .parameters = parameters,
    .shape = shape_by_density,
    .build = build};
