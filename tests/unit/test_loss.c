#include "support/fixtures.h"

#include "linalg/kernels/draws.h"
#include "model/component.h"
#include "model/iterate.h"
#include "problems/optimum.h"

#include <float.h>
#include <stdlib.h>

static const cdlab_loss *logistic_for(isa set)
{
    setenv("CDLAB_KERNELS", isa_name(set), 1);
    return component_named(&every_loss, NULL, "logistic");
}

static void the_logistic_kernels_are_exact_to_rounding(void **state)
{
    enum { COUNT = 3001 };
    double *labels = cdlab_vector(*state, COUNT), *ax = cdlab_vector(*state, COUNT);
    double *residual = cdlab_vector(*state, COUNT);
    cdlab_random random = {5};
    for (size_t i = 0; i < COUNT; i++) {
        labels[i] = i % 3 ? 1 : -1;
        ax[i] = cdlab_random_normal(&random) * pow(10, (double)(i % 5) - 2);
    }
    for (isa set = ISA_PORTABLE, widest = isa_chosen(); set <= widest; set++) {
        long double total = 0;
        logistic_for(set)->slopes(&(cdlab_rows){COUNT, labels, ax}, residual);
        for (size_t i = 0; i < COUNT; i++) {
            const double margin = labels[i] * ax[i];
            total += fmax(-margin, 0) + log1p(exp(-fabs(margin)));
            assert_relative(residual[i], -labels[i] / (1 + exp(margin)),
                            (4 + fabs(margin)) * DBL_EPSILON);
        }
        assert_relative(logistic_for(set)->value(&((cdlab_rows){COUNT, labels, ax})), total, 1e-15);
    }
}

static void huge_margins_neither_overflow_nor_hide_a_nan(void **state)
{
    const double labels[] = {1, -1, 1}, ax[] = {1e300, 1e300, NAN};
    for (isa set = ISA_PORTABLE, widest = isa_chosen(); set <= widest; set++) {
        double residual[3];
        logistic_for(set)->slopes(&(cdlab_rows){3, labels, ax}, residual);
        assert_near(residual[0], 0, 1e-200);
        assert_near(residual[1], 1, 0);
        assert_true(isnan(residual[2]));
        assert_relative(logistic_for(set)->value(&((cdlab_rows){2, labels, ax})), 1e300, 1e-15);
        assert_true(isnan(logistic_for(set)->value(&((cdlab_rows){3, labels, ax}))));
    }
}

/* Of every length, so that some slopes come from their series and some from the formula. */
static void slopes_stay_exact_to_rounding_over_many_moves(void **state)
{
    enum { ROWS = 203, MOVES = 3000 };
    double *labels = cdlab_vector(*state, ROWS);
    for (size_t i = 0; i < ROWS; i++)
        labels[i] = i % 3 ? 1 : -1;
    const cdlab_source source = {random_matrix(*state, ROWS, 3, 1, 7), labels};
    for (isa set = ISA_PORTABLE, widest = isa_chosen(); set <= widest; set++) {
        setenv("CDLAB_KERNELS", isa_name(set), 1);
        const model *f = model_of(defined(*state, "logistic", source, "{\"ridge\": 1}"));
        iterate it;
        assert_true(iterate_begin(&it, *state, f, (double[]){3, -9, 1}));
        for (size_t k = 0; k < MOVES; k++) {
            iterate_move(&it, k % 3, pow(10, -2 - 6.0 * (double)k / MOVES));
            for (size_t i = 0; i < ROWS; i++)
                assert_relative(it.residual[i], -labels[i] / (1 + exp(labels[i] * it.ax[i])),
                                64 * (1 + fabs(it.ax[i])) * DBL_EPSILON);
        }
    }
}

static void check_fused_move(cdlab_pool *pool, const cdlab_problem *problem, double delta)
{
    iterate fused, apart, afresh;
    const double x[] = {0.3, -0.2, 0}, moved[] = {0.3, -0.2 + delta, 0};
    assert_true(iterate_begin(&fused, pool, model_of(problem), x));
    assert_true(iterate_begin(&apart, pool, model_of(problem), x));
    assert_true(iterate_begin(&afresh, pool, model_of(problem), moved));
    const double partial = iterate_move_and_partial(&fused, (pending_move){1, delta}, 2, 0);
    iterate_move(&apart, 1, delta);
    assert_near(partial, iterate_move_and_partial(&apart, (pending_move){0}, 2, 0), 0);
    assert_memory_equal(fused.residual, apart.residual, problem->matrix->rows * sizeof(double));
    assert_near(partial, problem->weight * cdlab_column_dot(afresh.reader, 2, afresh.residual),
                1e-14);
}

static void fusing_a_move_changes_no_bit(void **state)
{
    const isa widest = isa_chosen();
    for (size_t rows = 1; rows < 80; rows += 3) {
        double *labels = cdlab_vector(*state, rows);
        for (size_t i = 0; i < rows; i++)
            labels[i] = i % 2 ? 1 : -1;
        const cdlab_matrix dense = random_matrix(*state, rows, 3, 0.8, rows);
        for (cdlab_storage storage = CDLAB_DENSE; storage <= CDLAB_CALLBACK; storage++) {
            const cdlab_source source = {stored_as(*state, &dense, storage), labels};
            for (isa set = ISA_PORTABLE; set <= widest; set++) {
                setenv("CDLAB_KERNELS", isa_name(set), 1);
                const char *ridge = "{\"ridge\": 1}";
                check_fused_move(*state, defined(*state, "logistic", source, ridge), 0.7);
                check_fused_move(*state, defined(*state, "logistic", source, ridge), 1e-5);
                check_fused_move(*state, defined(*state, "elastic-net", source, ridge), 0.7);
            }
        }
    }
}

static void normals_in_bulk_are_those_of_the_stream(void **state)
{
    for (isa set = ISA_PORTABLE; set <= isa_chosen(); set++) {
        cdlab_random bulk = {1}, single = {1};
        double values[1003];
        draw_kernels(set)->normals(&bulk, 2, LENGTH(values), values);
        for (size_t i = 0; i < LENGTH(values); i++)
            assert_near(values[i], 2 * cdlab_random_normal(&single), 1e-14);
        assert_true(bulk.state == single.state);
    }
}

static void indices_in_bulk_are_those_of_the_stream(void **state)
{
    static const size_t choices[] = {1, 7, 32561, UINT32_MAX, SIZE_MAX / 3};
    for (isa set = ISA_PORTABLE; set <= isa_chosen(); set++)
        for (size_t c = 0; c < LENGTH(choices); c++) {
            cdlab_random bulk = {c}, single = {c};
            size_t indices[1003];
            draw_kernels(set)->indices(&bulk, choices[c], LENGTH(indices), indices);
            for (size_t i = 0; i < LENGTH(indices); i++)
                assert_int_equal(indices[i], cdlab_random_index(&single, choices[c]));
            assert_true(bulk.state == single.state);
        }
}

int main(void)
{
    const struct CMUnitTest tests[] = {TEST(the_logistic_kernels_are_exact_to_rounding),
                                       TEST(huge_margins_neither_overflow_nor_hide_a_nan),
                                       TEST(slopes_stay_exact_to_rounding_over_many_moves),
                                       TEST(fusing_a_move_changes_no_bit),
                                       TEST(normals_in_bulk_are_those_of_the_stream),
                                       TEST(indices_in_bulk_are_those_of_the_stream)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
