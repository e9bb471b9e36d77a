/* Accelerated coordinate descent (Lu, Freund and Mirrokni, 2018), for each rule that picks j1 and
 * j2:
 *
 *     y = (1 - t) x + t z,   g = grad f(y),
 *     x <- y - g_j1 / L_j1 e_j1,   z <- (1 - c) z + c y - s g_j2 / (p L_j2) e_j2.
 *
 * With a penalty the move of z is a proximal step, and x moves p / s times as far. That is APPROX
 * (Fercoq and Richtarik, 2015), or with mu > 0 APCG (Lin, Lu and Xiao, 2015).
 *
 * With `power`, j is drawn in proportion to w_j = L_j^power, p is the sum of these, and z moves w_j
 * times as far. That is NU_ACDM (Allen-Zhu, Qu, Richtarik and Yuan, 2016).
 *
 * Apart from the moves, a step multiplies z - x by (1 - t)(1 - c) and leaves (1 - share) x + share
 * z where it is, for share = t / (1 - (1 - t)(1 - c)). That is the base of the split point, and
 * shrinking x towards it gives y. */
#include "methods/coordinate/split_point.h"
#include "methods/coordinate/strong_convexity.h"
#include "methods/coordinate/whole_gradient.h"
#include "methods/methods.h"
#include "problems/problem.h"

typedef struct {
    bool greedy_x, greedy_z; /* otherwise each moves in a uniform coordinate */
} momentum_rule;

typedef struct {
    coordinate_plan base;
    momentum_rule rule;
    pick_plan random, greedy;
    double mu;             /* 0: no strong convexity is assumed */
    const size_t *active;  /* the blocks that count, among which `random` picks */
    const double *weights; /* w of each of them; NULL without `power` */
    double p;              /* the sum of the w, or else their number */
    const double *norm;    /* each block's weight in the norm of mu: L_b / w_b^2 */
} momentum_plan;

typedef struct {
    double t, c, s, share;
} coefficients;

typedef struct {
    convex_run run;
    const momentum_plan *plan;
    split_point point;
    whole_gradient gradient;
    pick_queue random, greedy;
    coefficients next;
    double last_t_over_s; /* theta_(k-1)^2, or a^2 + b */
    bool mixes_whole, sums_gamma;
    double whole_sum, greedy_sum; /* the two sides of the condition on gamma */
    double *z, *steps, *before;   /* for all coordinates, and twice for a block */
} accelerated_descent;

/* Algorithm 1 has t = theta and s = 1 / theta. Algorithm 2 has constants a and b. A penalty needs x
 * to be a mean of the points z, and so theta to start at 1 / p. */
static coefficients first_coefficients(double mu, double p, bool proximal)
{
    if (mu == 0)
        return (coefficients){.t = proximal ? 1 / p : 1, .c = 0, .s = proximal ? p : 1, .share = 1};
    const double a = sqrt(mu) / (p + sqrt(mu)), b_over_a = mu / (p * p);
    const double s = proximal ? p / sqrt(mu) : 1 / (a + b_over_a), c = b_over_a * s;
    return (coefficients){.t = a, .c = c, .s = s, .share = a / (a + c - a * c)};
}

/* NU_ACDM's Algorithm 1, where 1 + eta sigma is 1 / (1 - tau); and Algorithm 2 for mu = 0. */
static coefficients first_nonuniform(double mu, double p)
{
    if (mu == 0)
        return first_coefficients(0, p, false);
    const double tau = 2 / (1 + sqrt(4 * p * p / mu + 1));
    return (coefficients){.t = tau, .c = tau, .s = (1 - tau) / tau, .share = 1 / (2 - tau)};
}

/* (1 - theta_next) / theta_next^2 = 1 / theta^2, solved for the reciprocal s; or 2 / (k + 2). */
static void next_theta(coefficients *k, bool nonuniform)
{
    k->s = nonuniform ? k->s + 0.5 : 0.5 + sqrt(0.25 + k->s * k->s);
    k->t = 1 / k->s;
}

