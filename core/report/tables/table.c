/* From a spec's tables to cells. */
#include "report/tables/table.h"
#include "base/parameters.h"
#include "base/spelling.h"
#include "report/tables/costs.h"
#include "report/tables/crossed.h"
#include "report/tables/numbers.h"

#include <math.h>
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

static const cdlab_parameter column_parameters[] = {
    {"title", CDLAB_TEXT, "null", "its heading"},
    {"value", CDLAB_TEXT, "null", "an expression"},
    {"claim", CDLAB_TEXT, "null", "the id of the claim whose published values it shows"},
    {"digits", CDLAB_INTEGER, "4", "significant digits", 1, 17},
    {"spread", CDLAB_WORD, "null", "shown beside it", .words = "stderr|quartiles|interval"},
    {"words", CDLAB_LIST, "null", "text for 0, 1, ..."},
    {"bold", CDLAB_WORD, "null", "marks the best value of each case", .words = "least|greatest"},
    {"when", CDLAB_TEXT, "null", "a condition"},
    {"otherwise", CDLAB_TEXT, "\"\"", "the text to show where the condition fails"},
    {0},
};

/* A claim's number or words, and the rows that it belongs to. */
typedef struct {
    const selector *chosen;
    const json_t *value, *claim;
} publication;

typedef struct {
    const json_t *keys;
    const expression *value, *when;
    estimate shown; /* of that value */
    size_t publications;
    publication *published;
} column;

typedef struct {
    cdlab_pool *pool;
    const summary *results;
    const json_t *claims;
    cdlab_error *error;
    size_t rows;
    scope *places; /* one for each row */
    dependencies *seen;
    json_t *legend;
} builder;

static table_cell cell_of(const char *text, double number)
{
    return (table_cell){or_empty(text), number, {NAN, NAN, NAN}};
}

static table_cell text_cell(const char *text)
{
    return cell_of(text, NAN);
}

/* ---- Columns ------------------------------------------------------------------------------- */

static bool find_publications(const builder *b, const char *id, column *read)
{
    read->published = cdlab_take(b->pool, json_array_size(b->claims), sizeof *read->published);
    spelling guess = {.typed = id};
    const char *offered = "";
    for (size_t k = 0; read->published && k < json_array_size(b->claims); k++) {
        const json_t *entry = json_array_get(b->claims, k);
        const char *known = cdlab_get_text(entry, "id");
        if (known && strcmp(known, id) == 0)
            read->published[read->publications++] =
                (publication){selector_parse(b->pool, cdlab_get_text(entry, "selector"), b->error),
                              json_object_get(entry, "published"), entry};
        else if (known && strcmp(known, offered) != 0)
            spelling_offer(&guess, offered = known);
    }
    /* Whoever deletes a spec's claims need not edit its tables too. */
    return cdlab_pool_ok(b->pool, b->error) && (read->publications || !json_array_size(b->claims) ||
                                                spelling_refuse(&guess, "id", b->error));
}

static bool parse_key(const builder *b, const json_t *keys, const char *key,
                      const expression **formula)
{
    const char *text = cdlab_get_text(keys, key);
    *formula = text ? expression_parse(b->pool, text, b->error) : NULL;
    return *formula || !text || cdlab_blame(b->error, "%s", key);
}

static bool read_column(const builder *b, const json_t *given, column *read)
{
    *read = (column){parameters_resolve(b->pool, column_parameters, NULL, given, b->error)};
    if (!read->keys)
        return false;
    const char *id = cdlab_get_text(read->keys, "claim");
    if (!id == !cdlab_get_text(read->keys, "value"))
        return cdlab_fail(b->error, CDLAB_BAD_INPUT, "needs either \"value\" or \"claim\"");
    const json_t *words = json_object_get(read->keys, "words");
    for (size_t k = 0; k < json_array_size(words); k++)
        if (!json_is_string(json_array_get(words, k)))
            return cdlab_fail(b->error, CDLAB_BAD_INPUT, "words: must be a list of texts");
    if (id && !find_publications(b, id, read))
        return cdlab_blame(b->error, "claim");
    return parse_key(b, read->keys, "value", &read->value) &&
           parse_key(b, read->keys, "when", &read->when) &&
           estimate_read(b->pool, read->value, cdlab_get_text(read->keys, "spread"), &read->shown,
                         b->error);
}

static const char *heading_of(const column *c)
{
    const char *title = cdlab_get_text(c->keys, "title");
    return title ? title : c->value ? cdlab_get_text(c->keys, "value") : "Published";
}

/* ---- Cells --------------------------------------------------------------------------------- */

