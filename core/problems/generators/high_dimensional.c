/* Two kinds of data that lassos are fitted to: gene expression and text. */
#include "linalg/kernels/draws.h"
#include "linalg/matrix.h"
#include "problems/generators/generators.h"

#include <math.h>
#include <string.h>

/* ---- The response -------------------------------------------------------------------------- */

static void scale_to_unit_mean_square(size_t count, double *v)
{
    double squares = 0;
    for (size_t i = 0; i < count; i++)
        squares += v[i] * v[i];
    for (size_t i = 0; squares > 0 && i < count; i++)
        v[i] *= sqrt((double)count / squares);
}

static void standardize(size_t count, double *v)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += v[i];
    for (size_t i = 0; i < count; i++)
        v[i] -= sum / (double)count;
    scale_to_unit_mean_square(count, v);
}

/* The true coefficients are normal, and lie among the first `eligible` columns. */
static bool draw_labels(const cdlab_values *settings, size_t eligible, cdlab_random *random,
                        cdlab_pool *pool, cdlab_source *source, cdlab_error *error)
{
    const size_t rows = source->matrix.rows, support = cdlab_get_count(settings, "support");
    size_t *order = cdlab_take(pool, eligible, sizeof *order);
    double *labels = cdlab_vector(pool, rows);
    cdlab_reader *reader = cdlab_reader_create(pool, &source->matrix);
    if (!cdlab_pool_ok(pool, error))
        return false;
    for (size_t j = 0; j < eligible; j++)
        order[j] = j;
    cdlab_random_shuffle(random, order, eligible);
    for (size_t k = 0; k < support && k < eligible; k++)
        cdlab_column_add(reader, order[k], cdlab_random_normal(random), labels);
    standardize(rows, labels);
    const double noise = cdlab_get_number(settings, "noise");
    const bool signs = cdlab_text_is(settings, "response", "sign");
    for (size_t i = 0; i < rows; i++) {
        labels[i] += noise * cdlab_random_normal(random);
        labels[i] = signs ? copysign(1, labels[i]) : labels[i];
    }
    scale_to_unit_mean_square(rows, labels);
    source->labels = labels;
    return true;
}

/* clang-format off */
#define RESPONSE_PARAMETERS(support)                                                               \
    {"support", CDLAB_INTEGER, support, "true coefficients that are not 0", 0, MATRIX_LARGEST_SIDE}, \
    {"noise", CDLAB_NUMBER, "0.3", "its standard deviation, over that of Ax", 0, 1e6},             \
    {"response", CDLAB_WORD, "\"linear\"", "Ax + noise, scaled to a mean square of 1, or its sign", \
     .words = "linear|sign"},                                                                      \
    {"seed", CDLAB_INTEGER, "null", "by default the spec's", 0, 0x1p53}
/* clang-format on */

/* ---- Like gene expression ------------------------------------------------------------------ */

static bool factors_shape(const cdlab_values *settings, cdlab_shape *shape, cdlab_error *error)
{
    (void)error;
    const size_t rows = cdlab_get_count(settings, "rows");
    const size_t columns = cdlab_get_count(settings, "columns");
    const double vectors = (double)columns + cdlab_get_number(settings, "factors") + 3;
    *shape = (cdlab_shape){rows, columns, (double)rows * (double)columns,
                           8 * ((double)rows * vectors + (double)columns)};
    return true;
}

static bool factors_build(const cdlab_values *settings, cdlab_pool *pool, cdlab_source *source,
                          cdlab_error *error)
{
    const size_t rows = cdlab_get_count(settings, "rows");
    const size_t columns = cdlab_get_count(settings, "columns");
    const size_t count = cdlab_get_count(settings, "factors");
    const double rho = cdlab_get_number(settings, "rho");
    const double loading = cdlab_get_number(settings, "loading");
    const draw_kernel_table *draws = draw_kernels(isa_chosen());
    const column_kernel_table *kernels = column_kernels(isa_chosen());
    cdlab_random random = {cdlab_get_count(settings, "seed")};
    double *entries = matrix_create_dense(pool, rows, columns, &source->matrix);
    double *factors = cdlab_vector(pool, rows * count), *chain = cdlab_vector(pool, rows);
    if (!cdlab_pool_ok(pool, error))
        return false;
    draws->normals(&random, 1, rows * count, factors);
    draws->normals(&random, 1, rows, chain);
    for (double *column = entries; column < entries + rows * columns; column += rows) {
        draws->normals(&random, sqrt(1 - rho * rho), rows, column);
        vector_add(kernels, rows, rho, chain, column);
        memcpy(chain, column, rows * sizeof *chain);
        for (size_t k = 0; k < count; k++)
            vector_add(kernels, rows, loading * cdlab_random_normal(&random), factors + k * rows,
                       column);
        standardize(rows, column);
    }
    return draw_labels(settings, columns, &random, pool, source, error);
}

