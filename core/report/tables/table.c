/* From a spec's tables to grids of cells. */
#include "report/tables/parts.h"

#include <string.h>

enum { LONGEST_NAME = 200 };

const cdlab_parameter table_parameters[] = {
    {"name", CDLAB_TEXT, NULL, "the files' name"},
    {"where", CDLAB_TEXT, "null", "the place in the paper"},
    {"title", CDLAB_TEXT, "null", "shown above it"},
    {"notes", CDLAB_LIST, "null", "sentences, assumptions and misprints"},
    {"for", CDLAB_TEXT, "null", "a selector"},
    {"rows", CDLAB_TEXT, "\"methods\"",
     "what a row stands for: methods, cases or, with `value`, a swept key"},
    {"columns", CDLAB_LIST | CDLAB_TEXT, "null",
     "a list; with `value`, methods, cases or a swept key. If left out, the costs"},
    {"value", CDLAB_TEXT, "null", "one expression for every cell"},
    {"spread", CDLAB_WORD, "null", "shown beside it", .words = "stderr|quartiles|interval"},
    {"bold", CDLAB_WORD, "null", "marks the best of each case", .words = "least|greatest"},
    {"digits", CDLAB_INTEGER, "null", "significant digits; 4 if left out", 1, 17},
    {0},
};

/* `taken` has the number of each earlier table under its name. */
static bool check_name(const builder *b, const char *name, json_t *taken)
{
    if (!*name || *name == '.' || strpbrk(name, "/\n") || strlen(name) > LONGEST_NAME)
        return bad_input(b->error, "name: must be a file name, with no \"/\" and no leading dot");
    if (json_object_get(taken, name))
        return bad_input(b->error, "name: tables[%zu] is \"%s\" too", cdlab_get_count(taken, name),
                         name);
    if (strcmp(name, "all-curves") == 0 && strcmp(curves_csv_name(b->results), "curves.csv") != 0)
        return bad_input(b->error, "name: all-curves.csv is the file of the recorded points");
    rank_among(taken, name);
    return true;
}

static bool build_table(builder *b, const json_t *given, json_t *taken)
{
    const json_t *keys = parameters_resolve(b->pool, table_parameters, NULL, given, b->error);
    const char *name = cdlab_get_text(keys, "name"), *title = cdlab_get_text(keys, "title");
    if (!keys || !check_name(b, name, taken) ||
        !notes_check(json_object_get(keys, "notes"), b->error))
        return false;
    const selector *chosen = selector_under(b->pool, keys, "for", b->error);
    if (!chosen)
        return false;
    if (b->place)
        selector_warn_unmatched(chosen, b->results, pool_format(b->pool, "%s.for", b->place));
    table *grid = b->grid;
    *grid = (table){b->results, keys, name, title ? title : name};
    grid->found = caveats_create(b->pool);
    grid->legend = pool_list(b->pool);
    if (!(cdlab_get_text(keys, "columns") ? layout_crossed : layout_listed)(b, chosen))
        return false;
    for (scope at = {b->results}; selector_next(chosen, &at);)
        caveats_include(&grid->found, at.instance, at.method);
    grid->made_with = caveats_made_with(&grid->found, &b->results->plan, true);
    grid->warnings = caveats_warnings(&grid->found, b->seen.timed);
    if (b->seen.timed)
        sentences_add(grid->legend, "%s", caveats_timing(&grid->found, b->seen.rough));
    return true;
}

const table *tables_build(cdlab_pool *pool, const summary *results, const json_t *claims,
                          bool warns, size_t *count, cdlab_error *error)
{
    json_t *by_id = pool_object(pool), *taken = pool_object(pool);
    for (member item = {claims}; member_next(&item);)
        list_add(by_id, or_empty(cdlab_get_text(item.value, "id")), item.value);
    const json_t *items = json_object_get(results->plan.spec, "tables");
    if (!json_array_size(items) && !cdlab_get_length(results->plan.spec, "figures"))
        items = default_tables(pool, results);
    *count = json_array_size(items);
    table *tables = cdlab_take(pool, *count, sizeof *tables);
    for (size_t k = 0; tables && k < *count; k++) {
        const char *place = warns ? pool_format(pool, "tables[%zu]", k) : NULL;
        builder b = {pool, results, by_id, error, place, &tables[k]};
        if (!build_table(&b, json_array_get(items, k), taken)) {
            parameters_blame_item(error, "tables", k);
            return NULL;
        }
    }
    return cdlab_pool_ok(pool, error) ? tables : NULL;
}
