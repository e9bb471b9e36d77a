/* What every method in the catalogue owes its callers, on every kind that it claims. A new method,
 * loss, penalty or pick rule is tested by being listed. */
#include "support/fixtures.h"

#include "base/parameters.h"
#include "linalg/matrix.h"
#include "methods/catalogue.h"
#include "methods/dual_run.h"
#include "problems/optimum.h"
#include "problems/outline.h"
#include "problems/problem.h"
#include "run/runner.h"

#include <string.h>

enum { ROWS = 40, COLUMNS = 19, MOST_SERIES = 16 };

typedef struct {
    const char *kind, *settings;
} statement;

static const statement objectives[] = {{"eigen", NULL},
                                       {"quadratic", "{\"rhs\": \"ones\", \"start\": \"ones\"}"},
                                       {"least-squares", NULL},
                                       {"elastic-net", "{\"ridge\": 0.01, \"lasso\": 0}"},
                                       {"elastic-net", "{\"ridge\": 0.01, \"lasso\": 0.02}"},
                                       {"logistic", "{\"ridge\": 0.01}"}};

/* A method with its defaults, on one problem in each storage. */
typedef struct {
    cdlab_pool *pool;
    const cdlab_method *method;
    const json_t *settings;
    const cdlab_problem *stored[CDLAB_CALLBACK + 1];
    statement stated;
    int faults;
} trial;

/* A fault does not end the test, so that one run names every method at fault. */
static void expect(trial *t, bool holds, const char *what, double value)
{
    const char *settings = t->stated.settings;
    if (!holds)
        print_error("%s %s on %s %s: %s %g\n", t->method->name, value_show(t->pool, t->settings),
                    t->stated.kind, settings ? settings : "", what, value);
    t->faults += !holds;
}

static const cdlab_result *run(trial *t, cdlab_storage storage, run_request request)
{
    cdlab_error error;
    prepared_method prepared = {t->stored[storage], t->method, t->settings};
    const cdlab_result *result = runner_prepare(t->pool, &prepared, &error)
                                     ? runner_run(t->pool, &prepared, &request, &error)
                                     : NULL;
    assert_ok(result || cdlab_blame(&error, "%s", t->method->name), &error);
    return result;
}

/* So many steps, whatever the error. */
static run_request steps(double count, uint64_t seed)
{
    return (run_request){.stop = {.below = -INFINITY, .max_steps = count}, .seed = seed};
}

static double series_at(const cdlab_result *result, size_t series, size_t point)
{
    return result->curve[series * result->points + point];
}

static double distance(const trial *t, const cdlab_result *a, const cdlab_result *b)
{
    double sum = 0;
    for (size_t j = 0; j < t->stored[0]->coordinates; j++)
        sum += fabs(a->x[j] - b->x[j]);
    return sum;
}

static bool is_random(const trial *t)
{
    return t->method->is_random && t->method->is_random(t->settings);
}

/* A refusal names another method, and needs a penalty or a loss that is not quadratic. */
static bool is_accepted(trial *t, const char *settings)
{
    cdlab_error error;
    const cdlab_problem *problem = t->stored[CDLAB_DENSE];
    const cdlab_outline outline = outline_of(problem);
    t->settings = parameters_parse(t->pool, t->method->parameters, settings, &error);
    assert_ok(t->settings || cdlab_blame(&error, "%s", t->method->name), &error);
    if (!catalogue_foresees(t->method, &outline))
        return false;
    if (!t->method->accepts || t->method->accepts(&outline, t->settings, &error))
        return true;
    const model *f = model_of(problem);
    expect(t, (f->penalty || f->loss.form == LOSS_OF_ROWS) && strstr(error.text, "Try "),
           error.text, 0);
    return false;
}

/* Each number that it has is 0.05 times its place, which orders a box's bounds. */
static const char *penalty_settings(cdlab_pool *pool, component penalty)
{
    json_t *settings = pool_json(pool, json_pack("{ss}", "name", penalty.name));
    for (const cdlab_parameter *p = penalty.parameters; p->name; p++)
        if (p->forms & (CDLAB_NUMBER | CDLAB_INTEGER))
            cdlab_set_number(
                settings, p->name,
                p->forms & CDLAB_INTEGER ? 4 : 0.05 * (double)(p - penalty.parameters) + 0.02);
    return value_show(pool, settings);
}

