#include "support/fixtures.h"

#include "linalg/matrix.h"

static void sparse_data_has_the_density_and_skew_asked_for(void **state)
{
    cdlab_error error;
    const cdlab_matrix a = generated(*state, NULL, "classification",
                                     "{\"rows\": 4000, \"columns\": 50, \"density\": 0.2, "
                                     "\"skew\": 1, \"mean\": 1, \"spread\": 0}")
                               .matrix;
    assert_ok(matrix_check(&a, &error), &error);
    const double *counts = matrix_column_squares(*state, &a);
    assert_relative((double)a.starts[50], 0.2 * 4000 * 50, 0.02);
    assert_near(counts[0], 4000, 0);
    assert_relative(counts[9] / counts[39], 4, 0.25);
}

static void labels_follow_the_features_as_strongly_as_the_signal(void **state)
{
    const char *format = "{\"rows\": 2000, \"columns\": 3, \"signal\": %g}";
    const double signals[] = {0, 2, 20};
    double optima[LENGTH(signals)];
    for (size_t k = 0; k < LENGTH(signals); k++) {
        const cdlab_source source =
            generated(*state, NULL, "classification", pool_format(*state, format, signals[k]));
        assert_int_equal(source.matrix.storage, CDLAB_DENSE);
        optima[k] = defined(*state, "logistic", source, "{\"ridge\": 0}")->optimum;
    }
    /* The mean entropy of a label whose margin is normal with that deviation. */
    assert_near(optima[0], log(2), 0.01);
    assert_near(optima[1], 0.462, 0.04);
    assert_near(optima[2], 0.065, 0.03);
}

int main(void)
{
    const struct CMUnitTest tests[] = {TEST(sparse_data_has_the_density_and_skew_asked_for),
                                       TEST(labels_follow_the_features_as_strongly_as_the_signal)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
