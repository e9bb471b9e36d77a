#include "methods/coordinate/descent.h"
#include "base/os/machine.h"
#include "base/parameters.h"
#include "methods/anderson.h"
#include "methods/coordinate/row_steps.h"
#include "methods/coordinate/screen.h"
#include "methods/coordinate/slopes.h"

enum { SCREENED_AHEAD = 8 };

typedef struct {
    coordinate_plan base;
    pick_plan picks;
    slope_kind slope;  /* these two serve a rule that chooses */
    step_sizes judged; /* the steps that it compares */
    const cdlab_step *step;
    cdlab_step_setup step_setup;
    step_sizes taken; /* by a step that has constants */
} descent_plan;

typedef struct {
    convex_run run;
    const descent_plan *plan;
    pick_queue queue;
    block_slopes slopes; /* for a rule that chooses */
    double *y;           /* for a block */
    cdlab_iterate *at;   /* these two serve a step that has no constants */
    void *step_state;
    screen *screen; /* may be NULL, like the next two */
    row_steps *rows;
    anderson *anderson;
    cdlab_error *error;
} descent;

/* ---- Setting up ---------------------------------------------------------------------------- */

/* A rule's settings may stand in its object, and those of the library's rules also beside it. */
static json_t *settings_of(cdlab_pool *pool, const cdlab_pick *rule, const cdlab_values *settings,
                           cdlab_error *error)
{
    static const struct {
        const char *key, *owner;
    } beside[] = {{"order", "cyclic"},
                  {"probabilities", "importance"},
                  {"power", "importance"},
                  {"rule", "greedy"}};
    json_t *own = component_resolve(pool, &every_pick, rule, settings, error);
    for (size_t k = 0; own && k < LENGTH(beside); k++) {
        json_t *value = json_object_get(settings, beside[k].key);
        if (value && !parameter_find(rule->parameters, beside[k].key)) {
            cdlab_fail(error, CDLAB_BAD_INPUT, "%s: belongs to the pick rule %s, and this is %s",
                       beside[k].key, beside[k].owner, rule->name);
            return NULL;
        }
        if (value && json_object_get(json_object_get(settings, "pick"), beside[k].key)) {
            cdlab_fail(error, CDLAB_BAD_INPUT, "%s: is also inside pick; give it once",
                       beside[k].key);
            return NULL;
        }
        value_put(pool, own, beside[k].key, value);
    }
    return own;
}

bool descent_resolve(cdlab_pool *pool, const cdlab_extension *extension,
                     const descent_variant *named, const cdlab_values *settings,
                     descent_parts *parts, cdlab_error *error)
{
    *parts = (descent_parts){*named, settings, settings};
    descent_variant *is = &parts->is;
    if (named->rule) {
        is->rule = json_object_get(settings, "probabilities") ? &importance_pick : named->rule;
        return true;
    }
    is->dual = cdlab_get_flag(settings, "dual");
    is->rule = component_find(&every_pick, extension, settings, error);
    is->step = is->rule ? component_find(&every_step, extension, settings, error) : NULL;
    parts->of_rule = is->step ? settings_of(pool, is->rule, settings, error) : NULL;
    parts->of_step =
        parts->of_rule ? component_resolve(pool, &every_step, is->step, settings, error) : NULL;
    return parts->of_step;
}

static bool plan_step(descent_plan *plan, const cdlab_setup *setup, const descent_parts *parts,
                      cdlab_error *error)
{
    const step_sizes *sizes = &plan->base.sizes;
    const double relaxation = cdlab_get_number(setup->settings, "relaxation");
    const bool gradient_is_exact =
        sizes->blocks.widest == 1 && plan->base.form->loss.form != LOSS_OF_ROWS;
    const cdlab_step *step = plan->step =
        parts->is.step == &step_exact && gradient_is_exact ? &step_gradient : parts->is.step;
    plan->step_setup = (cdlab_step_setup){sizes->blocks.count, sizes->blocks.widest, parts->of_step,
                                          setup->pool, .detail = &plan->base};
    plan->taken = *sizes;
    if (step->take)
        return !step->prepare ||
               (plan->step_setup.shared = step->prepare(&plan->step_setup, error));
    if (step == &step_gradient && isnan(relaxation))
        return true;
    return step_scale(step, &plan->step_setup, isnan(relaxation) ? 1 : relaxation, &plan->taken);
}

