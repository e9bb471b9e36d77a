/* Runs one of the paper's coordinate methods a step at a time on a small matrix, and measures what
 * its algorithms, lemmas and theorems speak of, from the printed formulas. */
#include "cdlab.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

extern const cdlab_method *const eigen_methods[];

enum { LARGEST = 64 };
enum { BY_TURN, BY_LOT, BY_NOTHING, BY_GRADIENT, BY_GAIN, BY_CHANGE }; /* what a pick goes by */
enum { TO_MINIMUM, DOWN_GRADIENT, TO_POWER_STEP };                     /* where x_j goes */

static const struct rule {
    const char *name;
    int pick, update;
} rules[] = {{"cd-cyc-grad", BY_TURN, DOWN_GRADIENT},
             {"scd-cyc-grad", BY_LOT, DOWN_GRADIENT},
             {"cd-cyc-ls", BY_TURN, TO_MINIMUM},
             {"scd-uni-grad", BY_NOTHING, DOWN_GRADIENT},
             {"scd-uni-ls", BY_NOTHING, TO_MINIMUM},
             {"gcd-grad-ls", BY_GRADIENT, TO_MINIMUM},
             {"scd-grad-ls", BY_GRADIENT, TO_MINIMUM},
             {"scd-grad-vecls", BY_GRADIENT, TO_MINIMUM},
             {"scd-grad-grad", BY_GRADIENT, DOWN_GRADIENT},
             {"gcd-ls-ls", BY_GAIN, TO_MINIMUM},
             {"scd-ls-ls", BY_GAIN, TO_MINIMUM},
             {"cpm", BY_CHANGE, TO_POWER_STEP},
             {"scpm", BY_CHANGE, TO_POWER_STEP}};

typedef struct {
    const struct rule *rule;
    const cdlab_method *method;
    void *state;
    cdlab_problem problem; /* with a start of its own */
    cdlab_setup setup;
    int n, previous, steps;
    bool taken[LARGEST]; /* in this pass */
    double power, step;
    double a[LARGEST][LARGEST], vectors[LARGEST][LARGEST], values[LARGEST];
    double x[LARGEST], z[LARGEST], nu;
    double lipschitz, convexity, radius; /* L, mu_2, and that of the ball (23) */
    double misstep, surprise, variance, descent, contraction; /* over the steps so far */
} check;

static void set_point(check *c, const double *x)
{
    memmove(c->x, x, (size_t)c->n * sizeof *x);
    cblas_dsymv(CblasColMajor, CblasLower, c->n, 1, c->a[0], LARGEST, c->x, 1, 0, c->z, 1);
    c->nu = cblas_ddot(c->n, c->x, 1, c->x, 1);
}

static double gradient(const check *c, int j)
{
    return 4 * (c->nu * c->x[j] - c->z[j]);
}

static double gap(const check *c)
{
    return pow(c->values[c->n - 1], 2) - 2 * cblas_ddot(c->n, c->x, 1, c->z, 1) + c->nu * c->nu;
}

/* The fall of f when x_j becomes y: (14). */
static double gain(const check *c, int j, double y)
{
    const double x = c->x[j], t = y - x;
    return -t * (gradient(c, j) + t * (2 * (c->nu + 2 * x * x - c->a[j][j]) + t * (4 * x + t)));
}

/* The line search is the root of y^3 + p y + q opposite to q, which Newton finds from outside. */
static double target(const check *c, int j)
{
    if (c->rule->update == DOWN_GRADIENT)
        return c->x[j] - c->step * gradient(c, j);
    if (c->rule->update == TO_POWER_STEP)
        return c->z[j] * c->nu / cblas_ddot(c->n, c->x, 1, c->z, 1);
    const double p = c->nu - c->x[j] * c->x[j] - c->a[j][j], q = c->a[j][j] * c->x[j] - c->z[j];
    double y = sqrt(fabs(p)) + cbrt(fabs(q));
    for (double next; (next = (2 * y * y * y + fabs(q)) / (3 * y * y + p)) < y;)
        y = next;
    return copysign(y, -q);
}

