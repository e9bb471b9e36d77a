#include "support/fixtures.h"

#include "base/parameters.h"
#include "linalg/eigen/spectrum.h"
#include "linalg/matrix.h"
#include "problems/generators/generators.h"
#include "problems/generators/hubbard.h"
#include "solvers/leading_pair.h"

#include <stdlib.h>

typedef struct {
    int width, height, up, down;
    double u, hopping;
} model;

static const char *settings_of(cdlab_pool *pool, model m, int kx, int ky)
{
    return pool_format(pool,
                       "{\"lattice\": [%d, %d], \"up\": %d, \"down\": %d, \"u\": %g, "
                       "\"hopping\": %g, \"momentum\": [%d, %d]}",
                       m.width, m.height, m.up, m.down, m.u, m.hopping, kx, ky);
}

static bool shape_of(cdlab_pool *pool, model m, int kx, int ky, cdlab_shape *shape,
                     cdlab_error *error)
{
    const json_t *settings =
        parameters_parse(pool, hubbard_generator.parameters, settings_of(pool, m, kx, ky), error);
    assert_ok(settings, error);
    return hubbard_generator.shape(settings, shape, error);
}

static cdlab_source source_of(cdlab_pool *pool, model m, int kx, int ky)
{
    return generated(pool, NULL, "hubbard", settings_of(pool, m, kx, ky));
}

static const double *all_eigenvalues(cdlab_pool *pool, size_t n, double *dense)
{
    cdlab_error error;
    eigenpairs pairs;
    assert_ok(spectrum_dense(pool, n, dense, &(spectrum_request){.count = n}, &pairs, &error),
              &error);
    return pairs.values;
}

/* Adds hopping c+_to c_from to a column of 100 I - H. Bit i of a state is an occupied orbital. */
static void add_hop(unsigned state, int from, int to, double hopping, const size_t *row_of,
                    double *column)
{
    const unsigned rest = state & ~(1U << from);
    if (from == to || rest == state || rest >> to & 1)
        return;
    const int passed =
        __builtin_popcount(rest & ((1U << from) - 1)) + __builtin_popcount(rest & ((1U << to) - 1));
    column[row_of[rest | 1U << to]] += passed % 2 ? -hopping : hopping;
}

static void fill_real_space_column(model m, unsigned state, const size_t *row_of, double *column)
{
    const int sites = m.width * m.height;
    column[row_of[state]] = 100 - m.u * __builtin_popcount(state & state >> sites);
    for (int orbital = 0; orbital < 2 * sites; orbital++) {
        const int x = orbital % m.width, y = orbital % sites / m.width;
        const int neighbours[] = {orbital - x + (x + 1) % m.width,
                                  orbital + m.width * ((y + 1) % m.height - y)};
        for (size_t k = 0; k < 2; k++) {
            add_hop(state, orbital, neighbours[k], m.hopping, row_of, column);
            add_hop(state, neighbours[k], orbital, m.hopping, row_of, column);
        }
    }
}

/* The spectrum of 100 I - H from the definition on sites, with no momentum in sight. */
static const double *real_space_spectrum(cdlab_pool *pool, model m, size_t *count)
{
    const int sites = m.width * m.height;
    size_t *row_of = cdlab_take(pool, (size_t)1 << 2 * sites, sizeof *row_of), n = 0;
    unsigned *states = cdlab_take(pool, (size_t)1 << 2 * sites, sizeof *states);
    for (unsigned state = 0; state < 1U << 2 * sites; state++)
        if (__builtin_popcount(state >> sites) == m.down &&
            __builtin_popcount(state) == m.up + m.down) {
            states[n] = state;
            row_of[state] = n++;
        }
    double *dense = cdlab_vector(pool, n * n);
    for (size_t j = 0; j < n; j++)
        fill_real_space_column(m, states[j], row_of, dense + j * n);
    *count = n;
    return all_eigenvalues(pool, n, dense);
}

