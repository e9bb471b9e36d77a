/* People cite seeded numbers, so every method must keep the iterates that its release gave.
 *
 * A line of the file is [problem, method, settings, steps, and for each storage [columns read, a
 * projection of x, objective]]. To add lines, pipe their first four items through this program
 * with the argument "record".
 *
 * `working-set` and `newton-cg` have no lines: they promise their answer, and not their steps. */
#include "support/fixtures.h"

#include "linalg/matrix.h"

#include <stdio.h>
#include <string.h>

enum { ROWS = 45, COLUMNS = 19, SEED = 7, STORAGES = CDLAB_CALLBACK + 1 };

static const struct {
    const char *name, *kind, *settings;
} problems[] = {{"eigen", "eigen", NULL},
                {"quadratic", "quadratic", "{\"rhs\": \"normal\", \"seed\": 3}"},
                {"squares", "least-squares", "{\"start\": 1}"},
                {"ridge", "elastic-net", "{\"ridge\": 0.02}"},
                {"net", "elastic-net", "{\"ridge\": 0.02, \"lasso\": 0.05}"},
                {"lasso", "elastic-net", "{\"lasso\": 0.05, \"start\": -0.5}"},
                {"logistic", "logistic", "{\"start\": 0.3}"},
                {"logistic-ridge", "logistic", "{\"ridge\": 0.01}"},
                {"intercept", "composite",
                 "{\"loss\": \"squared\", \"intercept\": true,"
                 " \"penalty\": {\"name\": \"elastic-net\", \"ridge\": 0.02}}"},
                {"huber-net", "composite",
                 "{\"loss\": \"huber\", \"intercept\": true,"
                 " \"penalty\": {\"name\": \"elastic-net\", \"ridge\": 0.01, \"lasso\": 0.02}}"},
                {"hinge-box", "composite",
                 "{\"loss\": \"squared-hinge\","
                 " \"penalty\": {\"name\": \"box\", \"lower\": -0.2, \"upper\": 0.3}}"},
                {"logistic-groups", "composite",
                 "{\"loss\": \"logistic\","
                 " \"penalty\": {\"name\": \"group-lasso\", \"weight\": 0.02, \"size\": 3}}"}};

/* The data has an empty column. */
static cdlab_source source_for(cdlab_pool *pool, const char *kind, cdlab_storage storage)
{
    const bool square = strcmp(kind, "eigen") == 0 || strcmp(kind, "quadratic") == 0;
    cdlab_matrix dense = square ? random_definite(pool, COLUMNS, 0.3, 2)
                                : random_matrix(pool, ROWS, COLUMNS, 0.3, 2);
    double *entries = matrix_to_dense(pool, &dense), *labels = cdlab_vector(pool, ROWS);
    for (size_t i = 0; !square && i < ROWS; i++) {
        labels[i] = i % 3 ? 1 : -1;
        entries[i + (size_t)2 * ROWS] = 0;
    }
    dense.values = entries;
    return (cdlab_source){stored_as(pool, &dense, storage), square ? NULL : labels};
}

static const cdlab_problem *problem_named(cdlab_pool *pool, const char *name, cdlab_storage storage)
{
    size_t k = 0;
    while (k + 1 < LENGTH(problems) && strcmp(problems[k].name, name) != 0)
        k++;
    assert_string_equal(problems[k].name, name);
    return defined(pool, problems[k].kind, source_for(pool, problems[k].kind, storage),
                   problems[k].settings);
}

/* NULL if the method refuses. */
static json_t *run_line(cdlab_pool *pool, const json_t *line, cdlab_storage storage)
{
    cdlab_error error;
    const cdlab_stop stop = {.below = -1, .max_steps = json_number_value(json_array_get(line, 3))};
    const cdlab_result *result = cdlab_solve(
        pool, problem_named(pool, json_string_value(json_array_get(line, 0)), storage),
        json_string_value(json_array_get(line, 1)),
        cdlab_adopt(pool, json_dumps(json_array_get(line, 2), 0), free), &stop, SEED, &error);
    if (!result)
        return NULL;
    double projection = 0;
    for (size_t j = 0; j < COLUMNS; j++)
        projection += sin((double)j + 1) * result->x[j];
    return pool_json(
        pool, json_pack("[Iff]", (json_int_t)result->cost.columns, projection, result->objective));
}

static bool agree(const json_t *found, const json_t *recorded)
{
    bool same = found;
    for (size_t k = 0; same && k < json_array_size(recorded); k++) {
        const double expected = json_number_value(json_array_get(recorded, k));
        same = fabs(json_number_value(json_array_get(found, k)) - expected) <=
               1e-9 * (1 + fabs(expected));
    }
    return same;
}

static void every_method_gives_its_recorded_iterates(void **state)
{
    FILE *file = fopen("tests/releases/iterates.jsonl", "r");
    assert_non_null(file);
    size_t lines = 0, changed = 0;
    for (char text[1024]; fgets(text, sizeof text, file); lines++) {
        const json_t *line = pool_json(*state, json_loads(text, 0, NULL));
        assert_int_equal(json_array_size(line), 4 + STORAGES);
        cdlab_pool *pool = cdlab_pool_create();
        for (cdlab_storage storage = CDLAB_DENSE; storage <= CDLAB_CALLBACK; storage++) {
            const json_t *found = run_line(pool, line, storage);
            if (agree(found, json_array_get(line, 4 + storage)))
                continue;
            print_error("storage %d gives %s in %s", storage,
                        found ? (char *)cdlab_adopt(pool, json_dumps(found, 0), free) : "a refusal",
                        text);
            changed++;
        }
        cdlab_pool_destroy(pool);
    }
    fclose(file);
    assert_true(lines > 0);
    assert_int_equal(changed, 0);
}

static int record(void)
{
    for (char text[1024]; fgets(text, sizeof text, stdin);) {
        cdlab_pool *pool = cdlab_pool_create();
        json_t *line = pool_json(pool, json_loads(text, 0, NULL));
        for (cdlab_storage storage = CDLAB_DENSE; storage <= CDLAB_CALLBACK; storage++)
            json_array_append(line, run_line(pool, line, storage));
        if (json_array_size(line) == 4 + STORAGES)
            puts(cdlab_adopt(pool, json_dumps(line, JSON_COMPACT | JSON_REAL_PRECISION(12)), free));
        cdlab_pool_destroy(pool);
    }
    return 0;
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {TEST(every_method_gives_its_recorded_iterates)};
    return argc > 1 && strcmp(argv[1], "record") == 0 ? record()
                                                      : cmocka_run_group_tests(tests, NULL, NULL);
}
