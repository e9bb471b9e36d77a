#include "problems/certificates/reference.h"
#include "linalg/kernels/compensated.h"
#include "model/duality_gap.h"
#include "problems/certificates/centred.h"
#include "problems/measures.h"
#include "solvers/newton.h"
#include "solvers/proximal_newton/steps.h"
#include "solvers/working_set.h"

#include <string.h>

enum { MOST_NEWTON_STEPS = 200, MOST_ROUNDS = 40, SWEEPS_A_ROUND = 160, SWEEPS_A_CHECK = 16 };

#define EXACT 1e-15         /* a gap that is this share of the objective is rounding */
#define TIGHT 1e-12         /* and one below this share needs no second certificate */
#define VANISHED_MARGIN 23. /* a loss of 1e-10 */

/* What only the search can know. These follow the minimiser in the memo. */
enum { FOUND_GAP, FOUND_DECREMENT, FOUND_ESTIMATED, FOUND_IGNORED, FOUND_ESCAPES, FOUND_COUNT };

typedef struct {
    iterate it;
    double *found;
    newton steps;
    working_set sweeps;
    proximal_newton proximal;
    double most_columns;
} reference;

void reference_fit_intercept(iterate *it)
{
    const size_t last = it->f->penalised.count;
    double low = -INFINITY, high = INFINITY, reach = 1;
    /* The slope is monotone: go out until it changes sign, then bisect. */
    for (int round = 0; last < it->problem->coordinates && round < 300; round++) {
        const double at = it->x[last], slope = iterate_partial(it, last);
        *(slope < 0 ? &low : &high) = at;
        const double next =
            isfinite(high - low) ? (low + high) / 2 : at - copysign(reach *= 4, slope);
        if (fabs(slope) < 1e-200 || next == low || next == high)
            break;
        it->x[last] = next;
        iterate_reset(it);
    }
}

static double size_of(const reference *r)
{
    return fabs(iterate_objective(&r->it));
}

static bool is_penalised(const reference *r)
{
    return r->it.f->penalty || r->it.ridge > 0;
}

/* BLAS forms some 32 entries of a Hessian in the time that one column takes to read. */
static bool can_go_on(const reference *r)
{
    const double columns = (double)(r->steps.system.columns + r->sweeps.columns);
    return columns + r->steps.hessian_entries / 32 < r->most_columns;
}

/* ---- With a penalty ------------------------------------------------------------------------ */

/* Newton steps, until two in a row gain nothing. */
static void polish(reference *r)
{
    r->steps.thorough = false;
    for (int step = 0, idle = 0; step < MOST_NEWTON_STEPS && idle < 2 && can_go_on(r); step++) {
        const double rounding = EXACT * size_of(r);
        r->steps.enough = rounding / 1e3;
        newton_aim(&r->steps);
        idle = newton_move(&r->steps) > rounding ? 0 : idle + 1;
    }
}

static bool gap_is_below(reference *r, double share)
{
    return duality_gap(&r->it, r->it.x) <= share * size_of(r);
}

static bool sweep_until_exact(reference *r)
{
    working_set_restart(&r->sweeps);
    for (int sweep = 1; sweep <= SWEEPS_A_ROUND; sweep++) {
        working_set_sweep(&r->sweeps);
        if (sweep % SWEEPS_A_CHECK == 0 && gap_is_below(r, EXACT))
            return true;
    }
    return false;
}

/* Once the steps gain only rounding, they go on while the gap still falls. They have half of the
 * budget. Returns whether the gap is tight. */
static bool step_until_exact(reference *r)
{
    proximal_newton *p = &r->proximal;
    double least = INFINITY;
    for (int idle = 0; idle < 3 && (double)proximal_newton_columns(p) < r->most_columns / 2;) {
        proximal_newton_step(p);
        if (p->gain > EXACT * size_of(r) || !p->review_due)
            continue;
        const double gap = duality_gap(&r->it, r->it.x);
        if (gap <= 10 * EXACT * size_of(r))
            break;
        idle = gap < 0.9 * least ? 0 : idle + 1;
        least = fmin(least, gap);
    }
    iterate_reset(&r->it);
    return gap_is_below(r, TIGHT);
}

/* Sweeps find the face, and Newton's method finishes where they are slow. Without faces, the sweeps
 * have all of the budget. */
