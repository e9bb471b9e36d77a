/* The JSON that cdlab writes, which must not depend on the release of Jansson or on threads. */
#include "support/check.h"
#include "support/fixtures.h"

#include "base/canonical_json.h"
#include "base/files.h"
#include "base/values.h"
#include "store/store.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>

static const json_t *parsed(cdlab_pool *pool, const char *text)
{
    return pool_json(pool, json_loads(text, JSON_DECODE_ANY, NULL));
}

static void each_form_is_fixed(void **state)
{
    const json_t *value = parsed(*state, "{\"z\": [0.9, 2.0, 1e-6, []], \"a\": {}}");
    assert_string_equal(value_compact(*state, value),
                        "{\"z\":[0.90000000000000002,2.0,9.9999999999999995e-7,[]],\"a\":{}}");
    assert_string_equal(value_text(*state, (value_writer){.indented = true}, value),
                        "{\n \"z\": [\n  0.9,\n  2.0,\n  1e-6,\n  []\n ],\n \"a\": {}\n}");
    assert_string_equal(value_show(*state, value), "{\"z\":[0.9,2,1e-6,[]],\"a\":{}}");
}

static void every_real_reads_back_as_it_was(void **state)
{
    json_t *reals = pool_list(*state);
    for (int k = 0; k < 20000; k++)
        json_array_append_new(reals, json_real(ldexp(sin(k), k % 2098 - 1074)));
    assert_true(json_equal(reals, parsed(*state, value_compact(*state, reals))));
    const value_writer fewest = {.digits = FEWEST_EXACT_DIGITS};
    assert_true(json_equal(reals, parsed(*state, value_text(*state, fewest, reals))));
}

typedef struct {
    const char *path;
    json_t *content;
    pthread_t thread;
    bool kept;
} writer;

static void *store_and_read_back(void *argument)
{
    writer *w = argument;
    cdlab_error error;
    json_t *found = NULL;
    w->kept = store_write(w->path, w->content, &error) &&
              store_read(w->path, &found, &error) == STORE_WHOLE && json_equal(found, w->content);
    json_decref(found);
    return NULL;
}

/* Jansson 2.15 prints these through big integers that all threads share. */
static void threads_store_large_reals_unchanged(void **state)
{
    const double large[] = {584668821779372.75, 71362739591673136.0, 23864445613897632.0};
    const char *folder = scratch_folder(*state);
    writer writers[LENGTH(large)];
    for (size_t t = 0; t < LENGTH(large); t++) {
        json_t *curve = json_array();
        for (size_t k = 0; k < 50000; k++)
            json_array_append_new(curve, json_real(large[t]));
        writers[t] = (writer){pool_format(*state, "%s/%zu.json", folder, t),
                              pool_json(*state, json_pack("{so}", "curve", curve))};
    }
    for (writer *w = writers; w < writers + LENGTH(writers); w++)
        assert_int_equal(pthread_create(&w->thread, NULL, store_and_read_back, w), 0);
    for (size_t t = 0; t < LENGTH(writers); t++)
        pthread_join(writers[t].thread, NULL);
    for (size_t t = 0; t < LENGTH(writers); t++)
        assert_true(writers[t].kept);
}

int main(void)
{
    const struct CMUnitTest tests[] = {TEST(each_form_is_fixed),
                                       TEST(every_real_reads_back_as_it_was),
                                       TEST(threads_store_large_reals_unchanged)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
