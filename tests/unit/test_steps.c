/* Every pick with every step, and Anderson's extrapolation, against their formulas. */
#include "support/plain.h"

#include "linalg/matrix.h"

#include <lapacke.h>
#include <string.h>

enum { ROWS = 37, COLUMNS = 10, MOST = COLUMNS + 1, STEPS = 24, SEED = 5, DEPTH = 3 };

typedef struct {
    plain_problem p;
    size_t n, count, first[MOST + 1];
    double constants[MOST], largest;
    const cdlab_problem *stored[2];
} blocked;

/* False past the last loss and penalty. */
static bool blocked_at(cdlab_pool *pool, size_t index, blocked *b)
{
    double *labels = cdlab_vector(pool, ROWS);
    for (size_t i = 0; i < ROWS; i++)
        labels[i] = i % 3 ? 1 : -1;
    const cdlab_source data = {random_matrix(pool, ROWS, COLUMNS, 0.4, 2), labels};
    *b = (blocked){0};
    if (!plain_at(pool, data, index, &b->p))
        return false;
    b->n = COLUMNS + b->p.intercept;
    for (; b->first[b->count] < b->n; b->count++) {
        b->first[b->count + 1] = plain_block_end(&b->p, b->first[b->count]);
        b->constants[b->count] = plain_constant(&b->p, b->first[b->count], b->first[b->count + 1]);
        b->largest = fmax(b->largest, b->constants[b->count]);
    }
    for (int sparse = 0; sparse < 2; sparse++)
        b->stored[sparse] =
            defined(pool, "composite",
                    (cdlab_source){
                        stored_as(pool, &data.matrix, sparse ? CDLAB_SPARSE : CDLAB_DENSE), labels},
                    plain_settings(pool, &b->p, ""));
    return true;
}

static const cdlab_result *after(cdlab_pool *pool, const cdlab_problem *problem, const char *method,
                                 const char *settings, double steps)
{
    return solved(pool, problem, method, settings,
                  (cdlab_stop){.below = -INFINITY, .max_steps = steps}, SEED);
}

static void assert_reaches(cdlab_pool *pool, const blocked *b, const char *method,
                           const char *settings, size_t steps, const double *x, double within)
{
    for (int sparse = 0; sparse < 2; sparse++) {
        const double *ours = after(pool, b->stored[sparse], method, settings, (double)steps)->x;
        for (size_t j = 0; j < b->n; j++)
            if (!(fabs(ours[j] - x[j]) <= within))
                fail_msg("%s: x[%zu] is %.12g, not %.12g, on %s", settings, j, ours[j], x[j],
                         plain_settings(pool, &b->p, ""));
    }
}

/* y = x + d(M) on one block. Returns |d|. */
static double step_to(const blocked *b, size_t index, double m, const double *x, const double *g,
                      double *y)
{
    double length = 0;
    memcpy(y, x, MOST * sizeof *y);
    for (size_t j = b->first[index]; j < b->first[index + 1]; j++)
        y[j] -= g[j] / m;
    plain_prox(&b->p, b->first[index], 1 / m, y);
    for (size_t j = 0; j < b->n; j++)
        length = hypot(length, y[j] - x[j]);
    return length;
}

static double step_block(const blocked *b, size_t index, double m, double *x)
{
    double g[MOST], y[MOST];
    plain_gradient(&b->p, x, g);
    const double length = step_to(b, index, m, x, g, y);
    memcpy(x, y, sizeof y);
    return length;
}

static double penalty_of(const blocked *b, const double *x)
{
    plain_problem alone = b->p;
    alone.rows = 0;
    return plain_objective(&alone, x);
}

static double least_subgradient(const blocked *b, size_t index, const double *x, const double *g)
{
    const size_t first = b->first[index], end = b->first[index + 1];
    const double weight = b->p.penalty == PLAIN_LASSO ? 0.01 : 0.05;
    double size = 0, slope = 0, least = 0;
    if (first >= COLUMNS)
        return fabs(g[first]);
    if (b->p.penalty == PLAIN_BOX)
        return x[first] == 0      ? fmax(-g[first], 0)
               : x[first] == 0.25 ? fmax(g[first], 0)
                                  : fabs(g[first]);
    for (size_t j = first; j < end; j++) {
        size = hypot(size, x[j]);
        slope = hypot(slope, g[j]);
    }
    for (size_t j = first; j < end; j++)
        least = hypot(least, g[j] + weight * x[j] / size);
    return size > 0 ? least : fmax(slope - weight, 0);
}