static void minimise_with_penalty(reference *r)
{
    const bool faces = penalty_has_faces(r->it.f);
    if (r->proximal.it && step_until_exact(r))
        return;
    double last = INFINITY;
    for (int round = 0; (round < MOST_ROUNDS || !faces) && can_go_on(r); round++) {
        if (sweep_until_exact(r))
            return;
        iterate_reset(&r->it);
        if (faces)
            polish(r);
        iterate_reset(&r->it); /* so that no drift in the image can flatter the gap */
        const double reached = iterate_objective(&r->it);
        const bool stuck = faces && reached >= last - EXACT * fabs(reached);
        if (stuck || gap_is_below(r, 100 * EXACT))
            return;
        last = reached;
    }
}

/* ---- Where no duality gap is tight --------------------------------------------------------- */

static double largest_margin_gain(const reference *r)
{
    double largest = 0;
    for (size_t i = 0; i < r->it.f->rows.count; i++)
        largest = fmax(largest, r->it.problem->target[i] * r->steps.system.change[i]);
    return largest;
}

/* Twice what a step of each block would gain on the coordinates that Newton's method holds. That
 * can be far less than they gain along with the others. So a block that would move by more than
 * rounding does move, far enough to leave its kink or bound, and the gain is then infinite. */
static double release_held(reference *r)
{
    iterate *it = &r->it;
    const step_sizes *sizes = &r->sweeps.sizes;
    cdlab_face *faces = r->steps.faces;
    double *y = r->sweeps.partials, gain = 0;
    for (size_t index = 0; it->f->penalty && index < sizes->blocks.count; index++) {
        const block b = partition_block(&sizes->blocks, index);
        const double step = sizes->steps[b.first];
        double slope = 0, size = 0, moved = 0;
        penalty_faces_block(it->f, b, block_gather(b, it->x, y), faces);
        size_t held = 0;
        for (size_t k = 0; k < b.count; k++)
            held += faces[k].low == faces[k].high;
        if (held == 0)
            continue;
        for (size_t k = 0; k < b.count; k++) {
            y[k] = iterate_partial(it, block_member(b, k));
            slope = hypot(slope, y[k]);
            size = hypot(size, it->x[block_member(b, k)]);
        }
        const double stretch = slope > 0 ? fmax(1, 1e-8 * size / (step * slope)) : 1;
        for (size_t k = 0; k < b.count; k++)
            y[k] *= stretch;
        iterate_propose_block(it, b, sizes->steps, stretch, y);
        for (size_t k = 0; k < b.count; k++)
            if (faces[k].low == faces[k].high)
                moved = hypot(moved, (y[k] - it->x[block_member(b, k)]) / stretch);
        const double own = moved * moved * sizes->lipschitz[index];
        const bool leaves = moved > 1e-6 * step * slope && own > 10 * EXACT * EXACT * size_of(r);
        gain += leaves && iterate_set_block(it, b, y) ? INFINITY : own;
    }
    return gain;
}

/* For the logistic loss, a Newton step that raises no margin by 1 yields positive weights under
 * which the signed rows sum to 0, and by Stiemke's lemma a minimiser then exists. So where none
 * does, the steps stay long while their gains vanish: those are counted as escapes. */
static void find_decrement(reference *r)
{
    const double first = size_of(r);
    double least = INFINITY;
    newton *n = &r->steps;
    n->factorise = true;
    r->most_columns += (double)(n->system.columns + r->sweeps.columns) / 2;
    for (int step = 0, idle = 0; step < MOST_NEWTON_STEPS && can_go_on(r); step++) {
        iterate_reset(&r->it);
        /* A logistic loss can fall towards 0 for ever. Others stop at the rounding of the start. */
        const double scale =
            fmax(r->it.f->loss.self_concordant ? first : EXACT * first / 10, size_of(r));
        n->thorough = n->system.curvatures && !(size_of(r) <= TIGHT * TIGHT * first);
        newton_aim(n);
        const double aimed = iterate_objective(&r->it);
        if (n->decrement < 1e-9 && r->it.f->loss.self_concordant && !is_penalised(r))
            r->found[FOUND_ESCAPES] += largest_margin_gain(r) > 0.5;
        /* A step from the optimum would be rounding noise, blown up along the null space. */
        const bool worthwhile = n->decrement > EXACT * EXACT * fmax(1e6 * scale, first / 10);
        /* Rounding x can take back what a step has gained. */
        const bool lower = aimed < least - EXACT * scale;
        least = fmin(least, aimed);
        idle = worthwhile && newton_move(n) > EXACT * scale && lower ? 0 : idle + 1;
        if (idle < 2 || !n->settled)
            continue;
        const double held = release_held(r);
        if (isinf(held)) {
            idle = 0;
            least = INFINITY;
            continue;
        }
        iterate_reset(&r->it); /* rounding x itself costs something where the columns cancel */
        r->found[FOUND_ESTIMATED] = isinf(n->hidden);
        r->found[FOUND_IGNORED] = n->ignored > 1e-9 * scale + 20 * fabs(n->decrement);
        r->found[FOUND_DECREMENT] = fabs(n->decrement) + (isinf(n->hidden) ? 0 : n->hidden) + held +
                                    fmax(iterate_objective(&r->it) - aimed, 0);
        /* Where other columns are all but dependent too, the dependence is hardly meant. */
        if (r->found[FOUND_DECREMENT] > TIGHT * scale)
            r->found[FOUND_DECREMENT] += n->ignored;
        return;
    }
}

