#include "methods/eigen/sweep.h"
#include "linalg/matrix.h"
#include "linalg/simd.h"

#include <math.h>

/* A strip of z stays in registers while up to GROUP columns are added to it. */
enum { VECTORS = 8, GROUP = 4, CACHE_LINE = 64, AHEAD = 2048 };
#define STRIP (VECTORS * LANES)

typedef struct {
    size_t count;
    const char *columns[GROUP];
    const char *fetched[GROUP]; /* what is asked from memory while each column is read */
    double steps[GROUP];
} column_group;

SPECIALISED void add_strip(const column_group *group, bool single, size_t i, vec *z)
{
    const size_t width = single ? sizeof(float) : sizeof(double);
    for (size_t c = 0; c < group->count; c++) {
#pragma GCC unroll 8
        for (size_t byte = 0; byte < STRIP * width; byte += CACHE_LINE)
            __builtin_prefetch(group->fetched[c] + i * width + byte, 0, 2);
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
    double peak = vec_largest(vec_max(peaks[0], peaks[1]));
    for (; i < to; i++) {
        for (size_t c = 0; c < group->count; c++)
            z[i] += group->steps[c] * one_entry(group->columns[c], single, i);
        const double score = fabs(scale * x[i] - z[i]);
        peak = score > peak ? score : peak;
    }
    return peak;
}

SPECIALISED double sweep_rows(const eigen_iterate *it, const column_group *group, bool single,
                              const sweep *scan)
{
    if (!scan)
        return sweep_block(it, group, single, false, 0, 0, it->n);
    double top = 0;
    for (size_t from = 0; from < it->n; from += SWEEP_BLOCK) {
        const size_t to = from + SWEEP_BLOCK < it->n ? from + SWEEP_BLOCK : it->n;
        const double peak = sweep_block(it, group, single, true, scan->scale, from, to);
        scan->peaks[from / SWEEP_BLOCK] = peak;
        top = peak > top ? peak : top;
    }
    return top;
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
        group.fetched[c] = group.columns[c] + AHEAD;
        group.steps[c] = job->steps[first + c];
    }
    if (job->count == 1 && job->upcoming < matrix->columns)
        group.fetched[0] = column_at(matrix, job->upcoming);
    return group;
}

static double sweep_group(const eigen_iterate *it, const column_group *group, const sweep *scan)
{
    return it->reader->matrix->storage == CDLAB_SINGLE ? sweep_rows(it, group, true, scan)
                                                       : sweep_rows(it, group, false, scan);
}

static double run(const eigen_iterate *it, const sweep *job)
{
    const cdlab_matrix *matrix = it->reader->matrix;
    for (size_t c = 0; c < job->count; c++)
        it->x[job->chosen[c]] += job->steps[c];
    if (!matrix_is_dense(matrix) || job->count == 0) {
        for (size_t c = 0; c < job->count; c++)
            cdlab_column_add(it->reader, job->chosen[c], job->steps[c], it->z);
        return job->peaks ? sweep_group(it, &(column_group){0}, job) : 0;
    }
    double top = 0;
    for (size_t first = 0; first < job->count; first += GROUP) {
        const column_group group = gather(matrix, job, first);
        top = sweep_group(it, &group, job->peaks && first + GROUP >= job->count ? job : NULL);
    }
    return top;
}

const sweep_kernel_table ISA_NAME(sweep_kernels) = {run};
