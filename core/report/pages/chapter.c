#include "report/pages/chapter.h"
#include "report/tables/curves_csv.h"
#include "report/typeset/item.h"

#include <string.h>

json_t *chapter_create(const char *name, const json_t *experiment)
{
    json_t *chapter = json_is_object(experiment) ? json_deep_copy(experiment) : json_object();
    json_object_set_new(chapter, "name", name ? value_from_text(name) : json_null());
    json_object_set_new(chapter, "sections", json_array());
    return chapter;
}

json_t *section_create(const summary *results, const char *folder)
{
    json_t *section =
        json_pack("{s[]s{ssssssss}}", "items", "links", "Spec", "spec.json", "Runs", "summary.json",
                  "Curves", curves_csv_name(results), "Claims", "claims.json");
    json_t *provenance = json_object();
    const json_t *seed = json_object_get(results->plan.spec, "seed");
    cdlab_set_text(provenance, "profile", results->plan.profile);
    json_object_set_new(provenance, "seed", seed ? json_deep_copy(seed) : json_integer(1));
    json_object_update_new(provenance, json_deep_copy(results->plan.provenance));
    json_object_set_new(section, "provenance", provenance);
    json_object_set_new(section, "notes",
                        json_deep_copy(json_object_get(results->plan.spec, "notes")));
    json_object_set_new(section, "folder", json_string_nocheck(folder));
    cdlab_set_text(section, "name", results->plan.name);
    cdlab_set_text(section, "command", cdlab_get_text(results->plan.document, "command"));
    cdlab_set_text(section, "title",
                   *results->plan.title ? results->plan.title : results->plan.name);
    return section;
}

const char *chapter_title(const json_t *chapter)
{
    const json_t *first = json_array_get(json_object_get(chapter, "sections"), 0);
    const char *title = cdlab_get_text(chapter, "title");
    title = title ? title : cdlab_get_text(chapter, "name");
    return title ? title : cdlab_get_text(first, "title");
}

json_t *chapter_claims(cdlab_pool *pool, const json_t *chapter)
{
    json_t *claims = pool_json(pool, json_array()), *section;
    size_t s;
    json_array_foreach (json_object_get(chapter, "sections"), s, section)
        json_array_extend(claims, json_object_get(section, "claims"));
    return claims;
}

const json_t *chapter_figure(cdlab_pool *pool, const json_t *chapter, const char **folder)
{
    const char *wanted = cdlab_get_text(chapter, "figure");
    const json_t *found = NULL;
    json_t *section;
    size_t s;
    json_array_foreach (json_object_get(chapter, "sections"), s, section) {
        const json_t *items = json_object_get(section, "items");
        const char *start = pool_format(pool, "%s/", cdlab_get_text(section, "name"));
        const bool named = wanted && start && strncmp(wanted, start, strlen(start)) == 0;
        const json_t *item = named   ? items_find(items, wanted + strlen(start))
                             : found ? NULL
                                     : items_find(items, NULL);
        if (item) {
            found = item;
            *folder = cdlab_get_text(section, "folder");
        }
    }
    return found;
}

/* `entries` is a text, or a list or an object of them. */
static void gather_entries(json_t *set, const json_t *entries)
{
    const char *key;
    json_t *entry;
    size_t index;
    if (json_is_string(entries))
        json_object_set_new(set, json_string_value(entries), json_null());
    json_array_foreach (entries, index, entry)
        gather_entries(set, entry);
    json_object_foreach ((json_t *)entries, key, entry)
        gather_entries(set, entry);
}

const char *chapter_bibtex(cdlab_pool *pool, const json_t *chapter)
{
    json_t *set = pool_json(pool, json_object()), *unused;
    const char *text = NULL, *entry;
    gather_entries(set, json_object_get(chapter, "bibtex"));
    gather_entries(set, json_object_get(chapter, "data"));
    json_object_foreach (set, entry, unused)
        text = text ? pool_format(pool, "%s\n\n%s", text, entry) : pool_format(pool, "%s", entry);
    return text;
}

static void merge_provenance(cdlab_pool *pool, json_t *sets, const json_t *section)
{
    const char *key;
    json_t *value;
    json_object_foreach (json_object_get(section, "provenance"), key, value) {
        json_object_set_new(value_member(sets, key, json_object), value_show(pool, value),
                            json_null());
    }
}

json_t *chapters_provenance(cdlab_pool *pool, const json_t *chapters)
{
    json_t *sets = pool_json(pool, json_object()), *chapter, *section;
    size_t c, s;
    json_array_foreach (chapters, c, chapter)
        json_array_foreach (json_object_get(chapter, "sections"), s, section)
            merge_provenance(pool, sets, section);
    return sets;
}
