/* The runner and its recorder, driven by a method whose error after s steps is rate^s. */
#include "support/fixtures.h"

#include "problems/optimum.h"
#include "run/runner.h"

#include <string.h>

enum { COORDINATES = 50, ERRORS = SERIES_MEASURES + CDLAB_ERROR };

typedef struct {
    double rate;
    int64_t width; /* columns a step */
    bool tracks;
    bool lies;  /* its point stays at the start */
    double dip; /* after 10 passes, the error is this share of its trend for one pass */
} decay;

typedef struct {
    const decay *law;
    const cdlab_problem *problem;
    double *x;
    double error, shown;
} decay_state;

static void *create(const cdlab_setup *setup, const void *variant, cdlab_error *error)
{
    decay_state *s = cdlab_take(setup->pool, 1, sizeof *s);
    *s = (decay_state){variant, setup->problem, cdlab_vector(setup->pool, COORDINATES), 1, 1};
    return s;
}

static cdlab_progress advance(void *state, const cdlab_goal *goal, cdlab_cost *cost)
{
    decay_state *s = state;
    while (cdlab_short_of(goal, cost) && (!s->law->tracks || s->error > goal->error)) {
        s->error *= s->law->rate;
        cost->steps++;
        cost->columns += s->law->width;
    }
    s->shown = s->error * (s->law->dip > 0 && cost->columns / COORDINATES == 10 ? s->law->dip : 1);
    return CDLAB_MOVING;
}

static const double *point(void *state)
{
    decay_state *s = state;
    s->x[0] = sqrt(2 * (s->law->lies ? 1 : s->shown) / s->problem->diagonal[0]);
    return s->x;
}

static void measure(void *state, double *values)
{
    values[CDLAB_ERROR] = values[CDLAB_OBJECTIVE] = ((decay_state *)state)->shown;
}

static const cdlab_result *run(cdlab_pool *pool, decay law, cdlab_stop stop, recording record)
{
    const cdlab_method method = {.name = "decay",
                                 .variant = &law,
                                 .create = create,
                                 .advance = advance,
                                 .point = point,
                                 .measure = measure,
                                 .tracks_error = law.tracks};
    const cdlab_source source = {random_definite(pool, COORDINATES, 0.1, 1)};
    prepared_method prepared = {defined(pool, "quadratic", source, "{\"rhs\": \"zeros\"}"),
                                &method};
    cdlab_error error;
    assert_ok(runner_prepare(pool, &prepared, &error), &error);
    const cdlab_result *result = runner_run(pool, &prepared, &(run_request){stop, record}, &error);
    assert_ok(result, &error);
    return result;
}

static double at(const cdlab_result *result, size_t series, size_t p)
{
    return result->curve[series * result->points + p];
}

static void each_ending_comes_when_it_should(void **state)
{
    static const struct {
        decay law;
        cdlab_stop stop;
        cdlab_ending ending;
        int64_t steps;
    } cases[] = {{{0.5, 1, true}, {.below = 1e-3}, CDLAB_CONVERGED, 10},
                 {{0.5, 1, false}, {.below = 1e-3}, CDLAB_CONVERGED, COORDINATES},
                 {{0.5, 1, true}, {.below = 1}, CDLAB_CONVERGED, 0},
                 {{0.999, 1, false}, {.max_steps = 777}, CDLAB_BUDGET, 777},
                 {{0.999, 4, true}, {.max_passes = 3}, CDLAB_BUDGET, 38},
                 {{1, 1, false}, {.patience = 4}, CDLAB_STALLED, 4 * COORDINATES},
                 {{1, 1, false}, {.below = 0.5}, CDLAB_STALLED, 1000 * COORDINATES},
                 {{2, 1, false}, {.below = 0.5}, CDLAB_DIVERGED, COORDINATES},
                 {{NAN, 1, true}, {.below = 0.5}, CDLAB_DIVERGED, 1}};
    for (size_t k = 0; k < LENGTH(cases); k++) {
        const cdlab_result *result = run(*state, cases[k].law, cases[k].stop, (recording){0});
        assert_int_equal(result->ending, cases[k].ending);
        assert_int_equal(result->cost.steps, cases[k].steps);
    }
}

/* Whatever the grid and the length of the run: bounded, ascending, from the start to the end, and
 * with the exact step at which each power of ten was crossed. */
static void a_curve_is_bounded_and_keeps_every_crossing(void **state)
{
    cdlab_random random = {7};
    for (int trial = 0; trial < 60; trial++) {
        const decay law = {1 - pow(10, -4 * cdlab_random_uniform(&random)),
                           1 + (int64_t)cdlab_random_index(&random, 70), true};
        const recording record = {2 + cdlab_random_index(&random, 60), trial % 2};
        const cdlab_result *result =
            run(*state, law, (cdlab_stop){.below = 1e-8, .max_passes = 1e9}, record);
        assert_in_range(result->points, 2, record.points + 12);
        assert_near(at(result, SERIES_STEPS, 0), 0, 0);
        assert_near(at(result, SERIES_STEPS, result->points - 1), (double)result->cost.steps, 0);
        for (size_t p = 1; p < result->points; p++)
            assert_true(at(result, SERIES_STEPS, p) > at(result, SERIES_STEPS, p - 1));
        for (int decade = 1; decade <= 8; decade++) {
            size_t p = 0;
            while (at(result, ERRORS, p) > pow(10, -decade))
                p++;
            assert_true(at(result, ERRORS, p) / law.rate > pow(10, -decade));
        }
    }
}