static double score(const blocked *b, const char *rule, size_t index, const double *x,
                    const double *g)
{
    const double m = rule[2] == 'l' ? b->constants[index] : b->largest;
    double y[MOST];
    const double length = step_to(b, index, m, x, g, y);
    double model = m * length * length / 2 + penalty_of(b, y) - penalty_of(b, x);
    for (size_t j = 0; j < b->n; j++)
        model += g[j] * (y[j] - x[j]);
    switch (rule[strlen(rule) - 1]) {
    case 's':
        return least_subgradient(b, index, x, g);
    case 'r':
        return length;
    case 'q':
        return -model;
    default:
        return sqrt(m) * length;
    }
}

static size_t greedy(const blocked *b, const char *rule, const double *x)
{
    double g[MOST];
    size_t best = 0;
    plain_gradient(&b->p, x, g);
    for (size_t index = 1; index < b->count; index++)
        best = score(b, rule, index, x, g) > score(b, rule, best, x, g) ? index : best;
    return best;
}

static const struct {
    const char *settings;
    bool constant, exact;
    double relaxation;
} steps[] = {{"\"step\": \"gradient\"", false, false, 1},
             {"\"step\": \"constant\"", true, false, 1},
             {"\"relaxation\": 1.4", false, false, 1.4},
             {"\"step\": {\"name\": \"constant\"}, \"relaxation\": 0.7", true, false, 0.7},
             {"\"step\": \"exact\"", false, true, 1}};

static void take(const blocked *b, size_t step, size_t index, double *x)
{
    const double m = steps[step].constant ? b->largest : b->constants[index];
    for (int round = 0; round < (steps[step].exact ? 5000 : 1); round++)
        if (step_block(b, index, m / steps[step].relaxation, x) < 1e-13)
            break;
}

/* Three groups are soon solved so well that rounding would pick among them. */
static void every_greedy_rule_goes_with_every_step(void **state)
{
    static const char *const rules[] = {"gsl", "gs-s", "gs-r", "gsl-r", "gs-q", "gsl-q"};
    blocked b;
    for (size_t k = 0; blocked_at(*state, k, &b); k++)
        for (size_t c = 0; c < LENGTH(rules) * LENGTH(steps); c++) {
            const char *rule = rules[c / LENGTH(steps)];
            const size_t step = c % LENGTH(steps);
            double x[MOST] = {0};
            for (size_t taken = 0; taken < b.count; taken++)
                take(&b, step, greedy(&b, rule, x), x);
            assert_reaches(*state, &b, "cd",
                           pool_format(*state, "{\"pick\": \"greedy\", \"rule\": \"%s\", %s}", rule,
                                       steps[step].settings),
                           b.count, x, steps[step].exact ? 1e-6 : 1e-12);
        }
}

static void powers_of_the_constants_go_with_every_step(void **state)
{
    blocked b;
    for (size_t k = 0; blocked_at(*state, k, &b); k++)
        for (size_t step = 0; step < LENGTH(steps); step++) {
            const double power = 0.5 * (double)step - 0.5;
            double x[MOST] = {0}, weights[MOST];
            for (size_t index = 0; index < b.count; index++)
                weights[index] = pow(b.constants[index], power);
            pick_queue picks = picks_of(*state, &importance_pick, b.count, weights, NULL, SEED);
            for (size_t taken = 0; taken < STEPS; taken++)
                take(&b, step, pick_next(&picks), x);
            assert_reaches(*state, &b, "cd",
                           pool_format(*state, "{\"pick\": \"importance\", \"power\": %g, %s}",
                                       power, steps[step].settings),
                           STEPS, x, steps[step].exact ? 1e-6 : 1e-12);
        }
}

/* Leaves the next w_0, and returns whether that is the extrapolation. */
static bool extrapolate_plainly(const blocked *b, double w[DEPTH + 1][MOST])
{
    double gram[DEPTH * DEPTH] = {0}, c[DEPTH] = {1, 1, 1}, mixed[MOST] = {0};
    lapack_int pivots[DEPTH];
    for (size_t k = 0; k < (size_t)DEPTH * DEPTH * b->n; k++) {
        const size_t j = k % b->n, r = k / b->n / DEPTH, s = k / b->n % DEPTH;
        gram[r + s * DEPTH] += (w[r + 1][j] - w[r][j]) * (w[s + 1][j] - w[s][j]);
    }
    const bool solved =
        LAPACKE_dgesv(LAPACK_COL_MAJOR, DEPTH, 1, gram, DEPTH, pivots, c, DEPTH) == 0;
    for (size_t j = 0; j < b->n; j++) {
        for (size_t i = 0; i < DEPTH; i++)
            mixed[j] += c[i] / (c[0] + c[1] + c[2]) * w[i + 1][j];
        mixed[j] = fabs(mixed[j] - 0.25) < 1e-12 ? 0.25 : mixed[j]; /* the box's bound */
    }
    const bool lower = solved && plain_objective(&b->p, mixed) < plain_objective(&b->p, w[DEPTH]);
    memcpy(w[0], lower ? mixed : w[DEPTH], sizeof mixed);
    return lower;
}

