/* What the headline counts, and when a finding is shown. */
#include "support/summaries.h"

#include "report/pages/tally.h"

#include <string.h>

static const json_t *claims_of(cdlab_pool *pool, const char *const *keys, size_t count)
{
    json_t *claims = pool_list(pool);
    for (size_t k = 0; k < count; k++) {
        json_t *claim = json_written(
            pool, "{'experiment': null, 'spec': 's', 'where': 'Table 1', 'evidence': 'number', "
                  "'verdict': 'reproduced'}");
        json_object_update(claim, json_written(pool, pool_format(pool, "{%s}", keys[k])));
        json_array_append(claims, claim);
    }
    return claims;
}

static void a_printed_row_counts_once_and_slack_theorems_apart(void **state)
{
    static const char *const keys[] = {
        "'selector': 'a', 'resolution': 1.05",
        "'selector': 'b', 'resolution': 1.05",
        "'selector': 'a', 'resolution': 3",
        "'selector': 'a', 'verdict': 'not run'",
        "'selector': 'b', 'verdict': 'differs'",
        "'selector': 'a', 'where': 'Table 2', 'resolution': 1.3",
        "'selector': 'a', 'evidence': 'curve', 'inferred': true, 'resolution': 1.31",
        "'evidence': 'theorem', 'slack': 100",
        "'evidence': 'theorem', 'slack': 101"};
    const tally counted = tally_of(claims_of(*state, keys, LENGTH(keys)));
    assert_string_equal(
        tally_headline(*state, &counted),
        "5 published claims: 3 reproduced, 1 more with inferred settings, 1 differing. Of the "
        "numbers and curves that match, the check is good to 10% for 1, to 30% for 1, and looser "
        "for 1. Theorems that hold but are over 100 times slack are counted apart: 1");
}

static void a_finding_is_shown_only_if_its_claims_were_run(void **state)
{
    static const char *const keys[] = {"'id': 'b', 'verdict': 'not run'", "'id': 'a'", "'id': 'b'",
                                       "'verdict': 'failed'"};
    static const struct {
        const char *rests_on;
        size_t claims;
        bool stands;
    } examples[] = {{"", 1, false},    {"", 2, true},     {"'a'", 3, true},
                    {"'b'", 3, false}, {"'c'", 3, false}, {"'a'", 4, false}};
    for (size_t k = 0; k < LENGTH(examples); k++) {
        json_t *chapter =
            json_written(*state, pool_format(*state, "{'finding': 'So.', 'rests_on': [%s]}",
                                             examples[k].rests_on));
        json_object_set(chapter, "claims", (json_t *)claims_of(*state, keys, examples[k].claims));
        assert_int_equal(finding_that_stands(chapter) != NULL, examples[k].stands);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(a_printed_row_counts_once_and_slack_theorems_apart),
        TEST(a_finding_is_shown_only_if_its_claims_were_run),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
