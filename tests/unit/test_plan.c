/* From specs to plans, queues and the store. JSON is written here with single quotes. */
#include "support/fixtures.h"

#include "base/files.h"
#include "plan/planner.h"
#include "run/queue.h"
#include "spec/sweep.h"
#include "store/store.h"

#include <string.h>

static const char *const base =
    "{'problem': {'kind': 'elastic-net', 'data': 'rows', 'ridge': 0.5},"
    " 'methods': ['cbcgd', 'pbcgd'], 'repeats': 3, 'stop': {'max_passes': 9},"
    " 'profiles': {'smoke': {'stop': {'below': 0.1}, 'methods.1.block': 2}}}";

static const char *quoted(cdlab_pool *pool, const char *text)
{
    char *copy = pool_format(pool, "%s", text);
    for (char *c = copy; (c = strchr(c, '\''));)
        *c = '"';
    return copy;
}

/* The base spec under changes that are separated by " & ". */
static json_t *try_plan(cdlab_pool *pool, const char *profile, const char *changes,
                        cdlab_error *error)
{
    const char *data = scratch_file(pool, "rows", "1 1:1 2:2 3:1\n-1 1:2 3:1\n1 2:1\n");
    const spec_request request = {pool_format(pool, "%s/s.json", path_folder(pool, data)), profile,
                                  pool_list(pool)};
    for (const char *rest = quoted(pool, changes); *rest;) {
        const char *end = strstr(rest, " & ");
        const size_t length = end ? (size_t)(end - rest) : strlen(rest);
        json_array_append_new((json_t *)request.changes, json_stringn(rest, length));
        rest += length + (end ? 3 : 0);
    }
    const planner how = {NULL, pool_object(pool)};
    return plan_document(pool, &how, pool_json(pool, json_loads(quoted(pool, base), 0, NULL)),
                         &request, error);
}

static json_t *planned(cdlab_pool *pool, const char *profile, const char *changes)
{
    cdlab_error error;
    json_t *plan = try_plan(pool, profile, changes, &error);
    assert_ok(plan, &error);
    return plan;
}

static const json_t *case_at(const json_t *plan, size_t c)
{
    return json_array_get(json_object_get(plan, "cases"), c);
}

static const json_t *method_at(const json_t *plan, size_t c, size_t m)
{
    return json_array_get(json_object_get(case_at(plan, c), "methods"), m);
}

static void mistakes_are_named_by_key_and_cause(void **state)
{
    static const char *const mistakes[][2] = {
        {"repaets=2", "s.json: unknown key 'repaets'; did you mean 'repeats'?"},
        {"problem.Ridge=1", "problem: unknown key 'Ridge'; did you mean 'ridge'?"},
        {"problem.ridge=-1", "problem.ridge: must be a number from 0 to 1e+100, not -1"},
        {"problem.ridge=big", "problem.ridge: must be a number from 0 to 1e+100, not 'big'"},
        {"problem.kind=logistik", "problem.kind: unknown kind 'logistik'; did you mean"},
        {"problem.data=null", "problem.data: missing"},
        {"problem.data=absent", "problem.data: cannot find 'absent'"},
        {"problem.data.featurs=9", "problem.data: unknown key 'featurs'"},
        {"problem.data={'generator': 'hubbard'}", "problem.data.generator: unknown data generator"},
        {"problem.analyses=['x']", "problem.analyses[0]: unknown analysis"},
        {"problem.ridge={'each': []}", "problem.ridge.each: must be a list that is not empty"},
        {"methods.0=cbgcd", "methods[0]: unknown method 'cbgcd'; did you mean 'cbcgd'?"},
        {"methods.0=pm", "pm is not defined for elastic-net problems, only for: eigen"},
        {"methods.0=agcd & problem.lasso=1", "methods[0]: agcd cannot run on rows"},
        {"methods.0=7", "methods[0]: must be a method"},
        {"methods.1.block=1.5", "methods[1].block: must be a whole number"},
        {"methods.1.stop.belw=1", "methods[1].stop: unknown key 'belw'"},
        {"methods.1.cases=['one']", "methods[1].cases: unknown case 'one'"},
        {"methods.1={'each': [{'name': 'gd', 'cases': ['one']}]}", "cases: unknown case 'one'"},
        {"problem.ide=one & methods.1.cases=['one']", "problem: unknown key 'ide'"},
        {"methods.2.block=1", "is no item of a list of 2"},
        {"stop.max_steps=0", "stop.max_steps: must be a whole number of at least 1"},
        {"record.spacing=geometrik", "record.spacing: unknown value 'geometrik'; did you mean"},
        {"repeats={'each': [0]}", "repeats: must be a whole number"},
        {"seed={'each': [1.5]}", "seed: must be a whole number"},
        {"format=2", "format: 2 is newer than this cdlab"},
        {"repeats", "--set repeats: write it as key=value"}};
    for (size_t k = 0; k < LENGTH(mistakes); k++) {
        cdlab_error error;
        assert_refused(try_plan(*state, "standard", mistakes[k][0], &error), &error,
                       quoted(*state, mistakes[k][1]));
        assert_int_equal(error.fault, CDLAB_BAD_INPUT);
    }
}

