/* A sweep waits on memory, and one core draws most from memory when it reads several distant places
 * at once. So a column is cut into segments, which are fetched side by side. */
#include "methods/eigen/pickers/sweep.h"
#include "linalg/kernels/simd.h"
#include "linalg/matrix.h"

/* A strip of z stays in registers while up to GROUP columns are added to it. */
enum { VECTORS = 8, GROUP = 4 };
#define STRIP (VECTORS * LANES)
/* The segments of a column in use, and those of the next column. The columns in use are together
 * fetched IN_FLIGHT bytes ahead. */
enum { SEGMENTS = 2, IN_FLIGHT = 6144, NEXT_SEGMENTS = 8, CACHE_LINE = 64 };

typedef struct {
    size_t count;
    const char *columns[GROUP];
    double steps[GROUP];
    bool cold;        /* no earlier sweep has fetched them */
    const char *next; /* to be fetched for the sweep after this, or NULL */
} column_group;

/* Asks for a column in `turns` parts of `bytes` each, with an equal share from every segment. */
SPECIALISED void fetch_part(const char *column, size_t segments, size_t bytes, size_t turns,
                            size_t turn)
{
#pragma GCC unroll 16
    for (size_t line = 0; line < bytes / CACHE_LINE; line++)
        __builtin_prefetch(column + (line % segments * turns + turn) * (bytes / segments) +
                           line / segments * CACHE_LINE);
}

SPECIALISED void add_strip(const column_group *group, bool single, size_t i, vec *z)
{
    for (size_t c = 0; c < group->count; c++) {
        const vec step = vec_all(group->steps[c]);
#pragma GCC unroll 8
        for (size_t v = 0; v < VECTORS; v++)
            z[v] = vec_fma(step, vec_entries(group->columns[c], single, i + v * LANES), z[v]);
    }
}

/* Rows from .. to - 1. The scores are not fused, so that they equal the pickers' scalar ones. */
SPECIALISED double sweep_block(const eigen_iterate *it, const column_group *group, bool single,
                               bool scan, double scale, size_t from, size_t to)
{
    const double *restrict x = it->x;
    double *restrict z = it->z;
    vec peaks[2] = {{0}};
    size_t i = from;
    for (; i + STRIP <= to; i += STRIP) {
        vec strip[VECTORS];
#pragma GCC unroll 8
        for (size_t v = 0; v < VECTORS; v++)
            strip[v] = vec_load(z + i + v * LANES);
        add_strip(group, single, i, strip);
#pragma GCC unroll 8
        for (size_t v = 0; v < VECTORS; v++) {
            vec_store(z + i + v * LANES, strip[v]);
            if (scan)
                peaks[v % 2] =
                    vec_max(vec_abs(scale * vec_load(x + i + v * LANES) - strip[v]), peaks[v % 2]);
        }
    }
    double peak = scan ? vec_largest(vec_max(peaks[0], peaks[1])) : 0;
    for (; i < to; i++) {
        for (size_t c = 0; c < group->count; c++)
            z[i] += group->steps[c] * one_entry(group->columns[c], single, i);
        const double score = fabs(scale * x[i] - z[i]);
        peak = score > peak ? score : peak;
    }
    return peak;
}

/* Cold columns are added in the order in which they arrive: a block of each segment in turn. */
SPECIALISED double sweep_rows(const eigen_iterate *it, const column_group *group, bool single,
                              bool scan, const sweep *job)
{
    const size_t n = it->n, bytes = SWEEP_BLOCK * (single ? sizeof(float) : sizeof(double));
    const size_t rounds = (n - 1) / SWEEP_BLOCK / SEGMENTS + 1, turns = rounds * SEGMENTS;
    const size_t lead = group->count ? IN_FLIGHT / bytes / group->count : 0;
    double top = 0;
    for (size_t turn = 0, fetched = 0; turn < turns; turn++) {
        for (; group->cold && fetched <= turn + lead && fetched < turns; fetched++)
            for (size_t c = 0; c < group->count; c++)
                fetch_part(group->columns[c], SEGMENTS, bytes, turns, fetched);
        if (group->next)
            fetch_part(group->next, NEXT_SEGMENTS, bytes, turns, turn);

        const size_t block = group->cold ? turn % SEGMENTS * rounds + turn / SEGMENTS : turn;
        const size_t from = block * SWEEP_BLOCK,
                     to = from + SWEEP_BLOCK < n ? from + SWEEP_BLOCK : n;
        if (from >= n)
            continue;
        const double peak = sweep_block(it, group, single, scan, job->scale, from, to);
        if (scan)
            job->peaks[block] = peak;
        top = peak > top ? peak : top;
    }
    return top;
}

