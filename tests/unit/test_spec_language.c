/* Each short form of a spec against its long form. JSON is written here with single quotes. */
#include "support/fixtures.h"

#include "spec/spec.h"

#include <string.h>

static json_t *parsed(cdlab_pool *pool, const char *members)
{
    char *text = pool_format(pool, "{%s}", members);
    for (char *c = text; (c = strchr(c, '\''));)
        *c = '"';
    json_t *object = json_loads(text, 0, NULL);
    assert_non_null(object);
    return pool_json(pool, object);
}

/* With an empty problem and no methods, unless `members` has them. */
static json_t *resolved(cdlab_pool *pool, const char *members, const char *change,
                        cdlab_error *error)
{
    json_t *written = parsed(pool, members);
    json_object_update_missing(written, parsed(pool, "'problem': {}, 'methods': []"));
    const spec_request request = {"s.json", "smoke", pool_json(pool, json_pack("[s*]", change))};
    return spec_resolve(pool, written, &request, error);
}

static void check_same(cdlab_pool *pool, const char *brief, const char *change, const char *full)
{
    cdlab_error error;
    const json_t *got = resolved(pool, brief, change, &error);
    assert_ok(got, &error);
    const char *key;
    json_t *wanted = parsed(pool, full), *value;
    json_object_foreach (wanted, key, value)
        if (!json_equal(json_object_get(got, key), value))
            fail_msg("%s is %s", key, value_show(pool, json_object_get(got, key)));
}

static void keys_beside_each_are_shared(void **state)
{
    static const char *const pairs[][2] = {
        {"'problem': {'a': 1, 'data': {'n': 2, 'm': 3}, 'each': [{'data': {'n': 4}}, {'a': 5}]}",
         "'problem': {'each': [{'a': 1, 'data': {'n': 4, 'm': 3}},"
         " {'a': 5, 'data': {'n': 2, 'm': 3}}]}"},
        {"'problem': {'a': 1, 'each': [{'b': 2, 'each': [{'a': 3}, {}]}]}",
         "'problem': {'each': [{'each': [{'a': 3, 'b': 2}, {'a': 1, 'b': 2}]}]}"},
        {"'problem': {'data': {'standardize': true}, 'each': [{'data': 'a1a'}]}",
         "'problem': {'each': [{'data': {'file': 'a1a', 'standardize': true}}]}"},
        {"'problem': {'data': {'generator': 'g'}, 'each': [{'data': 'a1a'}]}",
         "'problem': {'each': [{'data': 'a1a'}]}"},
        {"'problem': {'a': {'each': [1, 2]}, 'each': [{'a': {'each': [3]}}, {}]}",
         "'problem': {'each': [{'a': {'each': [3]}}, {'a': {'each': [1, 2]}}]}"},
        {"'methods': [{'block': 2, 'each': ['cbcgd', 'pbcgd']}]",
         "'methods': [{'each': [{'name': 'cbcgd', 'block': 2}, {'name': 'pbcgd', 'block': 2}]}]"}};
    for (size_t k = 0; k < LENGTH(pairs); k++)
        check_same(*state, pairs[k][0], NULL, pairs[k][1]);
}

static const char *const named =
    "'problem': {'each': [{'id': 'lasso', 'lasso': {'of_max': 1}}, {'each': [{'id': 'II'}]}]},"
    " 'methods': ['gd', {'name': 'cd', 'id': 'v1.2'}, {'name': 'cd'}]";

static void a_path_may_name_its_item(void **state)
{
    static const char *const pairs[][2] = {
        {"methods.gd.a=1",
         "'methods': [{'name': 'gd', 'a': 1}, {'name': 'cd', 'id': 'v1.2'}, {'name': 'cd'}]"},
        {"methods.cd.name=x", "'methods': ['gd', {'name': 'x', 'id': 'v1.2'}, {'name': 'x'}]"},
        {"methods.v1.2=x", "'methods': ['gd', 'x', {'name': 'cd'}]"},
        {"methods.*.name=x",
         "'methods': [{'name': 'x'}, {'name': 'x', 'id': 'v1.2'}, {'name': 'x'}]"},
        {"problem.II.a=1", "'problem': {'each': [{'id': 'lasso', 'lasso': {'of_max': 1}},"
                           " {'each': [{'id': 'II', 'a': 1}]}]}"},
        {"problem.lasso.of_max=2", "'problem': {'each': [{'id': 'lasso', 'lasso': {'of_max': 2}},"
                                   " {'each': [{'id': 'II', 'lasso': {'of_max': 2}}]}]}"},
        {"problem.each.lasso.lasso=2",
         "'problem': {'each': [{'id': 'lasso', 'lasso': 2}, {'each': [{'id': 'II'}]}]}"}};
    for (size_t k = 0; k < LENGTH(pairs); k++)
        check_same(*state, named, pairs[k][0], pairs[k][1]);
    check_same(
        *state, "'methods': [{'name': {'each': ['pm', 'cpm']}}]", "methods.cpm.k=4",
        "'methods': [{'each': [{'name': {'each': ['pm']}}, {'name': {'each': ['cpm']}, 'k': 4}]}]");
}

