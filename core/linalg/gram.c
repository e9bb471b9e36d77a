/* The rows are taken a panel at a time, which stays in the cache. A dense panel goes to BLAS. A
 * sparse one is sorted by rows, and each row adds the products of its own entries. Indicator
 * columns need no panels. */
#include "linalg/gram.h"
#include "linalg/kernels/indicators.h"
#include "linalg/kernels/weighted.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

enum { PANEL = 256, FEWEST_FOR_BLAS = 12 }; /* new columns; for fewer, its packing is most of it */

#define SPARSE_COST 4. /* of an entry that is reached through an index */
#define COLUMN_COST 50.

/* ---- Costs --------------------------------------------------------------------------------- */

/* Narrower vectors slow the arithmetic, but not the memory. */
double blas_cost(isa kernels)
{
    return kernels == ISA_AVX512 ? 0.07 : 0.1;
}

static double entries_from(const column_set *set, size_t first)
{
    const cdlab_matrix *a = set->reader->matrix;
    if (first == set->count)
        return 0;
    if (a->storage != CDLAB_SPARSE)
        return matrix_shape(a).nonzeros / (double)a->columns * (double)(set->count - first);
    if (set->count - first == a->columns)
        return matrix_shape(a).nonzeros;
    int64_t entries = 0;
    for (size_t k = first; k < set->count; k++)
        entries += a->starts[set->columns[k] + 1] - a->starts[set->columns[k]];
    return (double)entries;
}

static double reading_cost(const cdlab_matrix *a, double entries, size_t columns)
{
    return (matrix_is_dense(a) ? 1 : SPARSE_COST) * entries + COLUMN_COST * (double)columns;
}

double column_set_cost(const column_set *set, size_t first)
{
    return reading_cost(set->reader->matrix, entries_from(set, first), set->count - first);
}

double matrix_pass_cost(const cdlab_matrix *a)
{
    return reading_cost(a, matrix_shape(a).nonzeros, a->columns);
}

static double cost_by_blas(const column_set *set, size_t known)
{
    const double all = (double)set->count, old = (double)known;
    return (double)set->reader->matrix->rows *
           (blas_cost(set->reader->set) * (all * all - old * old) / 2 + 2 * all);
}

/* As if the entries were spread evenly over the rows. */
static double cost_by_rows(const column_set *set, size_t known)
{
    const double rows = (double)set->reader->matrix->rows;
    const double all = entries_from(set, 0), old = all - entries_from(set, known);
    return set->reader->matrix->storage != CDLAB_SPARSE
               ? INFINITY
               : SPARSE_COST * ((all * all - old * old) / (2 * rows) + 4 * all +
                                (double)set->count * rows / PANEL);
}

static double cost_by_bits(const column_set *set, size_t known)
{
    const double all = (double)set->count, old = (double)known;
    return set->weights ? INFINITY
                        : (all * all - old * old) * ((double)set->reader->matrix->rows / 64 + 8) +
                              SPARSE_COST * entries_from(set, 0);
}

/* It leaves out bits, which depend on the values. */
double gram_cost(const column_set *set, size_t known)
{
    if (set->reader->matrix->storage == CDLAB_CALLBACK)
        return INFINITY;
    return known == set->count ? 0 : fmin(cost_by_blas(set, known), cost_by_rows(set, known));
}

double gram_whole_cost(const cdlab_matrix *a)
{
    return gram_cost(&(column_set){&(cdlab_reader){a, isa_chosen()}, a->columns}, 0);
}

/* ---- The upper triangle, a panel at a time ------------------------------------------------- */

typedef struct {
    const column_set *set;
    size_t known, stride;
    double *gram;

    size_t first, height; /* the panel's rows */
    double *values;       /* dense: by columns. Sparse: by rows, which are set->count apart */
    uint32_t *places;     /* sparse: each value's place in the set */
    size_t *taken;        /* of each sparse column: its entries in earlier panels */
} panel;

/* The part of column k that lies in the panel. Sparse rows keep their numbers. */
static cdlab_column next_part(panel *p, size_t k)
{
    cdlab_column part = cdlab_read_column(p->set->reader, p->set->columns[k]);
    if (!part.rows)
        return column_band(&part, p->first, p->height);
    const size_t begin = p->taken[k];
    size_t end = begin;
    while (end < part.count && (size_t)part.rows[end] < p->first + p->height)
        end++;
    p->taken[k] = end;
    return (cdlab_column){end - begin, part.rows + begin, part.values + begin};
}

static void add_by_blas(panel *p, const weighted_kernel_table *kernels)
{
    const column_set *set = p->set;
    double roots[PANEL];
    for (size_t i = 0; i < p->height; i++)
        roots[i] = set->weights ? sqrt(set->weights[p->first + i]) : 1;
    for (size_t k = 0; k < set->count; k++) {
        const cdlab_column part = next_part(p, k);
        double *column = p->values + k * p->height;
        if (!part.rows) {
            kernels->multiply(&part, roots, column);
            continue;
        }
        memset(column, 0, p->height * sizeof *column);
        for (size_t e = 0; e < part.count; e++) {
            const size_t i = (size_t)part.rows[e] - p->first;
            column[i] = roots[i] * part.values[e];
        }
    }
    if (set->count - p->known < FEWEST_FOR_BLAS) {
        for (size_t k = p->known; k < set->count; k++)
            for (size_t l = 0; l <= k; l++)
                p->gram[l + k * p->stride] +=
                    set->scale * vector_dot(set->reader->kernels, p->height,
                                            p->values + l * p->height, p->values + k * p->height);
        return;
    }
    const blasint old = (blasint)p->known, fresh = (blasint)(set->count - p->known);
    const blasint height = (blasint)p->height, stride = (blasint)p->stride;
    const double *fresh_values = p->values + p->known * p->height;
    double *fresh_gram = p->gram + p->known * p->stride;
    cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, old, fresh, height, set->scale, p->values,
                height, fresh_values, height, 1, fresh_gram, stride);
    cblas_dsyrk(CblasColMajor, CblasUpper, CblasTrans, fresh, height, set->scale, fresh_values,
                height, 1, fresh_gram + p->known, stride);
}