static bool plan_draws(momentum_plan *plan, const cdlab_setup *setup)
{
    const step_sizes *sizes = &plan->base.sizes;
    const bool keep = cdlab_text_is(setup->settings, "zero_columns", "keep");
    const double power = cdlab_get_number(setup->settings, "power");
    size_t *active = cdlab_take(setup->pool, sizes->blocks.count, sizeof *active), count = 0;
    double *weights = cdlab_vector(setup->pool, sizes->blocks.count);
    double *norm = cdlab_copy(setup->pool, sizes->lipschitz, sizes->blocks.count);
    if (!active || !weights || !norm)
        return false;
    for (size_t b = 0; b < sizes->blocks.count; b++) {
        if (!keep && !(norm[b] > 0))
            continue;
        const double weight = isnan(power) ? 1 : pow(norm[b], power);
        norm[b] = weight > 0 ? norm[b] / weight / weight : 0;
        plan->p += weights[count] = weight;
        active[count++] = b;
    }
    plan->p += plan->p == 0;
    plan->active = active;
    plan->weights = isnan(power) ? NULL : weights;
    plan->norm = norm;
    plan->random = (pick_plan){plan->weights ? &importance_pick : &uniform_pick,
                               {count ? count : 1, weights, .pool = setup->pool}};
    return true;
}

static const void *prepare(const cdlab_setup *setup, const void *variant, cdlab_error *error)
{
    const momentum_rule rule = *(const momentum_rule *)variant;
    momentum_plan *plan = cdlab_take(setup->pool, 1, sizeof *plan);
    if (!plan ||
        !coordinate_plan_make(&plan->base, setup,
                              rule.greedy_x ? READS_GRADIENT : READS_ONE_WITH_MOMENTUM,
                              cdlab_get_flag(setup->settings, "dual"), error) ||
        !plan_draws(plan, setup))
        return NULL;
    const step_sizes *sizes = &plan->base.sizes;
    const model *f = plan->base.dual ? &plan->base.dual->f : model_of(setup->problem);
    plan->rule = rule;
    plan->greedy =
        (pick_plan){&greedy_pick, {sizes->blocks.count, sizes->lipschitz, .pool = setup->pool}};
    plan->mu = cdlab_get_number(setup->settings, "mu");
    if (isnan(plan->mu) && !strong_convexity(f, &sizes->blocks, plan->norm, &plan->mu, error))
        return NULL;
    plan->mu = plan->weights ? plan->mu : fmin(plan->mu, 1); /* which only rounding can pass */
    return pick_prepare(&plan->random, error) && pick_prepare(&plan->greedy, error) ? plan : NULL;
}

/* |u - x*|^2, in the norm of mu. */
static double distance_to_solution(const accelerated_descent *a, const double *u)
{
    const step_sizes *sizes = &a->plan->base.sizes;
    double sum = 0;
    for (size_t index = 0; index < sizes->blocks.count; index++) {
        const block b = partition_block(&sizes->blocks, index);
        for (size_t k = 0; k < b.count; k++) {
            const double apart =
                u[block_member(b, k)] - a->run.problem->solution[block_member(b, k)];
            sum += a->plan->norm[index] * apart * apart;
        }
    }
    return sum;
}

