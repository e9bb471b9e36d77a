#include "solvers/newton.h"

#include <float.h>
#include <string.h>

enum { MOST_HALVINGS = 60, MOST_STRETCHES = 8, MOST_INEXACT_STEPS = 20, STEPS_A_CHECK = 16 };

#define NOTABLE 1e-12 /* a gain of this share of the objective is more than rounding */

bool newton_begin(newton *n, cdlab_pool *pool, iterate *it)
{
    const size_t count = it->f->coordinates;
    const loss_kernels *loss = &it->f->loss;
    *n =
        (newton){.it = it,
                 .faces = cdlab_take(pool, count, sizeof *n->faces),
                 .damping = 1e-4,
                 .thorough = loss->form != LOSS_OF_MATRIX,
                 .least_curvature = loss->form == LOSS_OF_ROWS && !loss->self_concordant ? 1e-3 : 0,
                 .gradient = cdlab_vector(pool, count),
                 .origin = cdlab_vector(pool, count),
                 .origin_ax = cdlab_vector(pool, it->f->rows.count)};
    size_t *groups = it->f->grouped ? cdlab_take(pool, count, sizeof *groups) : NULL;
    const bool ok =
        linear_system_create(&n->system, pool, it->reader, loss->form == LOSS_OF_MATRIX);
    n->system.groups = groups;
    return ok;
}

/* A row that is wrong by a huge margin has no curvature, and the floor keeps the step finite. */
static void set_curvatures(newton *n)
{
    const model *f = n->it->f;
    const double *second = f->loss.form == LOSS_OF_ROWS ? iterate_curvatures(n->it, NULL) : NULL;
    for (size_t i = 0; n->system.curvatures && i < f->rows.count; i++) {
        const double least = f->loss.self_concordant ? 1e-6 * fabs(n->it->residual[i])
                                                     : n->least_curvature * f->curvature_bound;
        n->system.curvatures[i] = f->weight * (second ? fmax(second[i], least) : 1);
    }
}

/* Lists the free coordinates, with the slope and the curvature of their ridge and penalty. */
static void set_face(newton *n)
{
    const iterate *it = n->it;
    linear_system *s = &n->system;
    s->count = 0;
    for (size_t piece = 0; piece < it->f->pieces.count; piece++) {
        const block b = partition_block(&it->f->pieces, piece);
        const cdlab_face *faces = n->faces + s->count;
        penalty_faces_block(it->f, b, block_gather(b, it->x, it->work), n->faces + s->count);
        for (size_t k = 0; k < b.count; k++) {
            const size_t j = block_member(b, k);
            const cdlab_face face = faces[k];
            const double shift = iterate_shift(it, j) + face.curvature;
            if (!(face.low < face.high && it->f->diagonal[j] + shift > 0))
                continue;
            n->faces[s->count] = face;
            n->gradient[s->count] = iterate_shift(it, j) * it->x[j] + face.slope;
            s->shifts[s->count] = shift;
            s->couplings[s->count] = face.coupling;
            if (s->groups)
                s->groups[s->count] = piece;
            s->free[s->count++] = j;
        }
    }
}

static void solve_by_squares(newton *n)
{
    if (!(n->factorise && newton_solve_directly(n)))
        newton_solve_iteratively(n);
}

static void set_decrement(newton *n)
{
    n->decrement = 0;
    for (size_t k = 0; k < n->system.count; k++)
        n->decrement -= n->gradient[k] * n->system.direction[k];
}

/* QR takes over only if it sees more, because its steps do not keep to the shortest solution. */
static void check_by_qr(newton *n)
{
    const double squared = n->decrement, margin = n->it->f->loss.self_concordant ? 2 : 1.01;
    n->tried_qr = true;
    n->moved_since_qr = false;
    set_face(n);
    const bool solved = newton_solve_by_qr(n);
    if (solved)
        set_decrement(n);
    n->by_qr = solved && n->decrement > margin * squared + NOTABLE * fabs(iterate_objective(n->it));
    if (n->by_qr)
        return;
    n->hidden = solved ? n->hidden + fmax(n->decrement - squared, 0) : INFINITY;
    set_face(n);
    solve_by_squares(n);
    set_decrement(n);
}