static void add_by_rows(panel *p)
{
    const column_set *set = p->set;
    size_t ends[PANEL] = {0};
    for (size_t i = 0; i < p->height; i++)
        ends[i] = i * set->count;
    for (size_t k = 0; k < set->count; k++) {
        const cdlab_column part = next_part(p, k);
        for (size_t e = 0; e < part.count; e++) {
            const size_t at = ends[(size_t)part.rows[e] - p->first]++;
            p->values[at] = part.values[e];
            p->places[at] = (uint32_t)k;
        }
    }
    for (size_t i = 0; i < p->height; i++) {
        const double weight = set->scale * (set->weights ? set->weights[p->first + i] : 1);
        const double *values = p->values + i * set->count;
        const uint32_t *places = p->places + i * set->count;
        for (size_t b = ends[i] - i * set->count; b > 0 && places[b - 1] >= p->known; b--) {
            double *column = p->gram + places[b - 1] * p->stride;
            const double factor = weight * values[b - 1];
            for (size_t a = 0; a < b; a++)
                column[places[a]] += factor * values[a];
        }
    }
}

static bool extend_by_panels(const column_set *set, size_t known, double *gram, size_t stride)
{
    const size_t rows = set->reader->matrix->rows;
    const bool by_rows = cost_by_rows(set, known) < cost_by_blas(set, known);
    const weighted_kernel_table *kernels = weighted_kernels(set->reader->set);
    cdlab_pool *scratch = cdlab_pool_create();
    panel p = {set,
               known,
               stride,
               gram,
               .values = cdlab_vector(scratch, PANEL * set->count),
               .places = cdlab_take(scratch, by_rows ? PANEL * set->count : 0, sizeof *p.places),
               .taken = cdlab_take(scratch, set->count, sizeof *p.taken)};
    const bool ok = p.values && p.places && p.taken;
    for (size_t k = known; k < set->count; k++)
        memset(gram + k * stride, 0, (k + 1) * sizeof *gram);
    for (; ok && p.first < rows; p.first += PANEL) {
        p.height = rows - p.first < PANEL ? rows - p.first : PANEL;
        if (by_rows)
            add_by_rows(&p);
        else
            add_by_blas(&p, kernels);
    }
    cdlab_pool_destroy(scratch);
    return ok;
}

/* False unless the columns lie side by side as they are needed, so that BLAS needs no panels. */
static bool form_in_place(const column_set *set, double *gram, size_t stride)
{
    const cdlab_matrix *a = set->reader->matrix;
    bool in_place = a->storage == CDLAB_DENSE && !set->weights && set->count >= FEWEST_FOR_BLAS;
    for (size_t k = 0; in_place && k < set->count; k++)
        in_place = set->columns[k] == set->columns[0] + k;
    if (in_place)
        cblas_dsyrk(CblasColMajor, CblasUpper, CblasTrans, (blasint)set->count, (blasint)a->rows,
                    set->scale, a->values + set->columns[0] * a->rows, (blasint)a->rows, 0, gram,
                    (blasint)stride);
    return in_place;
}

/* ---- The upper triangle, from bits --------------------------------------------------------- */

/* False unless every column is an indicator. */
static bool extend_by_bits(const column_set *set, size_t known, double *gram, size_t stride)
{
    const indicator_kernel_table *kernels = indicator_kernels(set->reader->set);
    const size_t words = (set->reader->matrix->rows + 63) / 64;
    cdlab_pool *scratch = cdlab_pool_create();
    uint64_t *bits = cdlab_take(scratch, set->count * words, sizeof *bits);
    double *values = cdlab_vector(scratch, set->count);
    bool ok = bits && values;
    for (size_t k = 0; ok && k < set->count; k++) {
        const cdlab_column column = cdlab_read_column(set->reader, set->columns[k]);
        ok = kernels->pack(&column, bits + k * words, values + k);
    }
    for (size_t k = known; ok && k < set->count; k++)
        for (size_t l = 0; l <= k; l++)
            gram[l + k * stride] =
                set->scale * values[k] * values[l] *
                (double)kernels->count_common(words, bits + k * words, bits + l * words);
    cdlab_pool_destroy(scratch);
    return ok;
}

/* Equal weights, as a loss's curvatures are at x = 0, are only a scale. */
static column_set without_equal_weights(column_set set)
{
    const size_t rows = set.reader->matrix->rows;
    size_t equal = 0;
    while (set.weights && equal < rows && set.weights[equal] == set.weights[0])
        equal++;
    if (set.weights && equal == rows) {
        set.scale *= set.weights[0];
        set.weights = NULL;
    }
    return set;
}

bool gram_extend(const column_set *set, size_t known, double *gram, size_t stride)
{
    if (known == set->count)
        return true;
    const column_set plainest = without_equal_weights(*set);
    set = &plainest;
    const bool by_bits = cost_by_bits(set, known) < gram_cost(set, known) &&
                         extend_by_bits(set, known, gram, stride);
    const bool done = by_bits || (known == 0 && form_in_place(set, gram, stride));
    if (!done && !extend_by_panels(set, known, gram, stride))
        return false;
    for (size_t l = 0; l < set->count; l++)
        for (size_t k = l < known ? known : l + 1; k < set->count; k++)
            gram[k + l * stride] = gram[l + k * stride];
    return true;
}
