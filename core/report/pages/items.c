#include "report/pages/items.h"
#include "report/pages/html.h"
#include "report/typeset/markup.h"

void items_image(cdlab_pool *pool, FILE *out, const json_t *item, const char *folder,
                 const char *title)
{
    html_address(out, "<a class=\"scroll\" href=\"", folder, cdlab_get_text(item, "image"));
    html_address(out, "><img src=\"", folder, cdlab_get_text(item, "image"));
    html_literal(out, " alt=\"", markup_plain(pool, title),
                 " (if there is no picture, run cdlab plot)\"></a>\n");
}

static void write_picture(cdlab_pool *pool, FILE *out, const json_t *item, const char *folder,
                          const char *title)
{
    if (!cdlab_get_text(item, "image"))
        return;
    fputs("<div>\n", out);
    items_image(pool, out, item, folder, title);
    html_links(out, json_object_get(item, "links"), folder);
    html_code(out, "LaTeX snippet", cdlab_get_text(item, "snippet"));
    fputs("</div>\n", out);
}

static void write_item(cdlab_pool *pool, FILE *out, const json_t *item, const char *spec,
                       const char *folder, const char *command)
{
    const char *cells = cdlab_get_text(item, "table");
    const char *kind = cells ? "table" : "figure", *name = cdlab_get_text(item, "name");
    html_anchor(out, "<figure id=\"", kind, spec, name);
    fputs(">\n<figcaption>", out);
    html_text(out, "<b>", cdlab_get_text(item, "where"), ".</b> ");
    html_text(out, "", cdlab_get_text(item, "title"), "");
    html_anchor(out, " <a class=\"address\" href=\"#", kind, spec, name);
    fputs(">link</a></figcaption>\n", out);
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

void items_write(cdlab_pool *pool, FILE *out, const json_t *items, const char *spec,
                 const char *folder, const char *command)
{
    for (size_t i = 0; i < json_array_size(items); i++)
        write_item(pool, out, json_array_get(items, i), spec, folder, command);
}
