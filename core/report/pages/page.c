/* The pages of a spec and of an experiment. What differs from the paper comes first on both. */
#include "report/pages/html.h"

static void write_section(cdlab_pool *pool, FILE *out, const json_t *section, const char *way)
{
    html_links(out, section, way);
    html_notes(out, section);
    html_items(pool, out, section, way);
    verdicts_others(pool, section, out);
}

void page_of_section(cdlab_pool *pool, const json_t *section, FILE *out)
{
    fill(out,
         "<nav><a href=\"../../index.html\">All papers</a> / <a "
         "href=\"../index.html\">%h</a></nav>\n",
         cdlab_get_text(section, "chapter"));
    fill(out, "<h1>%h</h1>\n", cdlab_get_text(section, "title"));
    verdicts_counts(pool, section, out);
    verdicts_differences(pool, section, pool_json(pool, json_pack("[O]", section)), out);
    write_section(pool, out, section, "");
    verdicts_key(pool, section, out);
}

/* `entries` is a text, or a list or an object of them. */
static void gather_entries(json_t *set, const json_t *entries)
{
    cdlab_set_flag(set, json_string_value(entries), true);
    for (member it = {entries}; member_next(&it);)
        gather_entries(set, it.value);
}

static void write_bibtex(cdlab_pool *pool, FILE *out, const json_t *chapter)
{
    json_t *set = pool_object(pool), *data = json_object_get(chapter, "data");
    gather_entries(set, json_object_get(chapter, "bibtex"));
    gather_entries(set, data);
    const char *text = all_joined(pool, set, "\n\n");
    html_code(out, data ? "BibTeX, with the data sets" : "BibTeX", *text ? text : NULL);
}

void page_of_chapter(cdlab_pool *pool, const json_t *chapter, FILE *out)
{
    const json_t *sections = json_object_get(chapter, "sections");
    fill(out, "<nav><a href=\"../index.html\">All papers</a></nav>\n<h1>%h</h1>\n",
         cdlab_get_text(chapter, "title"));
    fill(out, "<p>%h</p>\n", cdlab_get_text(chapter, "paper"));
    write_bibtex(pool, out, chapter);
    fill(out, "<p class=\"finding\">%h</p>\n", finding_that_stands(chapter));
    fputs("<div class=\"beside\">\n<div>\n", out);
    verdicts_counts(pool, chapter, out);
    fputs("</div>\n<ol class=\"contents\">\n", out);
    for (member section = {sections}; member_next(&section);)
        fill(out, "<li><a href=\"#spec-%u\">%h</a></li>\n", cdlab_get_text(section.value, "name"),
             cdlab_get_text(section.value, "title"));
    fputs("</ol>\n</div>\n", out);
    verdicts_differences(pool, chapter, sections, out);
    if (cdlab_get_length(chapter, "notes"))
        fputs("<h2 id=\"notes\">How we read the paper</h2>\n", out);
    html_notes(out, chapter);
    for (member section = {sections}; member_next(&section);) {
        const char *name = cdlab_get_text(section.value, "name");
        fill(out, "<section><h2 id=\"spec-%u\"><a href=\"%u/index.html\">%h</a></h2>\n", name, name,
             cdlab_get_text(section.value, "title"));
        write_section(pool, out, section.value, phrase(pool, "%s/", name));
        fputs("</section>\n", out);
    }
    verdicts_key(pool, chapter, out);
}