static int ascending(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void check_against_real_space(cdlab_pool *pool, model m)
{
    size_t n, found = 0;
    const double *expected = real_space_spectrum(pool, m, &n);
    double *values = cdlab_vector(pool, n);
    for (int k = 0; k < m.width * m.height; k++) {
        cdlab_error error;
        cdlab_shape shape;
        if (!shape_of(pool, m, k % m.width, k / m.width, &shape, &error))
            continue;
        const cdlab_matrix a = source_of(pool, m, k % m.width, k / m.width).matrix;
        const cdlab_matrix dense = {CDLAB_DENSE, a.rows, a.rows, matrix_to_dense(pool, &a)};
        assert_ok(matrix_check_symmetric(&dense, &error), &error);
        assert_int_equal(shape.rows, ((const hubbard_model *)a.context)->block[m.width * m.height]);
        assert_true(found + a.rows <= n);
        const double *sector = all_eigenvalues(pool, a.rows, matrix_to_dense(pool, &a));
        for (size_t i = 0; i < a.rows; i++)
            values[found++] = sector[i];
    }
    assert_int_equal(found, n);
    qsort(values, n, sizeof *values, ascending);
    for (size_t i = 0; i < n; i++)
        assert_near(values[i], expected[i], 1e-10);
}

static void the_sectors_together_have_the_real_space_spectrum(void **state)
{
    const model models[] = {{3, 3, 2, 1, 4, 1},   {3, 2, 3, 2, 4, 1},  {2, 4, 1, 3, -3, 0.7},
                            {1, 6, 3, 3, 8, 1},   {5, 1, 4, 2, 2, -1}, {2, 2, 2, 2, 4, 1},
                            {4, 2, 8, 3, 4, 1},   {3, 2, 2, 0, 4, 1},  {3, 2, 2, 2, 0, 1},
                            {4, 2, 7, 6, 1.5, 1}, {1, 1, 1, 1, 4, 1},  {2, 1, 0, 0, 4, 1}};
    for (size_t k = 0; k < LENGTH(models); k++)
        check_against_real_space(*state, models[k]);
}

static void check_short_cuts(cdlab_pool *pool, const cdlab_source *source, isa set)
{
    cdlab_matrix fast = source->matrix;
    fast.column = hubbard_kernels(set)->column;
    fast.multiply = hubbard_kernels(set)->multiply;
    cdlab_reader *reader = cdlab_reader_create(pool, &fast);
    const double *x = random_matrix(pool, fast.rows, 1, 1, 1).values;
    double *y = cdlab_copy(pool, x, fast.rows);
    long double squares = 0;
    cdlab_multiply(reader, x, y);
    for (size_t j = 0; j < fast.rows; j++) {
        assert_near(y[j], cdlab_column_dot(reader, j, x), 1e-11);
        const cdlab_column column = cdlab_read_column(reader, j);
        assert_true(column.count + HUBBARD_OVERRUN <= fast.widest);
        for (size_t k = 0; k < column.count; k++) {
            squares += column.values[k] * column.values[k];
            if ((size_t)column.rows[k] == j)
                assert_near(fast.diagonal(fast.context, j), column.values[k], 0);
        }
    }
    assert_relative(cdlab_get_number(source->facts, "frobenius_squared"), (double)squares, 1e-12);
}

static void products_diagonals_and_norms_agree_with_the_columns(void **state)
{
    const model models[] = {{4, 3, 3, 4, 4, 1}, {1, 19, 1, 9, 2, 1}, {9, 9, 2, 1, 4, 1},
                            {3, 3, 4, 9, 4, 1}, {2, 2, 1, 1, 4, 1},  {5, 2, 5, 1, -1, 2}};
    for (size_t k = 0; k < LENGTH(models); k++) {
        const cdlab_source source = source_of(*state, models[k], 1, -1);
        for (isa set = ISA_PORTABLE; set <= isa_chosen(); set++)
            check_short_cuts(*state, &source, set);
    }
}

/* The energies come from an independent implementation. */
static void check_energies(cdlab_pool *pool, model m, int k, size_t n, double lowest, double second)
{
    cdlab_error error;
    eigenpairs pairs;
    const cdlab_source source = source_of(pool, m, k, k);
    const cdlab_matrix a = source.matrix;
    const spectrum_request request = {.count = 2, .largest = true, .tolerance = 1e-8};
    assert_int_equal(a.rows, n);
    assert_ok(spectrum_ends(pool, &a, &request, &pairs, &error), &error);
    assert_near(100 - pairs.values[1], lowest, 1e-8);
    assert_near(100 - pairs.values[0], second, 1e-8);

    /* In the sector (0, 0), symmetry hides the lowest state from the Hartree-Fock start. */
    extreme_pair pair = {.vector = cdlab_vector(pool, n)};
    assert_ok(leading_pair_find(&source, source.start, &pair, &error), &error);
    assert_near(100 - pair.value, lowest, 1e-8);
    assert_near(100 - pair.next, second, 1e-8);
    assert_near(pair.residual, 0, 2e-11);
}

static void the_known_sectors_have_their_energies(void **state)
{
    check_energies(*state, (model){3, 3, 2, 2, 4, 1}, 0, 144, -9.09758752, -9.05758298);
    check_energies(*state, (model){4, 4, 3, 3, 4, 1}, 2, 19600, -14.8999012112, -14.55342422);
    check_energies(*state, (model){4, 4, 3, 3, 4, 1}, 0, 19600, -15.13600687, -14.89990121);
}

static void the_start_is_a_hartree_fock_state(void **state)
{
    const cdlab_source source = source_of(*state, (model){4, 4, 3, 3, 4, 1}, 2, 2);
    const cdlab_column start = column_of(source.start, source.matrix.rows);
    const column_kernel_table *kernels = column_kernels(ISA_PORTABLE);
    assert_near(kernels->dot(&start, source.start), 100, 0);
    assert_near(kernels->dot(&start, matrix_diagonal(*state, &source.matrix)), 1137.5, 0);
    assert_near(cdlab_get_number(source.facts, "hartree_fock_energy"), -13.75, 0);
}

static void sectors_are_counted_and_refused_without_being_built(void **state)
{
    cdlab_error error;
    cdlab_shape shape;
    assert_ok(shape_of(*state, (model){4, 4, 5, 5, 4, 1}, 0, 0, &shape, &error), &error);
    assert_int_equal(shape.rows, 1192464);
    assert_refused(shape_of(*state, (model){6, 6, 5, 5, 4, 1}, 0, 0, &shape, &error), &error,
                   "has 3947860224 states");
    assert_refused(shape_of(*state, (model){32, 32, 512, 512, 4, 1}, 0, 0, &shape, &error), &error,
                   "too large");
    assert_refused(shape_of(*state, (model){3, 3, 0, 9, 4, 1}, 1, 0, &shape, &error), &error,
                   "momentum: the sector is empty");
    assert_refused(shape_of(*state, (model){3, 3, 1, 10, 4, 1}, 0, 0, &shape, &error), &error,
                   "down: the sector is empty");
    assert_refused(shape_of(*state, (model){40, 40, 1, 1, 4, 1}, 0, 0, &shape, &error), &error,
                   "more than 1024 sites");
}

int main(void)
{
    const struct CMUnitTest tests[] = {TEST(the_sectors_together_have_the_real_space_spectrum),
                                       TEST(products_diagonals_and_norms_agree_with_the_columns),
                                       TEST(the_known_sectors_have_their_energies),
                                       TEST(the_start_is_a_hartree_fock_state),
                                       TEST(sectors_are_counted_and_refused_without_being_built)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
