#include "report/pages/verdicts.h"
#include "report/pages/chapter.h"
#include "report/pages/html.h"
#include "report/typeset/wording.h"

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

void verdicts_bar(const counts *counted, FILE *out)
{
    fputs("<div class=\"outcomes\">\n<div class=\"bar\">", out);
    for (size_t o = 0; o < OUTCOMES; o++)
        fprintf(out, "<span class=\"%s\" style=\"flex: %zu\"></span>", classes[o], counted->of[o]);
    fputs("</div>\n", out);
    for (size_t o = 0; o < OUTCOMES; o++)
        if (counted->of[o])
            fprintf(out, "<span class=\"verdict %s\">%zu %s</span>\n", classes[o], counted->of[o],
                    outcome_terms[o].name);
    fputs("</div>\n", out);
}

void verdicts_key(FILE *out)
{
    fputs("<h2 id=\"key\">What the words mean</h2>\n<dl class=\"key\">\n", out);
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
static void write_row(cdlab_pool *pool, FILE *out, const json_t *section, size_t index,
                      const json_t *above)
{
    const json_t *claim = json_array_get(json_object_get(section, "claims"), index);
    const char *spec = cdlab_get_text(section, "name"),
               *number = pool_format(pool, "%zu", index + 1);
    const outcome result = outcome_of(claim);
    const char *reason = cdlab_get_text(claim, "reason");
    const bool in_the_open =
        reason && result > OUTCOME_INFERRED && !cdlab_text_is(above, "reason", reason);
    fprintf(out, "<tr class=\"%s\"", classes[result]);
    html_anchor(out, " id=\"", "claim", spec, number);
    html_anchor(out, "><td><a href=\"#", "claim", spec, number);
    html_text(out, ">", claim_field(pool, claim, "where"), "</a>");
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

static const char table_head[] =
    "<table class=\"claims\">\n<thead><tr><th>Where</th><th>Claim</th><th>Published</th>"
    "<th>Ours</th><th>Verdict</th></tr></thead>\n<tbody>\n";

static void write_rows(cdlab_pool *pool, const json_t *section, outcome result, FILE *out)
{
    const json_t *above = NULL, *claim;
    size_t c;
    json_array_foreach (json_object_get(section, "claims"), c, claim) {
        if (outcome_of(claim) == result) {
            write_row(pool, out, section, c, above);
            above = claim;
        }
    }
}

static size_t count_of(const json_t *claims, outcome result)
{
    size_t count = 0;
    for (size_t c = 0; c < json_array_size(claims); c++)
        count += outcome_of(json_array_get(claims, c)) == result;
    return count;
}

void verdicts_differences(cdlab_pool *pool, const json_t *chapter, FILE *out)
{
    static const struct {
        outcome result;
        const char *heading;
    } parts[] = {{OUTCOME_FAILED, "Claims that failed"},
                 {OUTCOME_DIFFERS, "What differs, and why"}};
    const json_t *claims = chapter_claims(pool, chapter), *section;
    size_t s;
    for (size_t k = 0; k < LENGTH(parts); k++) {
        if (!count_of(claims, parts[k].result))
            continue;
        fprintf(out, "<h2 id=\"%s\">%s</h2>\n%s", classes[parts[k].result], parts[k].heading,
                table_head);
        json_array_foreach (json_object_get(chapter, "sections"), s, section)
            write_rows(pool, section, parts[k].result, out);
        fputs("</tbody>\n</table>\n", out);
    }
}

void verdicts_others(cdlab_pool *pool, const json_t *section, FILE *out)
{
    static const outcome others[] = {OUTCOME_REPRODUCED, OUTCOME_INFERRED, OUTCOME_NOT_RUN};
    for (const outcome *o = others; o < others + LENGTH(others); o++) {
        const size_t count = count_of(json_object_get(section, "claims"), *o);
        if (!count)
            continue;
        fprintf(out, "<details class=\"outcome\">\n<summary><b>%zu</b> claim%s ", count,
                count == 1 ? "" : "s");
        write_badge(out, *o);
        fprintf(out, "</summary>\n%s", table_head);
        write_rows(pool, section, *o, out);
        fputs("</tbody>\n</table>\n</details>\n", out);
    }
}
