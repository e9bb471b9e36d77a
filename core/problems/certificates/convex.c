#include "problems/certificates/convex.h"
#include "base/pool.h"
#include "linalg/kernels/compensated.h"
#include "model/curvature.h"
#include "model/duality_gap.h"
#include "problems/certificates/columns.h"
#include "problems/certificates/decrement.h"
#include "problems/measures.h"
#include "solvers/hinge.h"

#include <string.h>

#define VANISHED_SLOPE 1e-10 /* of a row whose margin may be growing for ever */
#define LOOSE 1e-10          /* a bound above this share of the objective is worth a note */

enum { ESCAPES_THAT_PROVE = 3, MOST_SUBSETS = 100, BUDGET_PASSES = 1500 };

/* What only the search can know. It follows the minimiser in the memo. */
typedef struct {
    double gap;
    decrement_proof decrement;
} proof;

enum { PROOF_NUMBERS = sizeof(proof) / sizeof(double) };

/* ---- The solve ----------------------------------------------------------------------------- */

/* Where Newton's method can certify instead, no bound on the size of a minimiser is assumed. */
static double certifying_gap(iterate *it)
{
    return duality_gap(it, penalty_has_faces(it->f) ? NULL : it->x);
}

/* At this tolerance the solver checks its gap on a fresh Ax, so no drift can flatter it. */
static bool solve_and_prove(solver *s, proof *found, cdlab_error *error)
{
    const model *f = s->it.f;
    const proximal_newton *p = &s->proximal;
    solver_grant(s, BUDGET_PASSES);
    if (model_is_penalised(f))
        solver_run(s);
    const bool has_gap = p->checked && !p->by_stationarity;
    if (!has_gap)
        iterate_reset(&s->it);
    *found = (proof){has_gap ? p->gap : certifying_gap(&s->it), {.bound = INFINITY}};
    const bool tight =
        model_is_penalised(f) && found->gap <= TIGHT * fabs(iterate_objective(&s->it));
    if (tight)
        return true;
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    step_sizes sizes;
    if (!step_sizes_find(&sizes, scratch, f, s->it.x, 1, f->ridge, error))
        return false;
    if (penalty_has_faces(f))
        found->decrement = decrement_prove(s, &sizes);
    iterate_reset(&s->it);
    solver_restart(s);
    found->gap = certifying_gap(&s->it);
    return true;
}

/* Without a ridge the gap is of the first order, and its own rounding is larger. */
static solver *tight_solver(cdlab_pool *pool, const model *f, cdlab_error *error)
{
    solver *s = solver_create(pool, f, NULL, error);
    if (s)
        s->proximal.tolerance = (f->ridge > 0 ? 10 : 100) * OBJECTIVE_ROUNDING;
    return s;
}

/* Leaves the solution in `it`. */
static bool solve(iterate *it, proof *found, cdlab_error *error)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    solver *s = tight_solver(scratch, it->f, error);
    if (!s || !solve_and_prove(s, found, error))
        return false;
    memcpy(it->x, s->it.x, it->f->coordinates * sizeof *it->x);
    iterate_reset(it);
    return true;
}

/* A ridge or a norm keeps x from going far along a direction that only rounding has made. */
static bool may_rest_on_rounding(const iterate *it, const proof *found)
{
    const model *f = it->f;
    if (f->loss.form == LOSS_OF_MATRIX || model_is_coercive(f))
        return false;
    const double doubt = columns_uncertainty(it) + fmin(found->gap, found->decrement.bound);
    return doubt > TIGHT * fmax(fabs(iterate_objective(it)), f->loss.vanishes_far_out);
}

