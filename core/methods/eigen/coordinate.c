/* Any pick rule with any update: Algorithm 1 of Li, Lu and Wang, "Coordinate-wise descent methods
 * for leading eigenvalue problem" (2019). */
#include "linalg/matrix.h"
#include "methods/eigen/line_search.h"
#include "methods/eigen/methods.h"
#include "methods/picks/picks.h"

#include <stdlib.h>

/* Steps between fresh sums, if there are fewer coordinates than this. */
enum { LEAST_PERIOD = 256 };
#define LONG_START 1e3 /* of x'x, over its value at the minimiser */

typedef struct {
    eigen_run run;
    eigen_update update;
    const eigen_picker *picker;
    void *picks;
    size_t k;
    bool averaged, in_turn, deterministic;
    double step_size;
    bool renews_step; /* the default, from a start so long that it would hardly move later */

    size_t count; /* the move in hand: distinct coordinates, their draws, and their steps */
    size_t *chosen;
    double *draws, *steps;
    double *scattered; /* zero between uses: the draws or the steps, laid out by coordinate */

    double peak_since_resum; /* of nu */
    size_t since_resum;
} descent;

static double quarter_gradient(const eigen_iterate *it, size_t j)
{
    return it->nu * it->x[j] - it->z[j];
}

static void merge_repeats(descent *w)
{
    const size_t drawn = w->count;
    w->count = 0;
    for (size_t c = 0; c < drawn; c++)
        if (w->scattered[w->chosen[c]]++ == 0)
            w->chosen[w->count++] = w->chosen[c];
    for (size_t c = 0; c < w->count; c++) {
        w->draws[c] = w->scattered[w->chosen[c]];
        w->scattered[w->chosen[c]] = 0;
    }
}

/* a'A a for the steps a: each column is taken against the steps before it. */
static double quadratic_form(descent *w)
{
    const eigen_iterate *it = &w->run.it;
    double sum = w->steps[0] * w->steps[0] * it->diagonal[w->chosen[0]];
    for (size_t c = 1; c < w->count; c++) {
        const size_t j = w->chosen[c];
        const cdlab_column column = cdlab_read_column(it->reader, j);
        w->scattered[w->chosen[c - 1]] = w->steps[c - 1];
        double earlier = column.rows ? it->reader->kernels->dot(&column, w->scattered) : 0;
        for (size_t b = 0; !column.rows && b < c; b++)
            earlier += w->steps[b] * column_value(&column, w->chosen[b]);
        sum += w->steps[c] * (2 * earlier + w->steps[c] * it->diagonal[j]);
    }
    for (size_t c = 1; c < w->count; c++)
        w->scattered[w->chosen[c - 1]] = 0;
    return sum;
}

/* The steps of the exact line search along the chosen part of the gradient; returns a'A a. */
static double joint_steps(descent *w)
{
    const eigen_iterate *it = &w->run.it;
    double square = 0, along = 0;
    for (size_t c = 0; c < w->count; c++) {
        w->steps[c] = quarter_gradient(it, w->chosen[c]);
        square += w->steps[c] * w->steps[c];
        along += w->steps[c] * it->x[w->chosen[c]];
    }
    const double curvature = quadratic_form(w),
                 factor = gradient_step(it->nu, square, along, curvature);
    for (size_t c = 0; c < w->count; c++)
        w->steps[c] *= factor;
    return factor * factor * curvature;
}

static double own_step(const descent *w, size_t j)
{
    const eigen_iterate *it = &w->run.it;
    if (w->update == UPDATE_LINE_SEARCH)
        return coordinate_step(it, j);
    if (w->update == UPDATE_GRADIENT)
        return -4 * w->step_size * quarter_gradient(it, j);
    const double xz = it->xz + w->run.shift * it->nu, z = it->z[j] + w->run.shift * it->x[j];
    return xz != 0 ? z * (it->nu / xz) - it->x[j] : 0;
}

/* The same where each coordinate has a step of its own. A step is what x_j will really change by,
 * so that z does not drift away from A x where the steps are below rounding. */
static double separate_steps(descent *w)
{
    for (size_t c = 0; c < w->count; c++) {
        const double x = w->run.it.x[w->chosen[c]], step = own_step(w, w->chosen[c]);
        w->steps[c] = (x + (w->averaged ? step * w->draws[c] / (double)w->k : step)) - x;
    }
    return quadratic_form(w);
}

