/* Tries each claim at each of its matches, and writes the entries of claims.json. */
#include "report/claims/claims.h"
#include "base/spelling.h"
#include "plan/edits.h"
#include "report/claims/verdict.h"
#include "report/typeset/labels.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* For one case: how many values or curves were judged by the distribution, and their summed shares
 * outside the 95% band. */
typedef struct {
    double judged, outside;
} tally;

/* ---- Matches -------------------------------------------------------------------------------- */

/* The method is named if the selector or the value depends on it, the case if there are others. */
static const char *label_of(cdlab_pool *pool, const claim *c, const scope *at, double measured)
{
    const scope whole_case = {at->results, at->instance};
    const char *instance = label_typeset(at->results, at->instance->plan.label);
    double same;
    cdlab_error ignored;
    if (!at->method || (!c->curve && selector_matches_case(c->chosen, at->instance) &&
                        expression_value(c->measure, &whole_case, &same, NULL, NULL, &ignored) &&
                        (same == measured || (isnan(same) && isnan(measured)))))
        return instance;
    const char *method = label_typeset(at->results, at->method->plan.label);
    const char *both = pool_format(pool, "%s on %s", method, instance);
    return both && at->results->case_count > 1 ? both : method;
}

/* A failure on sound runs must not hide behind a match that was edited or has a stand-in. */
static bool takes_the_place(const finding *found, const finding *worst)
{
    if (verdict_is_sure_failure(found) != verdict_is_sure_failure(worst))
        return verdict_is_sure_failure(found);
    return finding_is_worse(found, worst);
}

typedef struct {
    finding found;
    const char *label;
} match;

static int worst_first(const void *a, const void *b)
{
    const finding *x = &((const match *)a)->found, *y = &((const match *)b)->found;
    return takes_the_place(y, x) - takes_the_place(x, y);
}

/* The worst match, or for a claim that need only hold mostly, the worst of the better half. */
static const match *deciding_match(const claim *c, match *matches, size_t count)
{
    const match *worst = matches;
    for (size_t k = 1; k < count; k++)
        worst = takes_the_place(&matches[k].found, &worst->found) ? &matches[k] : worst;
    if (worst->found.fault || !cdlab_get_flag(c->keys, "mostly"))
        return worst;
    qsort(matches, count, sizeof *matches, worst_first);
    return &matches[(count - 1) / 2];
}

static void count_in_band(tally *of_case, const finding *found)
{
    if (isfinite(found->factor) && !found->seen.edited && !found->seen.stand_in) {
        of_case->judged++;
        of_case->outside += found->outside;
    }
}

static bool has_diverged(const summary_method *method)
{
    for (size_t r = 0; method && r < method->run_count; r++)
        if (method->runs[r].ending == CDLAB_DIVERGED)
            return true;
    return false;
}

/* Why a theorem cannot be tested where it applies, or NULL. Its user may have removed the method
 * that it compares with, or recorded too few points; but no theorem is excused by divergence. */
static const char *beyond_testing(cdlab_pool *pool, const finding *found, const scope *at)
{
    const dependencies *seen = &found->seen;
    if (at->results->plan.as_shipped || seen->incomplete || has_diverged(at->method))
        return NULL;
    if (found->fault)
        return seen->edited ? found->fault : NULL;
    if (seen->unmatched || seen->strayed)
        return pool_format(pool, "nothing matches \"%s\"",
                           seen->unmatched ? seen->unmatched : seen->strayed);
    return found->undecided ? "the recorded points give its check no number" : NULL;
}

/* Whether it was written for the spec as it now stands, as one that a variation adds is. */
static bool is_current(const claim *c, const spec_plan *plan)
{
    return json_is_false(json_object_get(c->keys, "pinned")) && !plan->changed;
}

/* Gives the reason if the match is to be left out. A theorem holds on any settings and data that
 * meet its hypotheses, so for it an edit or a stand-in changes nothing. */
static const char *try_match(cdlab_pool *pool, const claim *c, const scope *at, match *made)
{
    const char *unmet = hypotheses_unmet(pool, c->whenever, *at);
    made->found = unmet ? finding_none(c) : finding_at(pool, c, at);
    made->label = label_of(pool, c, at, made->found.measured);
    made->found.seen.edited &= !is_current(c, &at->results->plan);
    if (!c->whenever)
        return NULL;
    unmet = unmet ? unmet : beyond_testing(pool, &made->found, at);
    made->found.seen.edited = false;
    made->found.seen.stand_in = NULL;
    return unmet ? pool_format(pool, "for %s, %s", made->label, unmet) : NULL;
}

