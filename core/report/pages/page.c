#include "report/pages/page.h"
#include "report/pages/chapter.h"
#include "report/pages/html.h"
#include "report/pages/verdicts.h"
#include "report/typeset/caveats.h"
#include "report/typeset/markup.h"

static void write_head(cdlab_pool *pool, FILE *out, const char *title, const char *style)
{
    fputs("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
          "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n",
          out);
    html_literal(out, "<title>", markup_plain(pool, title), "</title>\n");
    fprintf(out, "<style>\n%s</style>\n</head>\n<body>\n", style);
    html_text(out, "<h1>", title, "</h1>\n");
}

static void write_foot(cdlab_pool *pool, FILE *out, const json_t *provenance)
{
    const char *key;
    json_t *values;
    fputs("<h2 id=\"provenance\">Provenance</h2>\n<dl>\n", out);
    json_object_foreach ((json_t *)provenance, key, values) {
        html_literal(out, "<dt>", key, "</dt>");
        html_literal(out, "<dd>", set_listed(pool, values, "; "), "</dd>\n");
    }
    fputs("</dl>\n</body>\n</html>\n", out);
}

/* ---- Figures and tables; `folder` is NULL on a section's own page ---------------------------- */

static void write_image(cdlab_pool *pool, FILE *out, const json_t *item, const char *folder,
                        const char *title)
{
    html_address(out, "<img src=\"", folder, cdlab_get_text(item, "image"));
    html_literal(out, " alt=\"", markup_plain(pool, title),
                 " (if there is no picture, run cdlab plot)\">");
}

static void write_picture(cdlab_pool *pool, FILE *out, const json_t *item, const char *folder,
                          const char *title)
{
    if (!cdlab_get_text(item, "image"))
        return;
    html_address(out, "<div>\n<a href=\"", folder, cdlab_get_text(item, "image"));
    fputc('>', out);
    write_image(pool, out, item, folder, title);
    fputs("</a>\n", out);
    html_links(out, json_object_get(item, "links"), folder);
    html_code(out, "LaTeX snippet", cdlab_get_text(item, "snippet"));
    fputs("</div>\n", out);
}

static void write_item(cdlab_pool *pool, FILE *out, const json_t *item, const char *folder,
                       const char *command)
{
    const char *cells = cdlab_get_text(item, "table");
    fputs("<figure>\n<figcaption>", out);
    html_text(out, "<b>", cdlab_get_text(item, "where"), ".</b> ");
    html_text(out, "", cdlab_get_text(item, "title"), "");
    fputs("</figcaption>\n", out);
    html_warnings(out, json_object_get(item, "warnings"));
    if (cells) {
        fprintf(out, "<div class=\"scroll\">\n%s</div>\n", cells);
        html_links(out, json_object_get(item, "links"), folder);
    } else {
        fputs("<div class=\"pictures\">\n", out);
        write_picture(pool, out, item, folder, cdlab_get_text(item, "title"));
        write_picture(pool, out, json_object_get(item, "companion"), folder,
                      "The published curves over ours");
        fputs("</div>\n", out);
    }
    html_text(out, "<p class=\"faint\">", cdlab_get_text(item, "made_with"), "</p>\n");
    html_notes(out, json_object_get(item, "notes"));
    html_literal(out, "<p class=\"faint\">To remake it: <code>", command, "</code></p>\n");
    fputs("</figure>\n", out);
}

static void write_section(cdlab_pool *pool, FILE *out, const json_t *section, const char *folder)
{
    const json_t *items = json_object_get(section, "items");
    html_links(out, json_object_get(section, "links"), folder);
    html_notes(out, json_object_get(section, "notes"));
    for (size_t i = 0; i < json_array_size(items); i++)
        write_item(pool, out, json_array_get(items, i), folder, cdlab_get_text(section, "command"));
}

void page_of_section(cdlab_pool *pool, const json_t *section, const char *style, FILE *out)
{
    const json_t *claims = json_object_get(section, "claims");
    const json_t *chapters = pool_json(pool, json_pack("[{s[O]}]", "sections", section));
    const tally counted = tally_of(claims);
    write_head(pool, out, cdlab_get_text(section, "title"), style);
    if (counted.papers.all)
        html_literal(out, "<p class=\"headline\">", tally_headline(pool, &counted), ".</p>\n");
    verdicts_failures(pool, claims, out);
    write_section(pool, out, section, NULL);
    if (json_array_size(claims)) {
        fputs("<h2>Claims</h2>\n", out);
        verdicts_counts(&counted, out);
        verdicts_claims(pool, claims, out);
    }
    write_foot(pool, out, chapters_provenance(pool, chapters));
}

