#include "methods/coordinate/descent.h"
#include "base/parameters.h"
#include "methods/coordinate/exact_step.h"
#include "methods/coordinate/screen.h"
#include "methods/coordinate/whole_gradient.h"

enum { SCREENED_AHEAD = 8 };

typedef struct {
    coordinate_plan base;
    pick_plan picks;
    bool exact;                    /* false also where a gradient step is exact already */
    const double *const *hessians; /* of each block, for exact steps on a quadratic loss */
} descent_plan;

typedef struct {
    convex_run run;
    const descent_plan *plan;
    pick_queue queue;
    double *y;             /* for a block */
    exact_step *minimiser; /* may be NULL, like the next */
    screen *screen;
    whole_gradient gradient; /* these two serve a rule that chooses */
    double *slopes;
    cdlab_error *error;
} descent;

/* ---- Setting up ---------------------------------------------------------------------------- */

/* A rule's settings may stand in its object, and `order` and `probabilities` also beside it. */
static json_t *settings_of(cdlab_pool *pool, const cdlab_pick *rule, const cdlab_values *settings,
                           cdlab_error *error)
{
    static const char *const beside[] = {"order", "probabilities"};
    json_t *own = component_resolve(pool, &every_pick, rule, settings, error);
    for (size_t k = 0; own && k < LENGTH(beside); k++) {
        json_t *value = json_object_get(settings, beside[k]);
        if (value && !parameter_find(rule->parameters, beside[k])) {
            cdlab_fail(error, CDLAB_BAD_INPUT, "%s: belongs to the pick rule %s, and this is %s",
                       beside[k], k == 0 ? "cyclic" : "importance", rule->name);
            return NULL;
        }
        json_object_set(own, beside[k], value);
    }
    return own;
}

const cdlab_pick *descent_rule(cdlab_pool *pool, const cdlab_extension *extension,
                               const cdlab_pick *named, const cdlab_values *settings,
                               const cdlab_values **own, cdlab_error *error)
{
    *own = settings;
    if (named)
        return json_object_get(settings, "probabilities") ? &importance_pick : named;
    const cdlab_pick *rule = component_find(&every_pick, extension, settings, error);
    return rule && (*own = settings_of(pool, rule, settings, error)) ? rule : NULL;
}

const void *descent_prepare(const cdlab_setup *setup, const void *variant, cdlab_error *error)
{
    const descent_variant *named = variant;
    const cdlab_values *own;
    const cdlab_pick *rule = descent_rule(setup->pool, setup->problem->extension, named->rule,
                                          setup->settings, &own, error);
    descent_plan *plan = cdlab_take(setup->pool, 1, sizeof *plan);
    if (!rule || !plan ||
        !coordinate_plan_make(&plan->base, setup, rule->choose ? READS_CHANGES : READS_ONE_COLUMN,
                              error))
        return NULL;
    const step_sizes *sizes = &plan->base.sizes;
    const bool quadratic = plan->base.form->loss.form != LOSS_OF_ROWS;
    plan->exact = (named->exact || cdlab_text_is(setup->settings, "step", "exact")) &&
                  (sizes->blocks.widest > 1 || !quadratic);
    if (plan->exact && quadratic)
        plan->hessians = curvature_hessians(setup->pool, plan->base.form, &sizes->blocks);
    plan->picks = (pick_plan){
        rule, {sizes->blocks.count, sizes->lipschitz, own, setup->problem, setup->pool}};
    return pick_prepare(&plan->picks, error) ? plan : NULL;
}

static bool is_by_coordinates(const descent *d)
{
    return d->plan->base.sizes.blocks.widest == 1 && !d->run.it.f->grouped;
}

void *descent_create(const cdlab_setup *setup, const void *variant, cdlab_error *error)
{
    (void)variant;
    const descent_plan *plan = setup->shared;
    pick_queue queue;
    if (!pick_open(&queue, &plan->picks, setup->pool, setup->random, error))
        return NULL;
    descent *d = convex_run_create(setup, plan->base.form, sizeof *d);
    if (!d)
        return NULL;
    iterate *it = &d->run.it;
    d->plan = plan;
    d->queue = queue;
    d->error = error;
    d->y = cdlab_vector(setup->pool, plan->base.sizes.blocks.widest);
    if (plan->exact)
        d->minimiser = exact_step_create(setup->pool, it, plan->base.sizes.blocks.widest);
    if (queue.rule->choose) {
        d->slopes = padded_vector(setup->pool, it->f->coordinates);
        whole_gradient_begin(&d->gradient, setup->pool, it, &plan->base);
    } else if (is_by_coordinates(d) && !plan->exact && screen_applies(it->f) &&
               cdlab_get_flag(setup->settings, "screen")) {
        d->screen = screen_create(setup->pool, it);
    }
    pick_begin(&d->queue);
    return cdlab_pool_ok(setup->pool, error) ? d : NULL;
}

/* ---- Gradient steps on coordinates that are known ahead ------------------------------------ */

/* The column that is likely to be read next, and so is worth fetching. */
static size_t next_read(const descent *d)
{
    size_t k = 0;
    while (d->screen && k + 1 < SCREENED_AHEAD &&
           screen_is_safe(d->screen, pick_peek(&d->queue, k)))
        k++;
    return pick_peek(&d->queue, k);
}

/* Whether coordinate j is sure to stay at 0. An update of the screen needs the pending move made.
 */