static void *create(const cdlab_setup *setup, const void *variant, cdlab_error *error)
{
    (void)variant;
    const momentum_plan *plan = setup->shared;
    cdlab_pool *pool = setup->pool;
    accelerated_descent *a = coordinate_run_create(setup, &plan->base, sizeof *a);
    if (!a || !split_point_begin(&a->point, pool, &a->run.it) ||
        !whole_gradient_begin(&a->gradient, pool, &a->run.it, &plan->base) ||
        !pick_open(&a->random, &plan->random, pool, setup->random, error) ||
        !pick_open(&a->greedy, &plan->greedy, pool, NULL, error))
        return NULL;
    a->plan = plan;
    pick_begin(&a->random);
    const model *f = a->run.it.f;
    a->next = plan->weights ? first_nonuniform(plan->mu, plan->p)
                            : first_coefficients(plan->mu, plan->p, f->penalty && !f->linear);
    a->last_t_over_s = a->next.t / a->next.s;
    a->mixes_whole = cdlab_text_is(setup->settings, "mixing", "whole");
    a->sums_gamma = cdlab_get_flag(setup->settings, "measure_gamma");
    a->z = padded_vector(pool, f->coordinates);
    a->steps = cdlab_vector(pool, plan->base.sizes.blocks.widest);
    a->before = cdlab_vector(pool, plan->base.sizes.blocks.widest);
    a->run.reader = cdlab_reader_create(pool, setup->problem->matrix);
    a->run.work = cdlab_vector(pool, problem_work(setup->problem));

    cdlab_set_number(setup->facts, "mu", plan->mu);
    cdlab_set_number(setup->facts, "p", plan->p);
    if (!plan->base.dual)
        cdlab_set_number(setup->facts, "radius", sqrt(distance_to_solution(a, a->run.it.x)));
    return a;
}

/* z is the base plus this times the lag. */
static double lag_of_z(const accelerated_descent *a)
{
    return -(1 - a->next.share) / a->next.share * a->point.scale;
}

static void move(accelerated_descent *a, size_t j, double to_x, double to_z, cdlab_cost *cost)
{
    const double share = a->next.share;
    split_point_move(&a->point, j, (1 - share) * to_x + share * to_z, share * (to_x - to_z));
    cost->columns++;
}

/* Takes x_slope / L_j from x_j, and s z_slope / (p L_j) from z_j. */
static void descend(accelerated_descent *a, size_t j, double x_slope, double z_slope,
                    cdlab_cost *cost)
{
    const double step = a->plan->base.sizes.steps[j];
    move(a, j, -step * x_slope, -a->next.s / a->plan->p * step * z_slope, cost);
}

static double partial(accelerated_descent *a, size_t j)
{
    return a->mixes_whole ? iterate_partial(&a->run.it, j) : split_point_partial(&a->point, j);
}

static void random_step(accelerated_descent *a, cdlab_cost *cost)
{
    const step_sizes *sizes = &a->plan->base.sizes;
    const size_t drawn = pick_next(&a->random), index = a->plan->active[drawn];
    const double weight = a->plan->weights ? a->plan->weights[drawn] : 1;
    if (!a->run.it.f->penalty && !a->run.it.f->grouped) {
        const double slope = partial(a, index);
        descend(a, index, slope, weight * slope, cost);
        return;
    }
    const block b = partition_block(&sizes->blocks, index);
    const double stretch = weight * a->next.s / a->plan->p, lag = lag_of_z(a);
    for (size_t k = 0; k < b.count; k++) {
        const size_t j = block_member(b, k);
        a->steps[k] = stretch * sizes->steps[j];
        a->before[k] = a->point.x.base[j] + lag * a->point.x.lag[j];
        a->z[k] = a->before[k] - a->steps[k] * partial(a, j);
    }
    penalty_prox_block(a->run.it.f, b, a->steps, a->z);
    for (size_t k = 0; k < b.count; k++)
        move(a, block_member(b, k), (a->z[k] - a->before[k]) / stretch, a->z[k] - a->before[k],
             cost);
}

/* Adds <g, z - x*> / theta and p g_j (z_j - x*_j) / theta. In Algorithm 1 the base is z. */
static void add_to_gamma(accelerated_descent *a, const double *g, size_t greedy)
{
    const double *z = a->point.x.base, *solution = a->run.problem->solution;
    double whole = 0;
    for (size_t j = 0; j < a->run.problem->coordinates; j++)
        whole += g[j] * (z[j] - solution[j]);
    a->whole_sum += a->next.s * whole;
    a->greedy_sum += a->next.s * a->plan->p * g[greedy] * (z[greedy] - solution[greedy]);
}

