/* The pages of a spec and of an experiment. What differs from the paper comes first on both. */
#include "report/pages/page.h"
#include "report/pages/chapter.h"
#include "report/pages/html.h"
#include "report/pages/items.h"
#include "report/pages/verdicts.h"

/* `top` leads to the front page's folder. */
static void write_navigation(FILE *out, const char *top, const json_t *chapter)
{
    fprintf(out, "<nav><a href=\"%sindex.html\">All papers</a>", top);
    if (chapter)
        html_text(out, " / <a href=\"../index.html\">", chapter_title(chapter), "</a>");
    fputs("</nav>\n", out);
}

static void write_standing(cdlab_pool *pool, FILE *out, const json_t *chapter)
{
    const tally counted = tally_of(chapter_claims(pool, chapter));
    if (counted.papers.all)
        html_literal(out, "<p class=\"headline\">", tally_headline(pool, &counted), ".</p>\n");
    verdicts_counts(&counted, out);
}

static void write_section(cdlab_pool *pool, FILE *out, const json_t *section, const char *folder)
{
    html_links(out, json_object_get(section, "links"), folder);
    html_notes(out, json_object_get(section, "notes"));
    items_write(pool, out, json_object_get(section, "items"), cdlab_get_text(section, "name"),
                folder, cdlab_get_text(section, "command"));
    verdicts_others(pool, section, out);
}

static void write_end(cdlab_pool *pool, FILE *out, const json_t *chapter)
{
    if (json_array_size(chapter_claims(pool, chapter)))
        verdicts_key(out);
    html_end(pool, out, chapters_provenance(pool, pool_json(pool, json_pack("[O]", chapter))));
}

void page_of_section(cdlab_pool *pool, const json_t *chapter, const json_t *section,
                     const char *style, FILE *out)
{
    const json_t *alone = pool_json(pool, json_pack("{s[O]}", "sections", section));
    html_begin(pool, out, cdlab_get_text(section, "title"), style);
    if (cdlab_get_text(chapter, "name"))
        write_navigation(out, "../../", chapter);
    html_text(out, "<h1>", cdlab_get_text(section, "title"), "</h1>\n");
    write_standing(pool, out, alone);
    verdicts_differences(pool, alone, out);
    write_section(pool, out, section, NULL);
    write_end(pool, out, alone);
}

static void write_contents(FILE *out, const json_t *sections)
{
    const json_t *section;
    size_t s;
    fputs("<ol class=\"contents\">\n", out);
    json_array_foreach (sections, s, section) {
        html_anchor(out, "<li><a href=\"#", "spec", cdlab_get_text(section, "name"), NULL);
        html_text(out, ">", cdlab_get_text(section, "title"), "</a></li>\n");
    }
    fputs("</ol>\n", out);
}

void page_of_chapter(cdlab_pool *pool, const json_t *chapter, const char *style, FILE *out)
{
    const json_t *sections = json_object_get(chapter, "sections"), *section;
    size_t s;
    html_begin(pool, out, chapter_title(chapter), style);
    write_navigation(out, "../", NULL);
    html_text(out, "<h1>", chapter_title(chapter), "</h1>\n");
    html_text(out, "<p>", cdlab_get_text(chapter, "paper"), "</p>\n");
    html_code(out, json_object_get(chapter, "data") ? "BibTeX, with the data sets" : "BibTeX",
              chapter_bibtex(pool, chapter));
    html_text(out, "<p class=\"finding\">",
              finding_that_stands(chapter, chapter_claims(pool, chapter)), "</p>\n");
    fputs("<div class=\"beside\">\n<div>\n", out);
    write_standing(pool, out, chapter);
    fputs("</div>\n", out);
    write_contents(out, sections);
    fputs("</div>\n", out);
    verdicts_differences(pool, chapter, out);
    if (cdlab_get_length(chapter, "notes"))
        fputs("<h2 id=\"notes\">How we read the paper</h2>\n", out);
    html_notes(out, json_object_get(chapter, "notes"));
    json_array_foreach (sections, s, section) {
        const char *name = cdlab_get_text(section, "name");
        html_anchor(out, "<section><h2 id=\"", "spec", name, NULL);
        html_address(out, "><a href=\"", name, "index.html");
        html_text(out, ">", cdlab_get_text(section, "title"), "</a></h2>\n");
        write_section(pool, out, section, name);
        fputs("</section>\n", out);
    }
    write_end(pool, out, chapter);
}
