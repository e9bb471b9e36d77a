#include "report/pages/html.h"
#include "report/typeset/caveats.h"
#include "report/typeset/escape.h"
#include "report/typeset/markup.h"

void html_text(FILE *out, const char *before, const char *text, const char *after)
{
    if (!text)
        return;
    fputs(before, out);
    markup_html(out, text);
    fputs(after, out);
}

void html_literal(FILE *out, const char *before, const char *text, const char *after)
{
    if (!text)
        return;
    fputs(before, out);
    escape_html(out, text);
    fputs(after, out);
}

void html_code(FILE *out, const char *heading, const char *text)
{
    if (!text)
        return;
    html_literal(out, "<details class=\"code\"><summary>", heading, "</summary><pre>");
    for (const char *c = text; *c; c++) {
        if (*c == '\n')
            fputc('\n', out);
        else
            escape_html(out, (const char[]){*c, 0});
    }
    fputs("</pre></details>\n", out);
}

void html_address(FILE *out, const char *before, const char *folder, const char *path)
{
    fputs(before, out);
    if (folder) {
        escape_url(out, folder);
        fputc('/', out);
    }
    escape_url(out, path ? path : "");
    fputc('"', out);
}

void html_anchor(FILE *out, const char *before, const char *kind, const char *spec,
                 const char *name)
{
    const char *const parts[] = {spec, name};
    fprintf(out, "%s%s", before, kind);
    for (size_t k = 0; k < LENGTH(parts); k++) {
        fputs(parts[k] ? "-" : "", out);
        escape_url(out, parts[k] ? parts[k] : "");
    }
    fputc('"', out);
}

void html_links(FILE *out, const json_t *links, const char *folder)
{
    const char *words;
    json_t *path;
    fputs("<p class=\"links\">", out);
    json_object_foreach ((json_t *)links, words, path) {
        html_address(out, "<a href=\"", folder, json_string_value(path));
        html_literal(out, ">", words, "</a> ");
    }
    fputs("</p>\n", out);
}

void html_warnings(FILE *out, const json_t *warnings)
{
    for (size_t w = 0; w < json_array_size(warnings); w++)
        html_text(out, "<p class=\"warning\">", json_string_value(json_array_get(warnings, w)),
                  "</p>\n");
}

void html_notes(FILE *out, const json_t *notes)
{
    if (!json_array_size(notes))
        return;
    fputs("<ul class=\"notes\">\n", out);
    for (size_t n = 0; n < json_array_size(notes); n++) {
        const json_t *note = json_array_get(notes, n);
        html_text(out, "<li>", json_string_value(note), "</li>\n");
        html_text(out, "<li class=\"assumption\"><b>Our assumption.</b> ",
                  cdlab_get_text(note, "assumption"), "</li>\n");
        html_text(out, "<li class=\"misprint\"><b>Misprint.</b> ", cdlab_get_text(note, "misprint"),
                  "</li>\n");
    }
    fputs("</ul>\n", out);
}

void html_begin(cdlab_pool *pool, FILE *out, const char *title, const char *style)
{
    fputs("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
          "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n",
          out);
    html_literal(out, "<title>", markup_plain(pool, title), "</title>\n");
    fprintf(out, "<style>\n%s</style>\n</head>\n<body>\n", style);
}

void html_end(cdlab_pool *pool, FILE *out, const json_t *provenance)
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