/* Each coordinate's score as a share of the largest, and its chance of being picked. */
static void find_chances(const check *c, const double *targets, double *shares, double *chances)
{
    const int pick = c->rule->pick;
    for (int j = 0; j < c->n; j++)
        shares[j] = fabs(pick == BY_GAIN     ? gain(c, j, targets[j])
                         : pick == BY_CHANGE ? targets[j] - c->x[j]
                                             : gradient(c, j));
    const double largest = shares[cblas_idamax(c->n, shares, 1)];
    for (int j = 0; j < c->n; j++) {
        shares[j] /= largest;
        chances[j] = pick == BY_TURN  ? j == (c->previous + 1) % c->n
                     : pick == BY_LOT ? !c->taken[j]
                                      : pow(shares[j], c->power);
    }
    cblas_dscal(c->n, 1 / cblas_dasum(c->n, chances, 1), chances, 1);
}

/* The coordinate that moved, and where to. A power method reports a multiple of its x, which the
 * middle one of three ratios undoes. A step too small to see repeated the last coordinate. */
static int find_move(const check *c, const double *after, double *to)
{
    const double r[] = {c->x[0] / after[0], c->x[1] / after[1], c->x[2] / after[2]};
    const double scale = fmax(fmin(r[0], r[1]), fmin(fmax(r[0], r[1]), r[2]));
    int moved = c->previous < 0 ? 0 : c->previous;
    double most = 1e-14 * sqrt(c->nu);
    for (int j = 0; j < c->n; j++)
        if (fabs(scale * after[j] - c->x[j]) > most) {
            most = fabs(scale * after[j] - c->x[j]);
            moved = j;
        }
    *to = scale * after[moved];
    return moved;
}

/* `surprise` sums a statistic of the pick, less its mean under the stated rule. */
static void check_step(check *c, const double *after)
{
    double targets[LARGEST] = {0}, shares[LARGEST], chances[LARGEST], to;
    for (int j = 0; j < c->n; j++)
        targets[j] = target(c, j);
    find_chances(c, targets, shares, chances);
    shares[(c->previous + 1) % c->n] += 1; /* tells an order from a draw */
    const double mean = cblas_ddot(c->n, chances, 1, shares, 1);
    double expected_gain = 0;
    for (int j = 0; j < c->n; j++) {
        c->variance += chances[j] * pow(shares[j] - mean, 2);
        expected_gain += chances[j] * gain(c, j, targets[j]);
    }
    const int j = c->previous = find_move(c, after, &to);
    c->surprise += shares[j] - mean;
    c->misstep += c->rule->pick == BY_LOT && c->taken[j];
    c->taken[j] = true;
    if (++c->steps % c->n == 0)
        memset(c->taken, 0, sizeof c->taken);
    c->misstep = fmax(c->misstep, fabs(to - targets[j]) / sqrt(c->nu));
    c->contraction = fmin(c->contraction, expected_gain / gap(c));
    if (fabs(gradient(c, j)) > 1e-10 * c->lipschitz) /* or else the gain is rounding */
        c->descent = fmin(c->descent, gain(c, j, to) / pow(gradient(c, j), 2));
    set_point(c, after);
}

static cdlab_progress advance(void *state, const cdlab_goal *goal, cdlab_cost *cost)
{
    check *c = state;
    while (cdlab_short_of(goal, cost)) {
        if (c->method->advance(c->state, &(cdlab_goal){cost->steps + 1, INT64_MAX, -1}, cost) !=
            CDLAB_MOVING)
            return CDLAB_STUCK;
        check_step(c, c->method->point(c->state));
        if (gap(c) <= pow(c->setup.below, 2) * c->problem.optimum)
            break;
    }
    return CDLAB_MOVING;
}

static const char *const measures[] = {
    "misstep",         "pick_bias",       "descent",  "contraction",
    "distance",        "largest_entry",   "gradient", "largest_curvature",
    "largest_hessian", "least_curvature", NULL};

