/* The claims and their counts, in Markdown. */
#include "report/pages/site.h"
#include "report/pages/tally.h"
#include "report/typeset/markup.h"

static void write_headings(FILE *out, const char *first)
{
    fprintf(out, "| %s |", first);
    for (size_t o = 0; o < OUTCOMES; o++)
        fprintf(out, " %s |", outcome_terms[o].name);
    fputs("\n|---|--:|--:|--:|--:|--:|\n", out);
}

static void write_counts(FILE *out, const char *title, const counts *row)
{
    if (!row->all)
        return;
    fill(out, "| %m |", title);
    for (size_t o = 0; o < OUTCOMES; o++)
        fprintf(out, " %zu |", row->of[o]);
    fputc('\n', out);
}

static void write_by_evidence(cdlab_pool *pool, FILE *out, const tally *counted)
{
    write_headings(out, "Evidence");
    for (size_t k = 0; k < PAPERS_KINDS; k++)
        write_counts(out, evidence_terms[k].name, &counted->by_evidence[k]);
    write_counts(out, pool_format(pool, "All %zu claims", counted->papers.all), &counted->papers);
    for (size_t k = 0; k < RESOLUTIONS; k++)
        write_counts(out, pool_format(pool, "of which numbers and curves: %s", resolution_names[k]),
                     &counted->by_resolution[k]);
    write_counts(out, "slack theorems, not counted above", &counted->slack);
    write_counts(out, "ours, not counted above", &counted->by_evidence[PAPERS_KINDS]);
    fputc('\n', out);
}

static void write_totals(cdlab_pool *pool, const json_t *site, FILE *out)
{
    const tally total = tally_of(json_object_get(site, "claims"));
    fill(out, "# Scoreboard\n\n%m.\n\n", tally_headline(pool, &total));
    write_by_evidence(pool, out, &total);
    write_headings(out, "Experiment");
    for (member chapter = members_at(site, "chapters"); member_next(&chapter);) {
        const tally own = tally_of(json_object_get(chapter.value, "claims"));
        write_counts(out, cdlab_get_text(chapter.value, "title"), &own.papers);
    }
    fputc('\n', out);
    for (size_t o = 0; o < OUTCOMES; o++)
        fprintf(out, "- `%s`: %s.\n", outcome_terms[o].name, outcome_terms[o].meaning);
    fputs("\nThe evidence is one of:\n\n", out);
    for (size_t k = 0; k < EVIDENCE_KINDS; k++)
        fprintf(out, "- `%s`: %s.\n", evidence_terms[k].name, evidence_terms[k].meaning);
    fputs("\nA row of a printed table counts once. A match's resolution is the largest factor by "
          "which the published number, or a curve's x, could be off and still match. A curve's "
          "factor is how far its farthest point must move, in x and y at once, to meet ours.\n",
          out);
}

static void write_cells(cdlab_pool *pool, FILE *out, const json_t *claim)
{
    fill(out, "| %m | %m ", claim_field(pool, claim, "where"), claim_field(pool, claim, "says"));
    fill(out, "(%m) ", claim_subject(pool, claim));
    fill(out, "| %m | %m | %m ", claim_field(pool, claim, "evidence"),
         claim_field(pool, claim, "published"), claim_field(pool, claim, "measured"));
    fill(out, "(%m) ", claim_spread(pool, claim));
}

/* Rows often share a reason, so the reasons follow the table, numbered. */
static void write_claims(cdlab_pool *pool, const json_t *claims, FILE *out)
{
    json_t *numbers = pool_object(pool);
    fputs("| Where | Claim | Evidence | Published | Ours | Verdict |\n|---|---|---|--:|--:|---|\n",
          out);
    for (member claim = {claims}; member_next(&claim);) {
        const char *reason = claim_field(pool, claim.value, "reason");
        const outcome result = outcome_of(claim.value);
        write_cells(pool, out, claim.value);
        if (result > OUTCOME_INFERRED)
            fprintf(out, "| **%s** (%zu) |\n", outcome_terms[result].name,
                    1 + rank_among(numbers, reason));
        else
            fprintf(out, "| %s |\n", outcome_terms[result].name);
    }
    fputs(json_object_size(numbers) ? "\n" : "", out);
    for (member reason = {numbers}; member_next(&reason);)
        fill(out, "%s. %m\n", phrase(pool, "%zu", 1 + rank_among(numbers, reason.key)), reason.key);
}

void scoreboard_write(cdlab_pool *pool, const json_t *site, FILE *out)
{
    write_totals(pool, site, out);
    for (member chapter = members_at(site, "chapters"); member_next(&chapter);) {
        const json_t *claims = json_object_get(chapter.value, "claims");
        const tally counted = tally_of(claims);
        if (!json_array_size(claims))
            continue;
        fill(out, "\n## %m\n\n", cdlab_get_text(chapter.value, "title"));
        fill(out, "%m\n\n", cdlab_get_text(chapter.value, "paper"));
        fill(out, "%m\n\n", finding_that_stands(chapter.value));
        write_by_evidence(pool, out, &counted);
        write_claims(pool, claims, out);
    }
    fputs("\n## Provenance\n\n", out);
    for (member it = members_at(site, "provenance"); member_next(&it);)
        fill(out, "- %m: %m\n", it.key, set_listed(pool, it.value, "; "));
}
