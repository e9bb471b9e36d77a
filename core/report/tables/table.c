/* From a spec's tables to cells. */
#include "report/tables/table.h"
#include "base/parameters.h"
#include "base/spelling.h"
#include "report/expressions/expression.h"
#include "report/tables/costs.h"
#include "report/typeset/made_with.h"

#include <math.h>
#include <string.h>

enum { LONGEST_NAME = 200 };

const cdlab_parameter table_parameters[] = {
    {"name", CDLAB_TEXT, NULL, "the files' name"},
    {"where", CDLAB_TEXT, "null", "the place in the paper"},
    {"title", CDLAB_TEXT, "null", "shown above it"},
    {"notes", CDLAB_LIST, "null", "sentences, assumptions and misprints"},
    {"for", CDLAB_TEXT, "null", "a selector"},
    {"rows", CDLAB_WORD, "\"methods\"", "what a row stands for", .words = "methods|cases"},
    {"columns", CDLAB_LIST, "null", "if left out, the costs and the final error"},
    {0},
};

static const cdlab_parameter column_parameters[] = {
    {"title", CDLAB_TEXT, "null", "its heading"},
    {"value", CDLAB_TEXT, "null", "an expression"},
    {"claim", CDLAB_TEXT, "null", "the id of the claim whose published values it shows"},
    {"digits", CDLAB_INTEGER, "4", "significant digits", 1, 17},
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
} builder;

static table_cell text_cell(const char *text)
{
    return (table_cell){text ? text : "", NAN};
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
           parse_key(b, read->keys, "when", &read->when);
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
    return (table_cell){number_show(b->pool, number, (int)cdlab_get_count(c->keys, "digits")),
                        number};
}

