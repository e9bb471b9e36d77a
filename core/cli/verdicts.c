/* The claims, on the terminal. */
#include "cli/run.h"
#include "report/pages/tally.h"
#include "report/typeset/markup.h"

static const char *group_of(const json_t *claim)
{
    const char *experiment = cdlab_get_text(claim, "experiment");
    return experiment && *experiment ? experiment : cdlab_get_text(claim, "spec");
}

static void print_claim(cdlab_pool *pool, const char *heading, const json_t *claim,
                        const char *reason)
{
    const char *where = markup_plain(pool, cdlab_get_text(claim, "where"));
    say("%s %s%s%s: %s\n       %s\n", heading, group_of(claim), *where ? " " : "", where,
        markup_plain(pool, cdlab_get_text(claim, "says")), markup_plain(pool, reason));
}

static void print_counts(const char *name, counts counted)
{
    const size_t *of = counted.of;
    if (counted.all)
        say("%-24s %11zu %11zu %11zu %11zu %11zu\n", name, of[OUTCOME_REPRODUCED],
            of[OUTCOME_DIFFERS], of[OUTCOME_NOT_RUN], of[OUTCOME_FAILED], of[OUTCOME_INFERRED]);
}

/* As on the pages, matches on inferred settings and checks that no paper states are kept apart. */
void verdicts_print(invocation *call, const json_t *claims)
{
    cdlab_pool *pool = call->pool;
    json_t *groups = pool_object(pool);
    for (member claim = {claims}; member_next(&claim);) {
        list_add(groups, group_of(claim.value), claim.value);
        if (cdlab_text_is(claim.value, "verdict", "failed")) {
            print_claim(pool, "FAILED", claim.value, cdlab_get_text(claim.value, "reason"));
            worsen(call, EXIT_FAILED);
        } else if (cdlab_get_flag(claim.value, "now_agrees")) {
            print_claim(pool, "warning:", claim.value,
                        "It is marked as differing, but now agrees with the paper.");
        }
    }
    if (json_array_size(claims))
        printf("\n%-24s %11s %11s %11s %11s %11s\n", "Claims", "reproduced", "differs", "not run",
               "failed", "inferred");
    for (member group = {groups}; member_next(&group);)
        print_counts(group.key, tally_of(group.value).papers);
    const tally counted = tally_of(claims);
    print_counts("(slack theorems)", counted.slack);
    print_counts("(our own checks)", counted.by_evidence[PAPERS_KINDS]);
}
