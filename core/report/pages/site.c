#include "report/pages/site.h"
#include "report/tables/table.h"

json_t *site_create(cdlab_pool *pool)
{
    return pool_json(pool, json_pack("{ss s[] s[] s[] s{}}", "title", "cdlab results", "chapters",
                                     "claims", "warnings", "provenance"));
}

void site_add_chapter(json_t *site, const char *name, const json_t *experiment)
{
    json_t *chapter = json_is_object(experiment) ? json_deep_copy(experiment) : json_object();
    json_object_update_new(chapter, json_pack("{so? s[] s[] s{}}", "name", value_from_text(name),
                                              "sections", "claims", "provenance"));
    json_array_append_new(json_object_get(site, "chapters"), chapter);
}

json_t *section_create(cdlab_pool *pool, const summary *results, json_t *claims)
{
    const spec_plan *plan = &results->plan;
    json_t *section =
        pool_json(pool, json_pack("{sO sO* s[] s{ss ss ss ss}}", "claims", claims, "notes",
                                  json_object_get(plan->spec, "notes"), "items", "links", "Spec",
                                  "spec.json", "Runs", "summary.json", "Curves",
                                  curves_csv_name(results), "Claims", "claims.json"));
    json_t *made = pool_json(pool, json_pack("{ss si}", "profile", plan->profile, "seed", 1));
    json_object_set(made, "seed", json_object_get(plan->spec, "seed"));
    json_object_update(made, (json_t *)plan->provenance);
    json_t *sets = value_member(section, "provenance", json_object);
    for (member it = {made}; member_next(&it);)
        set_add(sets, it.key, value_show(pool, it.value));
    json_object_set_new(section, "folder", json_string_nocheck(plan->folder));
    cdlab_set_text(section, "name", plan->name);
    cdlab_set_text(section, "command", cdlab_get_text(plan->document, "command"));
    cdlab_set_text(section, "title", *plan->title ? plan->title : plan->name);
    return section;
}

static void include(json_t *whole, const json_t *section)
{
    json_t *provenance = json_deep_copy(json_object_get(section, "provenance"));
    json_array_extend(json_object_get(whole, "claims"), json_object_get(section, "claims"));
    json_object_update_recursive(json_object_get(whole, "provenance"), provenance);
    json_decref(provenance);
}

/* A chapter with no name has no page, and goes by its section. */
void site_add_section(json_t *site, json_t *section)
{
    const json_t *chapters = json_object_get(site, "chapters");
    json_t *chapter = json_array_get(chapters, json_array_size(chapters) - 1);
    const bool named = cdlab_get_text(chapter, "name");
    json_t *name = json_object_get(chapter, "name");
    if (!cdlab_get_text(chapter, "title"))
        json_object_set(chapter, "title", named ? name : json_object_get(section, "title"));
    json_object_set(chapter, "folder", named ? name : json_object_get(section, "folder"));
    json_object_set(section, "chapter", named ? json_object_get(chapter, "title") : json_null());
    json_array_append(json_object_get(chapter, "sections"), section);
    include(chapter, section);
    include(site, section);
    json_array_extend(json_object_get(site, "warnings"), json_object_get(section, "warnings"));
}