static const cdlab_parameter factors_parameters[] = {
    {"rows", CDLAB_INTEGER, "200", "samples", 1, MATRIX_LARGEST_SIDE},
    {"columns", CDLAB_INTEGER, "20000", "features, each standardised", 1, MATRIX_LARGEST_SIDE},
    {"rho", CDLAB_NUMBER, "0.9", "the correlation of neighbours, before the factors", 0, 1},
    {"factors", CDLAB_INTEGER, "5", "normal vectors that are added to every feature", 0, 1000},
    {"loading", CDLAB_NUMBER, "0.3", "the standard deviation of their weights", 0, 1e6},
    RESPONSE_PARAMETERS("40"),
    {0}};

const cdlab_generator factors_generator = {
    .name = "factors",
    .help = "like gene expression: dense features with correlated neighbours and common factors",
    .role = CDLAB_ROLE_DATA,
    .parameters = factors_parameters,
    .shape = factors_shape,
    .build = factors_build};

/* ---- Like text ----------------------------------------------------------------------------- */

static bool documents_shape(const cdlab_values *settings, cdlab_shape *shape, cdlab_error *error)
{
    const size_t rows = cdlab_get_count(settings, "rows");
    const size_t columns = cdlab_get_count(settings, "columns");
    const size_t words = cdlab_get_count(settings, "words");
    const double nonzeros = (double)rows * (double)words;
    *shape = (cdlab_shape){rows, columns, nonzeros,
                           48 * nonzeros + 40 * ((double)rows + (double)columns)};
    return 2 * words <= columns ||
           cdlab_fail(error, CDLAB_BAD_INPUT, "words: is %zu, more than half of the %zu columns",
                      words, columns);
}

/* Word j has the chance log((j + 2) / (j + 1)) / log(columns + 1), which falls as 1 / j. */
static size_t draw_word(cdlab_random *random, size_t columns)
{
    const size_t j = (size_t)pow((double)columns + 1, cdlab_random_uniform(random)) - 1;
    return j < columns ? j : columns - 1;
}

static bool documents_build(const cdlab_values *settings, cdlab_pool *pool, cdlab_source *source,
                            cdlab_error *error)
{
    const size_t rows = cdlab_get_count(settings, "rows");
    const size_t columns = cdlab_get_count(settings, "columns");
    const size_t count = cdlab_get_count(settings, "words");
    const bool idf = cdlab_get_flag(settings, "idf");
    cdlab_random random = {cdlab_get_count(settings, "seed")};
    cdlab_builder *builder = cdlab_builder_create(pool, rows, columns);
    size_t *words = cdlab_take(pool, count, sizeof *words);
    size_t *last_row = cdlab_take(pool, columns, sizeof *last_row); /* of each word, from 1 */
    double *values = cdlab_vector(pool, count);
    if (!cdlab_pool_ok(pool, error))
        return false;
    for (size_t i = 0; i < rows; i++) {
        for (size_t k = 0; k < count; k++) {
            do
                words[k] = draw_word(&random, columns);
            while (last_row[words[k]] == i + 1);
            last_row[words[k]] = i + 1;
            values[k] = (1 - log(cdlab_random_uniform(&random))) *
                        (idf ? log1p(((double)words[k] + 1) / 10) : 1);
        }
        scale_to_unit_mean_square(count, values);
        for (size_t k = 0; k < count; k++)
            cdlab_builder_add(builder, i, words[k], values[k] / sqrt((double)count));
    }
    return cdlab_builder_finish(builder, &source->matrix, error) &&
           draw_labels(settings, (columns + 9) / 10, &random, pool, source, error);
}

static const cdlab_parameter documents_parameters[] = {
    {"rows", CDLAB_INTEGER, "20000", "documents, each of norm 1", 1, MATRIX_LARGEST_SIDE},
    {"columns", CDLAB_INTEGER, "47000", "words; only the commonest tenth can be in the support", 1,
     MATRIX_LARGEST_SIDE},
    {"words", CDLAB_INTEGER, "75", "different ones in each document", 1, MATRIX_LARGEST_SIDE},
    {"idf", CDLAB_FLAG, "false", "weighs word j by log(1 + j / 10), much as tf-idf does"},
    RESPONSE_PARAMETERS("500"),
    {0}};

const cdlab_generator documents_generator = {
    .name = "documents",
    .help = "like text: sparse positive rows, whose columns are filled by Zipf's law",
    .role = CDLAB_ROLE_DATA,
    .parameters = documents_parameters,
    .shape = documents_shape,
    .build = documents_build};