static double sweep_group(const eigen_iterate *it, const column_group *group, bool scan,
                          const sweep *job)
{
    if (it->reader->matrix->storage == CDLAB_SINGLE)
        return scan ? sweep_rows(it, group, true, true, job)
                    : sweep_rows(it, group, true, false, job);
    return scan ? sweep_rows(it, group, false, true, job)
                : sweep_rows(it, group, false, false, job);
}

static const char *column_at(const cdlab_matrix *matrix, size_t j)
{
    return matrix->storage == CDLAB_SINGLE ? (const char *)(matrix->singles + j * matrix->rows)
                                           : (const char *)(matrix->values + j * matrix->rows);
}

static column_group gather(const cdlab_matrix *matrix, const sweep *job, size_t first)
{
    column_group group = {.count = job->count - first < GROUP ? job->count - first : GROUP};
    for (size_t c = 0; c < group.count; c++) {
        group.columns[c] = column_at(matrix, job->chosen[first + c]);
        group.steps[c] = job->steps[first + c];
    }
    /* Fetching a whole column early pays for floats. With doubles it crowds z out of the cache. */
    const bool early = job->count == 1 && matrix->storage == CDLAB_SINGLE;
    group.cold = !early || job->chosen[0] != job->expected;
    if (early && job->upcoming < matrix->columns)
        group.next = column_at(matrix, job->upcoming);
    return group;
}

static double run(const eigen_iterate *it, const sweep *job)
{
    const cdlab_matrix *matrix = it->reader->matrix;
    for (size_t c = 0; c < job->count; c++)
        it->x[job->chosen[c]] += job->steps[c];
    if (!matrix_is_dense(matrix) || job->count == 0) {
        for (size_t c = 0; c < job->count; c++)
            cdlab_column_add(it->reader, job->chosen[c], job->steps[c], it->z);
        return job->peaks ? sweep_group(it, &(column_group){0}, true, job) : 0;
    }
    double top = 0;
    for (size_t first = 0; first < job->count; first += GROUP) {
        const column_group group = gather(matrix, job, first);
        top = sweep_group(it, &group, job->peaks && first + GROUP >= job->count, job);
    }
    return top;
}

static size_t list(const eigen_iterate *it, double scale, size_t block, double least, size_t *rows)
{
    const double *x = it->x, *z = it->z;
    const size_t end = (block + 1) * SWEEP_BLOCK < it->n ? (block + 1) * SWEEP_BLOCK : it->n;
    size_t count = 0, i = block * SWEEP_BLOCK;
    for (; i + 64 <= end; i += 64) {
        uint64_t found = 0;
#pragma GCC unroll 16
        for (size_t k = 0; k < 64; k += LANES) {
            const vec sizes = vec_abs(scale * vec_load(x + i + k) - vec_load(z + i + k));
            found |= (uint64_t)vec_at_least(sizes, vec_all(least)) << k;
        }
        for (; found; found &= found - 1)
            rows[count++] = i + (size_t)__builtin_ctzll(found);
    }
    for (; i < end; i++) {
        rows[count] = i;
        count += fabs(scale * x[i] - z[i]) >= least;
    }
    return count;
}

const sweep_kernel_table ISA_NAME(sweep_kernels) = {run, list};
