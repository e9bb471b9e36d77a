#include "report/pages/scoreboard.h"
#include "report/pages/chapter.h"
#include "report/pages/tally.h"
#include "report/typeset/caveats.h"
#include "report/typeset/markup.h"

static void write_text(FILE *out, const char *before, const char *text, const char *after)
{
    if (!text)
        return;
    fputs(before, out);
    markup_markdown(out, text);
    fputs(after, out);
}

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
    write_text(out, "| ", title, " |");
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

static void write_totals(cdlab_pool *pool, const json_t *chapters, const json_t *claims, FILE *out)
{
    const tally total = tally_of(claims);
    write_text(out, "", tally_headline(pool, &total), ".\n\n");
    write_by_evidence(pool, out, &total);
    write_headings(out, "Experiment");
    for (size_t c = 0; c < json_array_size(chapters); c++) {
        const tally own = tally_of(chapter_claims(pool, json_array_get(chapters, c)));
        write_counts(out, chapter_title(json_array_get(chapters, c)), &own.papers);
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
    write_text(out, "| ", claim_field(pool, claim, "where"), " ");
    write_text(out, "| ", claim_field(pool, claim, "says"), " ");
    write_text(out, "(", claim_subject(pool, claim), ") ");
    write_text(out, "| ", claim_field(pool, claim, "evidence"), " ");
    write_text(out, "| ", claim_field(pool, claim, "published"), " ");
    write_text(out, "| ", claim_field(pool, claim, "measured"), " ");
    write_text(out, "(", claim_spread(pool, claim), ") ");
}

/* Rows often share a reason, so the reasons follow the table, numbered. */
static void write_claims(cdlab_pool *pool, const json_t *claims, FILE *out)
{
    json_t *numbers = pool_json(pool, json_object()), *value;
    fputs("| Where | Claim | Evidence | Published | Ours | Verdict |\n|---|---|---|--:|--:|---|\n",
          out);
    for (size_t c = 0; c < json_array_size(claims); c++) {
        const json_t *claim = json_array_get(claims, c);
        const char *reason = claim_field(pool, claim, "reason");
        const outcome result = outcome_of(claim);
        write_cells(pool, out, claim);
        if (result > OUTCOME_INFERRED && !json_object_get(numbers, reason))
            cdlab_set_number(numbers, reason, (double)json_object_size(numbers) + 1);
        if (result > OUTCOME_INFERRED)
            fprintf(out, "| **%s** (%zu) |\n", outcome_terms[result].name,
                    cdlab_get_count(numbers, reason));
        else
            fprintf(out, "| %s |\n", outcome_terms[result].name);
    }
    const char *reason;
    fputs(json_object_size(numbers) ? "\n" : "", out);
    json_object_foreach (numbers, reason, value) {
        fprintf(out, "%zu. ", cdlab_get_count(numbers, reason));
        write_text(out, "", reason, "\n");
    }
}

void scoreboard_write(cdlab_pool *pool, const json_t *chapters, const json_t *claims, FILE *out)
{
    const char *key;
    json_t *values;
    fputs("# Scoreboard\n\n", out);
    write_totals(pool, chapters, claims, out);
    for (size_t c = 0; c < json_array_size(chapters); c++) {
        const json_t *chapter = json_array_get(chapters, c);
        const json_t *own = chapter_claims(pool, chapter);
        const tally counted = tally_of(own);
        if (!json_array_size(own))
            continue;
        write_text(out, "\n## ", chapter_title(chapter), "\n\n");
        write_text(out, "", cdlab_get_text(chapter, "paper"), "\n\n");
        write_text(out, "", finding_that_stands(chapter, own), "\n\n");
        write_by_evidence(pool, out, &counted);
        write_claims(pool, own, out);
    }
    fputs("\n## Provenance\n\n", out);
    json_t *provenance = chapters_provenance(pool, chapters);
    json_object_foreach (provenance, key, values) {
        write_text(out, "- ", key, ": ");
        write_text(out, "", set_listed(pool, values, "; "), "\n");
    }
}