/* The same on independent columns. `changed` is false where there is no other choice of them. */
static bool solve_on_subset(iterate *it, bool settled, bool *changed, proof *found,
                            cdlab_error *error)
{
    cdlab_pool *scratch = cdlab_pool_create();
    model subset = *it->f;
    iterate inner;
    *changed = columns_keep_independent(&subset, scratch, it, settled) &&
               iterate_begin(&inner, scratch, &subset, NULL);
    const bool ok = cdlab_pool_ok(scratch, error) && (!*changed || solve(&inner, found, error));
    if (ok && *changed) {
        memcpy(it->x, inner.x, subset.coordinates * sizeof *it->x);
        iterate_reset(it);
        if (fabs(iterate_objective(it) - iterate_objective(&inner)) > columns_uncertainty(it))
            *found = (proof){certifying_gap(it), {.bound = INFINITY}}; /* the box leaves 0 out */
    }
    cdlab_pool_destroy(scratch);
    return ok;
}

/* Under a bound a dependent column may be needed for its sign, so columns come and go as in Lawson
 * and Hanson's method, until that gains no more than the rounding of the data could. */
static bool solve_above_rounding(iterate *it, proof *found, cdlab_error *error)
{
    if (!solve(it, found, error))
        return false;
    if (!may_rest_on_rounding(it, found))
        return true;
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    const double *first_x = cdlab_copy(scratch, it->x, it->f->coordinates);
    const proof first = *found;
    const double highest = iterate_objective(it) + columns_uncertainty(it);
    if (!first_x)
        return cdlab_pool_ok(scratch, error);
    bool again = true;
    for (int round = 0; again && round < MOST_SUBSETS; round++) {
        const double before = round == 0 ? INFINITY : iterate_objective(it);
        if (!solve_on_subset(it, round > 0, &again, found, error))
            return false;
        again &= it->f->penalty && before - iterate_objective(it) > columns_uncertainty(it);
    }
    if (again)
        *found = (proof){certifying_gap(it), {.bound = INFINITY}};
    found->decrement.ignored += first.decrement.ignored;
    /* More than rounding can explain was lost with the columns, so the first solve was right. */
    if (iterate_objective(it) > highest) {
        memcpy(it->x, first_x, it->f->coordinates * sizeof *it->x);
        iterate_reset(it);
        *found = first;
    }
    return true;
}

/* Takes the point of a centred model, and adds what going back has lost to the bounds. It leaves
 * Ax as it was if no column was centred. */
static void uncentre(iterate *it, const iterate *centred, proof *found)
{
    memcpy(it->x, centred->x, it->f->coordinates * sizeof *it->x);
    if (centred->f->matrix == it->f->matrix)
        return;
    columns_restore(it->f, centred->f, it->x);
    iterate_reset(it);
    const double lost = fabs(iterate_objective(it) - iterate_objective(centred));
    found->gap += lost;
    found->decrement.bound += lost;
}

/* solve_above_rounding on centred columns. */
static bool solve_centred(iterate *it, cdlab_pool *scratch, proof *found, cdlab_error *error)
{
    model centred = *it->f;
    iterate inner;
    if (!columns_centre(&centred, scratch, false, error))
        return false;
    if (!iterate_begin(&inner, scratch, &centred, NULL))
        return cdlab_pool_ok(scratch, error);
    if (!solve_above_rounding(&inner, found, error))
        return false;
    uncentre(it, &inner, found);
    return true;
}

static bool solve_any(iterate *it, cdlab_pool *scratch, proof *found, cdlab_error *error)
{
    if (!it->f->loss.has_kink)
        return solve_centred(it, scratch, found, error);
    hinge_goal goal = {TIGHT * iterate_objective(it)};
    const bool ok = hinge_solve(it, &goal, error);
    *found = (proof){goal.gap, {.bound = INFINITY}};
    return ok;
}

/* `kept` has room for x and the proof. */
static void remember(const memo *cache, const iterate *it, const proof *found, double *kept)
{
    const size_t n = it->f->coordinates;
    memcpy(kept, it->x, n * sizeof *kept);
    memcpy(kept + n, found, sizeof *found);
    memo_save(cache, "solution", kept, n + PROOF_NUMBERS);
}

/* A model that is not coercive needs more care, and the hinge another solver: convex_certify solves
 * those alone. */
