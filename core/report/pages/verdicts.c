/* The claims and their counts, in HTML. */
#include "report/pages/html.h"

#include <string.h>

static const char *const classes[OUTCOMES] = {"reproduced", "inferred", "differs", "not-run",
                                              "failed"};

static const char *badge(cdlab_pool *pool, size_t result)
{
    return phrase(pool, "<span class=\"verdict %s\">%s</span>", classes[result],
                  outcome_terms[result].name);
}

/* ---- Counts --------------------------------------------------------------------------------- */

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

void verdicts_counts(cdlab_pool *pool, const json_t *digest, FILE *out)
{
    const tally counted = tally_of(json_object_get(digest, "claims"));
    const counts *ours = &counted.by_evidence[PAPERS_KINDS];
    if (counted.papers.all || counted.slack.all)
        fill(out, "<p class=\"headline\">%e.</p>\n", tally_headline(pool, &counted));
    if (!counted.papers.all && !ours->all)
        return;
    fputs("<div class=\"scroll\"><table class=\"totals\">\n<thead><tr><th>Evidence</th>", out);
    for (size_t o = 0; o < OUTCOMES; o++)
        if (has_column(&counted, o))
            fill(out, "<th class=\"number\">%s</th>", badge(pool, o));
    fputs("</tr></thead>\n<tbody>\n", out);
    for (size_t k = 0; k < PAPERS_KINDS; k++)
        write_counts(out, &counted, "kind", evidence_terms[k].name, &counted.by_evidence[k]);
    write_counts(out, &counted, "all", "all published", &counted.papers);
    write_counts(out, &counted, "ours", "ours", ours);
    fputs("</tbody>\n</table></div>\n", out);
}

/* Our own checks count only where there are no others. */
void verdicts_bar(const json_t *digest, FILE *out)
{
    const tally counted = tally_of(json_object_get(digest, "claims"));
    const size_t *of =
        counted.papers.all ? counted.papers.of : counted.by_evidence[PAPERS_KINDS].of;
    fputs("<div class=\"outcomes\">\n<div class=\"bar\">", out);
    for (size_t o = 0; o < OUTCOMES; o++)
        fprintf(out, "<span class=\"%s\" style=\"flex: %zu\"></span>", classes[o], of[o]);
    fputs("</div>\n", out);
    for (size_t o = 0; o < OUTCOMES; o++)
        if (of[o])
            fprintf(out, "<span class=\"verdict %s\">%zu %s</span>\n", classes[o], of[o],
                    outcome_terms[o].name);
    fputs("</div>\n", out);
}

void verdicts_key(cdlab_pool *pool, const json_t *digest, FILE *out)
{
    if (!cdlab_get_length(digest, "claims"))
        return;
    fputs("<h2 id=\"key\">What the words mean</h2>\n<dl class=\"key\">\n", out);
    for (size_t o = 0; o < OUTCOMES; o++)
        fill(out, "<dt>%s</dt><dd>%s</dd>\n", badge(pool, o), outcome_terms[o].meaning);
    for (size_t k = 0; k < EVIDENCE_KINDS; k++)
        fill(out, "<dt>%s</dt><dd>%s</dd>\n", evidence_terms[k].name, evidence_terms[k].meaning);
    fputs("</dl>\n", out);
}

/* ---- Claims --------------------------------------------------------------------------------- */

static void write_method(cdlab_pool *pool, FILE *out, const json_t *claim, const char *reason)
{
    fputs("<details><summary>How it is judged</summary>", out);
    fill(out, "<p>%h</p>", reason);
    fill(out, "<p>Measure: <code>%e</code></p>", cdlab_get_text(claim, "measure"));
    fill(out, "<p>For: <code>%e</code></p>", cdlab_get_text(claim, "selector"));
    if (cdlab_get_count(claim, "instances"))
        fill(out, "<p>Instances: %e</p>", claim_field(pool, claim, "instances"));
    fill(out, "<p>Cause: %e</p>", cdlab_get_text(claim, "cause"));
    fill(out, "<p>Shown by: <code>%e</code></p>", cdlab_get_text(claim, "shown_by"));
    fputs("</details>", out);
}