static void a_change_finds_the_names_that_earlier_ones_gave(void **state)
{
    check_same(*state,
               "'methods': ['gd', {'name': 'cd', 'id': 'a'}], 'profiles': {'smoke': {"
               " 'methods.a.id': 'b', 'methods.b.k': 1, 'methods.0': 'cg', 'methods.cg.k': 2}}",
               NULL, "'methods': [{'name': 'cg', 'k': 2}, {'name': 'cd', 'id': 'b', 'k': 1}]");
    check_same(
        *state,
        "'methods': [{'k': 1, 'each': ['gd', 'cd']}], 'profiles': {'smoke': {"
        " 'methods.gd.id': 'a', 'methods.a.k': 2}}",
        NULL, "'methods': [{'each': [{'name': 'gd', 'id': 'a', 'k': 2}, {'name': 'cd', 'k': 1}]}]");
}

static void pieces_are_joined_where_only_text_can_stand(void **state)
{
    check_same(*state,
               "'title': ['a', 'b'], 'notes': ['c', ['d', 'e'], {'misprint': ['f', 'g']}],"
               " 'methods': [{'settings': {'label': ['h', 'i']}}], 'let': {'u': ['1 +', '2']},"
               " 'claims': [{'measure': ['u *', 'x'], 'profiles': ['smoke', 'paper']}],"
               " 'profiles': {'smoke': {'claims.*.why': ['j', 'k']}}",
               NULL,
               "'title': 'a b', 'notes': ['c', 'd e', {'misprint': 'f g'}],"
               " 'methods': [{'settings': {'label': ['h', 'i']}}], 'claims': [{'measure':"
               " '(1 + 2) * x', 'profiles': ['smoke', 'paper'], 'why': 'j k'}]");
}

static void a_name_stands_for_its_expression(void **state)
{
    check_same(*state,
               "'let': {'e': 'a - b', 'gd': 'log(e)', 'log': -1},"
               " 'figures': [{'title': 'e', 'x': 'e', 'y': 'log^2 * 1e-8 - e / gd[gd]'}],"
               " 'tables': [{'value': 'gd'}], 'claims': [{'whenever': 'e > 0'}]",
               NULL,
               "'figures': [{'title': 'e', 'x': 'a - b',"
               " 'y': '(-1)^2 * 1e-8 - (a - b) / log((a - b))[gd]'}],"
               " 'tables': [{'value': 'log((a - b))'}], 'claims': [{'whenever': '(a - b) > 0'}]");
}

static void a_row_gives_names_to_its_claim(void **state)
{
    check_same(*state,
               "'let': {'b': 1, 'share': 'error / b'}, 'claims': [{'measure': 'share', 'holds':"
               " 'measured < b', 'rows': [{}, {'let': {'b': 2}}, {'let': {'b': 3}, 'within': 1}]}]",
               "let.b=4",
               "'claims': [{'measure': 'error / 4', 'holds': 'measured < 4', 'rows': [{},"
               " {'measure': 'error / 2', 'holds': 'measured < 2'},"
               " {'measure': 'error / 3', 'within': 1}]}]");
}

static void slips_are_named(void **state)
{
    const char *const slips[][3] = {
        {"'let': {'a': 'b', 'b': 'a + 1'}, 'claims': [{'measure': 'a'}]", NULL,
         "claims[0].measure: \"a\" is defined by itself"},
        {"'let': {'a': '1 +'}", NULL, "let.a: character 4"},
        {"'let': {'a b': '1'}", NULL, "let: \"a b\" cannot be a name"},
        {"'let': 3", NULL, "let: must be an object"},
        {named, "methods.dg.a=1", "unknown item \"dg\""},
        {named, "problem.ridge=.5", "type problem.ridge=0.5"},
        {named, "profiles.smoke.repeats=5", "name the setting itself"}};
    for (size_t k = 0; k < LENGTH(slips); k++) {
        cdlab_error error;
        assert_null(resolved(*state, slips[k][0], slips[k][1], &error));
        if (!strstr(error.text, slips[k][2]))
            fail_msg("%s", error.text);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {TEST(keys_beside_each_are_shared),
                                       TEST(a_path_may_name_its_item),
                                       TEST(a_change_finds_the_names_that_earlier_ones_gave),
                                       TEST(pieces_are_joined_where_only_text_can_stand),
                                       TEST(a_name_stands_for_its_expression),
                                       TEST(a_row_gives_names_to_its_claim),
                                       TEST(slips_are_named)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