bool convex_solve_path(const path_member *members, size_t count, cdlab_error *error)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    model centred = *members->f;
    const size_t numbers = centred.coordinates + PROOF_NUMBERS;
    double *kept = cdlab_vector(scratch, numbers);
    if (!kept)
        return cdlab_pool_ok(scratch, error);
    while (count > 0 && memo_load(members[count - 1].cache, "solution", kept, numbers))
        count--;
    if (count == 0 || centred.loss.has_kink)
        return true;
    iterate it;
    iterate_begin(&it, scratch, members->f, NULL);
    solver *s = columns_centre(&centred, scratch, false, error)
                    ? tight_solver(scratch, &centred, error)
                    : NULL;
    for (size_t k = 0; s && k < count && model_is_coercive(members[k].f); k++) {
        proof found;
        it.f = members[k].f;
        centred.ridge = it.f->ridge;
        centred.penalty = it.f->penalty;
        centred.penalised = it.f->penalised;
        s->proximal.solves_ahead = INFINITY;
        solver_warm_start(s, &centred, members[k].weight);
        if (!solve_and_prove(s, &found, error))
            return false;
        uncentre(&it, &s->it, &found);
        if (!memo_load(members[k].cache, "solution", kept, numbers))
            remember(members[k].cache, &it, &found, kept);
    }
    return s;
}

/* ---- The statement ------------------------------------------------------------------------- */

/* The loss that is left on rows whose margins may grow for ever. Dropping those rows can only lower
 * the infimum, and the decrement covers the others. */
static double vanishing_loss(const iterate *it)
{
    const model *f = it->f;
    double sum = 0;
    for (size_t i = 0; i < f->rows.count; i++)
        if (fabs(it->residual[i]) < VANISHED_SLOPE)
            sum += f->loss.functions.value(
                &(cdlab_rows){1, f->rows.labels + i, it->ax + i, f->rows.numbers});
    return f->weight * sum;
}

static bool separates(const iterate *it)
{
    size_t right = 0, wrong = 0;
    for (size_t i = 0; i < it->f->rows.count; i++) {
        right += it->f->target[i] * it->ax[i] > 0;
        wrong += it->f->target[i] * it->ax[i] < 0;
    }
    return right > 0 && wrong == 0;
}

/* Sets the facts, and returns the error bar. */
static double state_certificate(const iterate *it, const proof *found, cdlab_values *facts)
{
    const double value = iterate_objective(it);
    const bool penalised = model_is_penalised(it->f), can_escape = it->f->loss.vanishes_far_out;
    const bool escapes = can_escape && !penalised &&
                         (found->decrement.escapes >= ESCAPES_THAT_PROVE || separates(it));
    const double decrement = found->decrement.bound + (escapes ? vanishing_loss(it) : 0);
    const bool by_decrement = decrement < found->gap && !(escapes && value < TIGHT);
    const double bar = by_decrement ? decrement : found->gap;
    cdlab_set_number(facts, "certificate", bar);
    cdlab_set_number(facts, "optimum_error", bar);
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
                       bar);
    else if (bar > LOOSE * fmax(fabs(value), 1))
        cdlab_add_note(facts,
                       "The optimum is certified only to %.1e: the true errors may be larger than "
                       "those shown by that much.",
                       bar);
    else if (by_decrement && found->decrement.estimated != 0)
        cdlab_add_note(facts, "The data is too large to factorise, so the optimum's error is "
                              "estimated by conjugate gradients, which can overlook a nearly flat "
                              "direction. A small ridge would give a rigorous bound.");
    if (by_decrement && !escapes && found->decrement.ignored != 0)
        cdlab_add_note(facts,
                       "A column is a combination of the others to within the rounding of its "
                       "entries, and counts as exactly that. If it should not be, as with powers "
                       "of raw times, centre the data before forming such columns.");
    return bar;
}

/* Along a coordinate that A ignores, Newton's method has no step; a proximal step of any length
 * then shows it. Along any other direction the search runs away, until the bar or the rounding of
 * x'Ax is of the objective's size. */