/* The reason for a difference is in the open, unless the row above has just given it. The check
 * that it ends with is in the fold. Returns the part that is for the open. */
static const char *write_row(cdlab_pool *pool, FILE *out, const json_t *claim, const char *address,
                             const char *above)
{
    const outcome result = outcome_of(claim);
    const char *reason = or_empty(cdlab_get_text(claim, "reason"));
    const char *check = strstr(reason, " Checked instead: ");
    const char *plain = check ? phrase(pool, "%.*s", (int)(check - reason), reason) : reason;
    const bool in_the_open = result > OUTCOME_INFERRED && strcmp(plain, above) != 0;
    const char *says = claim_field(pool, claim, "says"), *subject = claim_subject(pool, claim);
    fill(out, "<tr class=\"%s\" id=\"%u\"><td><a href=\"#%u\">%h</a><small>%e</small></td><td>%h",
         classes[result], address, address, claim_field(pool, claim, "where"),
         claim_field(pool, claim, "evidence"), says);
    fill(out, "<small>%h</small>", subject && !strstr(says, subject) ? subject : NULL);
    fill(out, "<p class=\"reason\">%h</p>", in_the_open ? plain : NULL);
    if (cdlab_get_flag(claim, "now_agrees"))
        fputs("<p class=\"warning\">It was expected to differ, and now agrees.</p>", out);
    write_method(pool, out, claim, in_the_open ? check : reason);
    fill(out, "</td><td>%h</td><td>%h",
         numbers_typeset(pool, claim_field(pool, claim, "published")),
         numbers_typeset(pool, claim_field(pool, claim, "measured")));
    fill(out, "<small>%h</small>", numbers_typeset(pool, claim_spread(pool, claim)));
    fill(out, "</td><td>%s</td></tr>\n", badge(pool, result));
    return plain;
}

/* The claims of the sections that have this outcome. */
static void write_table(cdlab_pool *pool, const json_t *sections, outcome result, FILE *out)
{
    fputs("<table class=\"claims\">\n<thead><tr><th>Where</th><th>Claim</th><th>Published</th>"
          "<th>Ours</th><th>Verdict</th></tr></thead>\n<tbody>\n",
          out);
    for (member section = {sections}; member_next(&section);) {
        const char *name = cdlab_get_text(section.value, "name"), *above = "";
        for (member claim = members_at(section.value, "claims"); member_next(&claim);)
            if (outcome_of(claim.value) == result)
                above = write_row(pool, out, claim.value,
                                  phrase(pool, "claim-%s-%zu", name, claim.index + 1), above);
    }
    fputs("</tbody>\n</table>\n", out);
}

static size_t count_of(const json_t *digest, outcome result)
{
    size_t count = 0;
    for (member claim = members_at(digest, "claims"); member_next(&claim);)
        count += outcome_of(claim.value) == result;
    return count;
}

void verdicts_differences(cdlab_pool *pool, const json_t *digest, const json_t *sections, FILE *out)
{
    if (count_of(digest, OUTCOME_FAILED)) {
        fputs("<h2 id=\"failed\">Claims that failed</h2>\n", out);
        write_table(pool, sections, OUTCOME_FAILED, out);
    }
    if (count_of(digest, OUTCOME_DIFFERS)) {
        fputs("<h2 id=\"differs\">What differs, and why</h2>\n", out);
        write_table(pool, sections, OUTCOME_DIFFERS, out);
    }
}

void verdicts_others(cdlab_pool *pool, const json_t *section, FILE *out)
{
    static const outcome others[] = {OUTCOME_REPRODUCED, OUTCOME_INFERRED, OUTCOME_NOT_RUN};
    for (const outcome *o = others; o < others + LENGTH(others); o++) {
        const size_t count = count_of(section, *o);
        if (!count)
            continue;
        fprintf(out, "<details class=\"outcome\">\n<summary><b>%zu</b> claim%s %s</summary>\n",
                count, plural(count), badge(pool, *o));
        write_table(pool, pool_json(pool, json_pack("[O]", section)), *o, out);
        fputs("</details>\n", out);
    }
}
