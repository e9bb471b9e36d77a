#include "solvers/proximal_newton/hessian.h"

#include <string.h>

#define FRESH_MEMORY_COST 20. /* of an entry that is written for the first time */
/* Of a column's squares: taking off its mean leaves rounding, which this keeps positive. */
#define CENTRING_ERROR 1e-13

static void release_memory(void *memory)
{
    cdlab_pool_destroy(*(cdlab_pool **)memory);
}

void hessian_begin(hessian *h, cdlab_pool *pool, const iterate *it, const selection *s)
{
    const model *f = it->f;
    const bool varies = f->loss.form == LOSS_OF_ROWS;
    double *curvatures = varies ? cdlab_vector(pool, f->rows.count) : NULL;
    *h = (hessian){it,
                   weighted_kernels(it->reader->set),
                   {it->reader, 0, s->members, f->weight, curvatures},
                   curvatures,
                   .total = f->intercept ? f->weight * (double)f->rows.count : 0,
                   .diagonal = cdlab_vector(pool, f->coordinates),
                   .means = cdlab_vector(pool, f->coordinates),
                   .memory =
                       cdlab_adopt(pool, cdlab_take(pool, 1, sizeof(cdlab_pool *)), release_memory),
                   .ones = f->intercept && !varies ? cdlab_vector(pool, f->rows.count) : NULL};
    for (size_t i = 0; h->ones && i < f->rows.count; i++)
        h->ones[i] = 1;
}

void hessian_follow(hessian *h, const selection *s)
{
    size_t known = 0, measured = 0;
    while (known < s->kept && s->from[known] < h->known)
        known++;
    for (size_t l = 0; known < h->known && l < known; l++)
        for (size_t k = 0; k < known; k++)
            h->gram[k + l * h->stride] = h->gram[s->from[k] + s->from[l] * h->stride];
    for (; measured < s->kept && s->from[measured] < h->measured; measured++) {
        h->diagonal[measured] = h->diagonal[s->from[measured]];
        h->means[measured] = h->means[s->from[measured]];
    }
    h->known = known;
    h->measured = measured;
    h->set.count = s->count;
}

void hessian_set_curvatures(hessian *h, const double *curvatures, double least)
{
    for (size_t i = 0; i < h->it->f->rows.count; i++)
        h->curvatures[i] = curvatures[i] > least ? curvatures[i] : least;
    h->known = h->measured = 0;
    if (h->it->f->intercept)
        h->total = h->set.scale *
                   cdlab_column_dot(h->set.reader, h->it->f->coordinates - 1, h->curvatures);
}

void hessian_measure(hessian *h, size_t count)
{
    const column_set *set = &h->set;
    for (size_t k = h->measured; k < count; k = ++h->measured) {
        h->diagonal[k] = h->it->f->diagonal[set->columns[k]];
        if (!h->curvatures && h->total == 0)
            continue;
        const cdlab_column column = cdlab_read_column(set->reader, set->columns[k]);
        if (h->curvatures)
            h->diagonal[k] = set->scale * h->kernels->square(&column, h->curvatures);
        if (h->total == 0)
            continue;
        const double sum = set->reader->kernels->dot(&column, h->ones ? h->ones : h->curvatures);
        h->means[k] = set->scale * sum / h->total;
        h->diagonal[k] += CENTRING_ERROR * h->diagonal[k] - h->total * h->means[k] * h->means[k];
    }
}

/* From products of the columns as they are stored to H, where either member is past `known`. */
static void centre(const hessian *h, size_t first, size_t count, size_t known, double *gram,
                   size_t stride)
{
    const double *means = h->means + first;
    for (size_t l = 0; h->total != 0 && l < count; l++) {
        for (size_t k = l < known ? known : 0; k < count; k++)
            gram[k + l * stride] -= h->total * (means[k] * means[l]);
        gram[l + l * stride] = h->diagonal[first + l];
    }
}

double hessian_cost(const hessian *h)
{
    const double all = (double)h->set.count, old = (double)h->known;
    if (h->set.count > HESSIAN_WIDEST || h->it->f->loss.form == LOSS_OF_MATRIX)
        return INFINITY;
    return gram_cost(&h->set, h->known) + FRESH_MEMORY_COST * (all * all - old * old) +
           blas_cost(h->it->reader->set) * (all * all * all - old * old * old) / 6;
}