/* The fixed kinds, and then every loss with every penalty and with none. Without a penalty an
 * intercept would all but separate the rows. No kind is past the last.
 */
static statement statement_at(cdlab_pool *pool, size_t index)
{
    if (index < LENGTH(objectives))
        return objectives[index];
    size_t penalties = 0;
    while (every_penalty.at(NULL, penalties))
        penalties++;
    index -= LENGTH(objectives);
    const void *loss = every_loss.at(NULL, index / (penalties + 1));
    const void *penalty = every_penalty.at(NULL, index % (penalties + 1));
    if (!loss)
        return (statement){0};
    if (loss_kernels_of(loss).has_kink) /* it needs a ridge, and no intercept */
        return (statement){"composite",
                           pool_format(pool,
                                       "{\"loss\": \"%s\", \"penalty\": {\"name\": "
                                       "\"elastic-net\", \"ridge\": 0.02, \"lasso\": %g}}",
                                       component_of(loss).name,
                                       0.01 * (double)(index % (penalties + 1)))};
    const bool on_data = ((const cdlab_loss *)loss)->value;
    return (statement){"composite",
                       pool_format(pool, "{\"loss\": \"%s\", \"penalty\": %s, %s}",
                                   component_of(loss).name,
                                   penalty ? penalty_settings(pool, component_of(penalty)) : "null",
                                   !on_data  ? "\"start\": \"ones\""
                                   : penalty ? "\"intercept\": true"
                                             : "\"start\": 0")};
}

/* A method with a pick rule among its settings takes each in turn, with both steps. */
static size_t check_method(trial *t, void (*check)(trial *))
{
    const bool general = parameter_find(t->method->parameters, "pick");
    size_t checked = 0;
    for (size_t k = 0; general ? every_pick.at(NULL, k / 2) != NULL : k == 0; k++) {
        const char *settings = pool_format(t->pool, "{\"pick\": \"%s\", \"step\": \"%s\"}",
                                           component_of(every_pick.at(NULL, k / 2)).name,
                                           k % 2 ? "exact" : "gradient");
        if (is_accepted(t, general ? settings : NULL)) {
            check(t);
            checked++;
        }
    }
    return checked;
}

typedef cdlab_source source_maker(cdlab_pool *pool, const problem_kind *kind);

static void on_every_method(cdlab_pool *pool, source_maker *make, void (*check)(trial *))
{
    trial t = {0};
    for (size_t s = 0; (t.stated = statement_at(pool, s)).kind; s++) {
        cdlab_error error;
        const json_t *given =
            t.stated.settings ? pool_json(pool, json_loads(t.stated.settings, 0, NULL)) : NULL;
        const problem_kind *kind = problem_kind_named(t.stated.kind, given, &error);
        assert_ok(kind, &error);
        const cdlab_source dense = make(pool, kind);
        t.pool = cdlab_pool_create();
        for (cdlab_storage storage = CDLAB_DENSE; storage <= CDLAB_CALLBACK; storage++) {
            cdlab_source source = dense;
            source.matrix = stored_as(pool, &dense.matrix, storage);
            t.stored[storage] = defined(t.pool, kind->name, source, t.stated.settings);
        }
        size_t checked = 0;
        for (size_t k = 0; (t.method = catalogue_method_at(NULL, k)); k++)
            checked += t.method->kinds & kind->kind ? check_method(&t, check) : 0;
        assert_true(checked > 0);
        cdlab_pool_destroy(t.pool);
    }
    assert_int_equal(t.faults, 0);
}

static cdlab_source ordinary(cdlab_pool *pool, const problem_kind *kind)
{
    if (kind->role == CDLAB_ROLE_MATRIX)
        return (cdlab_source){random_definite(pool, COLUMNS, 0.6, 7)};
    double *labels = cdlab_vector(pool, ROWS);
    for (size_t i = 0; i < ROWS; i++)
        labels[i] = i % 3 ? 1 : -1;
    return (cdlab_source){random_matrix(pool, ROWS, COLUMNS, 0.6, 7), labels};
}

