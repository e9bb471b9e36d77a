#include "solvers/proximal_newton/hessian.h"

#include <string.h>

#define FRESH_MEMORY_COST 20. /* of an entry that is written for the first time */

static void release_memory(void *memory)
{
    cdlab_pool_destroy(*(cdlab_pool **)memory);
}

void hessian_begin(hessian *h, cdlab_pool *pool, const iterate *it, const selection *s)
{
    const bool varies = it->f->loss.form == LOSS_OF_ROWS;
    double *curvatures = varies ? cdlab_vector(pool, it->f->rows.count) : NULL;
    *h = (hessian){
        it,
        weighted_kernels(isa_chosen()),
        {it->reader, 0, s->members, it->f->weight, curvatures},
        curvatures,
        cdlab_vector(pool, it->f->coordinates),
        .memory = cdlab_adopt(pool, cdlab_take(pool, 1, sizeof(cdlab_pool *)), release_memory)};
}

void hessian_follow(hessian *h, const selection *s)
{
    size_t known = 0, on_diagonal = 0;
    while (known < s->kept && s->from[known] < h->known)
        known++;
    for (size_t l = 0; known < h->known && l < known; l++)
        for (size_t k = 0; k < known; k++)
            h->gram[k + l * h->stride] = h->gram[s->from[k] + s->from[l] * h->stride];
    for (; on_diagonal < s->kept && s->from[on_diagonal] < h->on_diagonal; on_diagonal++)
        h->diagonal[on_diagonal] = h->diagonal[s->from[on_diagonal]];
    h->known = known;
    h->on_diagonal = on_diagonal;
    h->set.count = s->count;
}

void hessian_set_curvatures(hessian *h, const double *curvatures, double least)
{
    for (size_t i = 0; i < h->it->f->rows.count; i++)
        h->curvatures[i] = curvatures[i] > least ? curvatures[i] : least;
    h->known = h->on_diagonal = 0;
}

double hessian_cost(const hessian *h)
{
    const double all = (double)h->set.count, old = (double)h->known;
    if (h->set.count > HESSIAN_WIDEST)
        return INFINITY;
    return gram_cost(&h->set, h->known) + FRESH_MEMORY_COST * (all * all - old * old) +
           BLAS_COST * (all * all * all - old * old * old) / 6;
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
    const double cost = form            ? gram_cost(set, h->known)
                        : h->curvatures ? column_set_cost(set, h->on_diagonal)
                                        : 0;
    h->formed = form && reserve_gram(h) && gram_extend(set, h->known, h->gram, h->stride);
    h->known = h->formed ? set->count : h->known;
    for (size_t k = h->on_diagonal; k < set->count; k++) {
        if (h->formed) {
            h->diagonal[k] = h->gram[k + k * h->stride];
        } else if (h->curvatures) {
            const cdlab_column column = cdlab_read_column(set->reader, set->columns[k]);
            h->diagonal[k] = set->scale * h->kernels->square(&column, h->curvatures);
        } else {
            h->diagonal[k] = h->it->f->diagonal[set->columns[k]];
        }
    }
    h->on_diagonal = set->count;
    return cost;
}

void hessian_move(const hessian *h, pending_move move, double *product)
{
    if (move.delta != 0 && h->formed)
        vector_add(h->set.reader->kernels, h->set.count, move.delta, h->gram + move.j * h->stride,
                   product);
    else if (move.delta != 0)
        cdlab_column_add(h->set.reader, h->set.columns[move.j], move.delta, product);
}

double hessian_move_and_multiply(const hessian *h, pending_move move, size_t k, size_t next,
                                 double *product)
{
    const column_set *set = &h->set;
    if (!h->formed && !h->curvatures) {
        move.j = set->columns[move.j];
        return set->scale * matrix_add_and_dot(h->it->kernels, set->reader, move, product,
                                               set->columns[k], product, set->columns[next]);
    }
    hessian_move(h, move, product);
    if (h->formed)
        return product[k];
    const cdlab_column column = cdlab_read_column(set->reader, set->columns[k]);
    return set->scale * h->kernels->dot(&column, h->curvatures, product);
}

double hessian_square(const hessian *h, const double *change)
{
    const cdlab_column column = column_of(change, h->it->f->rows.count);
    return h->set.scale * (h->curvatures ? h->kernels->square(&column, h->curvatures)
                                         : h->set.reader->kernels->dot(&column, change));
}
