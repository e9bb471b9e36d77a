/* The front page says what all this is and how each paper fared, and leaves the rest to links. */
#include "report/pages/html.h"
#include "report/typeset/item.h"

#include <string.h>

enum { MOST_WARNINGS = 10 }; /* each is also beside its own figure or table */

static const char introduction[] =
    "<h1>Papers on coordinate descent, run again</h1>\n"
    "<p class=\"introduction\">These pages were made by <b>cdlab</b>, a program that reruns a "
    "paper's experiments with its own code and compares the outcome with what was printed. A "
    "<b>claim</b> is one thing that a paper states and a run can check: a number in a table, a "
    "curve, a ranking of methods or a theorem. It is <i>reproduced</i> if our runs agree, "
    "<i>inferred</i> if they agree under settings that we had to guess, and <i>differs</i> if they "
    "do not, in which case we say why. One that is <i>not run</i> needs larger runs or other data "
    "than these.</p>\n";

static void write_card(FILE *out, const json_t *chapter)
{
    fill(out, "<article class=\"card\">\n<div>\n<h2><a href=\"%u/index.html\">%h</a></h2>\n",
         cdlab_get_text(chapter, "folder"), cdlab_get_text(chapter, "title"));
    fill(out, "<p class=\"finding\">%h</p>\n", finding_that_stands(chapter));
    fputs("</div>\n", out);
    verdicts_bar(chapter, out);
    fputs("</article>\n", out);
}

/* The one that its key `figure` names as SPEC/NAME, or else its first. */
static void write_figure(cdlab_pool *pool, FILE *out, const json_t *chapter)
{
    const char *wanted = or_empty(cdlab_get_text(chapter, "figure")), *way = "";
    const json_t *found = NULL;
    for (member section = members_at(chapter, "sections"); member_next(&section);) {
        const char *start = phrase(pool, "%s/", cdlab_get_text(section.value, "name"));
        const char *name = strncmp(wanted, start, strlen(start)) ? NULL : wanted + strlen(start);
        const json_t *item = items_find(json_object_get(section.value, "items"), name);
        if (item && (name || !found)) {
            found = item;
            way = phrase(pool, "%s/", cdlab_get_text(section.value, "folder"));
        }
    }
    html_image(pool, out, found, way, cdlab_get_text(found, "title"));
}

static void write_paper(cdlab_pool *pool, FILE *out, const json_t *chapter)
{
    fill(out, "<div>\n<p><a href=\"%u/index.html\">%h</a></p>\n", cdlab_get_text(chapter, "folder"),
         cdlab_get_text(chapter, cdlab_get_text(chapter, "paper") ? "paper" : "title"));
    write_figure(pool, out, chapter);
    fputs("</div>\n", out);
}

void page_of_site(cdlab_pool *pool, const json_t *site, FILE *out)
{
    const json_t *chapters = json_object_get(site, "chapters");
    const size_t warnings = cdlab_get_length(site, "warnings");
    fputs(introduction, out);
    for (member chapter = {chapters}; member_next(&chapter);)
        if (cdlab_get_length(chapter.value, "sections"))
            write_card(out, chapter.value);
    fill(out,
         "<p class=\"links\">The size of these runs is the profile <b>%e</b> "
         "<a href=\"claims.json\">claims.json</a> <a href=\"scoreboard.md\">scoreboard.md</a> "
         "<a href=\"#provenance\">Provenance</a></p>\n",
         set_listed(pool, json_object_get(json_object_get(site, "provenance"), "profile"), ", "));
    if (cdlab_get_length(site, "claims"))
        fputs("<h2 id=\"scoreboard\">All claims together</h2>\n", out);
    verdicts_counts(pool, site, out);
    html_items(pool, out, site, "");
    verdicts_key(pool, site, out);
    if (warnings)
        fputs("<h2 id=\"warnings\">Read with care</h2>\n", out);
    html_warnings(out, site, MOST_WARNINGS);
    if (warnings > MOST_WARNINGS)
        fprintf(out, "<p>And %zu more, on the papers' pages.</p>\n", warnings - MOST_WARNINGS);
    fputs("<h2 id=\"papers\">The papers, with a figure of each</h2>\n<div class=\"pictures\">\n",
          out);
    for (member chapter = {chapters}; member_next(&chapter);)
        if (cdlab_get_length(chapter.value, "sections"))
            write_paper(pool, out, chapter.value);
    fputs("</div>\n", out);
}