static table_cell number_cell(const builder *b, const column *c, double number)
{
    const json_t *words = json_object_get(c->keys, "words");
    if (number >= 0 && number < (double)json_array_size(words) && number == floor(number))
        return text_cell(json_string_value(json_array_get(words, (size_t)number)));
    return cell_of(number_show(b->pool, number, (int)cdlab_get_count(c->keys, "digits")), number);
}

/* The paper's number keeps the digits that the paper gave it. */
static bool published_cell(const builder *b, const column *c, const scope *row, table_cell *cell)
{
    const json_t *found = NULL;
    bool differs = false;
    for (const publication *p = c->published; p < c->published + c->publications; p++) {
        if (json_is_null(p->value) || !selector_matches(p->chosen, row->instance, row->method))
            continue;
        if (found && !json_equal(found, p->value))
            return cdlab_fail(b->error, CDLAB_BAD_INPUT, "claim: both %s and %s match the row %s",
                              value_show(b->pool, found), value_show(b->pool, p->value),
                              row->method ? row->method->plan.label : row->instance->plan.label);
        found = p->value;
        differs |= word_among(or_empty(cdlab_get_text(p->claim, "verdict")), "differs|failed");
    }
    const double number = json_number_value(found);
    if (!json_is_number(found))
        *cell = text_cell(json_string_value(found));
    else if (json_object_get(c->keys, "words"))
        *cell = number_cell(b, c, number);
    else
        *cell = cell_of(number_show(b->pool, number, digits_to_keep(number)), number);
    if (differs) {
        cell->mark = "≠";
        sentences_add(b->legend, "≠ Ours differs from the published value.");
    }
    return true;
}

/* The interval in which our draws put the published value. */
static table_cell range_cell(const builder *b, const column *c, const scope *row)
{
    const int digits = (int)cdlab_get_count(c->keys, "digits");
    for (const publication *p = c->published; p < c->published + c->publications; p++) {
        const double low = cdlab_get_number(p->claim, "low");
        const double high = cdlab_get_number(p->claim, "high");
        if (low <= high && selector_matches(p->chosen, row->instance, row->method))
            return text_cell(pool_format(b->pool, "%s to %s", number_show(b->pool, low, digits),
                                         number_show(b->pool, high, digits)));
    }
    return text_cell(NULL);
}

static bool fill_cell(const builder *b, const column *c, const scope *row, table_cell *cell)
{
    double shown = 1, number;
    const char *text;
    dependencies seen = {0};
    if (c->when && !expression_optional(c->when, row, &shown, NULL, NULL, b->error))
        return cdlab_blame(b->error, "when");
    if (shown == 0)
        *cell = text_cell(cdlab_get_text(c->keys, "otherwise"));
    else if (!c->value)
        return published_cell(b, c, row, cell);
    else if (cdlab_text_is(c->keys, "value", "endings"))
        *cell = text_cell(endings_in_words(b->pool, row->method));
    else if (expression_optional(c->shown.centre, row, &number, &text, &seen, b->error))
        *cell = isnan(shown) ? text_cell("") : text ? text_cell(text) : number_cell(b, c, number);
    else
        return cdlab_blame(b->error, "value");
    dependencies_include(b->seen, &seen);
    if (!isnan(cell->number))
        estimate_complete(&c->shown, row, &seen, cdlab_get_text(c->keys, "bold"), cell);
    if (cell->fell_short) {
        cell->mark = "†";
        sentences_add(b->legend, "† Did not reach the target.");
    }
    return true;
}

/* Fills the table's last column, from a place for each row. */
static bool fill_cells(const builder *b, const column *c, const scope *places, table *grid)
{
    table_cell *cells = grid->cells + (grid->columns - 1) * (grid->rows + 1) + 1;
    table_column *kind = &grid->kinds[grid->columns - 1];
    for (size_t r = 0; r < grid->rows; r++) {
        cells[r] = text_cell(NULL);
        if (places[r].results && !fill_cell(b, c, &places[r], &cells[r]))
            return false;
        kind->numeric |= !isnan(cells[r].number);
    }
    kind->spread = c->shown.spread;
    if (c->value)
        numbers_format(b->pool, kind->spread, (int)cdlab_get_count(c->keys, "digits"), cells,
                       grid->rows);
    for (size_t r = 0; r < grid->rows; r++)
        if (cells[r].aside)
            sentences_add(b->legend, "%s", c->shown.in_words);
    return true;
}

static void mark_best(const builder *b, const column *c, table_cell *cells, size_t count,
                      size_t stride)
{
    if (!cdlab_get_text(c->keys, "bold"))
        return;
    const double sign = cdlab_text_is(c->keys, "bold", "least") ? 1 : -1;
    numbers_mark_best(c->shown.spread, sign, cells, count, stride);
    if ((c->shown.in_words || b->seen->timed) && !(count && cells->rough))
        sentences_add(b->legend, "In bold: the best, and all that cannot be told from it.");
}