static void sweeps_multiply_in_the_order_written(void **state)
{
    const json_t *plan =
        planned(*state, "standard",
                "problem.ridge={'each': [1, 2]} & problem.lasso={'each': [3, 4, 5]}"
                " & methods.1.block={'each': [1, 2]}");
    assert_int_equal(cdlab_get_length(plan, "cases"), 6);
    assert_string_equal(cdlab_get_text(case_at(plan, 4), "label"), "rows, ridge = 2, lasso = 4");
    assert_int_equal(cdlab_get_length(case_at(plan, 4), "methods"), 3);
    assert_string_equal(cdlab_get_text(method_at(plan, 4, 2), "label"), "PBCGD, block = 2");
    assert_int_equal(cdlab_get_count(method_at(plan, 4, 0), "repeats"), 1);
    assert_int_equal(cdlab_get_count(method_at(plan, 4, 1), "repeats"), 3);
}

static void nested_settings_are_axes_by_their_flat_names(void **state)
{
    static const char *const sweeps[][2] = {
        {"{'loss': {'name': {'each': ['a', 'b']}}, 'penalty': {'name': {'each': ['c']}}}",
         "{'loss':'b','penalty':'c'}"},
        {"{'loss': {'each': ['a', {'name': 'b', 'delta': 2}]}}", "{'loss':'b','delta':2}"},
        {"{'penalty': {'name': 'c', 'lasso': {'each': [1, 2]}}}", "{'lasso':2}"},
        {"{'penalty': {'lasso': {'each': [1, {'of_max': 0.5}]}}}", "{'of_max':0.5}"},
        {"{'data': {'each': ['a', {'file': 'b', 'features': 3}]}}", "{}"}};
    for (size_t k = 0; k < LENGTH(sweeps); k++) {
        const json_t *sweep = pool_json(*state, json_loads(quoted(*state, sweeps[k][0]), 0, NULL));
        const json_t *second = json_array_get(sweep_expand(*state, sweep), 1);
        assert_string_equal(value_show(*state, json_object_get(second, "axes")),
                            quoted(*state, sweeps[k][1]));
    }
}

static void later_layers_win_key_by_key(void **state)
{
    const json_t *plan =
        planned(*state, "smoke", "problem.stop.max_steps=5 & methods.1.stop.below=0.25");
    const json_t *stop = json_object_get(method_at(plan, 0, 1), "stop");
    assert_string_equal(value_show(*state, stop),
                        quoted(*state, "{'below':0.25,'max_steps':5,'max_passes':9}"));
    assert_int_equal(cdlab_get_count(json_object_get(method_at(plan, 0, 1), "settings"), "block"),
                     2);
    assert_near(cdlab_get_number(json_object_get(method_at(plan, 0, 0), "stop"), "below"), 0.1, 0);
}

static void all_and_optional_leave_out_what_cannot_run(void **state)
{
    const json_t *plan = planned(*state, "standard",
                                 "problem.lasso={'each': [0, 1]} & methods=['all',"
                                 " {'name': 'pm', 'optional': true}]");
    assert_in_range(cdlab_get_length(case_at(plan, 1), "methods"), 7,
                    cdlab_get_length(case_at(plan, 0), "methods") - 1);
}

