/* The proximal Newton form of working-set, and the Gram matrices and factors that it rests on. */
#include "support/plain.h"

#include "linalg/factor/updated_cholesky.h"
#include "linalg/gram.h"

enum { ROWS = 700, COLUMNS = 24, TAKEN = 17, STRIDE = 20 };

/* Of scattered columns, in two instalments. */
static void assert_gram_is_plain(cdlab_pool *pool, const cdlab_matrix *dense, cdlab_storage storage,
                                 const double *weights)
{
    const cdlab_matrix a = stored_as(pool, dense, storage);
    size_t columns[TAKEN];
    double gram[STRIDE * STRIDE];
    for (size_t k = 0; k < TAKEN; k++)
        columns[k] = (COLUMNS - 1 + 7 * k) % COLUMNS;
    column_set set = {cdlab_reader_create(pool, &a), 6, columns, 0.5, weights};
    assert_true(gram_extend(&set, 0, gram, STRIDE));
    set.count = TAKEN;
    assert_true(gram_extend(&set, 6, gram, STRIDE));
    for (size_t k = 0; k < TAKEN; k++)
        for (size_t l = 0; l < TAKEN; l++) {
            double sum = 0;
            for (size_t i = 0; i < ROWS; i++)
                sum += dense->values[i + columns[k] * ROWS] * (weights ? weights[i] : 1) *
                       dense->values[i + columns[l] * ROWS];
            assert_near(gram[k + l * STRIDE], sum / 2, 1e-10);
        }
}

/* The columns are general, then indicators, and then indicators but for one entry. */
static void a_gram_matrix_is_the_plain_sum_in_every_storage(void **state)
{
    static const cdlab_storage storages[] = {CDLAB_DENSE, CDLAB_SINGLE, CDLAB_SPARSE};
    double varied[ROWS], equal[ROWS];
    const double *weights[] = {NULL, varied, equal};
    for (size_t i = 0; i < ROWS; i++) {
        varied[i] = (double)(i % 5) / 3;
        equal[i] = 0.25;
    }
    for (int form = 0; form < 6; form++) {
        cdlab_matrix a = random_matrix(*state, ROWS, COLUMNS, form % 2 ? 0.08 : 0.9, 5);
        double *values = matrix_to_dense(*state, &a);
        for (size_t j = 0; form >= 2 && j < COLUMNS; j++)
            for (size_t i = 0; i < ROWS; i++)
                values[i + j * ROWS] = values[i + j * ROWS] == 0 ? 0 : (double)j / 4 - 1.5;
        values[ROWS * COLUMNS - 1] = form >= 4 ? 9 : 0;
        a.values = values;
        for (size_t s = 0; s < 3 * LENGTH(storages); s++)
            assert_gram_is_plain(*state, &a, storages[s / 3], weights[s % 3]);
    }
}

static void a_factor_solves_after_gaining_and_losing_rows(void **state)
{
    enum { N = 9, GONE = 3 };
    const double *a = random_definite(*state, N, 1, 2).values;
    updated_cholesky l = {0, N, cdlab_vector(*state, (size_t)N * N)};
    for (size_t end = 5; end <= N; end += 4) {
        for (size_t row = l.count; row < end; row++)
            for (size_t column = 0; column <= row; column++)
                l.entries[row + column * N] = a[row + column * N];
        assert_true(updated_cholesky_append(&l, end - l.count));
    }
    updated_cholesky_remove(&l, GONE);
    double b[N - 1] = {0};
    for (size_t i = 0; i < N - 1; i++)
        for (size_t j = 0; j < N - 1; j++)
            b[i] += a[i + (i >= GONE) + (j + (j >= GONE)) * N] * (double)j;
    updated_cholesky_solve(&l, b);
    for (size_t j = 0; j < N - 1; j++)
        assert_near(b[j], (double)j, 1e-12);
}

static void newton_steps_end_at_a_fixed_point_of_the_plain_proximal_step(void **state)
{
    static const char *const shapes[] = {"\"rows\": 30, \"columns\": 260",
                                         "\"rows\": 300, \"columns\": 40"};
    for (size_t s = 0; s < 2 * LENGTH(shapes); s++) {
        cdlab_source data = generated(
            *state, NULL, "factors",
            pool_format(*state, "{%s, \"support\": 8, \"response\": \"sign\"}", shapes[s / 2]));
        const cdlab_source dense = data;
        data.matrix = stored_as(*state, &dense.matrix, s % 2 ? CDLAB_SPARSE : CDLAB_DENSE);
        plain_problem p;
        for (size_t k = 0; plain_at(*state, dense, k, &p); k++) {
            if (p.penalty == PLAIN_GROUPS)
                continue;
            const cdlab_problem *problem =
                defined(*state, "composite", data, plain_settings(*state, &p, ""));
            const cdlab_result *result =
                solved(*state, problem, "working-set", "{\"strategy\": \"newton\"}",
                       (cdlab_stop){.below = 1e-13, .max_passes = 1e5}, 1);
            assert_int_equal(result->ending, CDLAB_CONVERGED);
            double *y = cdlab_vector(*state, problem->coordinates);
            plain_gradient(&p, result->x, y);
            for (size_t j = 0; j < problem->coordinates; j++) {
                y[j] = result->x[j] - y[j];
                plain_prox(&p, j, 1, y);
                assert_near(y[j], result->x[j], 3e-6);
            }
        }
    }
}

static void a_wide_lasso_with_a_tiny_weight_converges(void **state)
{
    const cdlab_source data =
        generated(*state, NULL, "factors", "{\"rows\": 20, \"columns\": 100, \"support\": 5}");
    const cdlab_problem *problem = defined(*state, "elastic-net", data, "{\"lasso\": 1e-7}");
    const cdlab_stop stop = {.below = 1e-12, .max_passes = 1e4};
    assert_int_equal(solved(*state, problem, "working-set", NULL, stop, 1)->ending,
                     CDLAB_CONVERGED);
    assert_int_not_equal(
        solved(*state, problem, "working-set", "{\"strategy\": \"sweeps\"}", stop, 1)->ending,
        CDLAB_CONVERGED);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(a_gram_matrix_is_the_plain_sum_in_every_storage),
        TEST(a_factor_solves_after_gaining_and_losing_rows),
        TEST(newton_steps_end_at_a_fixed_point_of_the_plain_proximal_step),
        TEST(a_wide_lasso_with_a_tiny_weight_converges)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