/* A greedy rule compares steps of its own, whatever step is then taken. */
static bool plan_slopes(descent_plan *plan, const cdlab_values *greedy)
{
    plan->judged = plan->base.sizes;
    if (cdlab_text_is(greedy, "rule", "gsl-r") && plan->base.form->penalty) {
        /* Steps across a box are equally long, and scaling them to and fro would break the tie. */
        double *ones = padded_vector(plan->step_setup.pool, plan->step_setup.count);
        for (size_t b = 0; ones && b < plan->step_setup.count; b++)
            ones[b] = 1;
        return (plan->judged.lipschitz = ones);
    }
    if (cdlab_text_is(greedy, "rule", "gs-s")) {
        plan->slope = SLOPE_OF_SUBGRADIENT;
        return true;
    }
    if (cdlab_text_is(greedy, "rule", "gs-q") || cdlab_text_is(greedy, "rule", "gsl-q"))
        plan->slope = SLOPE_OF_DECREASE;
    return !rule_ignores_constants(greedy) ||
           step_scale(&step_constant, &plan->step_setup, 1, &plan->judged);
}

const void *descent_prepare(const cdlab_setup *setup, const void *variant, cdlab_error *error)
{
    descent_parts parts;
    descent_plan *plan = cdlab_take(setup->pool, 1, sizeof *plan);
    const double began = machine_thread_seconds();
    if (!plan || !descent_resolve(setup->pool, setup->problem->extension, variant, setup->settings,
                                  &parts, error))
        return NULL;
    /* Reading settings is no work of the method's. It would make cd slower than its other names. */
    cdlab_set_number(setup->facts, "setup_seconds", began - machine_thread_seconds());
    const cdlab_pick *rule = parts.is.rule;
    if (!coordinate_plan_make(&plan->base, setup, rule->choose ? READS_CHANGES : READS_ONE_COLUMN,
                              parts.is.dual, error) ||
        !plan_step(plan, setup, &parts, error) ||
        !plan_slopes(plan, rule == &greedy_pick ? parts.of_rule : NULL))
        return NULL;
    const step_sizes *sizes = &plan->judged;
    plan->picks = (pick_plan){
        rule, {sizes->blocks.count, sizes->lipschitz, parts.of_rule, setup->problem, setup->pool}};
    return pick_prepare(&plan->picks, error) ? plan : NULL;
}

/* Whether it takes gradient steps on coordinates that are known ahead. */
static bool is_streamed(const descent *d)
{
    return d->plan->taken.blocks.widest == 1 && !d->run.it.f->grouped && !d->plan->step->take &&
           !d->queue.rule->choose;
}

/* The step may keep the setup. */
static bool open_step(descent *d, cdlab_pool *pool, cdlab_error *error)
{
    const cdlab_step *step = d->plan->step;
    cdlab_step_setup *setup = cdlab_take(pool, 1, sizeof *setup);
    d->at = iterate_publish(pool, &d->run.it, &d->plan->base.sizes);
    if (!setup || !d->at)
        return false;
    *setup = d->plan->step_setup;
    setup->pool = pool;
    setup->at = d->at;
    return !step->create || (d->step_state = step->create(setup, error));
}

void *descent_create(const cdlab_setup *setup, const void *variant, cdlab_error *error)
{
    (void)variant;
    const descent_plan *plan = setup->shared;
    pick_queue queue;
    if (!pick_open(&queue, &plan->picks, setup->pool, setup->random, error))
        return NULL;
    descent *d = coordinate_run_create(setup, &plan->base, sizeof *d);
    if (!d)
        return NULL;
    iterate *it = &d->run.it;
    d->plan = plan;
    d->queue = queue;
    d->error = error;
    d->y = cdlab_vector(setup->pool, plan->base.sizes.blocks.widest);
    d->anderson = anderson_create(setup, it);
    if (plan->step->take && !open_step(d, setup->pool, error))
        return NULL;
    if (queue.rule->choose)
        slopes_begin(&d->slopes, setup->pool, it, &plan->base, plan->slope, &plan->judged);
    const bool screens = cdlab_get_flag(setup->settings, "screen");
    if (is_streamed(d) && row_steps_apply(it->f))
        d->rows = row_steps_create(setup->pool, it, plan->taken.steps, screens);
    else if (is_streamed(d) && screens && screen_applies(it->f))
        d->screen = screen_create(setup->pool, it);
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
    const bool dense = matrix_is_dense(d->run.it.f->matrix);
    iterate *it = &d->run.it;
    const double *sizes = d->plan->taken.steps;
    pending_move move = {0};
    for (int64_t step = 0; step < steps; step++) {
        const size_t j = pick_next(&d->queue);
        if (d->screen && is_screened(d, j, &move)) {
            d->run.skipped++;
            continue;
        }
        const double x = it->x[j];
        const double partial = iterate_move_and_partial(it, move, j, dense ? next_read(d) : j);
        it->x[j] = iterate_propose(it, j, partial + iterate_shift(it, j) * x, sizes[j], 1);
        move = (pending_move){j, it->x[j] - x};
        if (d->screen)
            screen_record(d->screen, j, x, partial, move.delta);
    }
    iterate_move(it, move.j, move.delta);
}