static void a_key_follows_what_decides_the_result(void **state)
{
    static const struct {
        const char *change;
        bool instance, key, stream; /* whether each stays */
    } edits[] = {{"title=New & methods.1.label=x & repeats=9", true, true, true},
                 {"methods.1.block=1.0 & problem.lasso=0", true, true, true},
                 {"stop.max_passes=10", true, false, true},
                 {"record.points=10", true, false, true},
                 {"methods.1.block=2", true, false, false},
                 {"problem.ridge=0.25", false, false, false}};
    const json_t *before = planned(*state, "standard", "");
    for (size_t k = 0; k < LENGTH(edits); k++) {
        const json_t *after = planned(*state, "standard", edits[k].change);
        const json_t *a = method_at(before, 0, 1), *b = method_at(after, 0, 1);
        assert_int_equal(cdlab_text_is(case_at(after, 0), "instance",
                                       cdlab_get_text(case_at(before, 0), "instance")),
                         edits[k].instance);
        assert_int_equal(cdlab_text_is(a, "key", cdlab_get_text(b, "key")), edits[k].key);
        assert_int_equal(cdlab_text_is(a, "stream", cdlab_get_text(b, "stream")), edits[k].stream);
    }
}

static spec_plan *as_structs(cdlab_pool *pool, const json_t *document)
{
    cdlab_error error;
    spec_plan *plan = plan_read(pool, (json_t *)document, &error);
    assert_ok(plan, &error);
    return plan;
}

static void shards_partition_the_runs_evenly(void **state)
{
    cdlab_error error;
    const spec_plan *plans =
        as_structs(*state, planned(*state, "standard",
                                   "problem.ridge={'each': [1, 2, 3, 4, 5]} & repeats=40"));
    for (size_t count = 1; count <= 9; count++) {
        json_t *paths = pool_object(*state);
        workload total = {0};
        for (size_t index = 0; index < count; index++) {
            work_queue *work = queue_create(*state, plans, &error);
            queue_keep_shard(work, index, count);
            const workload share = queue_workload(work);
            assert_near((double)share.runs, 205.0 / (double)count, 3);
            total.runs += share.runs;
            total.instances += share.instances;
            for (const instance_work *a = work->instances; a < work->instances + work->count; a++)
                for (const batch *b = a->batches; b < a->batches + a->batch_count; b++)
                    for (size_t r = 0; r < b->count; r++)
                        cdlab_set_flag(paths, batch_path(b, "", b->repeats[r]).text, true);
        }
        assert_int_equal(total.runs, 205);
        assert_int_equal(json_object_size(paths), 205 + 5);
        assert_in_range(total.instances, 5, 5 + count - 1);
    }
}

static size_t queued_runs(cdlab_pool *pool, const json_t *first, const json_t *second)
{
    cdlab_error error;
    spec_plan *plans = as_structs(pool, first);
    plans->next = second ? as_structs(pool, second) : NULL;
    return queue_workload(queue_create(pool, plans, &error)).runs;
}

static void runs_are_spread_over_the_draws(void **state)
{
#define RANDOM "problem.data={'generator': 'correlated', 'rows': 9, 'columns': 4}"
    const json_t *one = planned(*state, "standard", RANDOM);
    const json_t *two = planned(*state, "standard", RANDOM " & problem.instances=2");
    const json_t *five = planned(*state, "standard", RANDOM " & problem.instances=5");
    assert_int_equal(queued_runs(*state, two, NULL), 2 + 3);
    assert_int_equal(queued_runs(*state, five, NULL), 5 + 5);
    /* They share runs 0 and 1 of both methods; run 2 is on draw 0 of one and draw 2 of the other.
     */
    assert_int_equal(queued_runs(*state, two, five), 5 + 6);
    assert_int_equal(queued_runs(*state, one, five), 5 + 7);

    json_t *keys = pool_object(*state);
    for (size_t d = 0; d < 5; d++)
        cdlab_set_flag(keys, as_structs(*state, five)->cases->draws[d].key, true);
    assert_int_equal(json_object_size(keys), 5);
    assert_true(cdlab_get_flag(keys, cdlab_get_text(case_at(one, 0), "instance")));
}