/* ---- Tables -------------------------------------------------------------------------------- */

/* A case's row reads a method only if the selector singles one out. */
static bool choose_rows(builder *b, const selector *chosen, bool by_case)
{
    size_t most = 0;
    for (scope at = {b->results}; selector_next(chosen, &at);)
        most++;
    b->places = cdlab_take(b->pool, most, sizeof *b->places);
    b->rows = 0;
    for (scope at = {b->results}; b->places && selector_next(chosen, &at);) {
        const bool again = by_case && b->rows && b->places[b->rows - 1].instance == at.instance;
        if (!again)
            b->places[b->rows++] = at;
        if (again || (by_case && selector_matches_case(chosen, at.instance)))
            b->places[b->rows - 1].method = NULL;
    }
    return cdlab_pool_ok(b->pool, b->error);
}

/* Returns the cells under its heading. */
static table_cell *add_column(table *grid, const char *heading)
{
    table_cell *cells = grid->cells + grid->columns++ * (grid->rows + 1);
    *cells = text_cell(heading);
    return cells + 1;
}

static void add_ranges(const builder *b, const column *read, table *grid)
{
    table_cell *cells = add_column(grid, "Our range");
    bool any = false;
    for (size_t r = 0; r < b->rows; r++) {
        cells[r] = range_cell(b, read, &b->places[r]);
        any |= *cells[r].text != 0;
    }
    grid->columns -= !any;
}

/* The best is that of each case, or of all the rows if each has a case of its own. */
static bool fill_column(const builder *b, const json_t *given, table *grid)
{
    column read;
    if (!read_column(b, given, &read))
        return false;
    table_cell *cells = add_column(grid, heading_of(&read));
    if (!fill_cells(b, &read, b->places, grid))
        return false;
    bool shared = false;
    for (size_t r = 1; r < b->rows; r++)
        shared |= b->places[r].instance == b->places[r - 1].instance;
    for (size_t first = 0, end = 0; first < b->rows; first = end) {
        while (end < b->rows && (!shared || b->places[end].instance == b->places[first].instance))
            end++;
        mark_best(b, &read, cells + first, end - first, 1);
    }
    if (read.publications)
        add_ranges(b, &read, grid);
    return true;
}

static bool make_room(const builder *b, size_t rows, size_t most_columns, table *grid)
{
    grid->rows = rows;
    grid->cells = cdlab_take(b->pool, (rows + 1) * most_columns, sizeof *grid->cells);
    grid->kinds = cdlab_take(b->pool, most_columns, sizeof *grid->kinds);
    return cdlab_pool_ok(b->pool, b->error);
}

/* The keys of the table that are those of its one kind of column. */
static json_t *column_keys(cdlab_pool *pool, const json_t *keys)
{
    static const char *const names[] = {"value", "spread", "bold", "digits"};
    json_t *shared = pool_json(pool, json_object());
    for (size_t k = 0; k < LENGTH(names); k++)
        json_object_set(shared, names[k], json_object_get(keys, names[k]));
    return shared;
}

static bool fill_crossed(const builder *b, const json_t *keys, const selector *chosen, table *grid)
{
    column read;
    crossing laid;
    const char *label;
    json_t *number;
    if (!cdlab_get_text(keys, "value"))
        return cdlab_fail(b->error, CDLAB_BAD_INPUT,
                          "value: is needed, unless `columns` is a list");
    if (!read_column(b, column_keys(b->pool, keys), &read) ||
        !crossing_lay_out(b->pool, b->results, chosen, cdlab_get_text(keys, "rows"),
                          cdlab_get_text(keys, "columns"), &laid, b->error) ||
        !make_room(b, json_object_size(laid.rows), 1 + json_object_size(laid.columns), grid))
        return false;
    table_cell *labels = add_column(grid, laid.corner), *next = labels;
    json_object_foreach (laid.rows, label, number)
        *next++ = text_cell(label);
    json_object_foreach (laid.columns, label, number) {
        const scope *places = laid.places + (grid->columns - 1) * grid->rows;
        table_cell *cells = add_column(grid, label);
        if (!fill_cells(b, &read, places, grid))
            return false;
        if (!laid.rivals_in_rows)
            mark_best(b, &read, cells, grid->rows, 1);
    }
    for (size_t r = 0; laid.rivals_in_rows && r < grid->rows; r++)
        mark_best(b, &read, labels + grid->rows + 1 + r, grid->columns - 1, grid->rows + 1);
    return true;
}