static void measure(void *state, double *values)
{
    const check *c = state;
    double hessian[LARGEST][LARGEST], spectrum[LARGEST], gradients[LARGEST], away[LARGEST];
    double diagonal = 0, entry = 0;
    const double *v = c->problem.solution, side = copysign(1, cblas_ddot(c->n, v, 1, c->x, 1));
    for (int j = 0; j < c->n; j++) {
        gradients[j] = gradient(c, j);
        away[j] = c->x[j] - side * v[j];
        for (int i = 0; i < c->n; i++) {
            hessian[j][i] = 8 * c->x[i] * c->x[j] - 4 * c->a[j][i] + (i == j) * 4 * c->nu;
            entry = fmax(entry, fabs(hessian[j][i]));
        }
        diagonal = fmax(diagonal, fabs(hessian[j][j]));
    }
    if (LAPACKE_dsyev(LAPACK_COL_MAJOR, 'N', 'L', c->n, hessian[0], LARGEST, spectrum) != 0)
        spectrum[0] = NAN;
    const double own[] = {c->misstep,
                          c->surprise / sqrt(c->variance + 1e-12),
                          c->descent,
                          c->contraction,
                          cblas_dnrm2(c->n, away, 1),
                          fabs(c->x[cblas_idamax(c->n, c->x, 1)]),
                          cblas_dnrm2(c->n, gradients, 1),
                          diagonal,
                          entry,
                          spectrum[0]};
    c->method->measure(c->state, values);
    memcpy(values + 4, own, sizeof own); /* after the kind's four */
}

static const double *point(void *state)
{
    return ((const check *)state)->x;
}

/* sqrt(lambda_k) v_k, moved this far in a random direction. */
static void start_near(check *c, int k, double distance)
{
    double x[LARGEST];
    for (int j = 0; j < c->n; j++)
        x[j] = cdlab_random_normal(c->setup.random);
    cblas_dscal(c->n, distance / cblas_dnrm2(c->n, x, 1), x, 1);
    cblas_daxpy(c->n, sqrt(fmax(c->values[k], 0)), c->vectors[k], 1, x, 1);
    set_point(c, x);
}

/* A random saddle among those of the eigenvalues below `bound`. */
static void start_at_saddle(check *c, double bound)
{
    size_t count = 1;
    while ((int)count < c->n - 1 && c->values[count] < bound)
        count++;
    const int k = (int)cdlab_random_index(c->setup.random, count);
    const double lambda = fmax(c->values[k], 0);
    cdlab_set_number(c->setup.facts, "saddle_eigenvalue", lambda);
    start_near(c, k, 1e-7);
}

static void choose_start(check *c, const cdlab_values *settings, double largest_diagonal)
{
    const double box = 1 / sqrt(4 * (c->n + 4) * c->step); /* Theorem 2's R */
    if (cdlab_text_is(settings, "from", "box")) {
        for (int j = 0; j < c->n; j++)
            c->x[j] = box * (2 * cdlab_random_uniform(c->setup.random) - 1);
        cdlab_set_number(c->setup.facts, "box", box);
        set_point(c, c->x);
    } else if (cdlab_text_is(settings, "from", "saddle") ||
               cdlab_text_is(settings, "from", "low-saddle")) {
        start_at_saddle(c, cdlab_text_is(settings, "from", "saddle") ? INFINITY : largest_diagonal);
    } else {
        /* On the boundary of the ball, f - f* is at least mu_2 radius^2 / 2; below that is D. */
        const double level = cdlab_text_is(settings, "from", "ball")
                                 ? INFINITY
                                 : c->convexity * c->radius * c->radius / 2;
        double distance = c->radius;
        for (start_near(c, c->n - 1, distance); gap(c) > level;)
            start_near(c, c->n - 1, distance *= 0.9);
    }
}