/* ---- Any step, on any block ---------------------------------------------------------------- */

/* False if a gradient step has left the block where it was. `gradient` is NULL if it is not at
 * hand. */
static bool update(descent *d, size_t index, const double *gradient, cdlab_cost *cost)
{
    const step_sizes *sizes = &d->plan->taken;
    const block b = partition_block(&sizes->blocks, index);
    cost->steps++;
    cost->columns += (int64_t)b.count;
    d->run.updates += (int64_t)b.count;
    if (d->plan->step->take) {
        d->plan->step->take(d->step_state, d->at, index);
        return true;
    }
    for (size_t k = 0; k < b.count; k++)
        d->y[k] = gradient ? gradient[block_member(b, k)]
                           : iterate_partial(&d->run.it, block_member(b, k));
    iterate_propose_block(&d->run.it, b, sizes->steps, 1, d->y);
    return iterate_set_block(&d->run.it, b, d->y);
}

/* False if the greedy block does not move, for then it stays the greedy one. */
static bool step_chosen(descent *d, cdlab_cost *cost)
{
    whole_gradient *gradient = &d->slopes.gradient;
    cost->columns += whole_gradient_update(gradient);
    const cdlab_slopes slopes = slopes_find(&d->slopes);
    const size_t index = d->queue.rule->choose(d->queue.state, &slopes);
    if ((d->queue.strayed = index >= d->queue.count))
        return false;
    whole_gradient_note(gradient, index);
    return update(d, index, gradient->values, cost) || d->queue.rule != &greedy_pick;
}

/* False if no later step can move. */
static bool step_towards(descent *d, const cdlab_goal *goal, cdlab_cost *cost)
{
    if (is_streamed(d)) {
        const int64_t left = goal->steps - cost->steps, columns = goal->columns - cost->columns;
        const int64_t steps = left < columns ? left : columns;
        if (d->rows)
            d->run.skipped += row_steps_take(d->rows, &d->queue, steps);
        else
            step_coordinates(d, steps);
        cost->steps += steps;
        cost->columns += steps;
        d->run.updates += steps;
        return true;
    }
    bool moving = true;
    while (moving && cdlab_short_of(goal, cost))
        if (d->queue.rule->choose)
            moving = step_chosen(d, cost);
        else
            update(d, pick_next(&d->queue), NULL, cost);
    return moving;
}

/* The same, but no further than the end of the pass, which is a step for each block. */
static bool step_and_extrapolate(descent *d, cdlab_goal goal, cdlab_cost *cost)
{
    const int64_t pass = (int64_t)d->queue.count, end = (cost->steps / pass + 1) * pass;
    goal.steps = goal.steps < end ? goal.steps : end;
    const bool moving = step_towards(d, &goal, cost);
    if (cost->steps < end || !anderson_end_pass(d->anderson, cost))
        return moving;
    if (d->screen)
        screen_forget(d->screen);
    if (d->rows)
        row_steps_forget(d->rows);
    whole_gradient_forget(&d->slopes.gradient);
    return true;
}

cdlab_progress descent_advance(void *state, const cdlab_goal *goal, cdlab_cost *cost)
{
    descent *d = state;
    bool moving = true;
    while (moving && cdlab_short_of(goal, cost))
        moving = d->anderson ? step_and_extrapolate(d, *goal, cost) : step_towards(d, goal, cost);
    if (!d->queue.strayed)
        return moving ? CDLAB_MOVING : CDLAB_STUCK;
    cdlab_fail(d->error, CDLAB_BAD_INPUT,
               "the pick rule %s named a block that is not among 0 to %zu", d->queue.rule->name,
               d->queue.count - 1);
    return CDLAB_BROKE;
}