static void a_new_seed_changes_every_key_and_no_pin(void **state)
{
    static const char *const specs[] = {RANDOM, RANDOM " & problem.data.seed=7",
                                        RANDOM " & seed={'each': [1, 2]}",
                                        RANDOM " & problem.data.seed={'each': [1, 2]}"};
    for (size_t k = 0; k < LENGTH(specs); k++) {
        cdlab_error error;
        const json_t *before = planned(*state, "standard", specs[k]);
        const spec_request request = {"s.json", "standard", NULL,
                                      pool_json(*state, json_integer(9))};
        const json_t *after = plan_document(*state, &(planner){NULL, pool_object(*state)},
                                            json_object_get(before, "spec"), &request, &error);
        assert_ok(after, &error);
        assert_int_equal(queued_runs(*state, before, after),
                         2 * 4 * cdlab_get_length(before, "cases"));
        assert_string_equal(pins_of_plans(*state, &after, 1), pins_of_plans(*state, &before, 1));
        assert_false(cdlab_text_is(method_at(after, 0, 1), "stream",
                                   cdlab_get_text(method_at(before, 0, 1), "stream")));
    }
}

static void only_results_that_no_plan_names_are_unnamed(void **state)
{
    cdlab_error error;
    const char *out = path_folder(*state, scratch_file(*state, "rows", ""));
    const json_t *old = planned(*state, "standard", RANDOM " & problem.instances=3");
    const json_t *now = planned(*state, "standard", RANDOM " & problem.instances=2");
    const work_queue *work = queue_create(*state, as_structs(*state, old), &error);
    for (const instance_work *a = work->instances; a < work->instances + work->count; a++) {
        for (const batch *b = a->batches; b < a->batches + a->batch_count; b++) {
            const char *path = pool_format(*state, "%s", batch_path(b, out, b->repeats[0]).text);
            assert_ok(file_write(path, "", 0, &error), &error);
            path = path_folder(*state, path);
            assert_ok(file_write(path_join(*state, path, "solution.bin"), "", 0, &error), &error);
            assert_ok(file_write(path_join(*state, path, "mine.json"), "", 0, &error), &error);
        }
    }
    const json_t *unnamed = store_unnamed(*state, out, as_structs(*state, now), &error);
    assert_int_equal(json_array_size(unnamed), 4); /* draw 2: its facts, two runs and a vector */
    for (size_t k = 0; k < json_array_size(unnamed); k++)
        assert_non_null(strstr(json_string_value(json_array_get(unnamed, k)),
                               as_structs(*state, old)->cases->draws[2].key));
}

static void no_damage_to_a_stored_file_goes_unseen(void **state)
{
    cdlab_error error;
    const char *path = scratch_file(*state, "run.json", "");
    json_t *content = pool_json(*state, json_pack("{s[ff]}", "error", 0.1, 1e-300)), *read = NULL;
    assert_ok(store_write(path, content, &error), &error);
    assert_int_equal(store_read(path, &read, &error), STORE_WHOLE);
    assert_true(json_equal(pool_json(*state, read), content));

    size_t size;
    char *bytes = file_read(*state, path, &size, &error);
    for (size_t k = 0; k < size; k++) {
        assert_int_equal(store_decode(bytes, k, NULL, &error), STORE_DAMAGED);
        bytes[k] ^= 1;
        assert_int_equal(store_decode(bytes, size, NULL, &error), STORE_DAMAGED);
        bytes[k] ^= 1;
    }
    *strchr(bytes, '1') = '3';
    assert_int_equal(store_decode(bytes, size, NULL, &error), STORE_DAMAGED);
    *strstr(bytes, "0.1") = '2';
    assert_int_equal(store_decode(bytes, size, NULL, &error), STORE_FAILED);
}

int main(void)
{
    const struct CMUnitTest tests[] = {TEST(mistakes_are_named_by_key_and_cause),
                                       TEST(sweeps_multiply_in_the_order_written),
                                       TEST(nested_settings_are_axes_by_their_flat_names),
                                       TEST(later_layers_win_key_by_key),
                                       TEST(all_and_optional_leave_out_what_cannot_run),
                                       TEST(a_key_follows_what_decides_the_result),
                                       TEST(shards_partition_the_runs_evenly),
                                       TEST(runs_are_spread_over_the_draws),
                                       TEST(a_new_seed_changes_every_key_and_no_pin),
                                       TEST(only_results_that_no_plan_names_are_unnamed),
                                       TEST(no_damage_to_a_stored_file_goes_unseen)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