static void *create(const cdlab_setup *setup, const void *variant, cdlab_error *error)
{
    (void)variant;
    check *c = cdlab_take(setup->pool, 1, sizeof *c);
    cdlab_reader *reader = cdlab_reader_create(setup->pool, setup->problem->matrix);
    if (!cdlab_pool_ok(setup->pool, error))
        return NULL;
    const cdlab_values *settings = setup->settings;
    const int n = c->n = (int)setup->problem->coordinates;
    for (c->rule = rules; !cdlab_text_is(settings, "method", c->rule->name);)
        c->rule++;
    for (const cdlab_method *const *m = eigen_methods; *m; m++)
        c->method =
            (*m)->kinds == CDLAB_EIGEN && strcmp((*m)->name, c->rule->name) == 0 ? *m : c->method;
    for (int j = 0; j < n; j++)
        cdlab_column_add(reader, (size_t)j, 1, c->a[j]);
    memcpy(c->vectors, c->a, sizeof c->a);
    if (LAPACKE_dsyev(LAPACK_COL_MAJOR, 'V', 'L', n, c->vectors[0], LARGEST, c->values) != 0) {
        cdlab_fail(error, CDLAB_NUMERICAL, "LAPACK's dsyev failed");
        return NULL;
    }
    const double *diagonal = setup->problem->diagonal, t = cdlab_get_number(settings, "t");
    double highest = -INFINITY, longest = 0;
    for (int j = 0; j < n; j++) {
        highest = fmax(highest, diagonal[j]);
        longest = fmax(longest, cblas_dnrm2(n, c->a[j], 1));
    }
    cdlab_set_number(setup->facts, "highest_diagonal", highest);
    cdlab_set_number(setup->facts, "longest_column", longest);
    const double largest = diagonal[cblas_idamax(n, diagonal, 1)], lambda = c->values[n - 1];
    const double separation = fmin(2 * lambda, lambda - c->values[n - 2]);
    if (!(separation > 1e-6 * lambda)) {
        cdlab_fail(error, CDLAB_BAD_INPUT, "the theorems need a simple leading eigenvalue");
        return NULL;
    }
    cdlab_set_number(setup->facts, "lipschitz",
                     c->lipschitz = 12 * lambda + 2 * separation + 4 * fabs(largest));
    cdlab_set_number(setup->facts, "convexity", c->convexity = 3 * separation);
    cdlab_set_number(setup->facts, "radius", c->radius = separation / sqrt(lambda) / 30);
    c->power = c->rule->pick == BY_NOTHING ? 0 : isnan(t) ? INFINITY : t;
    c->step = cdlab_get_number(settings, "step");
    c->previous = -1;
    c->descent = c->contraction = INFINITY;
    c->problem = *setup->problem;
    c->setup = *setup;
    c->setup.problem = &c->problem;
    choose_start(c, settings, highest);
    c->problem.start = cdlab_copy(setup->pool, c->x, (size_t)n);
    c->state = c->problem.start ? c->method->create(&c->setup, c->method->variant, error) : NULL;
    return c->state ? c : NULL;
}

static bool accepts(const cdlab_outline *problem, const cdlab_values *settings, cdlab_error *error)
{
    (void)settings;
    return (problem->shape.columns >= 3 && problem->shape.columns <= LARGEST) ||
           cdlab_fail(error, CDLAB_BAD_INPUT,
                      "it forms the Hessian, so it takes 3 to %d coordinates", LARGEST);
}

const cdlab_method checked_method = {
    "checked-eigen",
    "{method}",
    "a coordinate method of Li, Lu and Wang, with each step held against their formulas",
    CDLAB_EIGEN,
    (const cdlab_parameter[]){
        {"method", CDLAB_WORD, "\"gcd-ls-ls\"", "the one to run, with k = 1",
         .words = "cd-cyc-grad|scd-cyc-grad|cd-cyc-ls|scd-uni-grad|scd-uni-ls|gcd-grad-ls|scd-grad-"
                  "ls|scd-grad-"
                  "vecls|scd-grad-grad|gcd-ls-ls|scd-ls-ls|cpm|scpm"},
        {"t", CDLAB_NUMBER | CDLAB_WORD, "null", "its power of the score; left out, the largest", 0,
         1e9, "inf"},
        {"step", CDLAB_NUMBER, "1e-3", "its fixed step, if it takes one", 1e-100, 1e100},
        {"from", CDLAB_WORD, "\"sublevel\"",
         "a random start in D, on the boundary of B, in Theorem 2's box, beside a saddle, or "
         "beside one of Theorem 3",
         .words = "sublevel|ball|box|saddle|low-saddle"},
        {0}},
    .is_random = cdlab_always,
    .accepts = accepts,
    .create = create,
    .advance = advance,
    .point = point,
    .measure = measure,
    .measures = measures};
