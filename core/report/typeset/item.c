#include "report/typeset/item.h"

json_t *item_create(const json_t *given, const char *name)
{
    const char *where = cdlab_get_text(given, "where"), *title = cdlab_get_text(given, "title");
    json_t *item = json_pack("{s[]s[]s{}}", "warnings", "notes", "links");
    if (name)
        cdlab_set_text(item, "name", name);
    if (where)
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
    json_t *notes = json_object_get(item, "notes"), *labels;
    const char *note;
    size_t shown = 0;
    json_object_set(item, "warnings", warnings);
    json_array_extend(notes, caveats_stalls(found));
    json_object_foreach (found->notes, note, labels)
        if (shown++ < MOST_NOTES)
            json_array_append_new(
                notes, json_sprintf("%s: %s", set_listed(found->pool, labels, "; "), note));
}

const json_t *items_find(const json_t *items, const char *name)
{
    for (size_t i = 0; i < json_array_size(items); i++) {
        const json_t *item = json_array_get(items, i);
        if (cdlab_get_text(item, "image") && (!name || cdlab_text_is(item, "name", name)))
            return item;
    }
    return NULL;
}