static bool reserve_gram(hessian *h)
{
    if (h->set.count <= h->stride)
        return true;
    const double wanted = fmin(2 * (double)h->set.count, HESSIAN_WIDEST);
    /* An odd number of cache lines, so that a row does not fall in one set of the cache. */
    const size_t stride = ((size_t)fmin(wanted, (double)h->it->f->coordinates) + 7) / 16 * 16 + 8;
    cdlab_pool *memory = cdlab_pool_create();
    double *gram = cdlab_vector(memory, 2 * stride * stride);
    if (!gram) {
        cdlab_pool_destroy(memory);
        return false;
    }
    for (size_t k = 0; k < h->known; k++)
        memcpy(gram + k * stride, h->gram + k * h->stride, h->known * sizeof *gram);
    cdlab_pool_destroy(*h->memory);
    *h->memory = memory;
    h->gram = gram;
    h->factor = gram + stride * stride;
    h->stride = stride;
    return true;
}

double hessian_prepare(hessian *h, bool form)
{
    const column_set *set = &h->set;
    const double cost = (h->curvatures ? column_set_cost(set, h->measured) : 0) +
                        (form ? gram_cost(set, h->known) : 0);
    hessian_measure(h, set->count);
    h->formed = form && reserve_gram(h) && gram_extend(set, h->known, h->gram, h->stride);
    if (h->formed) {
        centre(h, 0, set->count, h->known, h->gram, h->stride);
        h->known = set->count;
    }
    return cost;
}

void hessian_move(const hessian *h, pending_move move, double *product)
{
    if (move.delta == 0)
        return;
    if (h->formed) {
        vector_add(h->set.reader->kernels, h->set.count, move.delta, h->gram + move.j * h->stride,
                   product);
        return;
    }
    cdlab_column_add(h->set.reader, h->set.columns[move.j], move.delta, product);
    product[h->it->f->rows.count] += move.delta * h->means[move.j];
}

double hessian_move_and_multiply(const hessian *h, pending_move move, size_t k, size_t next,
                                 double *product)
{
    const column_set *set = &h->set;
    if (h->formed || h->it->f->loss.form == LOSS_OF_MATRIX) {
        hessian_move(h, move, product);
        return product[h->formed ? k : set->columns[k]];
    }
    double *mean = product + h->it->f->rows.count, dot;
    if (h->curvatures) {
        hessian_move(h, move, product);
        const cdlab_column column = cdlab_read_column(set->reader, set->columns[k]);
        dot = h->kernels->dot(&column, h->curvatures, product);
    } else {
        *mean += move.delta * h->means[move.j];
        move.j = set->columns[move.j];
        dot = matrix_add_and_dot(h->it->kernels, set->reader, move, product, set->columns[k],
                                 product, set->columns[next]);
    }
    return set->scale * dot - h->total * h->means[k] * *mean;
}

void hessian_block(const hessian *h, size_t first, size_t count, double *zeros, double *entries)
{
    column_set part = h->set;
    part.columns += first;
    part.count = count;
    if (!h->formed && h->it->f->loss.form != LOSS_OF_MATRIX &&
        matrix_is_dense(part.reader->matrix) && gram_extend(&part, 0, entries, count)) {
        centre(h, first, count, 0, entries, count);
        return;
    }
    for (size_t k = 0; k < count; k++) {
        hessian_move(h, (pending_move){first + k, 1}, zeros);
        entries[k + k * count] = h->diagonal[first + k];
        for (size_t l = 0; l < k; l++)
            entries[l + k * count] = entries[k + l * count] =
                hessian_move_and_multiply(h, (pending_move){0}, first + l, first + l, zeros);
        hessian_move(h, (pending_move){first + k, -1}, zeros);
    }
}

double hessian_square(const hessian *h, const double *change)
{
    const cdlab_column column = column_of(change, h->it->f->rows.count);
    return h->set.scale * (h->curvatures ? h->kernels->square(&column, h->curvatures)
                                         : h->set.reader->kernels->dot(&column, change));
}