static void greedy_step(accelerated_descent *a, cdlab_cost *cost)
{
    cost->columns += whole_gradient_update(&a->gradient);
    const double *g = a->gradient.values;
    const size_t j1 = greedy_pick.choose(a->greedy.state, &(cdlab_slopes){g});
    const size_t j2 = a->plan->rule.greedy_z ? j1 : a->plan->active[pick_next(&a->random)];
    if (a->sums_gamma)
        add_to_gamma(a, g, j1);
    descend(a, j1, g[j1], j1 == j2 ? g[j1] : 0, cost);
    if (j1 != j2)
        descend(a, j2, 0, g[j2], cost);
}

static cdlab_progress advance(void *state, const cdlab_goal *goal, cdlab_cost *cost)
{
    accelerated_descent *a = state;
    coefficients *k = &a->next;
    const bool greedy = a->plan->rule.greedy_x;
    for (; cdlab_short_of(goal, cost); cost->steps++) {
        if (k->t < 1) /* theta may start at 1, while x = z */
            split_point_shrink(&a->point, (1 - k->t) * (1 - k->c), a->mixes_whole);
        if (a->mixes_whole || (greedy && a->run.it.ridge > 0))
            split_point_form_x(&a->point);
        if (a->mixes_whole || greedy)
            split_point_form_ax(&a->point);
        if (greedy)
            greedy_step(a, cost);
        else
            random_step(a, cost);
        if (a->plan->mu == 0) {
            a->last_t_over_s = k->t * k->t;
            next_theta(k, a->plan->weights);
        }
    }
    return CDLAB_MOVING;
}

/* Rounding may leave the sum just outside a bound. */
static const double *point(void *state)
{
    accelerated_descent *a = state;
    split_point_form_x(&a->point);
    penalty_prox(a->run.it.f, NULL, a->run.it.x, a->run.it.work);
    return a->run.it.x;
}

/* The convergence proofs bound f(x) - f* + p^2 (t / s) |z - x*|_L^2 / 2. */
static const char *const measures[] = {"lyapunov", "gamma", NULL};

static void measure(void *state, double *values)
{
    accelerated_descent *a = state;
    const cdlab_problem *problem = a->run.problem;
    const split_vector *x = &a->point.x;
    const double p = a->plan->p;
    problem_kind_of(problem->kind)->measure(problem, a->run.reader, point(a), a->run.work, values);
    a->run.it.kernels->mix(x->padded, x->base, lag_of_z(a), x->lag, a->z);
    values[CONVEX_MEASURES] =
        values[CDLAB_ERROR] + p * p * a->last_t_over_s * distance_to_solution(a, a->z) / 2;
    values[CONVEX_MEASURES + 1] = a->greedy_sum != 0 ? a->whole_sum / a->greedy_sum : NAN;
}

static cdlab_progress advance_dual(void *state, const cdlab_goal *goal, cdlab_cost *cost)
{
    const cdlab_progress progress = dual_run_advance(state, goal, cost, advance);
    ((convex_run *)state)->updates = cost->steps;
    return progress;
}

static const double *point_dual(void *state)
{
    point(state);
    return dual_run_point(state);
}

static void measure_dual(void *state, double *values)
{
    point(state);
    dual_run_measure(state, values);
}

/* A loss's conjugate is a penalty of the dual, and a penalty's conjugate is smooth. */
static bool accepts_power(const cdlab_outline *problem, bool dual, cdlab_error *error)
{
    const bool smooth =
        dual ? outline_loss_form(problem) == LOSS_SQUARED : !outline_has_penalty(problem);
    return smooth || cdlab_fail(error, CDLAB_BAD_INPUT,
                                "power: NU_ACDM needs a smooth objective, %s. Try it without power",
                                dual ? "and only the squared loss has a smooth dual"
                                     : "and this one has a penalty");
}

