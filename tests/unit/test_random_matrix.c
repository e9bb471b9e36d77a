/* The generator `random` does what each of its settings says. */
#include "support/fixtures.h"

#include "linalg/matrix.h"

enum { ROWS = 400, COLUMNS = 50 };

static cdlab_source with(cdlab_pool *pool, const char *settings)
{
    cdlab_source source =
        generated(pool, NULL, "random",
                  pool_format(pool, "{\"rows\": 400, \"columns\": 50, \"seed\": 3, %s}", settings));
    source.matrix =
        (cdlab_matrix){CDLAB_DENSE, ROWS, COLUMNS, matrix_to_dense(pool, &source.matrix)};
    return source;
}

static void entries_have_their_distribution_and_density(void **state)
{
    static const struct {
        const char *name;
        double mean, variance;
    } laws[] = {{"normal", 0, 1}, {"uniform", 0.5, 1 / 12.0}, {"signs", 0, 1}};
    for (size_t k = 0; k < LENGTH(laws); k++) {
        const char *settings =
            pool_format(*state, "\"entries\": \"%s\", \"shift\": 5, \"scale\": 2, \"density\": 0.3",
                        laws[k].name);
        const double *a = with(*state, settings).matrix.values;
        double filled = 0, sum = 0, squares = 0;
        for (size_t e = 0; e < (size_t)ROWS * COLUMNS; e++) {
            const double centred = a[e] != 0 ? a[e] / 2 - 5 - laws[k].mean : 0;
            filled += a[e] != 0;
            sum += centred;
            squares += centred * centred;
        }
        assert_near(filled, 0.3 * ROWS * COLUMNS, 5 * sqrt(0.21 * ROWS * COLUMNS));
        assert_near(sum / filled, 0, 5 * sqrt(laws[k].variance / filled));
        assert_relative(squares / filled, laws[k].variance, 5 * sqrt(2 / filled));
    }
}

static void rows_and_columns_get_their_scales(void **state)
{
    const double *plain = with(*state, "\"noise\": 0").matrix.values;
    const double *listed = with(*state, "\"column_scales\": [1, -3]").matrix.values;
    const double *a =
        with(*state, "\"normalize\": \"rows\", \"row_scales\": 10, \"scaled_rows\": 0.2")
            .matrix.values;
    size_t long_rows = 0;
    for (size_t i = 0; i < ROWS; i++) {
        double norm = 0;
        for (size_t j = 0; j < COLUMNS; j++) {
            norm = hypot(norm, a[i + j * ROWS]);
            assert_relative(listed[i + j * ROWS], plain[i + j * ROWS] * (j % 2 ? -3 : 1), 1e-15);
        }
        long_rows += norm > 5;
        assert_relative(norm, norm > 5 ? 10 : 1, 1e-14);
    }
    assert_int_equal(long_rows, ROWS / 5);
}

static void labels_come_from_the_planted_model(void **state)
{
    const cdlab_source exact = with(*state, "\"model\": \"signs\", \"model_density\": 0.2");
    const double *w = defined(*state, "least-squares", exact, NULL)->solution;
    size_t support = 0, flipped = 0;
    for (size_t j = 0; j < COLUMNS; j++) {
        support += fabs(w[j]) > 0.5;
        assert_near(fabs(w[j]), fabs(w[j]) > 0.5, 1e-12);
    }
    assert_int_equal(support, COLUMNS / 5);

    const double *clean = with(*state, "\"noise\": 0").labels;
    const double *noisy = with(*state, "\"noise\": 3").labels;
    const double *signs = with(*state, "\"response\": \"sign\", \"flipped\": 0.1").labels;
    double squares = 0;
    for (size_t i = 0; i < ROWS; i++) {
        squares += pow(noisy[i] - clean[i], 2) / ROWS;
        flipped += signs[i] != copysign(1, clean[i]);
    }
    assert_relative(squares, 9, 5 * sqrt(2.0 / ROWS));
    assert_int_equal(flipped, ROWS / 10);
}

int main(void)
{
    const struct CMUnitTest tests[] = {TEST(entries_have_their_distribution_and_density),
                                       TEST(rows_and_columns_get_their_scales),
                                       TEST(labels_come_from_the_planted_model)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
