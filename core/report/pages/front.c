/* The front page says what all this is and how each paper fared, and leaves the rest to links. */
#include "report/pages/chapter.h"
#include "report/pages/html.h"
#include "report/pages/items.h"
#include "report/pages/page.h"
#include "report/pages/verdicts.h"
#include "report/typeset/caveats.h"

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

/* A spec outside any experiment has only its own page. */
static const char *folder_of(const json_t *chapter)
{
    const char *name = cdlab_get_text(chapter, "name");
    const json_t *first = json_array_get(json_object_get(chapter, "sections"), 0);
    return name ? name : cdlab_get_text(first, "folder");
}

static void write_card(cdlab_pool *pool, FILE *out, const json_t *chapter)
{
    const tally counted = tally_of(chapter_claims(pool, chapter));
    html_address(out, "<article class=\"card\">\n<div>\n<h2><a href=\"", folder_of(chapter),
                 "index.html");
    html_text(out, ">", chapter_title(chapter), "</a></h2>\n");
    html_text(out, "<p class=\"finding\">",
              finding_that_stands(chapter, chapter_claims(pool, chapter)), "</p>\n");
    fputs("</div>\n", out);
    verdicts_bar(counted.papers.all ? &counted.papers : &counted.by_evidence[PAPERS_KINDS], out);
    fputs("</article>\n", out);
}

static void write_warnings(cdlab_pool *pool, FILE *out, const json_t *warnings)
{
    json_t *first = pool_json(pool, json_array());
    for (size_t w = 0; w < json_array_size(warnings) && w < MOST_WARNINGS; w++)
        json_array_append(first, json_array_get(warnings, w));
    if (json_array_size(warnings))
        fputs("<h2 id=\"warnings\">Read with care</h2>\n", out);
    html_warnings(out, first);
    if (json_array_size(warnings) > MOST_WARNINGS)
        fprintf(out, "<p>And %zu more, on the papers' pages.</p>\n",
                json_array_size(warnings) - MOST_WARNINGS);
}

static void write_paper(cdlab_pool *pool, FILE *out, const json_t *chapter)
{
    const char *paper = cdlab_get_text(chapter, "paper"), *folder = NULL;
    const json_t *item = chapter_figure(pool, chapter, &folder);
    html_address(out, "<div>\n<p><a href=\"", folder_of(chapter), "index.html");
    html_text(out, ">", paper ? paper : chapter_title(chapter), "</a></p>\n");
    if (item)
        items_image(pool, out, item, folder, cdlab_get_text(item, "title"));
    fputs("</div>\n", out);
}

void page_of_index(cdlab_pool *pool, const index_contents *all, const char *style, FILE *out)
{
    const json_t *provenance = chapters_provenance(pool, all->chapters), *chapter;
    const tally counted = tally_of(all->claims);
    size_t c;
    html_begin(pool, out, "cdlab results", style);
    fputs(introduction, out);
    json_array_foreach (all->chapters, c, chapter)
        if (cdlab_get_length(chapter, "sections"))
            write_card(pool, out, chapter);
    html_literal(out, "<p class=\"links\">The size of these runs is the profile <b>",
                 set_listed(pool, json_object_get(provenance, "profile"), ", "),
                 "</b> <a href=\"claims.json\">claims.json</a> <a href=\"scoreboard.md\">"
                 "scoreboard.md</a> <a href=\"#provenance\">Provenance</a></p>\n");
    if (json_array_size(all->claims)) {
        fputs("<h2 id=\"scoreboard\">All claims together</h2>\n", out);
        html_literal(out, "<p class=\"headline\">", tally_headline(pool, &counted), ".</p>\n");
        verdicts_counts(&counted, out);
        items_write(pool, out, all->items, NULL, NULL, all->command);
        verdicts_key(out);
    }
    write_warnings(pool, out, all->warnings);
    fputs("<h2 id=\"papers\">The papers, with a figure of each</h2>\n<div class=\"pictures\">\n",
          out);
    json_array_foreach (all->chapters, c, chapter)
        if (cdlab_get_length(chapter, "sections"))
            write_paper(pool, out, chapter);
    fputs("</div>\n", out);
    html_end(pool, out, provenance);
}