static cdlab_source one_coordinate(cdlab_pool *pool, const problem_kind *kind)
{
    static const double column[] = {4, 1, -2}, labels[] = {1, -1, -1};
    const size_t rows = kind->role == CDLAB_ROLE_MATRIX ? 1 : LENGTH(column);
    return (cdlab_source){{CDLAB_DENSE, rows, 1, column}, rows > 1 ? labels : NULL};
}

/* The gradient at the start is exactly 0. */
static cdlab_source solved_at_the_start(cdlab_pool *pool, const problem_kind *kind)
{
    static const double a[] = {4, 0, 0, 1}, leading[] = {2, 0}, rows_sum_to_one[] = {2, -1, -1, 2};
    static const double data[] = {1, 1, 0, 0, 1, 1, 2, 2}, labels[] = {1, -1, 1, -1};
    if (kind->role == CDLAB_ROLE_DATA)
        return (cdlab_source){{CDLAB_DENSE, 4, 2, data}, labels};
    if (kind->kind != CDLAB_EIGEN)
        return (cdlab_source){{CDLAB_DENSE, 2, 2, rows_sum_to_one}};
    return (cdlab_source){{CDLAB_DENSE, 2, 2, a}, .start = leading};
}

static cdlab_source with_a_zero_column(cdlab_pool *pool, const problem_kind *kind)
{
    cdlab_source source = ordinary(pool, kind);
    if (kind->role == CDLAB_ROLE_MATRIX && kind->kind != CDLAB_EIGEN) /* it must stay definite */
        return source;
    const size_t rows = source.matrix.rows, zero = 5;
    double *entries = matrix_to_dense(pool, &source.matrix);
    for (size_t i = 0; i < rows; i++)
        entries[i + zero * rows] = 0;
    for (size_t j = 0; kind->kind == CDLAB_EIGEN && j < COLUMNS; j++)
        entries[zero + j * rows] = 0;
    source.matrix.values = entries;
    return source;
}

static void check_that_the_error_falls(trial *t)
{
    for (cdlab_storage storage = CDLAB_DENSE; storage <= CDLAB_CALLBACK; storage++) {
        const run_request request = {.stop = {.below = 1e-5, .max_passes = 3000}, .seed = 1};
        const cdlab_result *result = run(t, storage, request);
        const double first = series_at(result, SERIES_MEASURES + CDLAB_ERROR, 0);
        expect(t, result->error <= fmax(first / 100, 1e-5), "the error ends at", result->error);
    }
}

static void check_the_measures(trial *t)
{
    for (cdlab_storage storage = CDLAB_DENSE; storage <= CDLAB_CALLBACK; storage++) {
        const cdlab_problem *problem = t->stored[storage];
        const problem_kind *kind = problem_kind_of(problem->kind);
        const cdlab_result *result = run(t, storage, steps(7, 1));
        double afresh[MOST_SERIES], *work = cdlab_vector(t->pool, problem_work(problem));
        kind->measure(problem, cdlab_reader_create(t->pool, problem->matrix), result->x, work,
                      afresh);
        for (size_t m = 0; kind->measures[m]; m++) {
            const double told = series_at(result, SERIES_MEASURES + m, result->points - 1);
            const bool agree = fabs(told - afresh[m]) <= 1e-7 * (1 + fabs(afresh[m]));
            expect(t, agree || (isnan(told) && isnan(afresh[m])), kind->measures[m], told);
        }
        expect(t, result->cost.columns > 0 || result->error < 1e-15,
               "columns:", (double)result->cost.columns);
    }
}

static void check_that_storages_agree(trial *t)
{
    /* It chooses its steps by what they cost in the storage. test_fit.c compares its answers. */
    if (strcmp(t->method->name, "working-set") == 0)
        return;
    /* The eigenvalue samplers of sparse storages draw from the same law by another route. */
    const bool same_draws = !is_random(t) || t->stored[0]->kind != CDLAB_EIGEN;
    const cdlab_result *dense = run(t, CDLAB_DENSE, steps(25, 1));
    for (cdlab_storage s = CDLAB_SINGLE; s <= (same_draws ? CDLAB_CALLBACK : CDLAB_SINGLE); s++) {
        const double apart = distance(t, dense, run(t, s, steps(25, 1)));
        expect(t, apart <= 1e-6, "two storages are apart by", apart);
    }
}