static survey try_everywhere(cdlab_pool *pool, const claim *c, const summary *results, tally *cases)
{
    survey all = {finding_none(c)};
    size_t selected = 0;
    for (scope at = {results}; selector_next(c->chosen, &at);)
        selected++;
    match *matches = cdlab_take(pool, selected, sizeof *matches);
    if (!matches || !selected) {
        all.seen = (dependencies){.unmatched = selector_text(c->chosen)};
        return all;
    }
    for (scope at = {results}; selector_next(c->chosen, &at);) {
        match *next = &matches[all.matches];
        const char *unmet = try_match(pool, c, &at, next);
        if (unmet) {
            all.unmet = all.left_out++ ? all.unmet : unmet;
            continue;
        }
        all.matches++;
        dependencies_include(&all.seen, &next->found.seen);
        if (!c->differs && !verdict_outside_profile(pool, c, results))
            count_in_band(&cases[at.instance - results->cases], &next->found);
        all.labels_vary |= strcmp(next->label, matches->label) != 0;
        all.values_vary |= next > matches && next->found.measured != matches->found.measured;
    }
    if (!all.matches)
        return all;
    const match *deciding = deciding_match(c, matches, all.matches);
    all.worst = deciding->found;
    all.label = deciding->label;
    for (size_t k = 0; k < all.matches && !cdlab_get_flag(c->keys, "mostly"); k++) {
        all.worst.stretch = fmin(all.worst.stretch, matches[k].found.stretch);
        all.worst.shrink = fmin(all.worst.shrink, matches[k].found.shrink);
    }
    if (c->curve && all.matches > 1) {
        all.worst.outcome = FAILED;
        all.worst.fault = pool_format(
            pool,
            "curves: \"%s\" matches %zu methods; narrow it with \"for\", \"panels\" or \"names\"",
            selector_text(c->chosen), all.matches);
    }
    return all;
}

/* ---- Entries -------------------------------------------------------------------------------- */

static const char *statement(cdlab_pool *pool, const claim *c, const survey *all)
{
    const char *says = cdlab_get_text(c->keys, "says");
    if (c->curve)
        return pool_format(pool, "%s: %s%s%s", says, c->curve->panel, *c->curve->panel ? ", " : "",
                           c->curve->name);
    if (!c->selects_as_row)
        return says;
    const bool one_place = all->matches && !all->labels_vary;
    return pool_format(pool, "%s: %s", says, one_place ? all->label : selector_text(c->chosen));
}

static void set_if_given(json_t *entry, const char *key, const char *text)
{
    if (text)
        cdlab_set_text(entry, key, text);
}

static json_t *open_entry(cdlab_pool *pool, const claim *c, const summary *results)
{
    const char *where = cdlab_get_text(c->keys, "where");
    json_t *entry = pool_json(pool, json_pack("{s:s?}", "experiment", results->plan.experiment));
    cdlab_set_text(entry, "spec", results->plan.name);
    cdlab_set_text(entry, "where", where ? where : "");
    cdlab_set_flag(entry, "inferred", cdlab_get_flag(c->keys, "inferred"));
    return entry;
}

static const char *cause_of(const claim *c)
{
    if (c->differs)
        return cdlab_get_text(c->differs, "cause");
    return cdlab_get_flag(c->keys, "inferred") ? "fit" : "draws";
}

static void describe_values(json_t *entry, const claim *c, const finding *found)
{
    json_t *published = json_object_get(c->keys, "published");
    cdlab_set_text(entry, "measure", cdlab_get_text(c->keys, "measure"));
    json_object_set(entry, "published", published ? published : json_null());
    cdlab_set_number(entry, "measured", found->measured);
    if (c->draws == DRAWS_PLAUSIBLE || !isnan(found->low)) {
        cdlab_set_number(entry, "low", found->low);
        cdlab_set_number(entry, "high", found->high);
    }
    if (c->draws != DRAWS_POOLED)
        cdlab_set_number(entry, "instances", (double)found->draws);
    if (c->curve) {
        cdlab_set_number(entry, "published", found->published);
        cdlab_set_number(entry, "at", found->x);
        cdlab_set_number(entry, "factor", found->factor);
        cdlab_set_text(entry, "panel", c->curve->panel);
        cdlab_set_text(entry, "curve", c->curve->name);
    }
    if (cdlab_text_is(c->keys, "evidence", "theorem")) {
        cdlab_set_number(entry, "slack", found->by.ratio);
        cdlab_set_number(entry, "margin", found->by.gap);
    }
}

static json_t *describe(cdlab_pool *pool, const claim *c, const summary *results, const survey *all)
{
    const verdict given = verdict_on(pool, c, results, all);
    const char *chosen = c->curve ? selector_text(c->chosen) : cdlab_get_text(c->keys, "for");
    json_t *entry = open_entry(pool, c, results);
    set_if_given(entry, "id", cdlab_get_text(c->keys, "id"));
    cdlab_set_text(entry, "says", statement(pool, c, all));
    cdlab_set_text(entry, "evidence", c->evidence);
    set_if_given(entry, "selector", chosen);
    set_if_given(entry, "whenever", cdlab_get_text(c->keys, "whenever"));
    if (chosen || all->values_vary)
        set_if_given(entry, "for", all->label);
    describe_values(entry, c, &all->worst);
    if (word_among(c->evidence, "number|curve"))
        cdlab_set_number(entry, "resolution",
                         given.outcome == REPRODUCED ? fmax(all->worst.stretch, all->worst.shrink)
                                                     : NAN);
    cdlab_set_text(entry, "verdict", verdict_names[given.outcome]);
    cdlab_set_text(entry, "reason", given.reason);
    if (given.outcome == DIFFERS) {
        set_if_given(entry, "cause", cause_of(c));
        set_if_given(entry, "shown_by", cdlab_get_text(c->differs, "shown_by"));
    }
    if (given.agrees)
        cdlab_set_flag(entry, "now_agrees", true);
    return entry;
}

