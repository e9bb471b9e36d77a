/* Judges each claim of a spec, and writes the entries of claims.json. */
#include "report/claims/claims.h"
#include "report/claims/judge.h"

/* ---- Entries -------------------------------------------------------------------------------- */

static const char *statement(cdlab_pool *pool, const claim *c, const survey *all)
{
    const char *says = cdlab_get_text(c->keys, "says");
    const char *subject = all->matches && !all->labels_vary ? all->worst.label : c->chosen->text;
    if (c->curve)
        subject = texts_joined(pool, c->curve->panel, ", ", c->curve->name);
    return c->curve || c->selects_as_row ? pool_format(pool, "%s: %s", says, subject) : says;
}

static json_t *open_entry(cdlab_pool *pool, const claim *c, const summary *results)
{
    json_t *entry = pool_json(pool, json_pack("{s:s?}", "experiment", results->plan.experiment));
    cdlab_set_text(entry, "spec", results->plan.name);
    cdlab_set_text(entry, "where", or_empty(cdlab_get_text(c->keys, "where")));
    cdlab_set_flag(entry, "inferred", cdlab_get_flag(c->keys, "inferred"));
    return entry;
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

/* A text that is NULL leaves its key out. */
static json_t *describe(cdlab_pool *pool, const claim *c, const summary *results, const survey *all)
{
    const verdict given = verdict_on(pool, c, results, all);
    const char *chosen = c->curve ? c->chosen->text : cdlab_get_text(c->keys, "for");
    json_t *entry = open_entry(pool, c, results);
    cdlab_set_text(entry, "id", cdlab_get_text(c->keys, "id"));
    cdlab_set_text(entry, "says", statement(pool, c, all));
    cdlab_set_text(entry, "evidence", c->evidence);
    cdlab_set_text(entry, "selector", chosen);
    cdlab_set_text(entry, "whenever", cdlab_get_text(c->keys, "whenever"));
    if (chosen || all->values_vary)
        cdlab_set_text(entry, "for", all->worst.label);
    describe_values(entry, c, &all->worst);
    const double resolution = fmax(all->worst.stretch, all->worst.shrink);
    if (word_among(c->evidence, "number|curve"))
        cdlab_set_number(entry, "resolution", given.outcome == REPRODUCED ? resolution : NAN);
    cdlab_set_text(entry, "verdict", verdict_names[given.outcome]);
    cdlab_set_text(entry, "reason", given.reason);
    if (given.outcome == DIFFERS) {
        const char *unstated = cdlab_get_flag(c->keys, "inferred") ? "fit" : "draws";
        cdlab_set_text(entry, "cause", c->differs ? cdlab_get_text(c->differs, "cause") : unstated);
        cdlab_set_text(entry, "shown_by", cdlab_get_text(c->differs, "shown_by"));
    }
    if (given.agrees)
        cdlab_set_flag(entry, "now_agrees", true);
    return entry;
}

/* A set-up that is a little wrong everywhere can stay inside every wide interval, but not inside
 * the 95% bands. NULL if the block has too few cases to tell. Empties the counts. */
static json_t *describe_block(cdlab_pool *pool, const claim *c, const summary *results,
                              band_count *bands)
{
    size_t count = 0;
    double outside = 0;
    for (band_count *it = bands; it < bands + results->case_count; *it++ = (band_count){0}) {
        count += it->judged > 0;
        outside += it->judged > 0 ? it->outside / it->judged : 0;
    }
    if (chance_of_share_outside(1, count) > block_level)
        return NULL;
    const double chance = chance_of_share_outside(outside / (double)count, count);
    const char *says = cdlab_get_text(c->keys, "says");
    json_t *entry = open_entry(pool, c, results);
    cdlab_set_text(entry, "says",
                   pool_format(pool, "%s: enough of the whole lies in our 95%% band", says));
    cdlab_set_text(entry, "evidence", "ours");
    cdlab_set_text(entry, "measure", "the share inside the band, averaged over the cases");
    json_object_set(entry, "published", json_null());
    cdlab_set_number(entry, "measured", 1 - outside / (double)count);
    cdlab_set_text(entry, "verdict", verdict_names[chance > block_level ? REPRODUCED : FAILED]);
    cdlab_set_text(
        entry, "reason",
        pool_format(
            pool,
            "Over %zu cases, the chance of so small a share is at most %.2g. It fails below %g.",
            count, chance, block_level));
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
    } parts[] = {{"measure", c->measure},    {"whenever", c->whenever},
                 {"curves.x", c->x},         {"holds", c->papers.holds, known},
                 {"noise", c->noise, known}, {"differs.holds", c->ours.holds, known}};
    selector_warn_unmatched(c->chosen, outline,
                            pool_format(pool, "%s.%s", c->place, c->curve ? "curves" : "for"));
    if (c->against)
        selector_warn_unmatched(c->against, outline, pool_format(pool, "%s.against", c->place));
    for (size_t k = 0; k < LENGTH(parts); k++)
        if (parts[k].formula)
            expression_warn_unknown(parts[k].formula, outline, parts[k].variables,
                                    pool_format(pool, "%s.%s", c->place, parts[k].key));
}

/* Adds the claim's entry. What the claims of a varied spec miss went with the change, and is no
 * mistake. */
static bool judge(cdlab_pool *pool, const claim *c, const summary *results, band_count *bands,
                  json_t *entries, cdlab_error *error)
{
    const bool is_varied = results->plan.narrowed || results->plan.differences;
    const survey all = survey_of(pool, c, results, bands);
    if (is_outline(results) && !c->other_profile) {
        if (all.worst.fault && !all.seen.edited)
            return bad_input(error, "%s.%s", c->place, all.worst.fault);
        if (!is_varied || c->is_current)
            warn_of_mistakes(pool, c, results);
    }
    const bool is_dropped = results->plan.narrowed && c->curve && !all.matches;
    if (!is_dropped)
        json_array_append(entries, describe(pool, c, results, &all));
    return cdlab_pool_ok(pool, error);
}

json_t *claims_judge(cdlab_pool *pool, const summary *results, cdlab_error *error)
{
    json_t *entries = pool_list(pool);
    band_count *bands = cdlab_take(pool, results->case_count, sizeof *bands);
    for (size_t item = 0; item < cdlab_get_length(results->plan.spec, "claims"); item++) {
        const claim_block *block = claims_read(pool, results, item, error);
        if (!block)
            return NULL;
        for (size_t k = 0; k < block->count; k++)
            if (!judge(pool, &block->claims[k], results, bands, entries, error))
                return NULL;
        json_array_append(entries, describe_block(pool, block->claims, results, bands));
    }
    return cdlab_pool_ok(pool, error) ? entries : NULL;
}
