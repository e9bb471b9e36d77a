/* The coordinate methods: any pick rule with any update. */
#include "linalg/matrix.h"
#include "methods/eigen/line_search.h"
#include "methods/eigen/methods.h"

#include <math.h>

/* Steps between fresh sums, if there are fewer coordinates than this. */
enum { LEAST_PERIOD = 256 };

typedef struct {
    eigen_run run;
    eigen_update update;
    const eigen_picker *picker;
    void *picks;
    size_t k;
    bool averaged, deterministic;
    double step_size;

    size_t count; /* the move in hand: distinct coordinates, their draws, and their steps */
    size_t *chosen;
    double *draws, *steps;
    double *spread; /* zero between uses: the draws or the steps, laid out by coordinate */

    double peak_since_resum; /* of nu */
    size_t since_resum;
} walk;

static double quarter_gradient(const eigen_iterate *it, size_t j)
{
    return it->nu * it->x[j] - it->z[j];
}

static void merge_repeats(walk *w)
{
    const size_t drawn = w->count;
    w->count = 0;
    for (size_t c = 0; c < drawn; c++)
        if (w->spread[w->chosen[c]]++ == 0)
            w->chosen[w->count++] = w->chosen[c];
    for (size_t c = 0; c < w->count; c++) {
        w->draws[c] = w->spread[w->chosen[c]];
        w->spread[w->chosen[c]] = 0;
    }
}

/* a'A a for the steps a: each column is taken against the steps before it. */
static double curvature(walk *w)
{
    const eigen_iterate *it = &w->run.it;
    double sum = w->steps[0] * w->steps[0] * it->diagonal[w->chosen[0]];
    for (size_t c = 1; c < w->count; c++) {
        const size_t j = w->chosen[c];
        const cdlab_column column = cdlab_read_column(it->reader, j);
        w->spread[w->chosen[c - 1]] = w->steps[c - 1];
        double earlier = column.rows ? it->reader->kernels->dot(&column, w->spread) : 0;
        for (size_t b = 0; !column.rows && b < c; b++)
            earlier += w->steps[b] * column_value(&column, w->chosen[b]);
        sum += w->steps[c] * (2 * earlier + w->steps[c] * it->diagonal[j]);
    }
    for (size_t c = 1; c < w->count; c++)
        w->spread[w->chosen[c - 1]] = 0;
    return sum;
}

/* The steps of the exact line search along the chosen part of the gradient; returns a'A a. */
static double joint_steps(walk *w)
{
    const eigen_iterate *it = &w->run.it;
    double square = 0, along = 0;
    for (size_t c = 0; c < w->count; c++) {
        w->steps[c] = quarter_gradient(it, w->chosen[c]);
        square += w->steps[c] * w->steps[c];
        along += w->steps[c] * it->x[w->chosen[c]];
    }
    const double bend = curvature(w), factor = gradient_step(it->nu, square, along, bend);
    for (size_t c = 0; c < w->count; c++)
        w->steps[c] *= factor;
    return factor * factor * bend;
}

static double own_step(const walk *w, size_t j)
{
    const eigen_iterate *it = &w->run.it;
    if (w->update == UPDATE_LINE_SEARCH)
        return coordinate_step(it, j);
    if (w->update == UPDATE_GRADIENT)
        return -4 * w->step_size * quarter_gradient(it, j);
    return it->xz != 0 ? it->z[j] * (it->nu / it->xz) - it->x[j] : 0;
}

/* The same where each coordinate has a step of its own. A step is what x_j will really change by,
 * so that z does not drift away from A x where the steps are below rounding. */
static double separate_steps(walk *w)
{
    for (size_t c = 0; c < w->count; c++) {
        const double x = w->run.it.x[w->chosen[c]], step = own_step(w, w->chosen[c]);
        w->steps[c] = (x + (w->averaged ? step * w->draws[c] / (double)w->k : step)) - x;
    }
    return curvature(w);
}

/* Brings the running sums to their values after the move. False if nothing will move. */
static bool update_sums(walk *w, double bend)
{
    eigen_iterate *it = &w->run.it;
    const double lambda = w->run.reference->eigenvalue;
    double widening = 0, coupling = bend, shortfall = -bend;
    bool moves = false;
    for (size_t c = 0; c < w->count; c++) {
        const double a = w->steps[c], x = it->x[w->chosen[c]], z = it->z[w->chosen[c]];
        widening += a * (2 * x + a);
        coupling += 2 * a * z;
        shortfall += a * (2 * (lambda * x - z) + lambda * a);
        moves |= a != 0;
    }
    it->nu += widening;
    it->xz += coupling;
    w->run.deficit += shortfall;
    return moves;
}

