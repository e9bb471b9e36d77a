/* The worst match gives the verdict, unless what the claim read puts it out of reach. */
#include "report/claims/judge.h"

enum { DIGITS = 6, FEWER_DIGITS = 4 };

/* ---- Claims that cannot be judged ----------------------------------------------------------- */

/* What a selector misses may have gone with any edit, and a removal leaves no mark at all, so in a
 * pinned spec a miss is never the claim's fault. Where a match was removed, a selector in brackets
 * falls on the next nearest. */
static const char *lost_to_an_edit(cdlab_pool *pool, const summary *results, const survey *all,
                                   bool edited)
{
    if (all->seen.edited)
        return "a setting that it reads was edited, or its data is not the pinned data";
    if (!edited && !json_object_get(results->plan.spec, "pinned"))
        return NULL;
    if (all->seen.unmatched)
        return pool_format(pool, "%snothing matches \"%s\"",
                           edited ? "the spec was edited, and " : "", all->seen.unmatched);
    if (all->worst.outcome == FAILED && all->worst.seen.strayed)
        return pool_format(pool, "nothing matches \"%s\" beside %s", all->worst.seen.strayed,
                           all->worst.label);
    return NULL;
}

/* Nobody asked for this edit: it may be the pins that are computed wrongly. */
static const char shipped_but_changed[] =
    "the settings are not those pinned in this shipped spec. To change one, use --set or a copy of "
    "the spec; to keep a change, run `cdlab check --pin`";

/* What a selector misses may be a case that its stand-in changed; but an edit comes first. */
static const char *missing_data(const survey *all, dependencies of_spec)
{
    if (all->seen.edited || (of_spec.edited && all->seen.unmatched))
        return NULL;
    return all->seen.unmatched && !all->seen.stand_in ? of_spec.stand_in : all->seen.stand_in;
}

/* ---- Reasons -------------------------------------------------------------------------------- */

static const char *rounded(cdlab_pool *pool, double value)
{
    return number_show(pool, value, FEWER_DIGITS);
}

/* A steep curve is far higher for being a little slower, so a reader needs both. */
static const char *at_the_point(cdlab_pool *pool, const finding *found)
{
    const int digits = digits_to_keep(found->published);
    const char *theirs =
        pool_format(pool, "at x = %g the paper has %s", found->x,
                    number_show(pool, found->published, digits < DIGITS ? digits : DIGITS));
    const char *ours = pool_format(pool, "our median is %s (80%% of %zu draws lie from %s to %s)",
                                   rounded(pool, found->measured), found->draws,
                                   rounded(pool, found->low), rounded(pool, found->high));
    if (!isfinite(found->reached))
        return pool_format(pool, "%s, and %s", theirs, ours);
    return pool_format(pool, "%s, which we reach at x = %s; at the paper's x %s", theirs,
                       rounded(pool, found->reached), ours);
}

static const char *among_draws(cdlab_pool *pool, const claim *c, const finding *found)
{
    if (c->curve)
        return at_the_point(pool, found);
    const bool inside = found->low <= found->published && found->published <= found->high;
    return pool_format(
        pool, "%s is %s the interval %s to %s, the central 99%% by %zu draw%s, whose median is %s",
        number_show(pool, found->published, digits_to_keep(found->published)),
        inside ? "inside" : "outside", rounded(pool, found->low), rounded(pool, found->high),
        found->draws, plural(found->draws), rounded(pool, found->measured));
}

static const char *ratio_to_peers(cdlab_pool *pool, const claim *c, const finding *found)
{
    return pool_format(pool,
                       "Its ratio to %s on the same instance is %.3g times ours, and the "
                       "central 99%% allows a factor of %.3g",
                       c->against->text, exp(-found->ratio.centre), exp(found->ratio.reach));
}

static const char *papers_check(cdlab_pool *pool, const claim *c, const finding *found)
{
    if (c->draws == DRAWS_PLAUSIBLE)
        return pool_format(pool, "a plausible draw%s %s",
                           c->curve ? " at every point. The farthest:" : ";",
                           among_draws(pool, c, found));
    const char *words = pool_format(pool, "%s%s", c->papers.in_words,
                                    cdlab_get_flag(c->keys, "mostly") ? ", in most cases" : "");
    if (!isnan(found->low))
        words = pool_format(pool, "%s, over the 95%% interval %s to %s", words,
                            rounded(pool, found->low), rounded(pool, found->high));
    if (found->draws < 2)
        return words;
    return pool_format(pool, "%s, %s of %zu draws", words,
                       c->draws == DRAWS_EACH ? "on each" : "for the median", found->draws);
}

static const char *our_check(cdlab_pool *pool, const claim *c)
{
    return c->ours.in_words ? c->ours.in_words
                            : pool_format(pool, "%g is a plausible draw", c->ours.expected);
}

static const char *what_is_unusual(cdlab_pool *pool, const claim *c, const finding *found)
{
    if (found->fit == FIT_UNUSUAL_RATIO)
        return ratio_to_peers(pool, c, found);
    if (found->fit == FIT_TWICE_OFF || fabs(log(found->factor)) >= M_LN2)
        return "It is a factor of two or more from most of our draws";
    return "It is further out than 99% of our draws";
}

