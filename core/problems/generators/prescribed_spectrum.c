/* A = Q Diag(l) Q' for given eigenvalues l. With blocks, Q is block diagonal and the eigenvalues
 * are dealt to the blocks at random, so that A and its eigenvectors are sparse. */
#include "base/sorted.h"
#include "linalg/symmetric.h"
#include "problems/generators/generators.h"

#include <cblas.h>
#include <float.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

static const cdlab_parameter parameters[] = {
    {"n", CDLAB_INTEGER, NULL, "the size", 1, MATRIX_LARGEST_SIDE},
    {"from", CDLAB_NUMBER | CDLAB_NUMBERS, "1", "the left end of each cluster of eigenvalues",
     DBL_MIN, 1e100},
    {"width", CDLAB_NUMBER | CDLAB_NUMBERS, "0", "of all clusters, or of each", 0, 1e100},
    {"counts", CDLAB_INTEGER | CDLAB_INTEGERS, "null",
     "eigenvalues in the first clusters; the others share the rest", 1, MATRIX_LARGEST_SIDE},
    {"ends", CDLAB_WORD, "\"closed\"",
     "a cluster is evenly spaced from end to end, or keeps half a space from each",
     .words = "closed|open"},
    {"vectors", CDLAB_WORD, "\"random\"",
     "Q: Haar; sin(ij pi / (n + 1)); the reflector along (1, ..., n); or I",
     .words = "random|sine|reflector|identity"},
    {"block", CDLAB_INTEGER, "null", "makes A sparse, with diagonal blocks of this size", 1, 1e5},
    {"seed", CDLAB_INTEGER, "null", "for random vectors and for dealing to blocks", 0, INFINITY},
    {0}};

/* A setting that is one number or a list. */
static size_t length_of(const cdlab_values *settings, const char *key)
{
    return isnan(cdlab_get_number(settings, key)) ? cdlab_get_length(settings, key) : 1;
}

static double item_of(const cdlab_values *settings, const char *key, size_t index)
{
    const size_t length = cdlab_get_length(settings, key);
    return length ? cdlab_get_item(settings, key, index % length) : cdlab_get_number(settings, key);
}

static size_t block_of(const cdlab_values *settings)
{
    const size_t n = cdlab_get_count(settings, "n"), block = cdlab_get_count(settings, "block");
    return block && block < n ? block : n;
}

static bool shape(const cdlab_values *settings, cdlab_shape *result, cdlab_error *error)
{
    const size_t n = cdlab_get_count(settings, "n"), clusters = length_of(settings, "from");
    const size_t widths = length_of(settings, "width"), counts = length_of(settings, "counts");
    if (widths != 1 && widths != clusters)
        return cdlab_fail(error, CDLAB_BAD_INPUT,
                          "width: give one, or one for each of %zu clusters", clusters);
    double least = (double)clusters - (double)counts;
    for (size_t c = 0; c < counts; c++)
        least += item_of(settings, "counts", c);
    if (counts > clusters || least > (double)n || (counts == clusters && least < (double)n))
        return cdlab_fail(error, CDLAB_BAD_INPUT,
                          "%s: %zu eigenvalues cannot be shared in this way among %zu clusters",
                          counts ? "counts" : "from", n, clusters);
    const double block = (double)block_of(settings), nonzeros = (double)n * block;
    *result = (cdlab_shape){n, n, nonzeros,
                            (block_of(settings) < n ? 24 * nonzeros : 0) + 24 * block * block +
                                48 * (double)n};
    return true;
}

static void fill_eigenvalues(const cdlab_values *settings, size_t n, double *l)
{
    const size_t clusters = length_of(settings, "from"), counts = length_of(settings, "counts");
    const bool open = cdlab_text_is(settings, "ends", "open");
    for (size_t c = 0, done = 0; c < clusters; c++) {
        const size_t count =
            c < counts ? (size_t)item_of(settings, "counts", c) : (n - done) / (clusters - c);
        const double from = item_of(settings, "from", c), width = item_of(settings, "width", c);
        const double spaces = open ? (double)count : fmax((double)count - 1, 1);
        for (size_t j = 0; j < count; j++)
            l[done++] = from + width * ((double)j + (open ? 0.5 : 0)) / spaces;
    }
    sort_ascending(l, n);
}

typedef struct {
    const cdlab_values *settings;
    cdlab_random random;
    double *l, *q, *a; /* of one block */
    double *work;      /* as large as q */
} block_maker;

/* The Q of a normal matrix is Haar distributed, but for signs that Q Diag(l) Q' does not see. */
static bool fill_haar(block_maker *b, size_t m)
{
    const lapack_int size = (lapack_int)m;
    for (size_t k = 0; k < m * m; k++)
        b->q[k] = cdlab_random_normal(&b->random);
    return LAPACKE_dgeqrf(LAPACK_COL_MAJOR, size, size, b->q, size, b->work) == 0 &&
           LAPACKE_dorgqr(LAPACK_COL_MAJOR, size, size, size, b->q, size, b->work) == 0;
}