static bool fill_listed(builder *b, const json_t *keys, const selector *chosen, table *grid)
{
    const bool by_case = cdlab_text_is(keys, "rows", "cases");
    const char *misplaced = json_object_iter_key(json_object_iter(column_keys(b->pool, keys)));
    if (!by_case && !cdlab_text_is(keys, "rows", "methods"))
        return cdlab_fail(
            b->error, CDLAB_BAD_INPUT,
            "rows: unknown value; it is methods or cases, unless `columns` is a word too");
    if (misplaced)
        return cdlab_fail(
            b->error, CDLAB_BAD_INPUT,
            "%s: belongs in a column, unless `columns` is methods, cases or a swept key",
            misplaced);
    if (!choose_rows(b, chosen, by_case))
        return false;
    const json_t *columns = json_object_get(keys, "columns");
    if (!columns)
        columns = (by_case ? fact_columns : cost_columns)(b->pool, b->places, b->rows);
    if (!make_room(b, b->rows, 2 + 2 * json_array_size(columns), grid))
        return false;
    const summary_case *first = b->rows ? b->places[0].instance : NULL;
    const bool names_cases =
        by_case || (first && (first->plan.stand_in || first != b->places[b->rows - 1].instance));
    table_cell *cases = names_cases ? add_column(grid, "Case") : NULL;
    table_cell *methods = by_case ? NULL : add_column(grid, "Method");
    for (size_t r = 0; r < b->rows; r++) {
        const scope *row = &b->places[r];
        if (cases)
            cases[r] = text_cell(row->instance->plan.label);
        if (methods)
            methods[r] = text_cell(row->method ? row->method->plan.label : NULL);
    }
    for (size_t k = 0; k < json_array_size(columns); k++)
        if (!fill_column(b, json_array_get(columns, k), grid))
            return parameters_blame_item(b->error, "columns", k);
    return true;
}

table_cell table_at(const table *grid, size_t row, size_t c)
{
    return grid->cells[c * (grid->rows + 1) + row];
}

static bool check_name(const char *name, const table *earlier, size_t count, cdlab_error *error)
{
    if (!*name || *name == '.' || strpbrk(name, "/\n") || strlen(name) > LONGEST_NAME)
        return cdlab_fail(error, CDLAB_BAD_INPUT,
                          "name: must be a file name, with no \"/\" and no leading dot");
    for (size_t k = 0; k < count; k++)
        if (strcmp(earlier[k].name, name) == 0)
            return cdlab_fail(error, CDLAB_BAD_INPUT, "name: tables[%zu] is \"%s\" too", k, name);
    return true;
}

static bool build_table(builder *b, const json_t *given, table *tables, size_t index)
{
    const json_t *keys = parameters_resolve(b->pool, table_parameters, NULL, given, b->error);
    const char *name = cdlab_get_text(keys, "name"), *title = cdlab_get_text(keys, "title");
    if (!keys || !check_name(name, tables, index, b->error))
        return false;
    const selector *chosen = selector_parse(b->pool, cdlab_get_text(keys, "for"), b->error);
    if (!chosen)
        return cdlab_blame(b->error, "for");
    table *grid = &tables[index];
    *grid = (table){b->results,
                    name,
                    cdlab_get_text(keys, "where"),
                    title ? title : name,
                    "",
                    json_object_get(keys, "notes"),
                    caveats_create(b->pool)};
    *b->seen = (dependencies){0};
    b->legend = grid->legend = pool_json(b->pool, json_array());
    if (!notes_check(grid->notes, b->error))
        return false;
    if (cdlab_get_text(keys, "columns") ? !fill_crossed(b, keys, chosen, grid)
                                        : !fill_listed(b, keys, chosen, grid))
        return false;
    for (scope at = {b->results}; selector_next(chosen, &at);)
        caveats_include(&grid->found, at.instance, at.method);
    grid->made_with = caveats_made_with(&grid->found, &b->results->plan, true);
    grid->warnings = caveats_warnings(&grid->found, b->seen->timed);
    if (b->seen->timed)
        sentences_add(b->legend, "%s", caveats_timing(&grid->found, b->seen->rough));
    return true;
}

const table *tables_build(cdlab_pool *pool, const summary *results, const json_t *claims,
                          size_t *count, cdlab_error *error)
{
    const json_t *items = json_object_get(results->plan.spec, "tables");
    if (!json_array_size(items) && !cdlab_get_length(results->plan.spec, "figures"))
        items = default_tables(pool, results);
    *count = json_array_size(items);
    table *tables = cdlab_take(pool, *count, sizeof *tables);
    builder b = {pool, results, claims, error, .seen = &(dependencies){0}};
    for (size_t k = 0; tables && k < *count; k++) {
        if (!build_table(&b, json_array_get(items, k), tables, k)) {
            parameters_blame_item(error, "tables", k);
            return NULL;
        }
    }
    return cdlab_pool_ok(pool, error) ? tables : NULL;
}
