#include "problems/measures.h"

const char *const convex_measures[] = {"error", "objective", "distance", NULL};

/* P(x) - P(x*), a coordinate or a group at a time so that the sums do not cancel. Very near x*, a
 * face gives it without any cancellation. */
static double penalty_rise(const iterate *it, const optimum *at)
{
    const model *f = it->f;
    const partition blocks = model_blocks(f, 1);
    const double *best = at->solution;
    double rise = 0;
    for (size_t index = 0; f->penalty && index < blocks.count; index++) {
        const block b = partition_block(&blocks, index);
        const double x = it->x[b.first], apart = x - best[b.first];
        const cdlab_face *face = at->faces ? at->faces + b.first : NULL;
        if (face && fabs(apart) <= 1e-6 * fabs(x) && face->low <= x && x <= face->high)
            rise += apart * (face->slope + face->curvature * apart / 2);
        else
            rise += penalty_value_block(f, b, block_gather(b, it->x, it->work)) -
                    penalty_value_block(f, b, block_gather(b, best, it->work + b.count));
    }
    return rise;
}

/* For a quadratic loss, the expansion about x* is exact and has no large terms that cancel. */
static double error_by_expansion(const iterate *it, const optimum *at)
{
    const model *f = it->f;
    const bool square = f->loss.form == LOSS_OF_MATRIX;
    double sum =
        square ? 0
               : f->weight / 2 * it->kernels->squared_distance(f->rows.count, it->ax, at->residual);
    for (size_t j = 0; j < f->coordinates; j++) {
        const double x = it->x[j], best = at->solution[j];
        const double slope = square ? (it->ax[j] + at->gradient[j]) / 2 : at->gradient[j];
        sum += (x - best) * (slope + (j < f->penalised.count ? f->ridge * (x + best) : 0));
    }
    return sum + penalty_rise(it, at);
}

void measure_iterate(const iterate *it, const optimum *best, double *values)
{
    values[CDLAB_OBJECTIVE] = iterate_objective(it);
    values[CDLAB_ERROR] = it->f->loss.form == LOSS_OF_ROWS ? values[CDLAB_OBJECTIVE] - best->value
                                                           : error_by_expansion(it, best);

    values[CONVEX_DISTANCE] =
        sqrt(it->kernels->squared_distance(it->f->coordinates, it->x, best->solution));
}

void measure_point(const cdlab_problem *problem, cdlab_reader *reader, const double *x,
                   double *work, double *values)
{
    iterate it = {.f = model_of(problem),
                  .reader = reader,
                  .kernels = vector_kernels(isa_chosen()),
                  .x = (double *)x, /* only read */
                  .ax = work,
                  .residual = work, /* so that no slopes are taken */
                  .work = work + problem->matrix->rows};
    iterate_reset(&it);
    measure_iterate(&it, optimum_of(problem), values);
}

double measure_support(const model *f, const double *x)
{
    return (double)vector_nonzeros(f->penalised.count, x);
}

const char convex_facts[] = "max_weight|certificate|certified_by|has_minimiser|support";