static bool fill_vectors(block_maker *b, size_t m)
{
    if (cdlab_text_is(b->settings, "vectors", "random"))
        return fill_haar(b, m);
    const bool sine = cdlab_text_is(b->settings, "vectors", "sine");
    const double size = (double)m, squares = size * (size + 1) * (2 * size + 1) / 6;
    const double reflect = cdlab_text_is(b->settings, "vectors", "reflector") ? 2 / squares : 0;
    for (size_t j = 1; j <= m; j++)
        for (size_t i = 1; i <= m; i++)
            b->q[i - 1 + (j - 1) * m] =
                sine ? sqrt(2 / (size + 1)) * sin((double)(i * j % (2 * m + 2)) * M_PI / (size + 1))
                     : (i == j) - reflect * (double)(i * j);
    return true;
}

/* Fills q and a from l. */
static bool make_block(block_maker *b, size_t m, cdlab_error *error)
{
    if (!fill_vectors(b, m))
        return cdlab_fail(error, CDLAB_NO_MEMORY, "out of memory");
    for (size_t k = 0; k < m * m; k++)
        b->work[k] = b->q[k] * b->l[k / m];
    const blasint size = (blasint)m;
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, size, size, size, 1, b->work, size, b->q,
                size, 0, b->a, size);
    symmetric_mirror(m, b->a);
    return true;
}

/* A sparse matrix in which each column covers the rows of one block. */
typedef struct {
    int64_t *starts;
    int32_t *indices;
    double *values;
} block_columns;

/* Column j belongs to the block of row places[j], or of row j. */
static block_columns lay_out(cdlab_pool *pool, size_t n, size_t block, const size_t *places,
                             cdlab_matrix *matrix)
{
    const block_columns c = {cdlab_take(pool, n + 1, sizeof(int64_t)),
                             cdlab_take(pool, n * block, sizeof(int32_t)),
                             cdlab_vector(pool, n * block)};
    for (size_t j = 0, k = 0; c.starts && c.indices && j < n; j++) {
        const size_t first = (places ? places[j] : j) / block * block;
        for (size_t i = first; i < first + block && i < n; i++)
            c.indices[k++] = (int32_t)i;
        c.starts[j + 1] = (int64_t)k;
    }
    *matrix =
        (cdlab_matrix){CDLAB_SPARSE, n, n, c.values, .starts = c.starts, .indices = c.indices};
    return c;
}

static bool build_blocks(block_maker *b, cdlab_pool *pool, cdlab_source *source,
                         cdlab_matrix *vectors, cdlab_error *error)
{
    const size_t n = cdlab_get_count(b->settings, "n"), block = block_of(b->settings);
    size_t *ranks = cdlab_take(pool, n, sizeof *ranks); /* of the eigenvalue dealt to each place */
    size_t *places = cdlab_take(pool, n, sizeof *places);
    if (!cdlab_pool_ok(pool, error))
        return false;
    for (size_t i = 0; i < n; i++)
        ranks[i] = i;
    cdlab_random_shuffle(&b->random, ranks, n);
    for (size_t i = 0; i < n; i++)
        places[ranks[i]] = i;
    const block_columns a = lay_out(pool, n, block, NULL, &source->matrix);
    const block_columns q = lay_out(pool, n, block, places, vectors);
    if (!cdlab_pool_ok(pool, error))
        return false;
    for (size_t first = 0; first < n; first += block) {
        const size_t m = n - first < block ? n - first : block;
        for (size_t j = 0; j < m; j++)
            b->l[j] = source->eigenvalues[ranks[first + j]];
        if (!make_block(b, m, error))
            return false;
        memcpy(a.values + a.starts[first], b->a, m * m * sizeof *b->a);
        for (size_t j = 0; j < m; j++)
            memcpy(q.values + q.starts[ranks[first + j]], b->q + j * m, m * sizeof *b->q);
    }
    return true;
}

static bool build(const cdlab_values *settings, cdlab_pool *pool, cdlab_source *source,
                  cdlab_error *error)
{
    const size_t n = cdlab_get_count(settings, "n"), m = block_of(settings);
    double *l = cdlab_vector(pool, n);
    cdlab_matrix *vectors = cdlab_take(pool, 1, sizeof *vectors);
    if (!cdlab_pool_ok(pool, error))
        return false;
    block_maker b = {.settings = settings,
                     .random = {cdlab_get_count(settings, "seed")},
                     .l = m < n ? cdlab_vector(pool, m) : l,
                     .q = matrix_create_dense(pool, m, m, vectors),
                     .a = matrix_create_dense(pool, m, m, &source->matrix),
                     .work = cdlab_vector(pool, m * m)};
    if (!cdlab_pool_ok(pool, error))
        return false;
    fill_eigenvalues(settings, n, l);
    source->eigenvalues = l;
    source->eigenvectors = vectors;
    cdlab_set_number(source->facts, "lambda_min", l[0]);
    cdlab_set_number(source->facts, "lambda_max", l[n - 1]);
    cdlab_set_number(source->facts, "trace", cblas_dasum((blasint)n, l, 1));
    return m < n ? build_blocks(&b, pool, source, vectors, error) : make_block(&b, n, error);
}

const cdlab_generator spectrum_generator = {
    "spectrum", "Q Diag(l) Q' with clusters of eigenvalues l", CDLAB_ROLE_MATRIX, parameters, shape,
    build};

const char spectrum_facts[] = "lambda_min|lambda_max|trace";