bool convex_is_unbounded(const iterate *it, double bar, double *trial, double *steps)
{
    const model *f = it->f;
    const double endless = step_for(0), size = fabs(iterate_objective(it));
    double pull = 0, reach = 0, terms = 0;
    for (size_t j = 0; j < f->coordinates; j++) {
        trial[j] = f->diagonal[j] > 0 ? 0 : endless * f->target[j];
        steps[j] = endless;
        pull = fmax(pull, fabs(trial[j]));
        terms += f->diagonal[j] * it->x[j] * it->x[j];
    }
    penalty_prox(f, steps, trial, it->work);
    for (size_t j = 0; j < f->coordinates; j++)
        reach = fmax(reach, fabs(trial[j]));
    const bool escapes = f->ridge == 0 && pull > 0 && reach > TIGHT * pull;
    return escapes || !(fmax(bar, DBL_EPSILON * terms) <= UNBOUNDED_SHARE * size);
}

/* What measuring an error needs of the solution, which is the iterate's point. */
static bool describe(const iterate *it, cdlab_pool *pool, optimum *best, cdlab_error *error)
{
    const model *f = it->f;
    const size_t n = f->coordinates;
    const bool has_faces = f->penalty && f->penalty->faces && !f->grouped;
    double *gradient = cdlab_vector(pool, n);
    cdlab_face *faces = has_faces ? cdlab_take(pool, n, sizeof *faces) : NULL;
    if (!cdlab_pool_ok(pool, error))
        return false;
    iterate_loss_gradient(it, it->residual, gradient);
    /* Errors multiply this by x - x*, which is huge where the columns cancel. */
    for (size_t j = 0; it->cancels && j < n; j++)
        gradient[j] = f->weight * compensated_dot(it->reader, j, it->residual);
    if (faces)
        penalty_faces_block(f, (block){0, n}, it->x, faces);
    *best = (optimum){it->x, iterate_objective(it), it->residual, gradient, faces};
    return true;
}

static bool certify(iterate *it, cdlab_pool *scratch, const memo *cache, cdlab_values *facts,
                    cdlab_error *error)
{
    const size_t n = it->f->coordinates;
    double *kept = cdlab_vector(scratch, n + PROOF_NUMBERS), *steps = cdlab_vector(scratch, n);
    proof found = {0};
    if (!cdlab_pool_ok(scratch, error))
        return false;
    if (!memo_load(cache, "solution", kept, n + PROOF_NUMBERS)) {
        if (!solve_any(it, scratch, &found, error))
            return false;
        if (isnan(found.gap) && isfinite(iterate_objective(it)))
            return cdlab_fail(error, CDLAB_NO_MEMORY, "out of memory for the duality gap");
        remember(cache, it, &found, kept);
    }
    memcpy(it->x, kept, n * sizeof *kept);
    memcpy(&found, kept + n, sizeof found);
    iterate_reset(it);
    cdlab_set_number(facts, "support", measure_support(it->f, it->x));
    const double bar = state_certificate(it, &found, facts);
    if (it->f->loss.form == LOSS_OF_MATRIX && convex_is_unbounded(it, bar, kept, steps))
        return cdlab_fail(error, CDLAB_BAD_INPUT,
                          "the objective seems to have no lower bound: the matrix is singular, and "
                          "the penalty does not stop x along its null space");
    return isfinite(iterate_objective(it)) ||
           cdlab_fail(error, CDLAB_BAD_INPUT, "the objective overflows: rescale the data");
}

bool convex_certify(cdlab_problem *problem, cdlab_pool *pool, const memo *cache, cdlab_error *error)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    optimum *best = &((convex_problem *)problem->detail)->best;
    iterate it;
    if (!iterate_begin(&it, pool, model_of(problem), NULL))
        return cdlab_pool_ok(pool, error);
    if (!certify(&it, scratch, cache, problem->facts, error) || !describe(&it, pool, best, error))
        return false;
    problem->solution = best->solution;
    problem->optimum = best->value;
    return true;
}