/* The loss that is left on rows whose margins may grow for ever. Dropping those rows can only lower
 * the infimum, and the decrement covers the others. */
static double vanishing_loss(const iterate *it)
{
    double sum = 0;
    for (size_t i = 0; i < it->f->rows.count; i++) {
        const double margin = it->problem->target[i] * it->image[i];
        sum += margin > VANISHED_MARGIN ? exp(-margin) : 0;
    }
    return it->problem->weight * sum;
}

static bool separates(const iterate *it)
{
    size_t right = 0, wrong = 0;
    for (size_t i = 0; i < it->f->rows.count; i++) {
        right += it->problem->target[i] * it->image[i] > 0;
        wrong += it->problem->target[i] * it->image[i] < 0;
    }
    return right > 0 && wrong == 0;
}

/* ---- The certificate ----------------------------------------------------------------------- */

/* Where Newton's method can certify instead, no bound on the size of a minimiser is assumed. */
static double certifying_gap(iterate *it)
{
    return duality_gap(it, penalty_has_faces(it->f) ? NULL : it->x);
}

static double state_certificate(reference *r, cdlab_values *facts)
{
    iterate *it = &r->it;
    const double optimum = it->problem->optimum;
    const bool penalised = is_penalised(r), can_escape = it->f->loss.self_concordant;
    const bool escapes =
        can_escape && !penalised && (r->found[FOUND_ESCAPES] >= 3 || separates(it));
    const double gap = fmin(certifying_gap(it), r->found[FOUND_GAP]);
    const double decrement = r->found[FOUND_DECREMENT] + (escapes ? vanishing_loss(it) : 0);
    const bool by_decrement = decrement < gap && !(escapes && optimum < 1e-12);
    const double certificate = by_decrement ? decrement : gap;
    cdlab_set_number(facts, "certificate", certificate);
    cdlab_set_number(facts, "optimum_error", certificate);
    cdlab_set_text(facts, "certified_by",
                   by_decrement ? "Newton decrement"
                   : penalised  ? "duality gap"
                                : "the objective is not negative");
    if (escapes || !can_escape || (penalised ? !by_decrement : isfinite(decrement)))
        cdlab_set_flag(facts, "has_minimiser", !escapes);
    if (escapes)
        cdlab_add_note(facts,
                       "There is no minimiser: along some direction the loss of some rows tends to "
                       "0 and that of no row rises. Errors are measured from a value within %.1e "
                       "of the infimum, and distances from the far point that has it.",
                       certificate);
    else if (certificate > 1e-10 * fmax(fabs(optimum), 1))
        cdlab_add_note(facts,
                       "The optimum is certified only to %.1e: the true errors may be larger than "
                       "those shown by that much.",
                       certificate);
    else if (by_decrement && r->found[FOUND_ESTIMATED] != 0)
        cdlab_add_note(facts, "The data is too large to factorise, so the optimum's error is "
                              "estimated by conjugate gradients, which can overlook a nearly flat "
                              "direction. A small ridge would give a rigorous bound.");
    if (by_decrement && !escapes && r->found[FOUND_IGNORED] != 0)
        cdlab_add_note(facts,
                       "A column is a combination of the others to within the rounding of its "
                       "entries, and counts as exactly that. If it should not be, as with powers "
                       "of raw times, centre the data before forming such columns.");
    return certificate;
}

