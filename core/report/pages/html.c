#include "report/pages/html.h"
#include "base/files.h"
#include "report/typeset/markup.h"

bool page_write(page_body *body, const json_t *digest, const char *home, const char *folder,
                cdlab_error *error)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    const char *style = file_read(pool, path_join(pool, home, "plots/report.css"), NULL, error);
    draft *page = style ? draft_create(pool, error) : NULL;
    if (!page)
        return false;
    fill(page->stream,
         "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
         "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
         "<title>%e</title>\n<style>\n%s</style>\n</head>\n<body>\n",
         markup_plain(pool, cdlab_get_text(digest, "title")), style);
    body(pool, digest, page->stream);
    fputs("<h2 id=\"provenance\">Provenance</h2>\n<dl>\n", page->stream);
    for (member it = members_at(digest, "provenance"); member_next(&it);)
        fill(page->stream, "<dt>%e</dt><dd>%e</dd>\n", it.key, set_listed(pool, it.value, "; "));
    fputs("</dl>\n</body>\n</html>\n", page->stream);
    return draft_save(page, path_join(pool, folder, "index.html"), error);
}

void html_code(FILE *out, const char *heading, const char *text)
{
    if (!text)
        return;
    fill(out, "<details class=\"code\"><summary>%e</summary><pre>", heading);
    for (const char *c = text; *c; c++)
        fill(out, *c == '\n' ? "%s" : "%e", (const char[]){*c, 0});
    fputs("</pre></details>\n", out);
}

void html_links(FILE *out, const json_t *digest, const char *way)
{
    fputs("<p class=\"links\">", out);
    for (member link = members_at(digest, "links"); member_next(&link);)
        fill(out, "<a href=\"%u%u\">%e</a> ", way, link.text, link.key);
    fputs("</p>\n", out);
}

void html_notes(FILE *out, const json_t *digest)
{
    if (!cdlab_get_length(digest, "notes"))
        return;
    fputs("<ul class=\"notes\">\n", out);
    for (member note = members_at(digest, "notes"); member_next(&note);) {
        fill(out, "<li>%h</li>\n", note.text);
        fill(out, "<li class=\"assumption\"><b>Our assumption.</b> %h</li>\n",
             cdlab_get_text(note.value, "assumption"));
        fill(out, "<li class=\"misprint\"><b>Misprint.</b> %h</li>\n",
             cdlab_get_text(note.value, "misprint"));
    }
    fputs("</ul>\n", out);
}

void html_warnings(FILE *out, const json_t *digest, size_t most)
{
    for (member it = members_at(digest, "warnings"); member_next(&it) && it.index < most;)
        fill(out, "<p class=\"warning\">%h</p>\n", it.text);
}

/* ---- Figures and tables --------------------------------------------------------------------- */

void html_image(cdlab_pool *pool, FILE *out, const json_t *item, const char *way, const char *title)
{
    const char *image = cdlab_get_text(item, "image");
    fill(out,
         "<a class=\"scroll\" href=\"%u%u\"><img src=\"%u%u\" "
         "alt=\"%e (if there is no picture, run cdlab plot)\"></a>\n",
         way, image, way, image, markup_plain(pool, title));
}

static void write_picture(cdlab_pool *pool, FILE *out, const json_t *item, const char *way,
                          const char *title)
{
    if (!cdlab_get_text(item, "image"))
        return;
    fputs("<div>\n", out);
    html_image(pool, out, item, way, title);
    html_links(out, item, way);
    html_code(out, "LaTeX snippet", cdlab_get_text(item, "snippet"));
    fputs("</div>\n", out);
}

static void write_item(cdlab_pool *pool, FILE *out, const json_t *item, const json_t *owner,
                       const char *way)
{
    const char *cells = cdlab_get_text(item, "table"), *title = cdlab_get_text(item, "title");
    const char *address = cells ? "table" : "figure";
    address = texts_joined(pool, address, "-", or_empty(cdlab_get_text(owner, "name")));
    address = texts_joined(pool, address, "-", or_empty(cdlab_get_text(item, "name")));
    fill(out, "<figure id=\"%u\">\n<figcaption>", address);
    fill(out, "<b>%h.</b> ", cdlab_get_text(item, "where"));
    fill(out, "%h <a class=\"address\" href=\"#%u\">link</a></figcaption>\n", or_empty(title),
         address);
    html_warnings(out, item, SIZE_MAX);
    if (cells) {
        fill(out, "<div class=\"scroll\">\n%s</div>\n", cells);
        html_links(out, item, way);
    } else {
        fputs("<div class=\"pictures\">\n", out);
        write_picture(pool, out, item, way, title);
        write_picture(pool, out, json_object_get(item, "companion"), way,
                      "The published curves over ours");
        fputs("</div>\n", out);
    }
    fill(out, "<p class=\"faint\">%h</p>\n", cdlab_get_text(item, "made_with"));
    html_notes(out, item);
    fill(out, "<p class=\"faint\">To remake it: <code>%e</code></p>\n",
         cdlab_get_text(owner, "command"));
    fputs("</figure>\n", out);
}

void html_items(cdlab_pool *pool, FILE *out, const json_t *digest, const char *way)
{
    for (member item = members_at(digest, "items"); member_next(&item);)
        write_item(pool, out, item.value, digest, way);
}
