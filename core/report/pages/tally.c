#include "report/pages/tally.h"
#include "report/claims/claims.h"

#include <string.h>

const term outcome_terms[OUTCOMES] = {
    {"reproduced", "it passes a check that the spec states and justifies"},
    {"inferred", "reproduced, but with a setting or a check chosen after seeing the result"},
    {"differs", "we get something else, and show why or say that we cannot"},
    {"not run",
     "out of reach of this profile, of missing data or of an edited spec; or too close to call"},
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

const char *const resolution_names[RESOLUTIONS] = {"within 10%", "within 30%", "looser"};
static const double most_slack = 100; /* beyond it, a run tests next to nothing of a theorem */

static void count(counts *into, outcome result)
{
    into->of[result]++;
    into->all++;
}

/* What tells the row of a printed table that the claim is in; NULL if it is in none. */
static const char *printed_row(cdlab_pool *pool, const json_t *claim)
{
    const char *where = cdlab_get_text(claim, "where"), *chosen = cdlab_get_text(claim, "selector");
    if (!chosen || !cdlab_text_is(claim, "evidence", "number") ||
        strncmp(where, "Table ", strlen("Table ")) != 0)
        return NULL;
    return pool_format(pool, "%s/%s/%s\n%s", or_empty(cdlab_get_text(claim, "experiment")),
                       cdlab_get_text(claim, "spec"), where, chosen);
}

/* The worst of those that were run. */
static outcome outcome_of_row(const json_t *claims)
{
    outcome worst = OUTCOME_NOT_RUN;
    for (size_t k = 0; k < json_array_size(claims); k++) {
        const outcome next = outcome_of(json_array_get(claims, k));
        if (next != OUTCOME_NOT_RUN && (worst == OUTCOME_NOT_RUN || next > worst))
            worst = next;
    }
    return worst;
}

static size_t resolution_of(const json_t *claim)
{
    const double resolution = cdlab_get_number(claim, "resolution");
    return resolution <= 1.1 ? WITHIN_10_PERCENT : resolution <= 1.3 ? WITHIN_30_PERCENT : LOOSER;
}

tally tally_of(const json_t *claims)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    json_t *rows = pool_object(pool);
    for (member claim = {claims}; member_next(&claim);) {
        const char *key = printed_row(pool, claim.value);
        list_add(rows, key ? key : phrase(pool, "%zu", claim.index), claim.value);
    }
    tally counted = {0};
    for (member row = {rows}; member_next(&row);) {
        const outcome result = outcome_of_row(row.value);
        const json_t *claim = json_array_get(row.value, 0);
        if (result <= OUTCOME_INFERRED && cdlab_get_number(claim, "slack") > most_slack) {
            count(&counted.slack, result);
            continue;
        }
        size_t kind = PAPERS_KINDS;
        while (kind > 0 && !cdlab_text_is(claim, "evidence", evidence_terms[kind].name))
            kind--;
        count(&counted.by_evidence[kind], result);
        if (kind < PAPERS_KINDS)
            count(&counted.papers, result);
        if (result <= OUTCOME_INFERRED && json_object_get(claim, "resolution"))
            count(&counted.by_resolution[resolution_of(claim)], result);
    }
    return counted;
}

const char *tally_headline(cdlab_pool *pool, const tally *counted)
{
    static const char *const words[OUTCOMES] = {"reproduced", "more with inferred settings",
                                                "differing", "not run", "failed"};
    const counts *papers = &counted->papers, *sharp = counted->by_resolution;
    const char *text = phrase(pool, "%zu published claim%s: %zu %s", papers->all,
                              plural(papers->all), papers->of[0], words[0]);
    for (size_t o = 1; o < OUTCOMES; o++)
        if (papers->of[o])
            text = phrase(pool, "%s, %zu %s", text, papers->of[o], words[o]);
    if (sharp[0].all + sharp[1].all + sharp[2].all)
        text = phrase(pool,
                      "%s. Of the numbers and curves that match, the check is good to 10%% "
                      "for %zu, to 30%% for %zu, and looser for %zu",
                      text, sharp[0].all, sharp[1].all, sharp[2].all);
    if (counted->slack.all)
        text = phrase(pool,
                      "%s. Theorems that hold but are over %g times slack are counted apart: %zu",
                      text, most_slack, counted->slack.all);
    return text;
}

/* Whether some claim has this id, and all that do were run. Without an id, whether any was run. */
static bool was_run(const json_t *claims, const char *id)
{
    size_t named = 0, run = 0;
    for (member claim = {claims}; member_next(&claim);) {
        const bool meant = !id || cdlab_text_is(claim.value, "id", id);
        named += meant;
        run += meant && outcome_of(claim.value) != OUTCOME_NOT_RUN;
    }
    return id ? run > 0 && run == named : run > 0 || named == 0;
}

const char *finding_that_stands(const json_t *chapter)
{
    const json_t *claims = json_object_get(chapter, "claims");
    bool stands = was_run(claims, NULL);
    for (member item = {claims}; member_next(&item);)
        stands &= outcome_of(item.value) != OUTCOME_FAILED;
    for (member item = members_at(chapter, "rests_on"); member_next(&item);)
        stands &= was_run(claims, item.text);
    return stands ? cdlab_get_text(chapter, "finding") : NULL;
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
    const char *text = NULL;
    if (json_is_number(json_object_get(claim, "low")))
        text = pool_format(pool, "%s to %s", claim_field(pool, claim, "low"),
                           claim_field(pool, claim, "high"));
    static const char *const figures[] = {"factor", "resolution", "slack"};
    for (size_t k = 0; k < LENGTH(figures); k++)
        if (json_is_number(json_object_get(claim, figures[k])))
            text = pool_format(pool, "%s%s%s %s", text ? text : "", text ? ", " : "", figures[k],
                               claim_field(pool, claim, figures[k]));
    return text;
}

const char *claim_subject(cdlab_pool *pool, const json_t *claim)
{
    const char *labels = cdlab_get_text(claim, "for");
    if (!json_is_number(json_object_get(claim, "at")))
        return labels;
    return pool_format(pool, "%s, at %s", labels ? labels : claim_field(pool, claim, "curve"),
                       claim_field(pool, claim, "at"));
}
