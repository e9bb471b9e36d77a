#include "support/fixtures.h"

#include "linalg/eigen/spectrum.h"
#include "linalg/matrix.h"

static void every_kernel_agrees_with_a_plain_loop(void **state)
{
    for (size_t n = 1; n < 80; n++) {
        const cdlab_matrix dense = random_matrix(*state, n, 2, 0.8, n);
        const double *a = dense.values, *v = dense.values + n;
        for (cdlab_storage storage = CDLAB_DENSE; storage <= CDLAB_CALLBACK; storage++) {
            const cdlab_matrix matrix = stored_as(*state, &dense, storage);
            const cdlab_column column = cdlab_read_column(cdlab_reader_create(*state, &matrix), 0);
            for (isa set = ISA_PORTABLE; set <= isa_chosen(); set++) {
                double *sum = cdlab_copy(*state, v, n), dot = 0;
                column_kernels(set)->add(&column, 0.3, sum);
                for (size_t i = 0; i < n; i++) {
                    assert_near(sum[i], v[i] + 0.3 * a[i], 1e-15);
                    dot += a[i] * v[i];
                }
                assert_near(column_kernels(set)->dot(&column, v), dot, 1e-13);
            }
        }
    }
}

static void every_storage_gives_the_same_entries(void **state)
{
    const cdlab_matrix dense = random_matrix(*state, 9, 7, 0.4, 1);
    for (cdlab_storage storage = CDLAB_DENSE; storage <= CDLAB_CALLBACK; storage++) {
        const cdlab_matrix matrix = stored_as(*state, &dense, storage);
        cdlab_reader *reader = cdlab_reader_create(*state, &matrix);
        const double *squares = matrix_column_squares(*state, &matrix);
        for (size_t j = 0; j < 7; j++) {
            for (size_t i = 0; i < 9; i++)
                assert_near(cdlab_read_entry(reader, i, j), dense.values[i + 9 * j], 0);
            assert_near(squares[j], cdlab_column_dot(reader, j, dense.values + 9 * j), 1e-14);
        }
    }
}

static void one_read_gives_squares_and_products(void **state)
{
    enum { ROWS = 20011, COLUMNS = 3 };
    const cdlab_matrix dense = random_matrix(*state, ROWS, COLUMNS, 0.4, 1);
    const double *v = random_matrix(*state, ROWS, 1, 1, 2).values;
    for (cdlab_storage storage = CDLAB_DENSE; storage <= CDLAB_CALLBACK; storage++) {
        const cdlab_matrix matrix = stored_as(*state, &dense, storage);
        double products[COLUMNS] = {0};
        const double *squares = matrix_squares_and_products(*state, &matrix, v, products);
        for (size_t j = 0; j < COLUMNS; j++) {
            double square = 0, product = 0;
            for (size_t i = 0; i < ROWS; i++) {
                square += pow(dense.values[i + j * ROWS], 2);
                product += dense.values[i + j * ROWS] * v[i];
            }
            assert_relative(squares[j], square, 1e-12);
            assert_near(products[j], product, 1e-10);
        }
    }
}

static void the_builder_sorts_and_sums(void **state)
{
    cdlab_error error;
    cdlab_matrix matrix;
    cdlab_random random = {3};
    double expected[6 * 5] = {0};
    cdlab_builder *builder = cdlab_builder_create(*state, 6, 5);
    for (int k = 1; k <= 40; k++) {
        const size_t i = cdlab_random_index(&random, 6), j = cdlab_random_index(&random, 4);
        cdlab_builder_add(builder, i, j, k);
        expected[i + 6 * j] += k;
    }
    assert_ok(cdlab_builder_finish(builder, &matrix, &error), &error);
    assert_ok(matrix_check(&matrix, &error), &error);
    assert_memory_equal(matrix_to_dense(*state, &matrix), expected, sizeof expected);

    cdlab_builder_add(builder, 6, 0, 1);
    assert_refused(cdlab_builder_finish(builder, &matrix, &error), &error, "outside");
}

static void symmetry_is_judged_to_rounding(void **state)
{
    cdlab_error error;
    double a[] = {1e20, 0, 0, 0, 2, 1, 0, 1 + 2e-16, 2};
    const cdlab_matrix matrix = {CDLAB_DENSE, 3, 3, a};
    assert_ok(matrix_check_symmetric(&matrix, &error), &error);
    a[7] = 1.000001;
    assert_refused(matrix_check_symmetric(&matrix, &error), &error, "entry (3, 2) is 1 but");
}

static void lanczos_agrees_with_lapack(void **state)
{
    cdlab_error error;
    const cdlab_matrix a = random_definite(*state, 60, 0.3, 5);
    const linear_map map = linear_map_of(cdlab_reader_create(*state, &a));
    for (int largest = 0; largest < 2; largest++) {
        const spectrum_request request = {.count = 3, .largest = largest};
        eigenpairs dense, krylov;
        assert_ok(spectrum_ends(*state, &a, &request, &dense, &error), &error);
        assert_ok(spectrum_lanczos(*state, map, &request, &krylov, &error), &error);
        for (size_t k = 0; k < 3; k++) {
            const cdlab_column u = column_of(dense.vectors + 60 * k, 60);
            const double cosine = column_kernels(ISA_PORTABLE)->dot(&u, krylov.vectors + 60 * k);
            assert_relative(krylov.values[k], dense.values[k], 1e-12);
            assert_near(fabs(cosine), 1, 1e-10);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(every_kernel_agrees_with_a_plain_loop), TEST(every_storage_gives_the_same_entries),
        TEST(one_read_gives_squares_and_products),   TEST(the_builder_sorts_and_sums),
        TEST(symmetry_is_judged_to_rounding),        TEST(lanczos_agrees_with_lapack)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
