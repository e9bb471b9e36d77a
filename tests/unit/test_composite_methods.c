/* The methods against their formulas, on every loss and penalty, dense and sparse. */
#include "support/plain.h"

#include "linalg/matrix.h"

#include <string.h>

enum { ROWS = 37, COLUMNS = 10, MOST = COLUMNS + 1, STEPS = 30, SEED = 5 };

/* The blocks of a problem, with their constants. */
typedef struct {
    cdlab_pool *pool;
    plain_problem p;
    size_t n, count, first[MOST + 1];
    double constants[MOST];
} blocked;

typedef void formula(const blocked *b, double *x);

static void assert_follows(cdlab_pool *pool, const char *method, const char *settings,
                           formula *plain, double within)
{
    double *labels = cdlab_vector(pool, ROWS);
    for (size_t i = 0; i < ROWS; i++)
        labels[i] = i % 3 ? 1 : -1;
    const cdlab_source data = {random_matrix(pool, ROWS, COLUMNS, 0.3, 2), labels};
    blocked b = {pool};
    for (size_t k = 0; plain_at(pool, data, k, &b.p); k++) {
        double x[MOST] = {0};
        b.n = COLUMNS + b.p.intercept;
        for (b.count = 0; b.first[b.count] < b.n; b.count++) {
            b.first[b.count + 1] = plain_block_end(&b.p, b.first[b.count]);
            b.constants[b.count] = plain_constant(&b.p, b.first[b.count], b.first[b.count + 1]);
        }
        plain(&b, x);
        for (int sparse = 0; sparse < 2; sparse++) {
            const cdlab_source stored = {
                stored_as(pool, &data.matrix, sparse ? CDLAB_SPARSE : CDLAB_DENSE), labels};
            const cdlab_problem *problem =
                defined(pool, "composite", stored, plain_settings(pool, &b.p, ""));
            const cdlab_result *result =
                solved(pool, problem, method, settings,
                       (cdlab_stop){.below = -INFINITY, .max_steps = STEPS}, SEED);
            for (size_t j = 0; j < b.n; j++)
                if (!(fabs(result->x[j] - x[j]) <= within))
                    fail_msg("x[%zu] is %.12g, not %.12g, on %s", j, result->x[j], x[j],
                             plain_settings(pool, &b.p, ""));
        }
    }
}

/* x <- prox(x - step g) on one block, for the gradient g at `at`. Returns the length of the move.
 */
static double step_block(const blocked *b, size_t index, const double *at, double step, double *x)
{
    double g[MOST], before[MOST], length = 0;
    memcpy(before, x, sizeof before);
    plain_gradient(&b->p, at, g);
    for (size_t j = b->first[index]; j < b->first[index + 1]; j++)
        x[j] -= step * g[j];
    plain_prox(&b->p, b->first[index], step, x);
    for (size_t j = 0; j < b->n; j++)
        length = hypot(length, x[j] - before[j]);
    return length;
}

static void cyclic_gradient(const blocked *b, double *x)
{
    for (size_t k = 0; k < STEPS; k++)
        step_block(b, k % b->count, x, 1 / b->constants[k % b->count], x);
}

static void cyclic_exact(const blocked *b, double *x)
{
    for (size_t k = 0; k < STEPS; k++)
        for (int round = 0; round < 5000; round++)
            if (step_block(b, k % b->count, x, 1 / b->constants[k % b->count], x) < 1e-13)
                break;
}

static void greedy_gradient(const blocked *b, double *x)
{
    for (size_t k = 0; k < STEPS; k++) {
        size_t best = 0;
        double most = 0, y[MOST];
        for (size_t index = 0; index < b->count; index++) {
            memcpy(y, x, sizeof y);
            const double gain =
                sqrt(b->constants[index]) * step_block(b, index, x, 1 / b->constants[index], y);
            best = gain > most ? index : best;
            most = fmax(most, gain);
        }
        step_block(b, best, x, 1 / b->constants[best], x);
    }
}

static void momentum(const blocked *b, double *x, bool restarts)
{
    const double step = 1 / plain_constant(&b->p, 0, b->n);
    double y[MOST] = {0}, next[MOST], t = 1;
    for (size_t k = 0; k < STEPS; k++) {
        double against = 0;
        memcpy(next, y, sizeof next);
        for (size_t index = 0; index < b->count; index++)
            step_block(b, index, y, step, next);
        for (size_t j = 0; j < b->n; j++)
            against += (y[j] - next[j]) * (next[j] - x[j]);
        const double was = restarts && against > 0 ? 1 : t;
        t = (1 + sqrt(1 + 4 * was * was)) / 2;
        for (size_t j = 0; j < b->n; j++) {
            y[j] = next[j] + (was - 1) / t * (next[j] - x[j]);
            x[j] = next[j];
        }
    }
}