static void the_grid_is_even_or_geometric(void **state)
{
    const decay slow = {1 - 1e-9, 1, false};
    const cdlab_stop stop = {.max_steps = 1e6};
    const cdlab_result *even = run(*state, slow, stop, (recording){.points = 20});
    assert_in_range(even->points, 11, 22);
    for (size_t p = 1; p + 1 < even->points; p++)
        assert_near(at(even, SERIES_STEPS, p), (double)p * at(even, SERIES_STEPS, 1), 0);

    const cdlab_result *spread = run(*state, slow, stop, (recording){20, true});
    assert_in_range(spread->points, 11, 22);
    assert_near(at(spread, SERIES_STEPS, 1), 1, 0);
    for (size_t p = 2; p < spread->points; p++)
        assert_true(at(spread, SERIES_STEPS, p) < 5 * at(spread, SERIES_STEPS, p - 1));
}

static void a_stalled_run_says_why_and_no_other_does(void **state)
{
    const cdlab_result *flat =
        run(*state, (decay){1, 1}, (cdlab_stop){.patience = 4}, (recording){0});
    assert_non_null(strstr(cdlab_get_text(flat->facts, "why_stalled"), "not fallen for 4 passes"));
    assert_non_null(strstr(cdlab_get_text(flat->facts, "why_stalled"), "Try "));
    const cdlab_result *quick = run(*state, (decay){0.5, 1}, (cdlab_stop){1e-3}, (recording){0});
    assert_null(cdlab_get_text(quick->facts, "why_stalled"));
}

/* The trend needs 9000 passes to get back down to the dip. */
static void a_deep_dip_does_not_end_a_run_that_is_still_converging(void **state)
{
    const decay law = {1 - 1e-3, COORDINATES, .dip = 1e-4};
    assert_int_equal(run(*state, law, (cdlab_stop){1e-6}, (recording){0})->ending, CDLAB_CONVERGED);
}

static void a_method_cannot_talk_itself_into_converging(void **state)
{
    for (int tracks = 0; tracks < 2; tracks++) {
        const decay law = {0.5, 1, tracks, .lies = true};
        const cdlab_result *result =
            run(*state, law, (cdlab_stop){1e-3, .max_passes = 9}, (recording){0});
        assert_int_equal(result->ending, CDLAB_BUDGET);
        assert_near(result->error, 1, 1e-15);
        assert_near(run(*state, law, (cdlab_stop){.max_steps = 3}, (recording){0})->error, 1,
                    1e-15);
    }
}

static cdlab_problem small_logistic(cdlab_pool *pool)
{
    static const double a[] = {1, 2, -1, 3, 1, 0, 1, -2}, labels[] = {-1, -1, 1, 1};
    return *defined(pool, "logistic", (cdlab_source){{CDLAB_DENSE, 4, 2, a}, labels},
                    "{\"ridge\": 0.1}");
}

static void a_run_below_the_optimum_is_an_error(void **state)
{
    cdlab_error error;
    cdlab_problem wrong = small_logistic(*state);
    ((convex_problem *)wrong.detail)->best.value += 1e-3;
    static const char *const methods[] = {"cbcm", "newton-cg"}; /* with and without a measure */
    for (size_t k = 0; k < LENGTH(methods); k++)
        assert_refused(cdlab_solve(*state, &wrong, methods[k], NULL, NULL, 1, &error), &error,
                       "that optimum is wrong");
}

static void a_target_inside_the_error_bar_is_not_converged(void **state)
{
    const cdlab_problem vague = small_logistic(*state);
    cdlab_set_number(vague.facts, "optimum_error", 1e-6);
    const cdlab_result *inside = solved(*state, &vague, "cbcm", NULL, (cdlab_stop){1e-9}, 1);
    assert_int_equal(inside->ending, CDLAB_STALLED);
    assert_true(inside->error == 1e-6 && last_of(inside, "error") == 1e-6);
    assert_non_null(strstr(cdlab_get_text(inside->facts, "uncertified"), "known only to 1.0e-06"));
    const cdlab_result *outside = solved(*state, &vague, "cbcm", NULL, (cdlab_stop){1e-5}, 1);
    assert_int_equal(outside->ending, CDLAB_CONVERGED);
    assert_null(cdlab_get_text(outside->facts, "uncertified"));
}

static void seconds_begin_with_the_set_up(void **state)
{
    const cdlab_source data =
        generated(*state, NULL, "correlated", "{\"rows\": 300, \"columns\": 200}");
    const cdlab_result *result = solved(*state, defined(*state, "least-squares", data, NULL), "gcd",
                                        NULL, (cdlab_stop){.max_steps = 1}, 1);
    assert_true(cdlab_get_number(result->facts, "setup_seconds") > 0);
    assert_true(at(result, SERIES_SECONDS, 0) >= cdlab_get_number(result->facts, "setup_seconds"));
}

static void the_random_stream_is_splitmix64(void **state)
{
    assert_near(cdlab_random_uniform(&(cdlab_random){1}), 0.566561575172281, 1e-15);
    assert_near(cdlab_random_normal(&(cdlab_random){1}), -0.028249746095855, 1e-15);
}

int main(void)
{
    const struct CMUnitTest tests[] = {TEST(each_ending_comes_when_it_should),
                                       TEST(a_curve_is_bounded_and_keeps_every_crossing),
                                       TEST(the_grid_is_even_or_geometric),

                                       TEST(a_stalled_run_says_why_and_no_other_does),
                                       TEST(a_deep_dip_does_not_end_a_run_that_is_still_converging),
                                       TEST(a_method_cannot_talk_itself_into_converging),
                                       TEST(a_run_below_the_optimum_is_an_error),
                                       TEST(a_target_inside_the_error_bar_is_not_converged),
                                       TEST(seconds_begin_with_the_set_up),
                                       TEST(the_random_stream_is_splitmix64)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