static void pass(const blocked *b, const char *kind, double *x)
{
    double g[MOST], y[MOST];
    plain_gradient(&b->p, x, g);
    for (size_t index = 0; index < b->count; index++) {
        if (strcmp(kind, "gd") != 0) {
            const size_t picked = strcmp(kind, "greedy") == 0 ? greedy(b, "gsl", x) : index;
            step_block(b, picked, 4 * b->constants[picked], x);
            continue;
        }
        step_to(b, index, plain_constant(&b->p, 0, b->n), x, g, y);
        memcpy(x, y, sizeof y);
    }
}

/* Huber's loss is linear at the start, so there the system is singular to rounding. */
static void anderson_extrapolates_passes(void **state)
{
    static const char *const kinds[] = {"cyclic", "greedy", "gd"};
    size_t taken = 0, refused = 0;
    blocked b;
    for (size_t k = 0; blocked_at(*state, k, &b); k++)
        for (size_t kind = 0; b.p.loss != PLAIN_HUBER && kind < LENGTH(kinds); kind++) {
            double w[DEPTH + 1][MOST] = {{0}};
            for (int round = 0; round < 2; round++) {
                for (size_t i = 1; i <= DEPTH; i++)
                    pass(&b, kinds[kind], memcpy(w[i], w[i - 1], sizeof w[i]));
                ++*(extrapolate_plainly(&b, w) ? &taken : &refused);
            }
            pass(&b, kinds[kind], w[0]);
            const char *settings = pool_format(
                *state, "{\"anderson\": 3, \"pick\": \"%s\", \"relaxation\": 0.25}", kinds[kind]);
            if (kind == 2)
                assert_reaches(*state, &b, "gd", "{\"anderson\": 3}", 7, w[0], 1e-7);
            else
                assert_reaches(*state, &b, "cd", settings, 7 * b.count, w[0], 1e-7);
        }
    assert_true(taken > 20 && refused > 20);
}

/* A_ij = j sin(ij + j) and b_i = cos i. The objectives are on the sum, so 6 times ours. */
static double on_small_example(cdlab_pool *pool, const char *kind, const char *problem,
                               const char *settings, double count)
{
    double *a = cdlab_vector(pool, 24), *labels = cdlab_vector(pool, 6);
    for (int i = 1; i <= 6; i++) {
        labels[i - 1] = strcmp(kind, "logistic") == 0 ? copysign(1, cos(i)) : cos(i);
        for (int j = 1; j <= 4; j++)
            a[i - 1 + 6 * (j - 1)] = j * sin(i * j + j);
    }
    const cdlab_source data = {{CDLAB_DENSE, 6, 4, a}, labels};
    return 6 * after(pool, defined(pool, kind, data, problem), "gcd", settings, count)->objective;
}

static void the_rules_part_ways_where_they_should(void **state)
{
    static const struct {
        const char *rule;
        double objective;
    } expected[] = {{"gs-s", 1.425723883},
                    {"gs-q", 1.425723883},
                    {"gs-r", 1.428229088},
                    {"gsl-q", 1.428229088},
                    {"gsl-r", 1.516489641}};
    const char *lasso = "{\"lasso\": 0.33333333333333333, \"start\": [1, -1, 0.01, 0.05]}";
    const char *ridge = "{\"ridge\": 0.0083333333333333333}";
    for (size_t k = 0; k < LENGTH(expected); k++)
        assert_near(on_small_example(*state, "elastic-net", lasso,
                                     pool_format(*state, "{\"rule\": \"%s\"}", expected[k].rule),
                                     3),
                    expected[k].objective, 1e-9);
    assert_near(on_small_example(*state, "logistic", ridge, "{\"rule\": \"gs-s\"}", 6), 2.342939886,
                1e-9);
    assert_near(on_small_example(*state, "logistic", ridge, NULL, 6), 2.312383243, 1e-9);
}