/* A set-up that is a little wrong everywhere can stay inside every wide interval, but not inside
 * the 95% bands. NULL if the block has too few cases to tell. Empties the tallies. */
static json_t *describe_block(cdlab_pool *pool, const claim *c, const summary *results,
                              tally *cases)
{
    size_t count = 0;
    double outside = 0;
    for (tally *it = cases; it < cases + results->case_count; *it++ = (tally){0}) {
        count += it->judged > 0;
        outside += it->judged > 0 ? it->outside / it->judged : 0;
    }
    const double least = 1 - interval_most_outside(count);
    if (least <= 0)
        return NULL;
    const double inside = 1 - outside / (double)count;
    json_t *entry = open_entry(pool, c, results);
    cdlab_set_text(entry, "says",
                   pool_format(pool, "%s: enough of the whole lies in our 95%% band",
                               cdlab_get_text(c->keys, "says")));
    cdlab_set_text(entry, "evidence", "ours");
    cdlab_set_text(entry, "measure", "the share inside the band, averaged over the cases");
    json_object_set(entry, "published", json_null());
    cdlab_set_number(entry, "measured", inside);
    cdlab_set_text(entry, "verdict", verdict_names[inside >= least ? REPRODUCED : FAILED]);
    cdlab_set_text(
        entry, "reason",
        pool_format(
            pool,
            "%.0f%% lies in the band, and over %zu cases chance explains no less than %.0f%%.",
            100 * inside, count, 100 * least));
    return entry;
}

/* ---- Before anything runs ------------------------------------------------------------------- */

static bool is_outline(const summary *results)
{
    for (size_t c = 0; c < results->case_count; c++)
        if (json_object_size(results->cases[c].facts))
            return false;
    return true;
}

static void warn_of_mistakes(cdlab_pool *pool, const claim *c, const summary *outline)
{
    const variable known[] = {{"measured"}, {"published"}, {"expected"}, {"x"}, {"y"}, {0}};
    const struct {
        const char *key;
        const expression *formula;
        const variable *variables;
    } parts[] = {{"measure", c->measure},
                 {"curves.x", c->x},
                 {"holds", c->papers.holds, known},
                 {"differs.holds", c->ours.holds, known},
                 {"noise", c->noise, known}};
    selector_warn_unmatched(c->chosen, outline,
                            pool_format(pool, "%s.%s", c->place, c->curve ? "curves" : "for"));
    for (size_t k = 0; k < LENGTH(parts); k++)
        if (parts[k].formula)
            expression_warn_unknown(parts[k].formula, outline, parts[k].variables,
                                    pool_format(pool, "%s.%s", c->place, parts[k].key));
    for (const hypothesis *it = c->whenever; it; it = it->next)
        expression_warn_unknown(it->condition, outline, NULL,
                                pool_format(pool, "%s.whenever", c->place));
}

json_t *claims_judge(cdlab_pool *pool, const summary *results, cdlab_error *error)
{
    size_t count;
    const claim *claims = claims_read(pool, results, &count, error);
    json_t *entries = pool_json(pool, json_array());
    tally *cases = cdlab_take(pool, results->case_count, sizeof *cases);
    /* What such a spec's claims miss went with the change, and is no mistake. */
    const bool is_narrowed = cdlab_get_flag(results->plan.document, "narrowed");
    const bool is_varied = is_narrowed || *plan_changes(&results->plan);
    for (size_t k = 0; claims && k < count && cdlab_pool_ok(pool, error); k++) {
        const claim *c = &claims[k];
        const survey all = try_everywhere(pool, c, results, cases);
        if (is_outline(results) && !verdict_outside_profile(pool, c, results)) {
            if (all.worst.fault && !all.seen.edited) {
                cdlab_fail(error, CDLAB_BAD_INPUT, "%s.%s", c->place, all.worst.fault);
                return NULL;
            }
            if (!is_varied || is_current(c, &results->plan))
                warn_of_mistakes(pool, c, results);
        }
        const bool is_dropped = is_narrowed && c->curve && !all.matches;
        if (!is_dropped)
            json_array_append(entries, describe(pool, c, results, &all));
        if (k + 1 == count || claims[k + 1].block != c->block)
            json_array_append(entries, describe_block(pool, c, results, cases));
    }
    return claims && cdlab_pool_ok(pool, error) ? entries : NULL;
}