static void check_that_measuring_changes_nothing(trial *t)
{
    for (cdlab_storage storage = CDLAB_DENSE; storage <= CDLAB_CALLBACK; storage++) {
        run_request request = steps(60, 1);
        request.record.every = 60;
        const cdlab_result *seldom = run(t, storage, request);
        for (int every = 1; every <= 7; every += 6) {
            request.record.every = every;
            const cdlab_result *often = run(t, storage, request);
            const double apart = distance(t, seldom, often);
            const double extra = (double)(often->cost.columns - seldom->cost.columns);
            expect(t, apart == 0, "measuring moves the point by", apart);
            expect(t, extra == 0, "measuring changes the columns by", extra);
        }
    }
}

static void check_the_seed(trial *t)
{
    for (cdlab_storage storage = CDLAB_DENSE; storage <= CDLAB_CALLBACK; storage++) {
        const cdlab_result *first = run(t, storage, steps(25, 1));
        const double same = distance(t, first, run(t, storage, steps(25, 1)));
        const double other = distance(t, first, run(t, storage, steps(25, 2)));
        expect(t, same == 0, "the same seed moves the point by", same);
        /* A first step of working-set, under a heavier penalty, may end at 0 in any order. */
        const bool settled =
            is_random(t) && (first->error < 1e-12 || strcmp(t->method->name, "working-set") == 0);
        expect(t, (other > 0) == is_random(t) || settled, "another seed moves the point by", other);
    }
}

/* A penalty can shift the optimum away from the start, and the dual's start is not its optimum. */
static void check_that_it_stays(trial *t)
{
    if (t->method->measures == dual_run_measures)
        return;
    for (cdlab_storage storage = CDLAB_DENSE; storage <= CDLAB_CALLBACK; storage++) {
        const cdlab_result *result = run(t, storage, steps(10, 1));
        const double first = series_at(result, SERIES_MEASURES + CDLAB_ERROR, 0);
        const bool shifted = t->stored[storage]->kind == CDLAB_COMPOSITE && first > 1e-15;
        expect(t, shifted || fabs(result->error) <= 1e-7, "the error rises to", result->error);
    }
}

static void the_error_falls(void **state)
{
    on_every_method(*state, ordinary, check_that_the_error_falls);
}

static void the_measures_are_those_of_the_point(void **state)
{
    on_every_method(*state, ordinary, check_the_measures);
}

static void storages_agree(void **state)
{
    on_every_method(*state, ordinary, check_that_storages_agree);
}

static void measuring_changes_nothing(void **state)
{
    on_every_method(*state, ordinary, check_that_measuring_changes_nothing);
}

static void the_seed_decides_random_methods_and_no_others(void **state)
{
    on_every_method(*state, ordinary, check_the_seed);
}

static void one_coordinate_is_enough(void **state)
{
    on_every_method(*state, one_coordinate, check_that_the_error_falls);
}

static void a_zero_column_does_no_harm(void **state)
{
    on_every_method(*state, with_a_zero_column, check_that_the_error_falls);
}

static void an_optimal_start_is_kept(void **state)
{
    on_every_method(*state, solved_at_the_start, check_that_it_stays);
}

static void every_kind_has_an_objective_here(void **state)
{
    for (size_t k = 0; problem_kind_at(k); k++) {
        bool listed = false;
        for (size_t i = 0; statement_at(*state, i).kind; i++)
            listed |= strcmp(statement_at(*state, i).kind, problem_kind_at(k)->name) == 0;
        assert_true(listed);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {TEST(the_error_falls),
                                       TEST(the_measures_are_those_of_the_point),
                                       TEST(storages_agree),
                                       TEST(measuring_changes_nothing),
                                       TEST(the_seed_decides_random_methods_and_no_others),
                                       TEST(one_coordinate_is_enough),
                                       TEST(a_zero_column_does_no_harm),
                                       TEST(an_optimal_start_is_kept),
                                       TEST(every_kind_has_an_objective_here)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