static void fista(const blocked *b, double *x)
{
    momentum(b, x, false);
}

static void restarted_fista(const blocked *b, double *x)
{
    momentum(b, x, true);
}

/* Fercoq and Richtarik's Algorithm 1, with one block a step. */
static void approx(const blocked *b, double *x)
{
    pick_queue picks = picks_of(b->pool, &uniform_pick, b->count, NULL, NULL, SEED);
    const double p = (double)b->count;
    double z[MOST] = {0}, before[MOST], theta = 1 / p;
    for (size_t k = 0; k < STEPS; k++) {
        const size_t index = pick_next(&picks);
        for (size_t j = 0; j < b->n; j++)
            x[j] = (1 - theta) * x[j] + theta * z[j];
        memcpy(before, z, sizeof z);
        step_block(b, index, x, 1 / (p * theta * b->constants[index]), z);
        for (size_t j = 0; j < b->n; j++)
            x[j] += p * theta * (z[j] - before[j]);
        theta = (sqrt(pow(theta, 4) + 4 * theta * theta) - theta * theta) / 2;
    }
}

static void cyclic_steps_follow_the_formula(void **state)
{
    assert_follows(*state, "cbcgd", NULL, cyclic_gradient, 1e-12);
    assert_follows(*state, "cd", NULL, cyclic_gradient, 1e-12);
}

static void exact_steps_minimise_their_block(void **state)
{
    assert_follows(*state, "cd", "{\"step\": \"exact\"}", cyclic_exact, 1e-7);
}

static void greedy_steps_follow_the_formula(void **state)
{
    assert_follows(*state, "gcd", NULL, greedy_gradient, 1e-9);
    assert_follows(*state, "cd", "{\"pick\": \"greedy\", \"keeps\": \"margins\"}", greedy_gradient,
                   1e-9);
}

static void fista_follows_the_formula(void **state)
{
    assert_follows(*state, "fista", NULL, fista, 1e-10);
    assert_follows(*state, "fista", "{\"restart\": true}", restarted_fista, 1e-9);
}

static void arcd_is_approx(void **state)
{
    assert_follows(*state, "arcd", NULL, approx, 1e-11);
    assert_follows(*state, "arcd", "{\"mixing\": \"whole\"}", approx, 1e-11);
}

/* The defining property: the gradients are orthogonal, so n steps solve the problem. */
static void conjugate_gradients_are_orthogonal(void **state)
{
    const cdlab_source source = {random_definite(*state, COLUMNS, 0.8, 4)};
    const cdlab_problem *problem = defined(*state, "quadratic", source, "{\"rhs\": \"normal\"}");
    cdlab_reader *reader = cdlab_reader_create(*state, problem->matrix);
    double g[5][COLUMNS];
    for (size_t k = 0; k < LENGTH(g); k++) {
        const cdlab_stop stop = {.max_steps = (double)k + 1};
        cdlab_multiply(reader, solved(*state, problem, "cg", NULL, stop, 0)->x, g[k]);
        for (size_t l = 0; l <= k; l++) {
            double product = 0;
            for (size_t j = 0; j < COLUMNS; j++)
                product += (g[k][j] - problem->target[j]) * (g[l][j] - problem->target[j]);
            assert_int_equal(fabs(product) < 1e-13, l < k);
        }
    }
    assert_near(solved(*state, problem, "cg", NULL, (cdlab_stop){.max_steps = COLUMNS}, 0)->error,
                0, 1e-25);
}

static void an_intercept_counts_among_the_coordinates_drawn(void **state)
{
    const cdlab_source data = {random_matrix(*state, 4, 3, 1, 2), (const double[]){1, 2, 4, 8}};
    const cdlab_problem *problem =
        defined(*state, "composite", data, "{\"loss\": \"squared\", \"intercept\": true}");
    const cdlab_stop stop = {.max_steps = 1};
    cdlab_error error;
    assert_ok(cdlab_solve(*state, problem, "scd-grad-grad", "{\"k\": 4}", &stop, 1, &error),
              &error);
    assert_null(cdlab_solve(*state, problem, "scd-grad-grad", "{\"k\": 5}", &stop, 1, &error));
}

int main(void)
{
    const struct CMUnitTest tests[] = {TEST(an_intercept_counts_among_the_coordinates_drawn),
                                       TEST(cyclic_steps_follow_the_formula),
                                       TEST(exact_steps_minimise_their_block),
                                       TEST(greedy_steps_follow_the_formula),
                                       TEST(fista_follows_the_formula),
                                       TEST(arcd_is_approx),
                                       TEST(conjugate_gradients_are_orthogonal)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
