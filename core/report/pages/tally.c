#include "report/pages/tally.h"
#include "report/claims/claims.h"
#include "report/typeset/wording.h"

#include <string.h>

const term outcome_terms[OUTCOMES] = {
    {"reproduced", "it passes a check that the spec states and justifies"},
    {"inferred", "reproduced, but with settings that were fitted to the published result"},
    {"differs", "we get something else, say why, and check our own value instead"},
    {"not run", "out of reach of this profile, of missing data or of an edited spec"},
    {"failed", "anything else"},
};

const term evidence_terms[EVIDENCE_KINDS] = {
    {"number", "a number that the paper prints"},
    {"curve", "a curve of one of its plots, judged along its length"},
    {"ordering", "which method is ahead"},
    {"theorem", "a proved statement, tested on runs"},
    {"formula", "a formula evaluated; no method ran"},
    {"ours", "a check of our own, which the paper does not state and no total includes"},
};

outcome outcome_of(const json_t *claim)
{
    if (cdlab_text_is(claim, "verdict", verdict_names[REPRODUCED]))
        return cdlab_get_flag(claim, "inferred") ? OUTCOME_INFERRED : OUTCOME_REPRODUCED;
    if (cdlab_text_is(claim, "verdict", verdict_names[DIFFERS]))
        return OUTCOME_DIFFERS;
    return cdlab_text_is(claim, "verdict", verdict_names[NOT_RUN]) ? OUTCOME_NOT_RUN
                                                                   : OUTCOME_FAILED;
}

static void count(counts *into, const json_t *claim)
{
    into->of[outcome_of(claim)]++;
    into->all++;
}

tally tally_of(const json_t *claims)
{
    tally counted = {0};
    for (size_t c = 0; c < json_array_size(claims); c++) {
        const json_t *claim = json_array_get(claims, c);
        size_t kind = PAPERS_KINDS;
        while (kind > 0 && !cdlab_text_is(claim, "evidence", evidence_terms[kind].name))
            kind--;
        count(&counted.by_evidence[kind], claim);
        if (kind < PAPERS_KINDS)
            count(&counted.papers, claim);
    }
    return counted;
}

const char *tally_headline(cdlab_pool *pool, const tally *counted)
{
    static const char *const words[OUTCOMES] = {"reproduced", "more with inferred settings",
                                                "differing", "not run", "failed"};
    const counts *papers = &counted->papers;
    const char *text = pool_format(pool, "%zu published claim%s: %zu %s", papers->all,
                                   papers->all == 1 ? "" : "s", papers->of[0], words[0]);
    for (size_t o = 1; text && o < OUTCOMES; o++)
        if (papers->of[o])
            text = pool_format(pool, "%s, %zu %s", text, papers->of[o], words[o]);
    return text ? text : "";
}

/* A published number keeps the digits that it was printed with. */
const char *claim_field(cdlab_pool *pool, const json_t *claim, const char *key)
{
    enum { MEASURED_DIGITS = 6, SPREAD_DIGITS = 3 };
    const json_t *value = json_object_get(claim, key);
    if (!json_is_number(value))
        return json_is_string(value) ? json_string_value(value) : "–";
    const int digits = digits_to_keep(json_number_value(value));
    const int most = strcmp(key, "published") == 0  ? digits
                     : strcmp(key, "measured") == 0 ? MEASURED_DIGITS
                                                    : SPREAD_DIGITS;
    return number_show(pool, json_number_value(value), digits < most ? digits : most);
}

const char *claim_spread(cdlab_pool *pool, const json_t *claim)
{
    if (json_is_number(json_object_get(claim, "low")))
        return pool_format(pool, "%s to %s", claim_field(pool, claim, "low"),
                           claim_field(pool, claim, "high"));
    return json_is_number(json_object_get(claim, "slack"))
               ? pool_format(pool, "slack %s", claim_field(pool, claim, "slack"))
               : NULL;
}

const char *claim_subject(cdlab_pool *pool, const json_t *claim)
{
    const char *labels = cdlab_get_text(claim, "for");
    if (!json_is_number(json_object_get(claim, "at")))
        return labels;
    return pool_format(pool, "%s, at %s", labels ? labels : claim_field(pool, claim, "curve"),
                       claim_field(pool, claim, "at"));
}
