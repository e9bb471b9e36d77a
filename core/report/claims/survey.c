/* One claim at all of its matches. */
#include "report/claims/judge.h"
#include "report/typeset/labels.h"

#include <stdlib.h>
#include <string.h>

/* ---- Where a theorem applies ---------------------------------------------------------------- */

/* Up to the first && outside any bracket, or else all of it. */
static int first_condition(const char *text)
{
    int length = 0;
    for (int open = 0; text[length] && (open || text[length] != '&'); length++)
        open += (strchr("([", text[length]) != NULL) - (strchr(")]", text[length]) != NULL);
    return length;
}

/* Names the first of the conditions that && joins which some draw fails. NULL if all hold, or if
 * the runs or facts that would tell are still to come. */
static const char *unmet_hypothesis(cdlab_pool *pool, const char *text, scope at)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    cdlab_error error = {.text = "it reads something that is not a number"};
    text += strspn(text, " ");
    const expression *condition = expression_parse(scratch, text, &error);
    int length = first_condition(text);
    if (condition && condition->kind == NODE_AND && text[length]) {
        const char *rest = text + length + strlen("&&");
        while (text[length - 1] == ' ')
            length--;
        const char *first = phrase(scratch, "%.*s", length, text);
        const char *unmet = unmet_hypothesis(pool, first, at);
        return unmet ? unmet : unmet_hypothesis(pool, rest, at);
    }
    for (size_t d = 0; d < at.instance->plan.instances; d++) {
        double truth = NAN;
        dependencies seen = {0};
        at.subset = (run_subset){ONE_DRAW, d};
        if (condition)
            expression_value(condition, &at, &truth, NULL, &seen, &error);
        if (seen.incomplete)
            return NULL;
        if (truth == 0)
            return pool_format(pool, "the hypothesis %s does not hold", text);
        char *all_names = isnan(truth) ? strstr(error.text, "; known here") : NULL;
        if (all_names) /* are of no use to a reader of the page */
            *all_names = '\0';
        if (isnan(truth))
            return pool_format(pool, "the hypothesis %s cannot be tested (%s)", text, error.text);
    }
    return NULL;
}

/* Why a theorem cannot be tested where it applies, or NULL. Its user may have removed the method
 * that it compares with, or recorded too few points; but no theorem is excused by divergence. */
static const char *beyond_testing(cdlab_pool *pool, const finding *found, const scope *at)
{
    const dependencies *seen = &found->seen;
    for (size_t r = 0; at->method && r < at->method->run_count; r++)
        if (at->method->runs[r].ending == CDLAB_DIVERGED)
            return NULL;
    if (at->results->plan.as_shipped || seen->incomplete)
        return NULL;
    if (found->fault)
        return seen->edited ? found->fault : NULL;
    if (seen->unmatched || seen->strayed)
        return pool_format(pool, "nothing matches \"%s\"",
                           seen->unmatched ? seen->unmatched : seen->strayed);
    return found->undecided ? "the recorded points give its check no number" : NULL;
}

/* ---- Matches -------------------------------------------------------------------------------- */

/* The method is named if the selector or the value depends on it, the case if there are others. */
static const char *label_of(cdlab_pool *pool, const claim *c, const scope *at, double measured)
{
    const scope whole_case = {at->results, at->instance};
    const char *instance = label_typeset(at->results, at->instance->plan.label);
    double same;
    if (!at->method ||
        (!c->curve && selector_matches_case(c->chosen, at->instance) &&
         expression_value(c->measure, &whole_case, &same, NULL, NULL, IGNORE_ERROR) &&
         (same == measured || (isnan(same) && isnan(measured)))))
        return instance;
    const char *method = label_typeset(at->results, at->method->plan.label);
    const char *both = pool_format(pool, "%s on %s", method, instance);
    return both && at->results->case_count > 1 ? both : method;
}

/* Gives the reason if the match is to be left out. A theorem holds on any settings and data that
 * meet its hypotheses, so for it an edit or a stand-in changes nothing. */
static const char *try_match(cdlab_pool *pool, const claim *c, const scope *at, finding *found)
{
    const char *unmet = c->whenever ? unmet_hypothesis(pool, c->whenever->source, *at) : NULL;
    *found = unmet ? finding_none(c) : finding_at(pool, c, at);
    found->label = label_of(pool, c, at, found->measured);
    found->seen.edited &= !c->is_current;
    if (!c->whenever)
        return NULL;
    unmet = unmet ? unmet : beyond_testing(pool, found, at);
    found->seen.edited = false;
    found->seen.stand_in = NULL;
    return unmet ? pool_format(pool, "for %s, %s", found->label, unmet) : NULL;
}

/* A failure on sound runs must not hide behind a match that was edited or has a stand-in. */
static int worst_first(const void *a, const void *b)
{
    const int surer = finding_is_sure_failure(b) - finding_is_sure_failure(a);
    return surer ? surer : finding_is_worse(b, a) - finding_is_worse(a, b);
}

/* The worst match, with the sharpest resolution of any; or for a claim that need only hold mostly,
 * the worst of the better half. */
static finding deciding_match(const claim *c, finding *matches, size_t count)
{
    finding worst = matches[0];
    for (size_t k = 1; k < count; k++)
        worst = worst_first(&matches[k], &worst) < 0 ? matches[k] : worst;
    if (!worst.fault && cdlab_get_flag(c->keys, "mostly")) {
        qsort(matches, count, sizeof *matches, worst_first);
        return matches[(count - 1) / 2];
    }
    for (size_t k = 0; k < count; k++) {
        worst.stretch = fmin(worst.stretch, matches[k].stretch);
        worst.shrink = fmin(worst.shrink, matches[k].shrink);
    }
    return worst;
}

static void count_in_band(band_count *of_case, const claim *c, const finding *found)
{
    if (c->differs || c->other_profile || found->seen.edited || found->seen.stand_in ||
        !isfinite(found->factor))
        return;
    of_case->judged++;
    of_case->outside += found->outside;
}

survey survey_of(cdlab_pool *pool, const claim *c, const summary *results, band_count *bands)
{
    survey all = {finding_none(c)};
    size_t selected = 0;
    for (scope at = {results}; selector_next(c->chosen, &at);)
        selected++;
    finding *matches = cdlab_take(pool, selected, sizeof *matches);
    if (!matches || !selected) {
        all.seen.unmatched = c->chosen->text;
        return all;
    }
    for (scope at = {results}; selector_next(c->chosen, &at);) {
        finding *next = &matches[all.matches];
        const char *unmet = try_match(pool, c, &at, next);
        if (unmet) {
            all.unmet = all.left_out++ ? all.unmet : unmet;
            continue;
        }
        all.matches++;
        dependencies_include(&all.seen, &next->seen);
        count_in_band(&bands[at.instance - results->cases], c, next);
        all.labels_vary |= strcmp(next->label, matches->label) != 0;
        all.values_vary |= next > matches && next->measured != matches->measured;
    }
    if (all.matches)
        all.worst = deciding_match(c, matches, all.matches);
    if (c->curve && all.matches > 1) {
        all.worst.outcome = FAILED;
        all.worst.fault = pool_format(
            pool,
            "curves: \"%s\" matches %zu methods; narrow it with \"for\", \"panels\" or \"names\"",
            c->chosen->text, all.matches);
    }
    return all;
}
