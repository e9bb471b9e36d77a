#include "solvers/working_set.h"

enum { SWEEPS_BETWEEN_KKT_CHECKS = 8, WIDEST_EXACT_GROUP = 256 };

/* A block at rest leaves the set if this share of the penalty would still hold it there. */
#define LEAVING_SHARE 0.8
/* The weight starts at up to this many times its value, and falls by a factor in each sweep. */
#define FIRST_MULTIPLIER 50
#define CONTINUATION 0.85
#define MIXED_UNITS 1e4 /* the largest L_j of a group over its least */

/* Half the weight that would keep every coordinate at 0. From a start near the optimum, that is
 * below the true weight, and the path is left out. */
static double first_multiplier(working_set *w)
{
    iterate *it = w->it;
    if (!it->f->penalty || !it->f->penalty->dual_norm)
        return 1;
    iterate_loss_gradient(it, it->residual, w->partials);
    for (size_t j = 0; j < it->f->coordinates; j++, w->columns++)
        w->partials[j] = -w->partials[j];
    return fmin(penalty_dual_norm(it->f, w->partials, it->work) / 2, FIRST_MULTIPLIER);
}

/* One step size serves a whole group, and is far too short for its smaller columns. */
static bool has_mixed_units(const model *f)
{
    bool mixed = false;
    for (size_t index = 0; f->grouped && index < f->pieces.count; index++) {
        const block b = partition_block(&f->pieces, index);
        double least = INFINITY, most = 0;
        for (size_t k = 0; k < b.count; k++) {
            const double constant = f->diagonal[block_member(b, k)];
            least = constant > 0 ? fmin(least, constant) : least;
            most = fmax(most, constant);
        }
        mixed |= most > MIXED_UNITS * least;
    }
    return mixed && f->pieces.widest <= WIDEST_EXACT_GROUP;
}

bool working_set_begin(working_set *w, cdlab_pool *pool, iterate *it, cdlab_random *random,
                       cdlab_error *error)
{
    const size_t n = it->f->coordinates;
    *w = (working_set){.it = it,
                       .random = random,
                       .members = cdlab_take(pool, n, sizeof *w->members),
                       .previous = cdlab_vector(pool, n),
                       .previous_ax = cdlab_vector(pool, it->f->rows.count),
                       .partials = cdlab_vector(pool, n),
                       .proposed = cdlab_vector(pool, it->f->pieces.widest)};
    working_set_restart(w);
    if (has_mixed_units(it->f)) {
        w->hessians = curvature_hessians(pool, it->f, &it->f->pieces);
        w->exact = block_model_create(pool, it, it->f->pieces.widest);
    }
    return step_sizes_find(&w->sizes, pool, it->f, it->x, 1, it->ridge, error);
}

void working_set_restart(working_set *w)
{
    w->streak = 0;
    w->count = 0;
    w->objective = INFINITY;
}

/* Each of these two updates the members in turn, and returns how many stay. */
static size_t sweep_coordinates(working_set *w)
{
    iterate *it = w->it;
    pending_move move = {0};
    size_t kept = 0;
    for (size_t k = 0; k < w->count; k++) {
        const size_t j = w->members[k], next = w->members[k + 1 < w->count ? k + 1 : k];
        const double x = it->x[j], step = w->sizes.steps[j];
        const double partial =
            iterate_move_and_partial(it, move, j, next) + iterate_shift(it, j) * x;
        const bool rests =
            it->f->penalty && x == w->previous[j] &&
            iterate_propose(it, j, partial, step, LEAVING_SHARE * w->multiplier) == x;
        if (!rests) {
            it->x[j] = iterate_propose(it, j, partial, step, w->multiplier);
            w->members[kept++] = j;
        }
        move = (pending_move){j, it->x[j] - x};
    }
    iterate_move(it, move.j, move.delta);
    w->columns += (int64_t)w->count;
    return kept;
}

static size_t sweep_groups(working_set *w)
{
    iterate *it = w->it;
    size_t kept = 0;
    for (size_t m = 0; m < w->count; m++) {
        const block b = partition_block(&w->sizes.blocks, w->members[m]);
        for (size_t k = 0; k < b.count; k++, w->columns++)
            w->partials[k] = w->proposed[k] = iterate_partial(it, block_member(b, k));
        iterate_propose_block(it, b, w->sizes.steps, LEAVING_SHARE * w->multiplier, w->proposed);
        bool rests = true;
        for (size_t k = 0; k < b.count; k++)
            rests &= w->proposed[k] == it->x[block_member(b, k)] &&
                     w->proposed[k] == w->previous[block_member(b, k)];
        if (rests)
            continue;
        w->exact.multiplier = w->multiplier;
        if (w->hessians)
            block_model_minimise(&w->exact, b, w->partials, w->hessians[w->members[m]]);
        else
            iterate_propose_block(it, b, w->sizes.steps, w->multiplier, w->partials);
        iterate_set_block(it, b, w->hessians ? w->exact.y : w->partials);
        w->members[kept++] = w->members[m];
    }
    return kept;
}

void working_set_sweep(working_set *w)
{
    w->multiplier = fmax(1, w->sweeps == 0 ? first_multiplier(w) : CONTINUATION * w->multiplier);
    if (w->sweeps++ % SWEEPS_BETWEEN_KKT_CHECKS == 0 || w->count == 0)
        for (w->count = 0; w->count < w->sizes.blocks.count; w->count++)
            w->members[w->count] = w->count;
    cdlab_random_shuffle(w->random, w->members, w->count);

    iterate_extrapolate(w->it, sweep_momentum(w->streak), w->previous, w->previous_ax);
    w->count = w->it->f->grouped ? sweep_groups(w) : sweep_coordinates(w);

    const double reached = iterate_objective(w->it);
    w->streak = reached < w->objective ? w->streak + 1 : 0;
    w->objective = reached;
}
