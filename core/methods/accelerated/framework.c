/* The accelerated framework, for each rule that picks j1 and j2:
 *
 *     y = (1 - t) x + t z,   g = grad f(y),
 *     x <- y - g_j1 / L_j1 e_j1,   z <- (1 - c) z + c y - s g_j2 / (p L_j2) e_j2.
 *
 * Apart from the two coordinate moves, a step multiplies z - x by (1 - t)(1 - c) and leaves
 * (1 - share) x + share z where it is, for share = t / (1 - (1 - t)(1 - c)). That is the anchor of
 * the moving point, and shrinking x towards it gives y. */
#include "methods/accelerated/accelerated.h"
#include "methods/accelerated/moving_point.h"
#include "methods/order.h"
#include "problems/problem.h"

#include <math.h>

typedef struct {
    double t, c, s, share;
} coefficients;

typedef struct {
    moving_point point;
    const geometry *space;
    pick_order order;
    coefficients next;
    double last_t_over_s; /* theta_(k-1)^2, or a^2 + b */

    bool sums_gamma;
    double whole_sum, greedy_sum; /* the two sides of the condition on gamma */

    cdlab_reader *reader; /* these are for measuring */
    double *work, *z;
} accelerated_descent;

/* Algorithm 1 has t = theta and s = 1 / theta. Algorithm 2 has constants a and b. */
static coefficients first_coefficients(double mu, double p)
{
    if (mu == 0)
        return (coefficients){.t = 1, .c = 0, .s = 1, .share = 1};
    const double a = sqrt(mu) / (p + sqrt(mu)), b_over_a = mu / (p * p);
    const double s = 1 / (a + b_over_a), c = b_over_a * s;
    return (coefficients){.t = a, .c = c, .s = s, .share = a / (a + c - a * c)};
}

/* (1 - theta_next) / theta_next^2 = 1 / theta^2, solved for the reciprocal s. */
static void next_theta(coefficients *k)
{
    k->s = 0.5 + sqrt(0.25 + k->s * k->s);
    k->t = 1 / k->s;
}

static void *create(const cdlab_setup *setup, const void *variant, cdlab_error *error)
{
    (void)variant, (void)error;
    const cdlab_problem *problem = setup->problem;
    const geometry *space = setup->shared;
    accelerated_descent *run = cdlab_take(setup->pool, 1, sizeof *run);
    if (!run || !moving_point_begin(&run->point, setup, 1))
        return NULL;
    run->space = space;
    run->order = (pick_order){.rule = ORDER_UNIFORM, .count = space->p, .random = setup->random};
    run->next = first_coefficients(space->mu, (double)space->p);
    run->last_t_over_s = run->next.t / run->next.s;
    run->sums_gamma = cdlab_get_flag(setup->settings, "measure_gamma");
    run->reader = cdlab_reader_create(setup->pool, problem->matrix);
    run->work = cdlab_vector(setup->pool, problem->matrix->rows);
    run->z = cdlab_vector(setup->pool, run->point.x.padded);

    cdlab_set_number(setup->facts, "mu", space->mu);
    cdlab_set_number(setup->facts, "p", (double)space->p);
    cdlab_set_number(setup->facts, "radius",
                     sqrt(geometry_distance(space, problem->start, problem->solution)));
    return order_begin(&run->order, setup->pool) ? run : NULL;
}

static const double *find_z(accelerated_descent *run)
{
    const moving_point *point = &run->point;
    const double beyond = (1 - run->next.share) / run->next.share;
    point->kernels->mix(point->x.padded, point->x.anchor, -beyond * point->scale, point->x.lag,
                        run->z);
    return run->z;
}

/* Adds <g, z - x*> / theta and p g_j (z_j - x*_j) / theta. In Algorithm 1 the anchor is z. */
static void add_to_gamma(accelerated_descent *run, const double *g, size_t greedy)
{
    const cdlab_problem *problem = run->point.problem;
    const double *z = run->point.x.anchor, *solution = problem->solution;
    double whole = 0;
    for (size_t j = 0; j < problem->coordinates; j++)
        whole += g[j] * (z[j] - solution[j]);
    run->whole_sum += run->next.s * whole;
    run->greedy_sum +=
        run->next.s * (double)run->space->p * g[greedy] * (z[greedy] - solution[greedy]);
}

/* Takes x_slope / L_j from x_j, and s z_slope / (p L_j) from z_j. */
static void move(accelerated_descent *run, size_t j, double x_slope, double z_slope)
{
    const double share = run->next.share, inverse = run->space->inverse[j];
    const double to_x = -inverse * x_slope;
    const double to_z = -run->next.s / (double)run->space->p * inverse * z_slope;
    moving_point_move(&run->point, j, (1 - share) * to_x + share * to_z, share * (to_x - to_z));
}