/* Whoever chose the settings answers for a miss, and a cause that nothing shows is called so. */
static const char *why_it_differs(cdlab_pool *pool, const claim *c, const finding *found)
{
    if (!c->differs)
        return pool_format(pool, "%s: %s. %s", what_is_unusual(pool, c, found),
                           among_draws(pool, c, found),
                           cdlab_get_flag(c->keys, "inferred")
                               ? "We fitted these settings, so the miss counts against our fit; no "
                                 "other cause has been shown."
                               : "No cause has been shown, and chance cannot be ruled out.");
    const bool shown =
        json_object_get(c->differs, "shown_by") || cdlab_text_is(c->differs, "cause", "proof");
    return pool_format(pool, "%s%s Checked instead: %s.", cdlab_get_text(c->differs, "reason"),
                       shown ? "" : " No cause has been shown.", our_check(pool, c));
}

static const char *why_it_failed(cdlab_pool *pool, const claim *c, const survey *all)
{
    const finding *found = &all->worst;
    if (found->fault)
        return found->fault;
    if (all->seen.unmatched)
        return pool_format(pool, "nothing matches \"%s\"", all->seen.unmatched);
    if (all->seen.incomplete)
        return "runs or facts that it reads are missing";
    const char *measure = cdlab_get_text(c->keys, "measure");
    if (c->draws == DRAWS_PLAUSIBLE && found->undecided)
        return pool_format(pool, "on some draw, %s is not finite or not of the published sign",
                           measure);
    if (isnan(found->measured))
        return pool_format(pool, "%s is not a number", measure);
    if (c->draws == DRAWS_PLAUSIBLE && c->differs)
        return pool_format(pool, "%s; that fails our own check (%s)", among_draws(pool, c, found),
                           our_check(pool, c));
    if (c->draws == DRAWS_PLAUSIBLE)
        return pool_format(pool, "%s; that is further out than chance explains",
                           among_draws(pool, c, found));
    const char *measured = number_show(pool, found->measured, DIGITS);
    if (found->twice_off && !c->differs)
        return pool_format(pool, "%s is off by a factor of two or more, whatever the check allows",
                           measured);
    if (c->differs)
        return pool_format(pool, "%s fails the paper's check (%s) and ours (%s)", measured,
                           papers_check(pool, c, found), our_check(pool, c));
    return pool_format(pool, "%s fails the check (%s)", measured, papers_check(pool, c, found));
}

/* A demonstrated cause that has stopped working means that the code or the demonstration is wrong.
 * Without one, `differs` only allows for a difference, as it does for the clock or our fit. */
static verdict on_agreement(cdlab_pool *pool, const claim *c, const survey *all)
{
    const finding *found = &all->worst;
    const char *check = papers_check(pool, c, found);
    if (cdlab_text_is(c->keys, "evidence", "theorem") && c->papers.holds)
        check = isfinite(found->by.ratio)
                    ? pool_format(pool, "%s, with a slack of %.3g times", check, found->by.ratio)
                    : pool_format(pool, "%s, by a margin of %.3g", check, found->by.gap);
    check = pool_format(pool, "Check: %s. %s", check, cdlab_get_text(c->keys, "why"));
    if (found->ratio.reach > 0)
        check = pool_format(pool, "%s %s.", check, ratio_to_peers(pool, c, found));
    if (all->left_out)
        check = pool_format(pool, "%s It applies to %zu of %zu matches: %s.", check, all->matches,
                            all->matches + all->left_out, all->unmet);
    const char *cause = cdlab_get_text(c->differs, "cause");
    if (!c->differs || word_among(or_empty(cause), "timing|fit"))
        return (verdict){REPRODUCED, check};
    return (verdict){
        cause ? FAILED : REPRODUCED,
        pool_format(pool, "It is marked as differing, but now agrees with the paper. %s", check),
        true};
}

verdict verdict_on(cdlab_pool *pool, const claim *c, const summary *results, const survey *all)
{
    if (c->other_profile)
        return (verdict){NOT_RUN, pool_format(pool, "needs the %s profile; this is %s",
                                              c->other_profile, results->plan.profile)};
    if (all->matches && finding_is_sure_failure(&all->worst))
        return (verdict){FAILED, why_it_failed(pool, c, all)};
    const bool shipped = results->plan.as_shipped;
    const dependencies of_spec = dependencies_of_spec(results);
    if (shipped && of_spec.edited)
        return (verdict){FAILED, shipped_but_changed};
    if (all->unmet && !all->matches) /* a shipped theorem must not pass for want of a case */
        return (verdict){shipped && !of_spec.stand_in ? FAILED : NOT_RUN, all->unmet};
    const char *missing = missing_data(all, of_spec);
    if (missing)
        return (verdict){NOT_RUN, pool_format(pool,
                                              "the data set %s is missing, so a generated one "
                                              "stood in; `make data` fetches the public ones",
                                              missing)};
    const char *lost = shipped ? NULL : lost_to_an_edit(pool, results, all, of_spec.edited);
    if (lost)
        return (verdict){NOT_RUN, lost};

    if (all->seen.rough && !all->seen.incomplete && !all->worst.fault)
        return (verdict){NOT_RUN, "its seconds are rough; \"timing\" in the spec asks for rounds"};
    if (all->seen.unmatched || all->seen.incomplete || all->worst.outcome == FAILED)
        return (verdict){FAILED, why_it_failed(pool, c, all)};
    if (all->worst.outcome == DIFFERS)
        return (verdict){DIFFERS, why_it_differs(pool, c, &all->worst)};
    if (all->worst.too_close && isnan(all->worst.low))
        return (verdict){NOT_RUN,
                         "there are too few draws, runs or rounds to give its seconds an interval"};
    if (all->worst.too_close)
        return (verdict){NOT_RUN,
                         pool_format(pool, "too close to call: the check holds only in part (%s)",
                                     papers_check(pool, c, &all->worst))};
    return on_agreement(pool, c, all);
}