static bool is_screened(descent *d, size_t j, pending_move *move)
{
    if (screen_is_due(d->screen)) {
        iterate_move(&d->run.it, move->j, move->delta);
        move->delta = 0;
        screen_update(d->screen);
    }
    d->screen->steps++;
    return screen_is_safe(d->screen, j);
}

static void step_coordinates(descent *d, int64_t steps)
{
    iterate *it = &d->run.it;
    const double *sizes = d->plan->base.sizes.steps;
    pending_move move = {0};
    for (int64_t step = 0; step < steps; step++) {
        const size_t j = pick_next(&d->queue);
        if (d->screen && is_screened(d, j, &move)) {
            d->run.skipped++;
            continue;
        }
        const double x = it->x[j];
        const double partial = iterate_move_and_partial(it, move, j, next_read(d));
        it->x[j] = iterate_propose(it, j, partial + iterate_shift(it, j) * x, sizes[j], 1);
        move = (pending_move){j, it->x[j] - x};
        if (d->screen)
            screen_record(d->screen, j, x, partial, move.delta);
    }
    iterate_move(it, move.j, move.delta);
}

/* ---- Any step, on any block ---------------------------------------------------------------- */

/* Leaves in `y` where a gradient step takes the block. `gradient` is NULL if it is not at hand. */
static void propose(descent *d, block b, const double *gradient)
{
    for (size_t k = 0; k < b.count; k++)
        d->y[k] = gradient ? gradient[block_member(b, k)]
                           : iterate_partial(&d->run.it, block_member(b, k));
    iterate_propose_block(&d->run.it, b, d->plan->base.sizes.steps, 1, d->y);
}

/* False if a gradient step has left the block where it was. */
static bool update(descent *d, size_t index, const double *gradient, cdlab_cost *cost)
{
    const step_sizes *sizes = &d->plan->base.sizes;
    const block b = partition_block(&sizes->blocks, index);
    cost->steps++;
    cost->columns += (int64_t)b.count;
    d->run.updates += (int64_t)b.count;
    if (d->minimiser) {
        exact_step_take(d->minimiser, b, d->plan->hessians ? d->plan->hessians[index] : NULL);
        return true;
    }
    propose(d, b, gradient);
    return iterate_set_block(&d->run.it, b, d->y);
}

static double slope_of(descent *d, size_t index)
{
    const block b = partition_block(&d->plan->base.sizes.blocks, index);
    double squares = 0;
    propose(d, b, d->gradient.values);
    for (size_t k = 0; k < b.count; k++)
        squares += pow(d->run.it.x[block_member(b, k)] - d->y[k], 2);
    return d->plan->base.sizes.lipschitz[index] * sqrt(squares);
}

static cdlab_slopes find_slopes(descent *d)
{
    const iterate *it = &d->run.it;
    const step_sizes *sizes = &d->plan->base.sizes;
    const whole_gradient *g = &d->gradient;
    const size_t padded = layout_padded(it->f->coordinates);
    if (is_by_coordinates(d) && !it->f->penalty)
        return (cdlab_slopes){g->values, g->changed, g->changed_count};
    if (is_by_coordinates(d) && !g->changed) {
        it->kernels->subtract_product(padded, it->x, sizes->steps, g->values, d->slopes);
        penalty_prox(it->f, sizes->steps, d->slopes, it->work);
        it->kernels->scale_difference(padded, sizes->lipschitz, it->x, d->slopes);
        return (cdlab_slopes){d->slopes};
    }
    for (size_t k = 0; k < (g->changed ? g->changed_count : sizes->blocks.count); k++) {
        const size_t index = g->changed ? g->changed[k] : k;
        d->slopes[index] = slope_of(d, index);
    }
    return (cdlab_slopes){d->slopes, g->changed, g->changed_count};
}

/* False if the greedy block does not move, for then it stays the greedy one. */
static bool step_chosen(descent *d, cdlab_cost *cost)
{
    cost->columns += whole_gradient_update(&d->gradient);
    const cdlab_slopes slopes = find_slopes(d);
    const size_t index = d->queue.rule->choose(d->queue.state, &slopes);
    if ((d->queue.strayed = index >= d->queue.count))
        return false;
    whole_gradient_note(&d->gradient, index);
    return update(d, index, d->gradient.values, cost) || d->queue.rule != &greedy_pick;
}

cdlab_progress descent_advance(void *state, const cdlab_goal *goal, cdlab_cost *cost)
{
    descent *d = state;
    bool moving = true;
    while (moving && cdlab_short_of(goal, cost)) {
        if (d->queue.rule->choose) {
            moving = step_chosen(d, cost);
        } else if (d->minimiser || !is_by_coordinates(d)) {
            update(d, pick_next(&d->queue), NULL, cost);
        } else {
            const int64_t left = goal->steps - cost->steps, columns = goal->columns - cost->columns;
            const int64_t steps = left < columns ? left : columns;
            step_coordinates(d, steps);
            cost->steps += steps;
            cost->columns += steps;
            d->run.updates += steps;
        }
    }
    if (!d->queue.strayed)
        return moving ? CDLAB_MOVING : CDLAB_STUCK;
    cdlab_fail(d->error, CDLAB_BAD_INPUT,
               "the pick rule %s named a block that is not among 0 to %zu", d->queue.rule->name,
               d->queue.count - 1);
    return CDLAB_BROKE;
}