static size_t draw(accelerated_descent *run)
{
    return run->space->active[order_next(&run->order)];
}

static void random_step(accelerated_descent *run)
{
    const size_t j = draw(run);
    const double slope = moving_point_partial(&run->point, j);
    move(run, j, slope, slope);
}

static void greedy_step(accelerated_descent *run)
{
    const double *g = moving_point_gradient(&run->point);
    const size_t j1 = run->point.kernels->steepest(run->point.x.padded, g, run->space->inverse);
    const size_t j2 = run->space->rule == PICK_GREEDY ? j1 : draw(run);
    if (run->sums_gamma)
        add_to_gamma(run, g, j1);
    if (j1 == j2) {
        move(run, j1, g[j1], g[j1]);
        return;
    }
    move(run, j1, g[j1], 0);
    move(run, j2, 0, g[j2]);
}

static cdlab_progress advance(void *state, const cdlab_goal *goal, cdlab_cost *cost)
{
    accelerated_descent *run = state;
    coefficients *k = &run->next;
    for (; cdlab_short_of(goal, cost); cost->steps++) {
        run->point.columns = 0;
        if (k->t < 1) /* theta starts at 1, while x = z */
            moving_point_shrink(&run->point, (1 - k->t) * (1 - k->c));
        if (run->space->rule == PICK_RANDOM)
            random_step(run);
        else
            greedy_step(run);
        if (run->space->mu == 0) {
            run->last_t_over_s = k->t * k->t;
            next_theta(k);
        }
        cost->columns += run->point.columns;
    }
    return CDLAB_MOVING;
}

static const double *point(void *state)
{
    return moving_point_position(&((accelerated_descent *)state)->point);
}

/* The convergence proofs bound f(x) - f* + p^2 (t / s) |z - x*|_L^2 / 2. */
static const char *const measures[] = {"lyapunov", "gamma", NULL};

static void measure(void *state, double *values)
{
    accelerated_descent *run = state;
    const cdlab_problem *problem = run->point.problem;
    const problem_kind *kind = problem_kind_of(problem->kind);
    kind->measure(problem, run->reader, point(run), run->work, values);
    double *own = values;
    for (size_t m = 0; kind->measures[m]; m++)
        own++;
    const double p = (double)run->space->p;
    const double distance = geometry_distance(run->space, find_z(run), problem->solution);
    own[0] = values[CDLAB_ERROR] + p * p * run->last_t_over_s * distance / 2;
    own[1] = run->greedy_sum != 0 ? run->whole_sum / run->greedy_sum : NAN;
}

static bool accepts(const cdlab_outline *problem, const cdlab_values *settings, cdlab_error *error)
{
    if (!problem_is_smooth(problem, settings, error))
        return false;
    if (cdlab_get_flag(settings, "measure_gamma") && cdlab_get_number(settings, "mu") != 0)
        return cdlab_fail(error, CDLAB_BAD_INPUT, "measure_gamma: gamma is defined for mu 0 only");
    return geometry_accepts(problem, settings, error);
}

/* Only AGCD has the first of these. */
static const cdlab_parameter parameters[] = {
    {"measure_gamma", CDLAB_FLAG, "false", "record gamma, at the cost of a dot product a step"},
    {"mu", CDLAB_NUMBER | CDLAB_WORD, "0", "strong convexity in the L norm; 0 assumes none", 0, 1,
     "exact"},
    {"zero_columns", CDLAB_WORD, "\"drop\"", "whether coordinates with L_j = 0 count in p",
     .words = "drop|keep"},
    KEEPS_PARAMETER,
    {0}};

#define ACCELERATED                                                                                \
    .kinds = CDLAB_CONVEX, .accepts = accepts, .prepare = geometry_prepare, .create = create,      \
    .advance = advance, .point = point, .measure = measure, .measures = measures

const cdlab_method arcd_method = {.name = "arcd",
                                  .label = "ARCD",
                                  .help = "accelerated: x and z move in one random coordinate",
                                  .parameters = parameters + 1,
                                  .variant = &(const momentum_rule){PICK_RANDOM},
                                  .is_random = cdlab_always,
                                  ACCELERATED};

const cdlab_method ascd_method = {.name = "ascd",
                                  .label = "ASCD",
                                  .help = "accelerated: x moves greedily, z in a random coordinate",
                                  .parameters = parameters + 1,
                                  .variant = &(const momentum_rule){PICK_SEMI_GREEDY},
                                  .is_random = cdlab_always,
                                  ACCELERATED};

const cdlab_method agcd_method = {.name = "agcd",
                                  .label = "AGCD",
                                  .help = "accelerated: x and z move in the greedy coordinate",
                                  .parameters = parameters,
                                  .variant = &(const momentum_rule){PICK_GREEDY},
                                  ACCELERATED};