/* Brings the running sums to their values after the move. False if nothing will move. */
static bool update_sums(descent *w, double curvature)
{
    eigen_iterate *it = &w->run.it;
    const double lambda = w->run.reference->eigenvalue;
    double nu_change = 0, xz_change = curvature, deficit_change = -curvature;
    bool moves = false;
    for (size_t c = 0; c < w->count; c++) {
        const double a = w->steps[c], x = it->x[w->chosen[c]], z = it->z[w->chosen[c]];
        nu_change += a * (2 * x + a);
        xz_change += 2 * a * z;
        deficit_change += a * (2 * (lambda * x - z) + lambda * a);
        moves |= a != 0;
    }
    it->nu += nu_change;
    it->xz += xz_change;
    w->run.deficit += deficit_change;
    return moves;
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

/* Recomputes what has lost digits, at points that only the iterates decide. */
static void refresh(descent *w, cdlab_cost *cost)
{
    const eigen_iterate *it = &w->run.it;
    if (it->nu > w->peak_since_resum)
        w->peak_since_resum = it->nu;
    w->since_resum++;
    const bool due = w->since_resum >= it->n && w->since_resum >= LEAST_PERIOD;
    if (!due && it->nu >= EIGEN_COLLAPSE * w->peak_since_resum)
        return;
    eigen_run_renew(&w->run, w->peak_since_resum, cost);
    eigen_run_resum(&w->run);
    if (w->picker->restart)
        w->picker->restart(w->picks);
    if (w->renews_step)
        w->step_size = safe_step_size(&w->run);
    w->peak_since_resum = it->nu;
    w->since_resum = 0;
}

/* False if nothing has moved. */
static bool move_together(descent *w)
{
    const double curvature = w->update == UPDATE_JOINT ? joint_steps(w) : separate_steps(w);
    if (!update_sums(w, curvature) && w->deterministic)
        return false;
    w->picker->move(w->picks, w->count, w->chosen, w->steps);
    return true;
}

static int by_index(const void *left, const void *right)
{
    const size_t a = *(const size_t *)left, b = *(const size_t *)right;
    return (a > b) - (a < b);
}

/* Each search sees the moves before it, as in SGCD (Lei, Zhong and Dhillon, 2016). */
static bool move_in_turn(descent *w)
{
    const size_t count = w->count;
    bool moved = false;
    qsort(w->chosen, count, sizeof *w->chosen, by_index);
    w->count = 1;
    for (size_t c = 0; c < count; c++) {
        w->chosen[0] = w->chosen[c];
        moved |= move_together(w);
    }
    return moved;
}

static bool take_step(void *state, cdlab_cost *cost)
{
    descent *w = state;
    w->count = w->picker->pick(w->picks, w->chosen);
    if (w->count == 0)
        return false;
    if (w->k > 1)
        merge_repeats(w);
    if (!(w->in_turn ? move_in_turn(w) : move_together(w)))
        return false;
    cost->columns += (int64_t)w->k;
    refresh(w, cost);
    return true;
}

static eigen_rule rule_for(const eigen_recipe *recipe, const cdlab_values *settings, size_t k)
{
    const double power = cdlab_get_number(settings, "t");
    const bool replace = !cdlab_text_is(settings, "draws", "distinct");
    const cdlab_pick *order = power == 0 ? &uniform_pick : recipe->order;
    if (order)
        return (eigen_rule){.count = k, .replace = replace, .order = order};
    if (isnan(power))
        return (eigen_rule){recipe->score, INFINITY, k, false};
    /* With replacement, an infinite power draws one coordinate k times. */
    return isinf(power) && replace ? (eigen_rule){recipe->score, power, 1, false}
                                   : (eigen_rule){recipe->score, power, k, replace};
}

const eigen_picker *eigen_picker_for(const eigen_rule *rule, const cdlab_matrix *matrix)
{
    if (rule->order)
        return &ordered_picker;
    return matrix_is_dense(matrix) ? &scanning_picker : tree_picker(rule->power);
}

void *eigen_coordinate_create(const cdlab_setup *setup, const void *variant, cdlab_error *error)
{
    (void)error;
    const eigen_recipe *recipe = variant;
    const cdlab_values *settings = setup->settings;
    const cdlab_matrix *matrix = setup->problem->matrix;
    const size_t k = cdlab_get_count(settings, "k") ? cdlab_get_count(settings, "k") : 1;
    const eigen_rule rule = rule_for(recipe, settings, k);
    const descent fresh = {
        .run = eigen_run_begin(setup, take_step, recipe->update == UPDATE_POWER),
        .update = recipe->update,
        .picker = recipe->picker ? recipe->picker : eigen_picker_for(&rule, matrix),
        .k = k,
        .averaged = rule.count > 1 && cdlab_text_is(settings, "draws", "averaged"),
        .in_turn = cdlab_text_is(settings, "moves", "in-turn"),
        .deterministic = isinf(rule.power),
        .step_size = cdlab_get_number(settings, "step"),
        .chosen = cdlab_take(setup->pool, k, sizeof(size_t)),
        .draws = cdlab_vector(setup->pool, k),
        .steps = cdlab_vector(setup->pool, k),
        .scattered = cdlab_vector(setup->pool, k > 1 ? matrix->columns : 0)};
    descent *w = pool_keep(setup->pool, &fresh, sizeof fresh);
    if (!w)
        return NULL;
    w->peak_since_resum = w->run.it.nu;
    if (w->update == UPDATE_GRADIENT && isnan(w->step_size)) {
        w->step_size = safe_step_size(&w->run);
        w->renews_step = w->run.it.nu > LONG_START * w->run.reference->eigenvalue;
        cdlab_set_number(setup->facts, "step", w->step_size);
    }
    w->picks = w->picker->create(setup->pool, &w->run.it, &rule, setup->random);
    return w->picks ? w : NULL;
}