static bool accepts(const cdlab_outline *problem, const cdlab_values *settings, cdlab_error *error)
{
    if (cdlab_get_flag(settings, "measure_gamma") && cdlab_get_number(settings, "mu") != 0)
        return cdlab_fail(error, CDLAB_BAD_INPUT, "measure_gamma: gamma is defined for mu 0 only");
    if (!json_object_get(settings, "power") && cdlab_get_number(settings, "mu") > 1)
        return cdlab_fail(error, CDLAB_BAD_INPUT,
                          "mu: must be at most 1, since it is in the norm of the constants L_j");
    const bool dual = cdlab_get_flag(settings, "dual");
    return coordinate_plan_accepts(problem, settings, dual, error) &&
           strong_convexity_accepts(problem, settings, error) &&
           (!json_object_get(settings, "power") || accepts_power(problem, dual, error));
}

static bool accepts_greedy(const cdlab_outline *problem, const cdlab_values *settings,
                           cdlab_error *error)
{
    return outline_is_smooth(problem, settings, error) && accepts(problem, settings, error) &&
           (!outline_is_grouped(problem) ||
            cdlab_fail(error, CDLAB_BAD_INPUT,
                       "it picks coordinates, not groups. Try arcd or gcd"));
}

/* clang-format off */
#define COMMON(largest_mu)                                                                         \
    {"mu", CDLAB_NUMBER | CDLAB_WORD, "0", "strong convexity in the L norm; 0 assumes none", 0,    \
     largest_mu, "exact"},                                                                         \
    {"zero_columns", CDLAB_WORD, "\"drop\"", "whether coordinates with L_j = 0 count in p",        \
     .words = "drop|keep"},                                                                        \
    KEEPS_PARAMETER("\"auto\""),                                                                   \
    {"mixing", CDLAB_WORD, "null",                                                                 \
     "whole: mixes whole vectors in each step, as the paper timed; the iterates are the same",     \
     .words = "implicit|whole"}

static const cdlab_parameter arcd[] = {
    COMMON(INFINITY), DUAL_PARAMETER,
    {"power", CDLAB_NUMBER, "null",
     "alpha: NU_ACDM, which draws by L_j^alpha; the norm of mu then has L_j^(1 - 2 alpha)", 0, 1},
    {0}};
static const cdlab_parameter ascd[] = {COMMON(1), {0}};
static const cdlab_parameter agcd[] = {
    {"measure_gamma", CDLAB_FLAG, "false", "record gamma, at the cost of a dot product a step"},
    COMMON(1), {0}};

#define ACCELERATED prepare, create, advance, point, measure, measures

const cdlab_method dual_accelerated_descent = {
    "arcd", .kinds = EVERY_CONVEX_KIND, arcd, &(const momentum_rule){0}, cdlab_always, accepts,
    prepare, create, advance_dual, point_dual, measure_dual, dual_run_measures};

const cdlab_method accelerated_methods[] = {
    {"arcd", "ARCD", "accelerated: x and z move in one random coordinate; with a penalty, APPROX",
     EVERY_CONVEX_KIND, arcd, &(const momentum_rule){false, false}, cdlab_always,
     accepts, ACCELERATED},
    {"ascd", "ASCD", "accelerated: x moves greedily, z in a random coordinate",
     EVERY_CONVEX_KIND, ascd, &(const momentum_rule){true, false}, cdlab_always,
     accepts_greedy, ACCELERATED},
    {"agcd", "AGCD", "accelerated: x and z move in the greedy coordinate",
     EVERY_CONVEX_KIND, agcd, &(const momentum_rule){true, true}, NULL,
     accepts_greedy, ACCELERATED},
    {0}};
/* clang-format on */

const char accelerated_facts[] = "mu|p|radius";