static void search(reference *r)
{
    iterate *it = &r->it;
    penalty_prox(it->f, NULL, it->x, it->room);
    iterate_reset(it);
    if (is_penalised(r))
        reference_fit_intercept(it);
    if (it->f->penalty)
        minimise_with_penalty(r);
    else if (it->ridge > 0)
        polish(r);
    iterate_reset(it);
    r->found[FOUND_GAP] = r->found[FOUND_DECREMENT] = INFINITY;
    if (penalty_has_faces(it->f) &&
        !(is_penalised(r) && duality_gap(it, NULL) <= TIGHT * size_of(r)))
        find_decrement(r);
}

static bool minimise(reference *r, cdlab_error *error)
{
    const cdlab_problem *problem = r->it.problem;
    cdlab_random random = {1};
    cdlab_pool *scratch = cdlab_pool_create();
    /* Some seconds' work on a small matrix, and 1000 passes over a large one. */
    r->most_columns = (double)problem->coordinates *
                      fmax(1000, 3e9 / fmax(matrix_shape(problem->matrix).nonzeros, 3e3));
    newton_begin(&r->steps, scratch, &r->it);
    if (r->it.f->penalty && proximal_newton_applies(r->it.f))
        proximal_newton_begin(&r->proximal, scratch, &r->it, &random);
    const bool ok = working_set_begin(&r->sweeps, scratch, &r->it, &random, error);
    if (ok)
        search(r);
    cdlab_pool_destroy(scratch);
    return ok;
}

static bool minimise_centred(reference *r, cdlab_error *error)
{
    cdlab_pool *scratch = cdlab_pool_create();
    const centred_problem *centred = centred_create(scratch, r->it.problem);
    reference inner = {.found = r->found};
    const bool centres = centred && iterate_begin(&inner.it, scratch, &centred->problem, NULL);
    const bool ok = minimise(centres ? &inner : r, error);
    if (ok && centres) {
        iterate_reset(&inner.it);
        memcpy(r->it.x, inner.it.x, centred->problem.coordinates * sizeof *r->it.x);
        centred_restore(centred, r->it.x);
        iterate_reset(&r->it);
        const double lost = fabs(iterate_objective(&r->it) - iterate_objective(&inner.it));
        r->found[FOUND_GAP] = certifying_gap(&inner.it) + lost;
        r->found[FOUND_DECREMENT] += lost;
    }
    cdlab_pool_destroy(scratch);
    return ok;
}

bool reference_find(cdlab_problem *problem, objective *f, cdlab_pool *pool, const memo *cache,
                    cdlab_error *error)
{
    const size_t n = problem->coordinates;
    const bool has_faces = f->penalty && f->penalty->faces && !f->grouped;
    double *kept = cdlab_vector(pool, n + FOUND_COUNT), *gradient = cdlab_vector(pool, n);
    cdlab_face *faces = has_faces ? cdlab_take(pool, n, sizeof *faces) : NULL;
    reference r = {0};
    if (!iterate_begin(&r.it, pool, problem, NULL))
        return cdlab_pool_ok(pool, error);
    r.found = kept + n;
    if (!memo_load(cache, "solution", kept, n + FOUND_COUNT)) {
        if (!minimise_centred(&r, error))
            return false;
        memcpy(kept, r.it.x, n * sizeof *kept);
        memo_save(cache, "solution", kept, n + FOUND_COUNT);
    }
    memcpy(r.it.x, kept, n * sizeof *kept);
    iterate_reset(&r.it);
    iterate_loss_gradient(&r.it, r.it.residual, gradient);
    /* Errors multiply this by x - x*, which is huge where the columns cancel. */
    for (size_t j = 0; r.it.cancels && j < n; j++)
        gradient[j] = problem->weight * compensated_dot(r.it.reader, j, r.it.residual);
    if (faces)
        penalty_faces_block(f, (block){0, n}, kept, faces);
    f->best_residual = r.it.residual;
    f->best_gradient = gradient;
    f->best_faces = faces;
    problem->solution = kept;
    problem->optimum = iterate_objective(&r.it);
    cdlab_set_number(problem->facts, "support", measure_support(problem, kept));
    const double certificate = state_certificate(&r, problem->facts);
    if (f->loss.form == LOSS_OF_MATRIX && !(certificate <= 1e-3 * fabs(problem->optimum)))
        return cdlab_fail(error, CDLAB_BAD_INPUT,
                          "the objective seems to have no lower bound: the matrix is singular, and "
                          "the penalty does not stop x along its null space");
    return isfinite(problem->optimum) ||
           cdlab_fail(error, CDLAB_BAD_INPUT, "the objective overflows: rescale the data");
}
