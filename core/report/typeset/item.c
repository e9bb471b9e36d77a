#include "report/typeset/item.h"
#include "report/typeset/markup.h"

#include <ctype.h>
#include <string.h>

json_t *item_create(const json_t *given, const char *name)
{
    const char *where = cdlab_get_text(given, "where"), *title = cdlab_get_text(given, "title");
    json_t *item = json_pack("{s[]s[]s{}}", "warnings", "notes", "links");
    cdlab_set_text(item, "name", name);
    cdlab_set_text(item, "where", where);
    cdlab_set_text(item, "title", title ? title : where || !name ? "" : name);
    json_array_extend(json_object_get(item, "notes"), json_object_get(given, "notes"));
    return item;
}

void item_link(cdlab_pool *pool, json_t *item, const char *words, const char *stem,
               const char *ending)
{
    cdlab_set_text(json_object_get(item, "links"), words, pool_format(pool, "%s%s", stem, ending));
}

void item_add_caveats(json_t *item, const caveats *found, json_t *warnings)
{
    enum { MOST_NOTES = 12 };
    json_t *notes = json_object_get(item, "notes");
    json_object_set(item, "warnings", warnings);
    json_array_extend(notes, caveats_stalls(found));
    for (member it = {found->notes}; member_next(&it) && it.index < MOST_NOTES;)
        json_array_append_new(
            notes, json_sprintf("%s: %s", set_listed(found->pool, it.value, "; "), it.key));
}

const json_t *items_find(const json_t *items, const char *name)
{
    for (member item = {items}; member_next(&item);) {
        if (cdlab_get_text(item.value, "image") &&
            (!name || cdlab_text_is(item.value, "name", name)))
            return item.value;
    }
    return NULL;
}

/* ---- In a paper ----------------------------------------------------------------------------- */

void float_begin(FILE *out, const char *kind, bool wide, const char *places)
{
    if (wide)
        fprintf(out,
                "\\ifcsname %s*\\endcsname\\else\\newenvironment{%s*}{\\%s}{\\end%s}\\fi %% for "
                "beamer\n",
                kind, kind, kind, kind);
    fprintf(out, "\\begin{%s%s}[%s]\n  \\centering\n", kind, wide ? "*" : "", places);
}

void caption_write(FILE *out, const char *title, const char *sentences)
{
    const bool is_ended = !*title || strchr(".?!", title[strlen(title) - 1]);
    fill(out, "%l%s%l", title, !*title || !*sentences ? "" : is_ended ? " " : ". ", sentences);
}

/* Punctuation becomes a hyphen, unless the spelling must be `exact`. Other bytes are numbers. */
static const char *spelled(cdlab_pool *pool, const char *text, bool exact)
{
    char *safe = cdlab_take(pool, 3 * strlen(text) + 1, 1), *next = safe;
    for (const unsigned char *c = (const unsigned char *)text; safe && *c; c++)
        if (*c >= 128 || (exact && !strchr("-_", *c) && !isalnum(*c)))
            next += snprintf(next, 4, ".%02x", *c);
        else
            *next++ = (char)(exact || isalnum(*c) ? *c : '-');
    return or_empty(safe);
}

/* How many names in a list of the spec come to each spelling. */
static const json_t *spellings(cdlab_pool *pool, const summary *results, const char *list)
{
    json_t *counts = summary_memo(results, "spellings of %s", list);
    const json_t *items =
        json_object_size(counts) ? NULL : json_object_get(results->plan.spec, list);
    for (member item = {items}; member_next(&item);) {
        const char *usual = spelled(pool, or_empty(cdlab_get_text(item.value, "name")), false);
        cdlab_set_number(counts, usual, (double)cdlab_get_count(counts, usual) + 1);
    }
    return counts;
}

const char *label_for_latex(cdlab_pool *pool, const char *kind, const summary *results,
                            const char *name)
{
    const char *experiment = results && results->plan.experiment ? results->plan.experiment : "";
    const char *spec = results && strcmp(results->plan.name, name) != 0 ? results->plan.name : "";
    const char *list = strcmp(kind, "tab") == 0 ? "tables" : "figures";
    const size_t alike =
        results ? cdlab_get_count(spellings(pool, results, list), spelled(pool, name, false)) : 0;
    return phrase(pool, "%s:%s%s%s%s%s", kind, spelled(pool, experiment, true),
                  *experiment ? "-" : "", spelled(pool, spec, true), *spec ? "-" : "",
                  spelled(pool, name, alike > 1));
}
