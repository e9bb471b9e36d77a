/* SCD-Grad-Grad on a smooth convex problem: fixed steps on coordinates that are drawn in proportion
 * to |gradient_j|^t. Each node of a binary tree holds the logarithm of the t-norm of the gradient
 * below it. Unlike a sum of powers, that cannot overflow, and t = infinity is simply the largest.
 */
#include "base/parameters.h"
#include "methods/convex_run.h"
#include "methods/coordinate/whole_gradient.h"
#include "methods/eigen/methods.h"
#include "methods/methods.h"

typedef struct {
    convex_run run;
    whole_gradient gradient;
    cdlab_random *random;
    double power, step;
    size_t n, k, leaves;
    double *log_norms; /* the children of node i are 2 i and 2 i + 1; coordinate j is leaves + j */
    size_t *chosen;
    double *targets; /* the new values of the chosen coordinates */
} sampler;

static void join(sampler *s, size_t node)
{
    const double a = s->log_norms[2 * node], b = s->log_norms[2 * node + 1];
    const double apart = a == b ? 0 : s->power * fabs(a - b);
    s->log_norms[node] = fmax(a, b) + log1p(exp(-apart)) / s->power;
}

static size_t draw(const sampler *s)
{
    if (s->power == 0)
        return cdlab_random_index(s->random, s->n);
    size_t node = 1;
    while (node < s->leaves) {
        const double left = s->log_norms[2 * node], right = s->log_norms[2 * node + 1];
        const double odds = exp(s->power * (right - left));
        node = 2 * node +
               (isinf(s->power) ? right > left : cdlab_random_uniform(s->random) * (1 + odds) > 1);
    }
    return node - s->leaves;
}

/* Returns the columns read. */
static int64_t update_tree(sampler *s)
{
    whole_gradient *g = &s->gradient;
    const int64_t columns = whole_gradient_update(g);
    const bool all = !g->changed || g->changed_count == s->n;
    for (size_t c = 0; c < (all ? s->n : g->changed_count); c++) {
        const size_t j = all ? c : g->changed[c];
        s->log_norms[s->leaves + j] = log(fabs(g->values[j]));
        for (size_t node = (s->leaves + j) / 2; !all && node > 0; node /= 2)
            join(s, node);
    }
    for (size_t node = s->leaves - 1; all && node > 0; node--)
        join(s, node);
    return columns;
}

/* All k steps start from the same point, so a coordinate that is drawn twice moves once. */
static cdlab_progress advance(void *state, const cdlab_goal *goal, cdlab_cost *cost)
{
    sampler *s = state;
    iterate *it = &s->run.it;
    for (; cdlab_short_of(goal, cost); cost->steps++) {
        if (s->power > 0 && !isfinite(s->log_norms[1]))
            return CDLAB_STUCK;
        for (size_t c = 0; c < s->k; c++) {
            s->chosen[c] = draw(s);
            s->targets[c] = it->x[s->chosen[c]] - s->step * iterate_partial(it, s->chosen[c]);
        }
        for (size_t c = 0; c < s->k; c++) {
            iterate_set_block(it, (block){s->chosen[c], 1}, s->targets + c);
            whole_gradient_note(&s->gradient, s->chosen[c]);
        }
        s->run.updates += (int64_t)s->k;
        cost->columns += (int64_t)s->k + (s->power > 0 ? update_tree(s) : 0);
    }
    return CDLAB_MOVING;
}

static const void *prepare(const cdlab_setup *setup, const void *variant, cdlab_error *error)
{
    (void)variant;
    coordinate_plan *plan = cdlab_take(setup->pool, 1, sizeof *plan);
    if (!plan || setup->problem->matrix->storage != CDLAB_SPARSE ||
        cdlab_get_number(setup->settings, "t") == 0)
        return plan;
    plan->by_rows = coordinate_plan_rows(setup->pool, model_of(setup->problem), error);
    return plan->by_rows ? plan : NULL;
}

/* 1 / (k L) for the largest coordinate constant L, at which no step can raise f. */
static double safe_step(const cdlab_problem *problem, size_t k)
{
    const double most =
        vector_largest(problem->coordinates, problem->diagonal) + 2 * problem->ridge;
    return most > 0 ? 1 / ((double)k * most) : 1;
}

static void *create(const cdlab_setup *setup, const void *variant, cdlab_error *error)
{
    (void)variant, (void)error;
    sampler *s = convex_run_create(setup, model_of(setup->problem), sizeof *s);
    if (!s)
        return NULL;
    s->random = setup->random;
    s->power = cdlab_get_number(setup->settings, "t");
    s->n = setup->problem->coordinates;
    s->k = cdlab_get_count(setup->settings, "k");
    s->step = setting_or(setup->settings, "step", safe_step(setup->problem, s->k));
    for (s->leaves = 1; s->leaves < s->n;)
        s->leaves *= 2;
    s->log_norms = cdlab_vector(setup->pool, 2 * s->leaves);
    s->chosen = cdlab_take(setup->pool, s->k, sizeof *s->chosen);
    s->targets = cdlab_vector(setup->pool, s->k);
    if (!whole_gradient_begin(&s->gradient, setup->pool, &s->run.it, setup->shared))
        return NULL;
    cdlab_set_number(setup->facts, "step", s->step);
    for (size_t j = s->n; j < s->leaves; j++)
        s->log_norms[s->leaves + j] = -INFINITY;
    if (s->power > 0)
        update_tree(s);
    return s;
}

static bool accepts(const cdlab_outline *problem, const cdlab_values *settings, cdlab_error *error)
{
    return outline_is_smooth(problem, settings, error) && eigen_k_fits(problem, settings, error);
}

const cdlab_method gradient_power_methods[] = {
    {"scd-grad-grad", "SCD-Grad-Grad({t})", "fixed steps on coordinates drawn by their gradient",
     .kinds = EVERY_CONVEX_KIND,
     .parameters = (const cdlab_parameter[]){{SETTING_T}, {SETTING_K}, {SETTING_STEP}, {0}},
     .is_random = eigen_t_is_finite, .accepts = accepts, .prepare = prepare, .create = create,
     .advance = advance, CONVEX_RUN},
    {0}};

const char gradient_power_facts[] = "step";
