#include "support/fixtures.h"

#include "base/parameters.h"
#include "formats/formats.h"
#include "linalg/matrix.h"
#include "linalg/pattern.h"
#include "problems/rates.h"

#include <lapacke.h>

extern const cdlab_driver ccd_vs_rcd_driver;

static const cdlab_values *rates_of(cdlab_pool *pool, cdlab_matrix matrix, const size_t *sequence)
{
    cdlab_error error;
    json_t *facts = pool_object(pool);
    assert_ok(rates_describe(&matrix, sequence, facts, &error), &error);
    return facts;
}

static double radius_of(cdlab_matrix matrix, const size_t *sequence)
{
    cdlab_error error;
    double radius;
    assert_ok(rates_cyclic(&matrix, sequence, &radius, NULL, &error), &error);
    return radius;
}

static void the_model_matrices_have_their_reference_rates(void **state)
{
    const struct {
        const char *generator, *settings;
        double mu, cyclic, random, ratio;
        bool consistent;
    } rows[] = {
        {"equation-9", "{\"n\": 2}", 0.5, 0.25, 0.5861816406, 2.59544653, true},
        {"equation-9", "{\"n\": 10}", 0.9, 0.01, 0.3981689883, 5.00084304, true},
        {"equation-16", NULL, 0.5, 0.25, 0.6057704365, 2.76565146, true},
        {"equation-16", "{\"interleaved\": true}", 0.5, 0.2846556961, 0.6057704365, 2.5066622},
        {"equation-18", NULL, 0.0571428571, 0.8899665828, 0.9444437115, 2.03941597},
        {"poisson", "{\"side\": 10}", 0.0405070264, 0.9206267664, 0.9602945365, 2.04122172, true},
        {"poisson", "{\"side\": 10, \"numbering\": \"red-black\"}", 0.0405070264, 0.9206267664,
         0.9602945365, 2.04122172, true},
        {"poisson", "{\"side\": 10, \"numbering\": \"snake\"}", 0.0405070264, 0.9213496456,
         0.9602945365, 2.02184888},
        {"poisson", "{\"side\": 2, \"numbering\": \"snake\"}", 0.5, 0.2766935648, 0.5861816406,
         2.40551047},
        {"equicorrelated", "{\"n\": 100, \"smallest\": 0.2, \"sign\": \"positive\"}", 0.2,
         0.9993885064, 0.8185668047, 0.00305534}};
    for (size_t k = 0; k < LENGTH(rows); k++) {
        const cdlab_matrix a =
            generated(*state, &ccd_vs_rcd_driver, rows[k].generator, rows[k].settings).matrix;
        const cdlab_values *facts = rates_of(*state, a, NULL);
        assert_near(cdlab_get_number(facts, "mu"), rows[k].mu, 1e-10);
        assert_near(cdlab_get_number(facts, "rho_cyclic"), rows[k].cyclic, 1e-10);
        assert_near(radius_of(a, NULL), rows[k].cyclic, 1e-10);
        assert_near(cdlab_get_number(facts, "rho_random"), rows[k].random, 1e-10);
        assert_near(cdlab_get_number(facts, "ratio"), rows[k].ratio, 1e-8);
        assert_int_equal(cdlab_get_flag(facts, "consistently_ordered"), rows[k].consistent);
    }
}

static void gr_30_30_has_its_reference_rates(void **state)
{
    cdlab_error error;
    cdlab_source source = {.facts = pool_object(*state)};
    const char *path = real_data(*state, "gr_30_30.mtx");
    const json_t *options =
        parameters_parse(*state, formats_parameters(CDLAB_ROLE_MATRIX), NULL, &error);
    assert_ok(formats_read(*state, path, CDLAB_ROLE_MATRIX, options, &source, &error), &error);
    const cdlab_values *facts = rates_of(*state, source.matrix, NULL);
    assert_near(cdlab_get_number(facts, "mu"), 7.6828529909e-3, 1e-13);
    assert_near(cdlab_get_number(facts, "rho_cyclic"), 0.984703078126, 1e-12);
    assert_near(cdlab_get_number(facts, "rho_random"), 0.992346552146, 1e-12);
    assert_true(cdlab_get_flag(facts, "m_matrix") && !cdlab_get_flag(facts, "bipartite"));
}

static void a_large_grid_has_the_rates_of_the_formula(void **state)
{
    const char *const grids[] = {"{\"side\": 61}", "{\"side\": 61, \"numbering\": \"red-black\"}"};
    const double mu = 1 - cos(M_PI / 62);
    for (size_t k = 0; k < LENGTH(grids); k++) {
        const cdlab_matrix a = generated(*state, NULL, "poisson", grids[k]).matrix;

        assert_relative(cdlab_get_number(rates_of(*state, a, NULL), "mu"), mu, 1e-9);
        assert_near(radius_of(a, NULL), (1 - mu) * (1 - mu), 1e-10);
    }
}

