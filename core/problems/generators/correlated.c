/* The synthetic data of Li, Zhao, Arora, Liu and Hong, on cyclic block coordinate descent.
 *
 * The stream is drawn in this order: the shared factor w; the columns G_j; one uniform a column,
 * the smallest of which mark the support; its values; the noise; one uniform a row for the
 * classes. Every setting draws all of them, so that a seed gives one G for any covariance. */
#include "base/pool.h"
#include "base/sorted.h"
#include "linalg/kernels/draws.h"
#include "linalg/matrix.h"
#include "problems/generators/generators.h"

static const cdlab_parameter parameters[] = {
    {"rows", CDLAB_INTEGER, "500", "samples", 1, MATRIX_LARGEST_SIDE},
    {"columns", CDLAB_INTEGER, "1000", "features, each scaled to a mean square of 1", 1,
     MATRIX_LARGEST_SIDE},
    {"covariance", CDLAB_WORD, "\"constant\"", "of features j and k: rho, or rho^|j - k|",
     .words = "constant|decaying"},
    {"rho", CDLAB_NUMBER, "0", "the correlation", 0, 1},
    {"support_share", CDLAB_NUMBER, "0.1", "of the true x that is uniform on (-2, 2) and not 0", 0,
     1},
    {"support", CDLAB_WORD, "null", "where those entries are; by default at random",
     .words = "random|first"},
    {"response", CDLAB_WORD, "\"linear\"",
     "Ax + N(0, 1), or +1 with chance sigmoid(Ax) and else -1", .words = "linear|logistic"},
    {"precision", CDLAB_WORD, "\"double\"", "of the stored entries; arithmetic stays in double",
     .words = "double|single"},
    {"seed", CDLAB_INTEGER, "null", "of the data", 0, INFINITY},
    {0}};

static bool shape_of(const cdlab_values *settings, cdlab_shape *shape, cdlab_error *error)
{
    (void)error;
    const size_t rows = cdlab_get_count(settings, "rows");
    const size_t columns = cdlab_get_count(settings, "columns");
    const double entries = (double)rows * (double)columns;
    const double entry_bytes = cdlab_text_is(settings, "precision", "single") ? 4 : 8;
    *shape = (cdlab_shape){rows, columns, entries,
                           entry_bytes * entries + 40 * ((double)rows + (double)columns)};
    return true;
}

typedef struct {
    cdlab_random random;
    const draw_kernel_table *draws;
    const column_kernel_table *kernels;
    size_t rows;
    double rho;
    bool decaying;
    double *inherited; /* w, or the column before */
    double *column;
} sampler;

/* Column j is sqrt(1 - rho) G_j + sqrt(rho) w, or sqrt(1 - rho^2) G_j + rho A_(j-1). Returns the
 * factor that gives it the norm sqrt(rows). */
static double draw_column(sampler *s, size_t j)
{
    const double kept = !s->decaying ? sqrt(s->rho) : j > 0 ? s->rho : 0;
    const double fresh = sqrt(1 - (s->decaying ? kept * kept : s->rho));
    s->draws->normals(&s->random, fresh, s->rows, s->column);
    vector_add(s->kernels, s->rows, kept, s->inherited, s->column);
    return sqrt((double)s->rows / vector_dot(s->kernels, s->rows, s->column, s->column));
}

static void draw_matrix(sampler *s, cdlab_pool *pool, bool single, cdlab_matrix *a)
{
    void *entries = cdlab_take(pool, a->columns, a->rows * (single ? 4 : 8));
    double *values = single ? NULL : entries;
    float *singles = single ? entries : NULL;
    *a = (cdlab_matrix){single ? CDLAB_SINGLE : CDLAB_DENSE, a->rows, a->columns, values, singles};
    if (!pool_is_ok(pool))
        return;
    s->draws->normals(&s->random, 1, s->rows, s->inherited);
    for (size_t j = 0; j < a->columns; j++) {
        const double scale = draw_column(s, j);
        double *column = s->column;
        for (size_t i = 0; singles && i < a->rows; i++)
            singles[i + j * a->rows] = (float)(scale * column[i]);
        for (size_t i = 0; values && i < a->rows; i++)
            values[i + j * a->rows] = scale * column[i];
        if (s->decaying) {
            s->column = s->inherited;
            s->inherited = column;
        }
    }
}

static double *draw_coefficients(cdlab_random *random, cdlab_pool *pool,
                                 const cdlab_values *settings)
{
    const size_t count = cdlab_get_count(settings, "columns");
    const bool first = cdlab_text_is(settings, "support", "first");
    double *x = cdlab_vector(pool, count), *sorted = cdlab_vector(pool, count);
    if (!x || !sorted)
        return NULL;
    for (size_t j = 0; j < count; j++)
        sorted[j] = x[j] = cdlab_random_uniform(random);
    sort_ascending(sorted, count);
    const size_t support =
        (size_t)round(cdlab_get_number(settings, "support_share") * (double)count);
    for (size_t j = 0; j < count; j++) {
        const bool chosen = first ? j < support : support && x[j] <= sorted[support - 1];
        x[j] = chosen ? 4 * cdlab_random_uniform(random) - 2 : 0;
    }
    return x;
}

static void draw_response(sampler *s, bool logistic, double *labels)
{
    s->draws->normals(&s->random, 1, s->rows, s->column);
    for (size_t i = 0; i < s->rows; i++) {
        const bool positive = cdlab_random_uniform(&s->random) < 1 / (1 + exp(-labels[i]));
        labels[i] = !logistic ? labels[i] + s->column[i] : positive ? 1 : -1;
    }
}

static bool build(const cdlab_values *settings, cdlab_pool *pool, cdlab_source *source,
                  cdlab_error *error)
{
    cdlab_matrix *a = &source->matrix;
    a->rows = cdlab_get_count(settings, "rows");
    a->columns = cdlab_get_count(settings, "columns");
    sampler s = {.random = {cdlab_get_count(settings, "seed")},
                 .draws = draw_kernels(isa_chosen()),
                 .kernels = column_kernels(isa_chosen()),
                 .rows = a->rows,
                 .rho = cdlab_get_number(settings, "rho"),
                 .decaying = cdlab_text_is(settings, "covariance", "decaying"),
                 .inherited = cdlab_vector(pool, a->rows),
                 .column = cdlab_vector(pool, a->rows)};
    double *labels = cdlab_vector(pool, a->rows);
    draw_matrix(&s, pool, cdlab_text_is(settings, "precision", "single"), a);
    const double *x = draw_coefficients(&s.random, pool, settings);
    cdlab_reader *reader = cdlab_reader_create(pool, a);
    if (!cdlab_pool_ok(pool, error))
        return false;
    cdlab_multiply(reader, x, labels);
    draw_response(&s, cdlab_text_is(settings, "response", "logistic"), labels);
    source->labels = labels;
    return true;
}

const cdlab_generator correlated_generator = {
    "correlated",
    "Gaussian features with a given correlation, and a sparse linear or logistic model",
    CDLAB_ROLE_DATA,
    parameters,
    shape_of,
    build};
