#include "problems/certificates/decrement.h"

enum { MOST_NEWTON_STEPS = 200 };

#define EXACT OBJECTIVE_ROUNDING
#define SMALL_GAIN 1e-9   /* of a step that may be an escape, and of a direction worth a note */
#define LEAVING_STEP 1e-8 /* of a block's size: a move that is sure to leave a kink or a bound */
#define HELD_SHARE 1e-6   /* of a gradient step: the penalty holds a block that moves less */

/* For a loss that vanishes far out, a Newton step that raises no margin by 1 yields positive
 * weights under which the signed rows sum to 0, and by Stiemke's lemma a minimiser then exists. So
 * where none does, the steps stay long while their gains vanish. */
static bool is_escape(const newton *n)
{
    const model *f = n->it->f;
    if (!f->loss.vanishes_far_out || model_is_penalised(f) || !(n->decrement < SMALL_GAIN))
        return false;
    double largest = 0;
    for (size_t i = 0; i < f->rows.count; i++)
        largest = fmax(largest, f->target[i] * n->system.change[i]);
    return largest > 0.5;
}

/* Twice what a step of a block would gain on the coordinates that Newton's method holds. That can
 * be far less than they gain along with the others. So a block that violates the KKT conditions by
 * more than rounding does move, far enough to leave its kink or bound, and its gain is infinite. */
static double release_block(solver *s, const step_sizes *sizes, size_t index)
{
    iterate *it = &s->it;
    const block b = partition_block(&sizes->blocks, index);
    const double step = sizes->steps[b.first];
    cdlab_face *faces = s->steps.faces;
    double *y = sizes->work, slope = 0, size = 0, moved = 0;
    penalty_faces_block(it->f, b, block_gather(b, it->x, y), faces);
    bool held = false;
    for (size_t k = 0; k < b.count; k++)
        held |= faces[k].low == faces[k].high;
    if (!held)
        return 0;

    for (size_t k = 0; k < b.count; k++) {
        y[k] = iterate_partial(it, block_member(b, k));
        slope = hypot(slope, y[k]);
        size = hypot(size, it->x[block_member(b, k)]);
    }
    const double stretch = slope > 0 ? fmax(1, LEAVING_STEP * size / (step * slope)) : 1;
    for (size_t k = 0; k < b.count; k++)
        y[k] *= stretch;
    iterate_propose_block(it, b, sizes->steps, stretch, y);
    for (size_t k = 0; k < b.count; k++)
        if (faces[k].low == faces[k].high)
            moved = hypot(moved, (y[k] - it->x[block_member(b, k)]) / stretch);

    const double gain = moved * moved * sizes->lipschitz[index];
    const bool violates = moved > HELD_SHARE * step * slope;
    if (violates && gain > 10 * EXACT * EXACT * fabs(iterate_objective(it)))
        return iterate_set_block(it, b, y) ? INFINITY : gain;
    return gain;
}

static double release_held(solver *s, const step_sizes *sizes)
{
    double gain = 0;
    for (size_t index = 0; s->it.f->penalty && index < sizes->blocks.count; index++)
        gain += release_block(s, sizes, index);
    return gain;
}

/* The last direction was found at the objective `found_at`. */
static void conclude(solver *s, decrement_proof *proof, double held, double found_at, double scale)
{
    const newton *n = &s->steps;
    iterate_reset(&s->it); /* rounding x itself costs something where the columns cancel */
    const double lost = fmax(iterate_objective(&s->it) - found_at, 0);
    proof->estimated = isinf(n->hidden);
    proof->ignored = n->ignored > SMALL_GAIN * scale + 20 * fabs(n->decrement);
    proof->bound = fabs(n->decrement) + (isinf(n->hidden) ? 0 : n->hidden) + held + lost;
    /* Where other columns are all but dependent too, the dependence is hardly meant. */
    if (proof->bound > TIGHT * scale)
        proof->bound += n->ignored;
}

decrement_proof decrement_prove(solver *s, const step_sizes *sizes)
{
    iterate *it = &s->it;
    newton *n = &s->steps;
    const double first = fabs(iterate_objective(it));
    /* A loss that vanishes far out can fall for ever. Others stop at the rounding of the start. */
    const double least_scale = it->f->loss.vanishes_far_out ? first : EXACT * first / 10;
    decrement_proof proof = {.bound = INFINITY};
    double least = INFINITY;
    n->factorise = true;
    s->most_columns += solver_columns(s) / 2;
    for (int step = 0, idle = 0; step < MOST_NEWTON_STEPS && solver_can_go_on(s); step++) {
        iterate_reset(it);
        const double size = fabs(iterate_objective(it)), scale = fmax(least_scale, size);
        const bool fits_exactly = size <= TIGHT * TIGHT * first;
        n->thorough = it->f->loss.form != LOSS_OF_MATRIX && !fits_exactly;
        newton_find_direction(n);
        const double found_at = iterate_objective(it);
        proof.escapes += is_escape(n);

        /* A step from the optimum would be rounding noise, blown up along the null space. */
        const bool worthwhile = n->decrement > EXACT * EXACT * fmax(1e6 * scale, first / 10);
        const double gain = worthwhile ? newton_line_search(n) : 0;
        /* Rounding x can take back what a step has gained. */
        const bool lower = found_at < least - EXACT * scale;
        least = fmin(least, found_at);
        idle = gain > EXACT * scale && lower ? 0 : idle + 1;
        if (idle < 2 || !n->settled)
            continue;

        const double held = release_held(s, sizes);
        if (!isinf(held)) {
            conclude(s, &proof, held, found_at, scale);
            break;
        }
        idle = 0;
        least = INFINITY;
    }
    return proof;
}
