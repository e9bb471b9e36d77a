/* Block coordinate descent. A step is the update of one block of consecutive coordinates. */
#include "base/machine.h"
#include "linalg/matrix.h"
#include "methods/proximal/minimise.h"
#include "methods/proximal/screen.h"

enum { FORESIGHT = 8 };

typedef struct {
    iterate it;
    size_t size;
    pick_order order;
    size_t picks[FORESIGHT], turn; /* a ring of the coming picks, and the place of the next */
    /* Gradient steps: each block's Lipschitz constant. Exact steps on a quadratic loss: its
     * Hessian, in a slot of size * size. */
    const double *curvatures;
    double *gradient;
    block_minimiser *minimiser; /* NULL if a gradient step is wanted, or is exact already */
    screen *screen;             /* may be NULL */
} block_descent;

static size_t block_size(const cdlab_values *settings, size_t coordinates)
{
    const size_t asked = cdlab_get_count(settings, "block");
    return asked == 0 ? 1 : asked < coordinates ? asked : coordinates;
}

static size_t block_count(const cdlab_problem *problem, size_t size)
{
    return (problem->coordinates + size - 1) / size;
}

bool block_accepts_exact(const cdlab_outline *problem, const cdlab_values *settings,
                         cdlab_error *error)
{
    const double size = (double)block_size(settings, problem->shape.columns);
    return machine_has_room(8 * size * ((double)problem->shape.columns + 2 * size),
                            "block: the Hessians of the blocks", error);
}

static const double *block_hessians(const cdlab_setup *setup, size_t size)
{
    const cdlab_problem *problem = setup->problem;
    double *hessians = cdlab_vector(setup->pool, block_count(problem, size) * size * size);
    double *zeros = cdlab_vector(setup->pool, problem->matrix->rows);
    kept_loss loss;
    if (!hessians || !zeros || !loss_begin(&loss, setup->pool, problem, problem->start))
        return NULL;
    for (size_t b = 0; b < block_count(problem, size); b++)
        curvature_hessian(&loss, block_at(problem, size, b), zeros, hessians + b * size * size);
    return hessians;
}

const void *block_prepare(const cdlab_setup *setup, const void *variant, cdlab_error *error)
{
    const cdlab_problem *problem = setup->problem;
    const bool exact = ((const block_variant *)variant)->exact;
    const size_t size = block_size(setup->settings, problem->coordinates);
    if (size == 1 || (exact && problem->kind == CDLAB_LOGISTIC))
        return problem->diagonal;
    if (exact)
        return block_hessians(setup, size);
    double *constants = cdlab_vector(setup->pool, block_count(problem, size));
    for (size_t b = 0; constants && b < block_count(problem, size); b++)
        if (!curvature_lipschitz(problem, block_at(problem, size, b), constants + b, error))
            return NULL;
    return constants;
}

void *block_create(const cdlab_setup *setup, const void *variant, cdlab_error *error)
{
    const cdlab_problem *problem = setup->problem;
    const block_variant *how = variant;
    block_descent *d = iterate_create(setup, sizeof *d);
    if (!d)
        return NULL;
    d->size = block_size(setup->settings, problem->coordinates);
    d->curvatures = setup->shared;
    d->gradient = cdlab_vector(setup->pool, d->size);
    d->order = (pick_order){
        .rule = how->rule, .count = block_count(problem, d->size), .random = setup->random};
    if (how->exact && (d->size > 1 || problem->kind == CDLAB_LOGISTIC))
        d->minimiser = minimiser_create(setup->pool, &d->it, d->size);
    if (d->size == 1 && problem->lasso > 0 && cdlab_get_flag(setup->settings, "screen"))
        d->screen = screen_create(setup->pool, &d->it.loss);
    if (!cdlab_pool_ok(setup->pool, error) || !order_begin(&d->order, setup->pool))
        return NULL;
    for (size_t k = 0; k < FORESIGHT; k++)
        d->picks[k] = order_next(&d->order);
    return d;
}