/* The same data as a callback has no tree, and is scanned. */
static void a_tree_picks_as_a_scan_does(void **state)
{
    static const char *const rules[] = {"gs-s", "gs-r", "gsl-r", "gs-q", "gsl-q"};
    const cdlab_source sparse =
        generated(*state, NULL, "random", "{\"rows\": 600, \"columns\": 600, \"density\": 0.003}");
    cdlab_matrix dense = {CDLAB_DENSE, 600, 600, matrix_to_dense(*state, &sparse.matrix)};
    const cdlab_source scanned = {stored_as(*state, &dense, CDLAB_CALLBACK), sparse.labels};
    const char *lasso = "{\"lasso\": 0.001, \"start\": 0.01, \"ridge\": 0.0001}";
    const cdlab_problem *both[] = {defined(*state, "elastic-net", sparse, lasso),
                                   defined(*state, "elastic-net", scanned, lasso)};
    for (size_t k = 0; k < LENGTH(rules); k++) {
        const char *settings =
            pool_format(*state, "{\"rule\": \"%s\", \"keeps\": \"margins\"}", rules[k]);
        const cdlab_result *tree = after(*state, both[0], "gcd", settings, 100);
        assert_relative(tree->objective, after(*state, both[1], "gcd", settings, 100)->objective,
                        1e-12);
        assert_true(tree->cost.columns < 600 + 100 * 20);
    }
}

static void what_is_not_defined_is_refused(void **state)
{
    static const char *const cases[][2] = {
        {"{\"step\": \"exact\", \"relaxation\": 1.5}", "relaxation: it scales a gradient"},
        {"{\"rule\": \"gs-q\"}", "rule: belongs to the pick rule greedy"},
        {"{\"pick\": \"uniform\", \"power\": 1}", "power: belongs to the pick rule importance"},
        {"{\"pick\": \"importance\", \"power\": 1, \"probabilities\": \"uniform\"}", "not both"},
        {"{\"step\": \"constnt\"}", "constant"},
        {"{\"dual\": true}", "needs a ridge"}};
    blocked b;
    cdlab_error error;
    blocked_at(*state, 0, &b);
    for (size_t k = 0; k < LENGTH(cases); k++)
        assert_refused(cdlab_solve(*state, b.stored[0], "cd", cases[k][0], NULL, 1, &error), &error,
                       cases[k][1]);
}

static void a_program_can_ask_any_problem(void **state)
{
    blocked b;
    cdlab_error error;
    for (size_t k = 0; blocked_at(*state, k, &b); k++) {
        cdlab_iterate *at = cdlab_iterate_create(*state, b.stored[k / 2 % 2], &error);
        assert_ok(at, &error);
        assert_int_equal(cdlab_block_count(at), b.count);
        double x[MOST] = {0}, y[MOST];
        for (size_t index = 0, count; index < b.count; index++) {
            const size_t *members = cdlab_block_members(at, index, &count);
            const double step = 1 / cdlab_block_lipschitz(at, index);
            for (size_t m = 0; m < count; m++)
                y[m] = cdlab_point(at)[members[m]] - step * cdlab_partial(at, members[m]);
            cdlab_prox(at, index, step, y);
            for (size_t m = 0; m < count; m++)
                cdlab_move(at, members[m], y[m]);
            step_block(&b, index, b.constants[index], x);
            assert_near(cdlab_objective(at), plain_objective(&b.p, x), 1e-13);
        }
        cdlab_move_all(at, b.stored[0]->solution);
        assert_near(cdlab_objective(at), b.stored[0]->optimum, 1e-13);
    }
}

/* SGCD for 5 iterations on A_ij = 1 / (1 + |i - j|) + Diag(i / 4), from cos i scaled to its best.
 */
static void eigen_searches_can_run_in_turn(void **state)
{
    double a[36], x[6], squares = 0, form = 0;
    for (int k = 0; k < 36; k++) {
        const int i = k % 6 + 1, j = k / 6 + 1;
        a[k] = 1 / (1 + fabs((double)i - j)) + (i == j) * i / 4.0;
        form += a[k] * cos(i) * cos(j);
        squares += (i == j) * cos(i) * cos(i);
    }
    for (int i = 1; i <= 6; i++)
        x[i - 1] = cos(i) * sqrt(form) / squares;
    const cdlab_matrix dense = {CDLAB_DENSE, 6, 6, a};
    for (int sparse = 0; sparse < 2; sparse++) {
        const cdlab_source source = {stored_as(*state, &dense, sparse ? CDLAB_SPARSE : CDLAB_DENSE),
                                     .start = x};
        const cdlab_result *result = after(*state, defined(*state, "eigen", source, NULL),
                                           "gcd-grad-ls", "{\"k\": 2, \"moves\": \"in-turn\"}", 5);
        assert_near(last_of(result, "tangent"), 0.030466520, 1e-9);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {TEST(every_greedy_rule_goes_with_every_step),
                                       TEST(powers_of_the_constants_go_with_every_step),
                                       TEST(anderson_extrapolates_passes),
                                       TEST(the_rules_part_ways_where_they_should),
                                       TEST(a_tree_picks_as_a_scan_does),
                                       TEST(what_is_not_defined_is_refused),
                                       TEST(a_program_can_ask_any_problem),
                                       TEST(eigen_searches_can_run_in_turn)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
