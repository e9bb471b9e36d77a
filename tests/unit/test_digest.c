/* Keys, pins and random streams rest on these digests, which are those of release 1.0.0. */
#include "support/check.h"

#include "base/digest.h"
#include "base/values.h"
#include "plan/plan.h"

static const json_t *parsed(cdlab_pool *pool, const char *text)
{
    const json_t *value = pool_json(pool, json_loads(text, JSON_DECODE_ANY, NULL));
    assert_non_null(value);
    return value;
}

static void digests_are_fixed(void **state)
{
    static const char *const known[][2] = {
        {"[0.1, 1e-6, 1e-9, 0.5, 1e20, 1e300, 5e-324, 2.0, -0.0, 123456789012345678]",
         "249abb2edf7d8d11dfe4e4ccc5ba2eec"},
        {"{\"b\": [true, false, null], \"a\": {}, \"B\": [], \"ab\": -3}",
         "5c05064fe801f9d4044ac14a45582352"},
        {"\"\\u00e9 \\\"q\\\" \\\\ / \\n\\t\\u0001\\u001f\\u007f\"",
         "0311cf2977db82a476771869ed15f116"}};
    for (size_t k = 0; k < LENGTH(known); k++)
        assert_string_equal(digest_json(parsed(*state, known[k][0])).text, known[k][1]);
}

static void values_are_shown_in_ten_digits(void **state)
{
    assert_string_equal(
        value_show(*state, parsed(*state, "{\"z\": [0.1, 1e-5, 1.5e21, 0.33333333333], \"a\": 2}")),
        "{\"z\":[0.1,1e-5,1.5e21,0.3333333333],\"a\":2}");
}

/* It also fails if a new parameter of this kind, generator or method counts when it is left out. */
static void pins_and_streams_are_fixed(void **state)
{
    static const char spec[] =
        "{\"problem\": {\"kind\": \"elastic-net\", \"ridge\": 0.1, \"data\":"
        "     {\"generator\": \"correlated\", \"rows\": 9, \"columns\": 4, \"rho\": 0.3}},"
        " \"methods\": [{\"name\": \"pbcgd\", \"block\": 2}],"
        " \"repeats\": 3, \"stop\": {\"max_passes\": 9}}";
    cdlab_error error;
    const json_t *plan = plan_document(*state, &(planner){0}, parsed(*state, spec),
                                       &(spec_request){"s.json", "standard"}, &error);
    assert_ok(plan, &error);
    const json_t *planned = json_array_get(json_object_get(plan, "cases"), 0);
    const json_t *method = json_array_get(json_object_get(planned, "methods"), 0);
    assert_string_equal(cdlab_get_text(planned, "pin"), "dd3708");
    assert_string_equal(cdlab_get_text(method, "pin"), "4f3ce4");
    assert_string_equal(cdlab_get_text(method, "stream"), "e70a327cd5b4f43acf71b83e23cb484e");
}

int main(void)
{
    const struct CMUnitTest tests[] = {TEST(digests_are_fixed),
                                       TEST(values_are_shown_in_ten_digits),
                                       TEST(pins_and_streams_are_fixed)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