static size_t next_pick(block_descent *d)
{
    const size_t pick = d->picks[d->turn];
    d->picks[d->turn] = order_next(&d->order);
    d->turn = (d->turn + 1) % FORESIGHT;
    return pick;
}

/* The column that is likely to be read next, and so is worth fetching. */
static size_t next_read(const block_descent *d)
{
    size_t k = 0;
    while (d->screen && k + 1 < FORESIGHT &&
           screen_is_safe(d->screen, d->picks[(d->turn + k) % FORESIGHT]))
        k++;
    return d->picks[(d->turn + k) % FORESIGHT];
}

/* Whether coordinate j is sure to stay at 0. A survey needs the pending move made. */
static bool is_excused(block_descent *d, size_t j, pending_move *move)
{
    if (screen_wants_survey(d->screen)) {
        loss_move(&d->it.loss, move->j, move->delta);
        move->delta = 0;
        screen_survey(d->screen);
    }
    d->screen->steps++;
    return screen_is_safe(d->screen, j);
}

/* Each move is made while the next column is read, so memory is never idle. */
static void step_coordinates(block_descent *d, int64_t steps)
{
    iterate *it = &d->it;
    pending_move move = {0};
    for (int64_t step = 0; step < steps; step++) {
        const size_t j = next_pick(d);
        if (d->screen && is_excused(d, j, &move)) {
            it->skipped++;
            continue;
        }
        const double x = it->x[j];
        const double gradient = loss_move_and_partial(&it->loss, move, j, next_read(d));
        it->x[j] = proximal_point(x, gradient, d->curvatures[j], it->ridge, it->lasso);
        move = (pending_move){j, it->x[j] - x};
        if (d->screen)
            screen_record(d->screen, j, x, gradient, move.delta);
    }
    loss_move(&it->loss, move.j, move.delta);
}

static void step_block(block_descent *d, coordinate_block block, double eta)
{
    iterate *it = &d->it;
    const bool dense = matrix_is_dense(it->loss.problem->matrix);
    for (size_t k = 0; k < block.count; k++)
        d->gradient[k] = loss_partial(&it->loss, block.first + k);
    for (size_t k = 0, j = block.first; k < block.count; k++, j++) {
        const double x = it->x[j];
        it->x[j] = proximal_point(x, d->gradient[k], eta, it->ridge, it->lasso);
        if (dense && it->x[j] != x) /* one refresh serves the whole block */
            cdlab_column_add(it->loss.reader, j, it->x[j] - x, it->loss.image);
        else
            loss_move(&it->loss, j, it->x[j] - x);
    }
    if (dense)
        loss_refresh(&it->loss);
}

/* Returns the coordinates in the block. */
static int64_t visit_block(block_descent *d)
{
    const size_t index = next_pick(d);
    const coordinate_block block = block_at(d->it.loss.problem, d->size, index);
    if (!d->minimiser)
        step_block(d, block, d->curvatures[index]);
    else if (d->it.loss.problem->kind == CDLAB_LOGISTIC)
        minimise_logistic(d->minimiser, block);
    else
        minimise_quadratic(d->minimiser, block, d->curvatures + index * d->size * d->size);
    return (int64_t)block.count;
}

cdlab_progress block_advance(void *state, const cdlab_goal *goal, cdlab_cost *cost)
{
    block_descent *d = state;
    while (cdlab_short_of(goal, cost)) {
        int64_t steps = 1, columns;
        if (d->size == 1 && !d->minimiser) {
            steps = goal->steps - cost->steps;
            columns = goal->columns - cost->columns;
            steps = columns = steps < columns ? steps : columns;
            step_coordinates(d, steps);
        } else {
            columns = visit_block(d);
        }
        cost->steps += steps;
        cost->columns += columns;
        d->it.updates += columns;
    }
    return CDLAB_MOVING;
}
