#include "methods/coordinate/slopes.h"

/* Of the block's own step: one so short meets no kink but that at which it starts. */
#define SHORT_STEP 0x1p-20

bool slopes_begin(block_slopes *s, cdlab_pool *pool, iterate *it, const coordinate_plan *plan,
                  slope_kind kind, const step_sizes *sizes)
{
    *s = (block_slopes){.kind = it->f->penalty ? kind : SLOPE_OF_STEP,
                        .sizes = sizes,
                        .values = padded_vector(pool, it->f->coordinates),
                        .y = cdlab_vector(pool, sizes->blocks.widest),
                        .short_steps = cdlab_vector(pool, sizes->blocks.widest),
                        .faces = cdlab_take(pool, sizes->blocks.widest, sizeof *s->faces)};
    return whole_gradient_begin(&s->gradient, pool, it, plan);
}

/* Leaves in `y` where the block's step takes it, and returns the squared length of that step. */
static double propose(block_slopes *s, block b)
{
    const iterate *it = s->gradient.it;
    double squares = 0;
    for (size_t k = 0; k < b.count; k++)
        s->y[k] = s->gradient.values[block_member(b, k)];
    iterate_propose_block(it, b, s->sizes->steps, 1, s->y);
    for (size_t k = 0; k < b.count; k++)
        squares += pow(it->x[block_member(b, k)] - s->y[k], 2);
    return squares;
}

/* The decrease is never less than the model's quadratic term, which has no cancellation. */
static double decrease(block_slopes *s, block b)
{
    const iterate *it = s->gradient.it;
    propose(s, b);
    const double *x = block_gather(b, it->x, it->work);
    double linear = penalty_value_block(it->f, b, s->y) - penalty_value_block(it->f, b, x);
    double quadratic = 0;
    for (size_t k = 0; k < b.count; k++) {
        const double d = s->y[k] - x[k];
        linear += s->gradient.values[block_member(b, k)] * d;
        quadratic += d * d / s->sizes->steps[block_member(b, k)] / 2;
    }
    return fmax(-linear - quadratic, quadratic);
}

/* On a face of the penalty it is known. Elsewhere it is the slope of a very short step. */
static double least_subgradient(block_slopes *s, block b, double constant)
{
    const iterate *it = s->gradient.it;
    const double *g = s->gradient.values, step = SHORT_STEP / constant;
    const bool has_faces = penalty_has_faces(it->f);
    if (has_faces)
        penalty_faces_block(it->f, b, block_gather(b, it->x, s->y), s->faces);
    double *steps = s->short_steps, squares = 0;
    for (size_t k = 0; k < b.count; k++) {
        steps[k] = step;
        s->y[k] = it->x[block_member(b, k)] - step * g[block_member(b, k)];
    }
    penalty_prox_block(it->f, b, steps, s->y);
    for (size_t k = 0; k < b.count; k++) {
        const size_t j = block_member(b, k);
        const bool smooth = has_faces && s->faces[k].low < s->faces[k].high;
        squares += pow(smooth ? g[j] + s->faces[k].slope : (it->x[j] - s->y[k]) / step, 2);
    }
    return sqrt(squares);
}

/* A block that its step leaves alone has the slope 0 of every kind. */
static void refine(block_slopes *s, size_t index)
{
    if (s->kind == SLOPE_OF_STEP || s->values[index] == 0)
        return;
    const block b = partition_block(&s->sizes->blocks, index);
    const double constant = s->sizes->lipschitz[index];
    s->values[index] = s->kind == SLOPE_OF_DECREASE ? sqrt(2 * constant * decrease(s, b))
                                                    : least_subgradient(s, b, constant);
}

cdlab_slopes slopes_find(block_slopes *s)
{
    const whole_gradient *g = &s->gradient;
    const iterate *it = g->it;
    const step_sizes *sizes = s->sizes;
    const bool by_coordinates = sizes->blocks.widest == 1 && !it->f->grouped;
    if (by_coordinates && !it->f->penalty)
        return (cdlab_slopes){g->values, g->changed, g->changed_count};
    if (by_coordinates && !g->changed) {
        const size_t padded = layout_padded(it->f->coordinates);
        it->kernels->subtract_product(padded, it->x, sizes->steps, g->values, s->values);
        penalty_prox(it->f, sizes->steps, s->values, it->work);
        it->kernels->scale_difference(padded, sizes->lipschitz, it->x, s->values);
        for (size_t j = 0; s->kind != SLOPE_OF_STEP && j < sizes->blocks.count; j++)
            refine(s, j);
        return (cdlab_slopes){s->values};
    }
    for (size_t k = 0; k < (g->changed ? g->changed_count : sizes->blocks.count); k++) {
        const size_t index = g->changed ? g->changed[k] : k;
        const double squares = propose(s, partition_block(&sizes->blocks, index));
        s->values[index] = sizes->lipschitz[index] * sqrt(squares);
        refine(s, index);
    }
    return (cdlab_slopes){s->values, g->changed, g->changed_count};
}
