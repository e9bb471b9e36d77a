#include "report/pages/verdicts.h"
#include "report/pages/html.h"
#include "report/typeset/wording.h"

#include <string.h>

static const char *const classes[OUTCOMES] = {"reproduced", "inferred", "differs", "not-run",
                                              "failed"};

static void write_badge(FILE *out, size_t result)
{
    fprintf(out, "<span class=\"verdict %s\">%s</span>", classes[result],
            outcome_terms[result].name);
}

static bool has_column(const tally *counted, size_t result)
{
    return !result || counted->papers.of[result] || counted->by_evidence[PAPERS_KINDS].of[result];
}

static void write_counts(FILE *out, const tally *counted, const char *class, const char *name,
                         const counts *row)
{
    if (!row->all)
        return;
    fprintf(out, "<tr class=\"%s\"><th scope=\"row\">%s</th>", class, name);
    for (size_t o = 0; o < OUTCOMES; o++)
        if (has_column(counted, o))
            fprintf(out, "<td class=\"number%s\">%zu</td>", row->of[o] ? "" : " zero", row->of[o]);
    fputs("</tr>\n", out);
}

void verdicts_counts(const tally *counted, FILE *out)
{
    const counts *ours = &counted->by_evidence[PAPERS_KINDS];
    if (!counted->papers.all && !ours->all)
        return;
    fputs("<div class=\"scroll\"><table class=\"totals\">\n<thead><tr><th>Evidence</th>", out);
    for (size_t o = 0; o < OUTCOMES; o++) {
        if (!has_column(counted, o))
            continue;
        fputs("<th class=\"number\">", out);
        write_badge(out, o);
        fputs("</th>", out);
    }
    fputs("</tr></thead>\n<tbody>\n", out);
    for (size_t k = 0; k < PAPERS_KINDS; k++)
        write_counts(out, counted, "kind", evidence_terms[k].name, &counted->by_evidence[k]);
    write_counts(out, counted, "all", "all published", &counted->papers);
    write_counts(out, counted, "ours", "ours", ours);
    fputs("</tbody>\n</table></div>\n", out);
}

void verdicts_key(FILE *out)
{
    fputs("<dl class=\"key\">\n", out);
    for (size_t o = 0; o < OUTCOMES; o++) {
        fputs("<dt>", out);
        write_badge(out, o);
        fprintf(out, "</dt><dd>%s</dd>\n", outcome_terms[o].meaning);
    }
    for (size_t k = 0; k < EVIDENCE_KINDS; k++)
        fprintf(out, "<dt>%s</dt><dd>%s</dd>\n", evidence_terms[k].name, evidence_terms[k].meaning);
    fputs("</dl>\n", out);
}

static void write_method(cdlab_pool *pool, FILE *out, const json_t *claim, const char *reason)
{
    fputs("<details><summary>How it is judged</summary>", out);
    html_text(out, "<p>", reason, "</p>");
    html_literal(out, "<p>Measure: <code>", cdlab_get_text(claim, "measure"), "</code></p>");
    html_literal(out, "<p>For: <code>", cdlab_get_text(claim, "selector"), "</code></p>");
    if (cdlab_get_count(claim, "instances"))
        html_literal(out, "<p>Instances: ", claim_field(pool, claim, "instances"), "</p>");
    html_literal(out, "<p>Cause: ", cdlab_get_text(claim, "cause"), "</p>");
    html_literal(out, "<p>Shown by: <code>", cdlab_get_text(claim, "shown_by"), "</code></p>");
    fputs("</details>", out);
}

/* The reason for a difference is in the open, unless the row above has just given it. */
static void write_row(cdlab_pool *pool, FILE *out, const json_t *claim, const json_t *above)
{
    const outcome result = outcome_of(claim);
    const char *reason = cdlab_get_text(claim, "reason");
    const bool in_the_open =
        reason && result > OUTCOME_INFERRED && !cdlab_text_is(above, "reason", reason);
    fprintf(out, "<tr class=\"%s\">", classes[result]);
    html_text(out, "<td>", claim_field(pool, claim, "where"), "");
    html_literal(out, "<small>", cdlab_get_text(claim, "evidence"), "</small>");
    html_text(out, "</td><td>", claim_field(pool, claim, "says"), "");
    html_text(out, "<small>", claim_subject(pool, claim), "</small>");
    html_text(out, "<p class=\"reason\">", in_the_open ? reason : NULL, "</p>");
    if (cdlab_get_flag(claim, "now_agrees"))
        fputs("<p class=\"warning\">It was expected to differ, and now agrees.</p>", out);
    write_method(pool, out, claim, in_the_open ? NULL : reason);
    html_text(out, "</td><td>", numbers_typeset(pool, claim_field(pool, claim, "published")), "");
    html_text(out, "</td><td>", numbers_typeset(pool, claim_field(pool, claim, "measured")), "");
    html_text(out, "<small>", numbers_typeset(pool, claim_spread(pool, claim)), "</small>");
    fputs("</td><td>", out);
    write_badge(out, result);
    fputs("</td></tr>\n", out);
}

static void write_rows(cdlab_pool *pool, const json_t *claims, outcome result, FILE *out)
{
    const json_t *above = NULL;
    fputs("<table class=\"claims\">\n<thead><tr><th>Where</th><th>Claim</th><th>Published</th>"
          "<th>Ours</th><th>Verdict</th></tr></thead>\n<tbody>\n",
          out);
    for (size_t c = 0; c < json_array_size(claims); c++) {
        const json_t *claim = json_array_get(claims, c);
        if (outcome_of(claim) == result) {
            write_row(pool, out, claim, above);
            above = claim;
        }
    }
    fputs("</tbody>\n</table>\n", out);
}

static size_t count_of(const json_t *claims, outcome result)
{
    const tally counted = tally_of(claims);
    return counted.papers.of[result] + counted.by_evidence[PAPERS_KINDS].of[result];
}

void verdicts_claims(cdlab_pool *pool, const json_t *claims, FILE *out)
{
    enum { SHORT = 8 };
    static const outcome order[OUTCOMES] = {OUTCOME_FAILED, OUTCOME_DIFFERS, OUTCOME_REPRODUCED,
                                            OUTCOME_INFERRED, OUTCOME_NOT_RUN};
    for (const outcome *o = order; o < order + OUTCOMES; o++) {
        const size_t count = count_of(claims, *o);
        const bool open = *o == OUTCOME_FAILED || (*o == OUTCOME_DIFFERS && count <= SHORT);
        if (!count)
            continue;
        fprintf(out, "<details class=\"outcome\"%s>\n<summary><b>%zu</b> claim%s ",
                open ? " open" : "", count, count == 1 ? "" : "s");
        write_badge(out, *o);
        fputs("</summary>\n", out);
        write_rows(pool, claims, *o, out);
        fputs("</details>\n", out);
    }
}

void verdicts_failures(cdlab_pool *pool, const json_t *claims, FILE *out)
{
    if (!count_of(claims, OUTCOME_FAILED))
        return;
    fputs("<h2>Claims that failed</h2>\n", out);
    write_rows(pool, claims, OUTCOME_FAILED, out);
}