/* ---- The whole ------------------------------------------------------------------------------ */

static void write_card(cdlab_pool *pool, FILE *out, const json_t *chapter, size_t number)
{
    const char *folder = NULL;
    const json_t *item = chapter_figure(pool, chapter, &folder);
    const tally counted = tally_of(chapter_claims(pool, chapter));
    fprintf(out, "<article class=\"card\">\n<h2><a href=\"#chapter%zu\">", number);
    html_text(out, "", chapter_title(chapter), "");
    fputs("</a></h2>\n", out);
    html_text(out, "<p class=\"faint\">", cdlab_get_text(chapter, "paper"), "</p>\n");
    if (item) {
        fprintf(out, "<a href=\"#chapter%zu\">", number);
        write_image(pool, out, item, folder, cdlab_get_text(item, "title"));
        fputs("</a>\n", out);
    }
    html_text(out, "<p class=\"finding\">", cdlab_get_text(chapter, "finding"), "</p>\n");
    verdicts_counts(&counted, out);
    fputs("</article>\n", out);
}

static void write_chapter(cdlab_pool *pool, FILE *out, const json_t *chapter, size_t number)
{
    const json_t *sections = json_object_get(chapter, "sections");
    fprintf(out, "<section class=\"chapter\">\n<h2 id=\"chapter%zu\">", number);
    html_text(out, "", chapter_title(chapter), "");
    fputs("</h2>\n", out);
    html_text(out, "<p class=\"faint\">", cdlab_get_text(chapter, "paper"), "</p>\n");
    html_code(out, json_object_get(chapter, "data") ? "BibTeX, with the data sets" : "BibTeX",
              chapter_bibtex(pool, chapter));
    html_notes(out, json_object_get(chapter, "notes"));
    for (size_t s = 0; s < json_array_size(sections); s++) {
        const json_t *section = json_array_get(sections, s);
        if (cdlab_get_text(chapter, "name"))
            html_text(out, "<h3>", cdlab_get_text(section, "title"), "</h3>\n");
        write_section(pool, out, section, cdlab_get_text(section, "folder"));
        verdicts_claims(pool, json_object_get(section, "claims"), out);
    }
    fputs("</section>\n", out);
}

static void write_overview(cdlab_pool *pool, FILE *out, const index_contents *all)
{
    const tally counted = tally_of(all->claims);
    if (!json_array_size(all->claims))
        return;
    fputs("<h2 id=\"scoreboard\">How the papers agree with our runs</h2>\n<div class=\"beside\">\n",
          out);
    verdicts_counts(&counted, out);
    verdicts_key(out);
    fputs("</div>\n", out);
    for (size_t i = 0; i < json_array_size(all->items); i++)
        write_item(pool, out, json_array_get(all->items, i), NULL, "cdlab plot");
}

void page_of_index(cdlab_pool *pool, const index_contents *all, const char *style, FILE *out)
{
    const json_t *provenance = chapters_provenance(pool, all->chapters);
    const tally counted = tally_of(all->claims);
    write_head(pool, out, "cdlab results", style);
    if (counted.papers.all)
        html_literal(out, "<p class=\"headline\">", tally_headline(pool, &counted), ".</p>\n");
    html_literal(out, "<p class=\"links\">Profile: <b>",
                 set_listed(pool, json_object_get(provenance, "profile"), ", "),
                 "</b> <a href=\"claims.json\">claims.json</a> <a href=\"scoreboard.md\">"
                 "scoreboard.md</a> <a href=\"#provenance\">Provenance</a></p>\n");
    fputs("<div class=\"cards\">\n", out);
    for (size_t c = 0; c < json_array_size(all->chapters); c++)
        write_card(pool, out, json_array_get(all->chapters, c), c + 1);
    fputs("</div>\n", out);
    html_warnings(out, all->warnings);
    verdicts_failures(pool, all->claims, out);
    write_overview(pool, out, all);
    for (size_t c = 0; c < json_array_size(all->chapters); c++)
        write_chapter(pool, out, json_array_get(all->chapters, c), c + 1);
    write_foot(pool, out, provenance);
}