/* The paper's number keeps the digits that the paper gave it. */
static bool published_cell(const builder *b, const column *c, const scope *row, table_cell *cell)
{
    const json_t *found = NULL;
    for (const publication *p = c->published; p < c->published + c->publications; p++) {
        if (json_is_null(p->value) || !selector_matches(p->chosen, row->instance, row->method))
            continue;
        if (found && !json_equal(found, p->value))
            return cdlab_fail(b->error, CDLAB_BAD_INPUT, "claim: both %s and %s match the row %s",
                              value_show(b->pool, found), value_show(b->pool, p->value),
                              row->method ? row->method->plan.label : row->instance->plan.label);
        found = p->value;
    }
    const double number = json_number_value(found);
    if (!json_is_number(found))
        *cell = text_cell(json_string_value(found));
    else if (json_object_get(c->keys, "words"))
        *cell = number_cell(b, c, number);
    else
        *cell = (table_cell){number_show(b->pool, number, digits_to_keep(number)), number};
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

/* Among the methods of each case; among all the rows if each has a case of its own. */
static void mark_best(const builder *b, double sign, table_cell *cells)
{
    bool shared = false;
    for (size_t r = 1; r < b->rows; r++)
        shared |= b->places[r].instance == b->places[r - 1].instance;
    for (size_t first = 0, end = 0; first < b->rows; first = end) {
        double best = INFINITY;
        while (end < b->rows && (!shared || b->places[end].instance == b->places[first].instance))
            best = fmin(best, sign * cells[end++].number);
        for (size_t r = first; r < end; r++)
            cells[r].bold = isfinite(best) && sign * cells[r].number == best;
    }
}

static bool fill_cell(const builder *b, const column *c, const scope *row, table_cell *cell)
{
    double shown = 1, number;
    const char *text;
    if (c->when && !expression_optional(c->when, row, &shown, NULL, NULL, b->error))
        return cdlab_blame(b->error, "when");
    if (shown == 0)
        *cell = text_cell(cdlab_get_text(c->keys, "otherwise"));
    else if (!c->value)
        return published_cell(b, c, row, cell);
    else if (cdlab_text_is(c->keys, "value", "endings"))
        *cell = text_cell(endings_in_words(b->pool, row->method));
    else if (expression_optional(c->value, row, &number, &text, b->seen, b->error))
        *cell = isnan(shown) ? text_cell("") : text ? text_cell(text) : number_cell(b, c, number);
    else
        return cdlab_blame(b->error, "value");
    return true;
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

static bool fill_column(const builder *b, const json_t *given, table *grid)
{
    column read;
    if (!read_column(b, given, &read))
        return false;
    table_cell *cells = add_column(grid, heading_of(&read));
    for (size_t r = 0; r < b->rows; r++) {
        if (!fill_cell(b, &read, &b->places[r], &cells[r]))
            return false;
        grid->numeric[grid->columns - 1] |= !isnan(cells[r].number);
    }
    if (cdlab_get_text(read.keys, "bold"))
        mark_best(b, cdlab_text_is(read.keys, "bold", "least") ? 1 : -1, cells);
    if (read.publications)
        add_ranges(b, &read, grid);
    return true;
}

static bool fill_table(const builder *b, const json_t *columns, bool by_case, table *grid)
{
    const size_t most_columns = 2 + 2 * json_array_size(columns);
    grid->rows = b->rows;
    grid->cells = cdlab_take(b->pool, (b->rows + 1) * most_columns, sizeof *grid->cells);
    grid->numeric = cdlab_take(b->pool, most_columns, sizeof *grid->numeric);
    if (!cdlab_pool_ok(b->pool, b->error))
        return false;
    const bool names_cases =
        by_case || (b->rows && b->places[0].instance != b->places[b->rows - 1].instance);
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

bool table_holds_numbers(const table *grid, size_t c)
{
    return grid->numeric[c];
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
    const bool by_case = cdlab_text_is(keys, "rows", "cases");
    if (!choose_rows(b, chosen, by_case))
        return false;
    table *grid = &tables[index];
    *grid = (table){b->results,
                    name,
                    cdlab_get_text(keys, "where"),
                    title ? title : name,
                    made_with(b->pool, b->results, selector_text(chosen)),
                    json_object_get(keys, "notes"),
                    caveats_create(b->pool)};
    const json_t *columns = json_object_get(keys, "columns");
    if (!columns)
        columns = by_case ? fact_columns(b->pool, b->places, b->rows)
                          : cost_columns(b->pool, b->places, b->rows);
    *b->seen = (dependencies){0};
    if (!notes_check(grid->notes, b->error) || !fill_table(b, columns, by_case, grid))
        return false;
    for (scope at = {b->results}; selector_next(chosen, &at);)
        caveats_include(&grid->found, at.instance, at.method);
    grid->warnings = caveats_warnings(&grid->found, b->seen->timed);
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

static void warn_of_expression(cdlab_pool *pool, const summary *outline, const json_t *given,
                               const char *key, const char *place)
{
    cdlab_error ignored;
    const char *text = cdlab_get_text(given, key), *full = pool_format(pool, "%s.%s", place, key);
    const expression *formula =
        text && strcmp(text, "endings") != 0 ? expression_parse(pool, text, &ignored) : NULL;
    if (formula && full)
        expression_warn_unknown(formula, outline, NULL, full);
}

bool tables_check(cdlab_pool *pool, const summary *outline, const json_t *claims,
                  cdlab_error *error)
{
    json_t *item, *given;
    size_t t, c;
    if (!tables_build(pool, outline, claims, &t, error))
        return false;
    json_array_foreach (json_object_get(outline->plan.spec, "tables"), t, item) {
        const selector *chosen = selector_parse(pool, cdlab_get_text(item, "for"), error);
        char place[64];
        snprintf(place, sizeof place, "tables[%zu].for", t);
        if (chosen)
            selector_warn_unmatched(chosen, outline, place);
        json_array_foreach (json_object_get(item, "columns"), c, given) {
            snprintf(place, sizeof place, "tables[%zu].columns[%zu]", t, c);
            warn_of_expression(pool, outline, given, "value", place);
            warn_of_expression(pool, outline, given, "when", place);
        }
    }
    return cdlab_pool_ok(pool, error);
}