void newton_find_direction(newton *n)
{
    linear_system *s = &n->system;
    n->damping = fmax(n->damping / 100, NEWTON_LEAST_DAMPING);
    const bool undamped = fmax(n->damping, n->least_curvature) <= NEWTON_LEAST_DAMPING;
    n->factorise |= n->thorough && undamped && n->idle;
    n->well_conditioned = false;
    set_face(n);
    set_curvatures(n);
    memset(s->direction, 0, s->count * sizeof *s->direction);
    memset(s->change, 0, n->it->f->rows.count * sizeof *s->change);
    if (s->count > 0 && !(n->by_qr && newton_solve_by_qr(n)))
        solve_by_squares(n);
    set_decrement(n);

    const bool doubtful = n->thorough && s->count > 0 && !n->well_conditioned && !n->by_qr;
    if (doubtful && undamped && n->factorise &&
        (!n->tried_qr || ((n->idle || n->steps % STEPS_A_CHECK == 0) && n->moved_since_qr)))
        check_by_qr(n);
    n->hidden = doubtful || n->by_qr ? n->hidden : 0;
    n->settled = undamped && (!doubtful || (n->tried_qr && !n->moved_since_qr));
    n->largest_decrement = fmax(n->largest_decrement, n->decrement);
    n->least_curvature /= 10;
    n->factorise |= ++n->steps == MOST_INEXACT_STEPS;
    n->idle = true; /* until a move gains */
}

/* The end of its face that coordinate k heads for, and the step that takes it there. */
static double face_end(const newton *n, size_t k)
{
    return n->system.direction[k] < 0 ? n->faces[k].low : n->faces[k].high;
}

static double crossing(const newton *n, size_t k)
{
    const double direction = n->system.direction[k];
    return direction != 0 ? (face_end(n, k) - n->origin[k]) / direction : INFINITY;
}

/* Goes to origin + t direction, but for the coordinates that stop short. Returns the objective. */
static double move_to(newton *n, double t)
{
    iterate *it = n->it;
    linear_system *s = &n->system;
    memcpy(it->ax, n->origin_ax, it->f->rows.count * sizeof *it->ax);
    vector_add(it->reader->kernels, it->f->rows.count, t, s->change, it->ax);
    for (size_t k = 0; k < s->count; k++) {
        double *x = it->x + s->free[k];
        *x = n->origin[k] + t * s->direction[k];
        if (t >= crossing(n, k) || *x < n->faces[k].low || *x > n->faces[k].high) {
            cdlab_column_add(it->reader, s->free[k], face_end(n, k) - *x, it->ax);
            s->columns++;
            *x = face_end(n, k);
        }
    }
    return iterate_objective(it);
}

/* Far from its optimum a loss that vanishes far out flattens, and Newton's step falls short. */
static double extend_step(newton *n, double reached)
{
    double t = 1;
    for (int tries = 0; tries < MOST_STRETCHES; tries++) {
        const double further = move_to(n, 1.5 * t);
        if (!(further < reached))
            break;
        reached = further;
        t *= 1.5;
    }
    return move_to(n, t);
}

/* Armijo's rule, with slack for rounding. The halving does not jump over the first crossing,
 * because stopping there frees the next step of that coordinate. A step that had to be cut short
 * raises the floor under the curvature. */
static double backtrack(newton *n, double before)
{
    double first_crossing = INFINITY, t = 1;
    for (size_t k = 0; k < n->system.count; k++)
        first_crossing = fmin(first_crossing, crossing(n, k));
    for (int halvings = 0; halvings < MOST_HALVINGS; halvings++) {
        const double after = move_to(n, t);
        if (after <= before + 8 * DBL_EPSILON * fabs(before) - 1e-4 * t * n->decrement) {
            const bool fell_short = n->it->f->loss.vanishes_far_out && n->it->ridge > 0 && t == 1 &&
                                    before - after > 0.56 * n->decrement;
            if (t < fmin(first_crossing, 1) && before - after > 64 * DBL_EPSILON * fabs(before))
                n->least_curvature = fmin(10 * n->least_curvature / t, 1);
            return fell_short ? extend_step(n, after) : after;
        }
        t = t > first_crossing ? fmax(t / 2, first_crossing) : t / 2;
    }
    return move_to(n, 0);
}

double newton_line_search(newton *n)
{
    if (!(n->decrement > 0 && isfinite(n->decrement)))
        return 0;
    for (size_t k = 0; k < n->system.count; k++)
        n->origin[k] = n->it->x[n->system.free[k]];
    memcpy(n->origin_ax, n->it->ax, n->it->f->rows.count * sizeof(double));
    const double before = iterate_objective(n->it), after = backtrack(n, before);
    iterate_refresh(n->it);
    n->idle = !(before - after > NOTABLE * fabs(before));
    n->moved_since_qr |= !n->idle;
    return before - after;
}
