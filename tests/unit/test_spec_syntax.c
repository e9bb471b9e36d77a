/* A slip in a spec gets a message that says what to type. */
#include "support/fixtures.h"

#include "base/files.h"
#include "spec/spec.h"

#include <string.h>

static const json_t *parsed(cdlab_pool *pool, const char *bytes, size_t size, cdlab_error *error)
{
    const char *path = path_join(pool, scratch_folder(pool), "spec.json");
    assert_ok(file_write(path, bytes, size, error), error);
    return spec_parse_file(pool, path, error);
}

static void each_usual_slip_has_its_advice(void **state)
{
    static const char *const slips[][2] = {
        {"{\"a\": 0,5}", "with a decimal point"},
        {"{\"a\": 10,000, \"b\": 1}", "with a decimal point and no comma"},
        {"{\"a\": [0,05]}", "with a decimal point"},
        {"{\"a\": .5}", "as in 0.5"},
        {"{\"a\": -.5}", "a digit on each side"},
        {"{\"a\": 5.}", "a digit on each side"},
        {"{\"a\": +5}", "a plain number"},
        {"{\"a\": 10^-6}", "a plain number"},
        {"{\"a\": 1_000}", "a plain number"},
        {"{\"a\": 1/3}", "a plain number"},
        {"{\"a\": 1e\u22126}", "plain hyphen"},
        {"{\"a\": True}", "type true or false"},
        {"{\"a\": FALSE}", "type true or false"},
        {"{\"a\": None}", "null in small letters"},
        {"{\"a\": -Inf}", "a finite number"},
        {"{\u201ca\u201d: 1}", "straight double quotes"},
        {"{\"a\": \"gd\u201d,\n\"b\": 1}", "straight double quotes"},
        {"{\"a\": \"gd\u201d, \"b\": 1}", "straight double quotes"},
        {"{'a': 1}", "straight double quotes"},
        {"{a: 1}", "straight double quotes"},
        {"{\"a\": 1, /* b */ }", "no comma after the last item"},
        {"{\"a\": [1,]}", "no comma after the last item"},
        {"{\"a\": 1\n \"b\": 2}", ":2:4: not valid JSON"},
        {"{\"a\": 1\n \"b\": 2}", "a comma or a colon is missing"},
        {"{\"a\" = 1}", "a colon after a key"},
        {"{\"a\":\u00a01}", "no-break space"},
        {"{\"a\": \"C:\\data\"}", "a backslash twice"},
        {"{\"a\": \"caf\xe9\"}", "save the file as UTF-8"},
        {"{\"a\": \"b\n}", "end a text"},
        {"{\"a\": 1 # b\n}", "a comment follows //"},
        {"{\"a\": 1, \"a\": 2}", "each key once"},
        {"{\"a\": [1]\n", "a closing } or ]"}};
    for (size_t k = 0; k < LENGTH(slips); k++) {
        cdlab_error error;
        assert_refused(parsed(*state, slips[k][0], strlen(slips[k][0]), &error), &error,
                       slips[k][1]);
    }
}

static void a_spec_may_have_a_mark_and_be_utf16(void **state)
{
    static const char utf8[] = "\ufeff[7]\r\n", utf16[] = "\xff\xfe[\0\x37\0]\0";
    cdlab_error error;
    const json_t *specs[] = {parsed(*state, utf8, sizeof utf8 - 1, &error),
                             parsed(*state, utf16, sizeof utf16 - 1, &error)};
    for (size_t k = 0; k < LENGTH(specs); k++)
        assert_int_equal(json_integer_value(json_array_get(specs[k], 0)), 7);
}

int main(void)
{
    const struct CMUnitTest tests[] = {TEST(each_usual_slip_has_its_advice),
                                       TEST(a_spec_may_have_a_mark_and_be_utf16)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