/* tridiag(-1, diagonal, -1). With 4 the smallest eigenvalues crowd; with 1.9 they are negative. */
static void a_long_band_has_the_eigenvalue_of_the_formula(void **state)
{
    const double diagonals[] = {2, 4, 1.9};
    for (size_t k = 0; k < LENGTH(diagonals); k++) {
        cdlab_error error;
        cdlab_matrix a;
        cdlab_builder *builder = cdlab_builder_create(*state, 5000, 5000);
        for (size_t i = 0; i < 5000; i++)
            for (size_t j = i ? i - 1 : 0; j <= i + 1 && j < 5000; j++)
                cdlab_builder_add(builder, i, j, i == j ? diagonals[k] : -1);
        assert_ok(cdlab_builder_finish(builder, &a, &error), &error);
        const cdlab_values *facts = rates_of(*state, a, NULL);
        const double mu = 1 - 2 * cos(M_PI / 5001) / diagonals[k];
        assert_int_equal(cdlab_get_flag(facts, "positive_definite"), mu > 0);
        if (mu > 0)
            assert_relative(cdlab_get_number(facts, "mu"), mu, 1e-8);
    }
}

/* C solves (D + lower) C = -upper. */
static double plain_radius(cdlab_pool *pool, const cdlab_matrix *a)
{
    const size_t n = a->columns;
    const lapack_int size = (lapack_int)n;
    double *c = cdlab_vector(pool, n * n), *re = cdlab_vector(pool, n), *im = cdlab_vector(pool, n);
    for (size_t k = 0; k < n * n; k++)
        c[k] = k % n < k / n ? -a->values[k] : 0;
    LAPACKE_dtrtrs(LAPACK_COL_MAJOR, 'L', 'N', 'N', size, size, a->values, size, c, size);
    LAPACKE_dgeev(LAPACK_COL_MAJOR, 'N', 'N', size, c, size, re, im, NULL, 1, NULL, 1);
    double radius = 0;
    for (size_t i = 0; i < n; i++)
        radius = fmax(radius, hypot(re[i], im[i]));
    return radius;
}

static void restarted_arnoldi_agrees_with_a_dense_solver(void **state)
{
    const cdlab_matrix matrices[] = {
        generated(*state, NULL, "spectrum", "{\"n\": 210, \"width\": 500}").matrix,
        generated(*state, NULL, "equicorrelated",
                  "{\"n\": 210, \"smallest\": 0.2, \"sign\": \"positive\"}")
            .matrix};
    for (size_t k = 0; k < LENGTH(matrices); k++)
        assert_near(radius_of(matrices[k], NULL), plain_radius(*state, matrices + k), 1e-10);
}

/* Every graph on 5 vertices, as an M-matrix: Theorem 4.12 and its case of equality. */
static void the_level_test_agrees_with_the_spectrum(void **state)
{
    for (unsigned edges = 1; edges < 1024; edges++) {
        cdlab_matrix a;
        double *entries = matrix_create_dense(*state, 5, 5, &a);
        for (size_t j = 0, edge = 0; j < 5; j++) {
            entries[j + 5 * j] = 1;
            for (size_t i = 0; i < j; i++)
                entries[i + 5 * j] = entries[j + 5 * i] = edges >> edge++ & 1 ? -0.2 : 0;
        }
        cdlab_error error;
        pattern graph;
        assert_ok(pattern_of(*state, &a, NULL, &graph, &error), &error);
        const double mu = cdlab_get_number(rates_of(*state, a, NULL), "mu");
        const double excess = radius_of(a, NULL) - (1 - mu) * (1 - mu);
        assert_true(excess > -1e-12 && radius_of(a, NULL) <= (1 - mu) / (1 + mu));
        if (graph.connected)
            assert_int_equal(graph.consistent, excess < 1e-9);
        if (graph.bipartite) {
            assert_near(radius_of(a, graph.by_colour), (1 - mu) * (1 - mu), 1e-12);
            assert_true(
                cdlab_get_flag(rates_of(*state, a, graph.by_colour), "consistently_ordered"));
        }
    }
}

static void degenerate_matrices_are_described(void **state)
{
    const cdlab_matrix indefinite = {CDLAB_DENSE, 2, 2, (double[]){1, 2, 2, 1}};
    const cdlab_matrix hollow = {CDLAB_DENSE, 2, 2, (double[]){0, 2, 2, 1}};
    const cdlab_matrix diagonal = {CDLAB_DENSE, 2, 2, (double[]){4, 0, 0, 1}};
    const cdlab_matrix single = {CDLAB_DENSE, 1, 1, (double[]){3}};
    assert_false(cdlab_get_flag(rates_of(*state, indefinite, NULL), "positive_definite"));
    assert_false(cdlab_get_flag(rates_of(*state, hollow, NULL), "positive_definite"));
    assert_near(cdlab_get_number(rates_of(*state, diagonal, NULL), "rho_cyclic"), 0, 1e-30);
    assert_near(cdlab_get_number(rates_of(*state, single, NULL), "rho_random"), 0, 1e-15);
}

int main(void)
{
    const struct CMUnitTest tests[] = {TEST(the_model_matrices_have_their_reference_rates),
                                       TEST(gr_30_30_has_its_reference_rates),
                                       TEST(a_large_grid_has_the_rates_of_the_formula),
                                       TEST(a_long_band_has_the_eigenvalue_of_the_formula),
                                       TEST(restarted_arnoldi_agrees_with_a_dense_solver),
                                       TEST(the_level_test_agrees_with_the_spectrum),
                                       TEST(degenerate_matrices_are_described)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