/* Recomputes what has lost digits, at points that only the iterates decide. */
static void refresh(walk *w, cdlab_cost *cost)
{
    const eigen_iterate *it = &w->run.it;
    if (it->nu > w->peak_since_resum)
        w->peak_since_resum = it->nu;
    const bool due = ++w->since_resum >= it->n && w->since_resum >= LEAST_PERIOD;
    if (!due && it->nu >= EIGEN_COLLAPSE * w->peak_since_resum)
        return;
    eigen_run_renew(&w->run, w->peak_since_resum, cost);
    eigen_run_resum(&w->run);
    w->picker->restart(w->picks);
    w->peak_since_resum = it->nu;
    w->since_resum = 0;
}

cdlab_progress eigen_coordinate_advance(void *state, const cdlab_goal *goal, cdlab_cost *cost)
{
    walk *w = state;
    while (cdlab_short_of(goal, cost)) {
        w->count = w->picker->pick(w->picks, w->chosen);
        if (w->count == 0)
            return CDLAB_STUCK;
        if (w->k > 1)
            merge_repeats(w);
        const double bend = w->update == UPDATE_JOINT ? joint_steps(w) : separate_steps(w);
        if (!update_sums(w, bend) && w->deterministic)
            return CDLAB_STUCK;
        w->picker->move(w->picks, w->count, w->chosen, w->steps);
        cost->steps++;
        cost->columns += (int64_t)w->k;
        refresh(w, cost);
        if (!eigen_run_above(&w->run, goal))
            break;
    }
    return CDLAB_MOVING;
}

/* 1 / L, where L bounds the coordinate curvatures 4 (nu + 2 x_j^2 - A_jj) for every x that is no
 * longer than the start or the minimiser. */
static double safe_step_size(const eigen_run *run)
{
    double diagonal = 0;
    for (size_t j = 0; j < run->it.n; j++)
        diagonal = fmax(diagonal, fabs(run->it.diagonal[j]));
    return 1 / (12 * fmax(run->reference->eigenvalue, run->it.nu) + 4 * diagonal);
}

static eigen_rule rule_for(const eigen_recipe *recipe, const cdlab_values *settings, size_t k)
{
    if (recipe->pick == PICK_GREEDY || recipe->pick == PICK_NEIGHBOUR)
        return (eigen_rule){recipe->score, INFINITY, k, false};
    const double power = recipe->pick == PICK_SAMPLED ? cdlab_get_number(settings, "t") : 0;
    const bool replace = !cdlab_text_is(settings, "draws", "distinct");
    /* With replacement, an infinite power draws one coordinate k times. */
    return isinf(power) && replace ? (eigen_rule){recipe->score, power, 1, false}
                                   : (eigen_rule){recipe->score, power, k, replace};
}

static const eigen_picker *picker_for(eigen_pick pick, double power, const cdlab_matrix *matrix)
{
    if (pick == PICK_NEIGHBOUR)
        return &neighbour_picker;
    if (power == 0)
        return pick == PICK_CYCLIC ? &cyclic_picker : &uniform_picker;
    return matrix_is_dense(matrix) ? &scanning_picker : &tree_picker;
}

void *eigen_coordinate_create(const cdlab_setup *setup, const void *variant, cdlab_error *error)
{
    const eigen_recipe *recipe = variant;
    const cdlab_values *settings = setup->settings;
    const size_t k = cdlab_get_count(settings, "k") ? cdlab_get_count(settings, "k") : 1;
    const eigen_rule rule = rule_for(recipe, settings, k);
    const walk fresh = {.update = recipe->update,
                        .picker = picker_for(recipe->pick, rule.power, setup->problem->matrix),
                        .k = k,
                        .averaged = rule.count > 1 && cdlab_text_is(settings, "draws", "averaged"),
                        .deterministic = isinf(rule.power),
                        .step_size = cdlab_get_number(settings, "step"),
                        .chosen = cdlab_take(setup->pool, k, sizeof(size_t)),
                        .draws = cdlab_vector(setup->pool, k),
                        .steps = cdlab_vector(setup->pool, k),
                        .spread =
                            cdlab_vector(setup->pool, k > 1 ? setup->problem->coordinates : 0)};
    walk *w = cdlab_take(setup->pool, 1, sizeof *w);
    if (!cdlab_pool_ok(setup->pool, error))
        return NULL;
    *w = fresh;
    if (!eigen_run_begin(&w->run, setup, w->update == UPDATE_POWER))
        return NULL;
    if (w->update == UPDATE_GRADIENT && isnan(w->step_size)) {
        w->step_size = safe_step_size(&w->run);
        cdlab_set_number(setup->facts, "step", w->step_size);
    }
    w->peak_since_resum = w->run.it.nu;
    w->picks = w->picker->create(setup->pool, &w->run.it, &rule, setup->random);
    return w->picks ? w : NULL;
}
