/* From a column's keys to its cells. */
#include "report/tables/parts.h"

#include <stdlib.h>
#include <string.h>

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

/* ---- Keys ---------------------------------------------------------------------------------- */

static bool sums_up_runs(const expression *formula)
{
    bool does = formula->kind == NODE_OVER_RUNS || formula->kind == NODE_SPEEDUP;
    for (size_t k = 0; k < MOST_OPERANDS && formula->operands[k]; k++)
        does |= sums_up_runs(formula->operands[k]);
    return does;
}

/* The function over runs, of what `value` is for each run: `passes` in passes[gd] and in
 * mean(passes). NULL if there is no such thing, as in a speed-up. */
static const expression *over_runs(cdlab_pool *pool, const char *function, const expression *value)
{
    const expression *inner = value->kind == NODE_OVER_RUNS ? value->operands[0] : value;
    const expression *outer = value;
    if (value->kind == NODE_ELSEWHERE)
        inner = over_runs(pool, function, value->operands[0]);
    else
        outer = sums_up_runs(inner) ? NULL : expression_parse(pool, function, IGNORE_ERROR);
    if (!inner || !outer)
        return NULL;
    const expression made = {outer->kind, .applies = outer->applies, .chosen = outer->chosen,
                             .operands = {inner, outer->operands[1]}};
    return pool_keep(pool, &made, sizeof made);
}

static bool read_spread(const builder *b, const char *spread, column *c)
{
    const expression *value = c->value;
    if (!sums_up_runs(value))
        c->value = over_runs(b->pool, strcmp(spread, "stderr") ? "median(0)" : "mean(0)", value);
    if (strcmp(spread, "stderr") == 0) {
        const bool is_mean = !sums_up_runs(value) || (value->kind == NODE_OVER_RUNS &&
                                                      value->applies->over_runs == sample_mean);
        c->spread = SPREAD_STDERR;
        c->low = is_mean ? over_runs(b->pool, "stderr(0)", value) : NULL;
        c->in_words = is_mean ? "With ±: the mean and its standard error."
                              : "After ±: the standard error, by the bootstrap.";
    } else if (strcmp(spread, "quartiles") == 0) {
        c->spread = SPREAD_QUARTILES;
        c->low = over_runs(b->pool, "quantile(0, 0.25)", value);
        c->high = over_runs(b->pool, "quantile(0, 0.75)", value);
        c->in_words = "In brackets: the quartiles.";
    } else {
        c->spread = SPREAD_INTERVAL;
        c->in_words = "In brackets: a 95% bootstrap interval.";
    }
    return cdlab_pool_ok(b->pool, b->error) &&
           (c->spread != SPREAD_QUARTILES || c->low ||
            bad_input(b->error,
                      "spread: quartiles need a value that each run has; use \"interval\""));
}

static bool parse_key(const builder *b, const json_t *keys, const char *key, const char *place,
                      const expression **formula)
{
    const char *text = cdlab_get_text(keys, key);
    *formula = text ? expression_parse(b->pool, text, b->error) : NULL;
    if (*formula && b->place && strcmp(text, "endings") != 0)
        expression_warn_unknown(*formula, b->results, NULL,
                                phrase(b->pool, "%s%s.%s", b->place, place, key));
    return *formula || !text || cdlab_blame(b->error, "%s", key);
}

/* Whoever deletes a spec's claims need not edit its tables too. */
static bool check_claim(const builder *b, const char *id)
{
    return !json_object_size(b->claims) || key_is_known(b->claims, id, "id", b->error) ||
           cdlab_blame(b->error, "claim");
}

bool column_read(builder *b, const json_t *given, const char *place, column *read)
{
    const json_t *keys = parameters_resolve(b->pool, column_parameters, NULL, given, b->error);
    const char *id = cdlab_get_text(keys, "claim"), *spread = cdlab_get_text(keys, "spread");
    *read = (column){keys};
    if (!keys)
        return false;
    if (!id == !cdlab_get_text(keys, "value"))
        return bad_input(b->error, "needs either \"value\" or \"claim\"");
    for (member word = members_at(keys, "words"); member_next(&word);)
        if (!word.text)
            return bad_input(b->error, "words: must be a list of texts");
    return (!id || check_claim(b, id)) && parse_key(b, keys, "value", place, &read->value) &&
           parse_key(b, keys, "when", place, &read->when) &&
           (!read->value || !spread || read_spread(b, spread, read));
}

/* ---- Our values ---------------------------------------------------------------------------- */

static table_cell number_cell(const builder *b, const column *c, double number, int digits)
{
    const json_t *words = json_object_get(c->keys, "words");
    if (number >= 0 && number < (double)json_array_size(words) && number == floor(number))
        return text_cell(json_string_value(json_array_get(words, (size_t)number)));
    table_cell cell = text_cell(number_show(b->pool, number, digits));
    cell.number = number;
    return cell;
}

static const char *endings(cdlab_pool *pool, const summary_method *method)
{
    size_t runs[RUN_OUTCOMES] = {[RUN_MISSING] = method->plan.repeats - method->run_count};
    for (size_t r = 0; r < method->run_count; r++)
        runs[summary_outcome(&method->runs[r])]++;
    const size_t first = method->run_count ? summary_outcome(method->runs) : RUN_MISSING;
    return endings_in_words(pool, runs, "missing", runs[first] == method->plan.repeats);
}

/* Seconds are compared by their interval even where it is not shown. */
static confidence spread_at(const column *c, const scope *at, bool timed)
{
    if (c->high)
        return (confidence){expression_number(c->low, at), expression_number(c->high, at)};
    if (c->low)
        return (confidence){NAN, NAN, expression_number(c->low, at)};
    const bool is_needed = c->spread != SPREAD_NONE || (timed && cdlab_get_text(c->keys, "bold"));
    return is_needed ? expression_interval(c->value, at) : (confidence){NAN, NAN, NAN};
}

static bool fill_value(builder *b, const column *c, const scope *at, table_cell *cell)
{
    double number;
    const char *text;
    dependencies seen = {0};
    if (!expression_optional(c->value, at, &number, &text, &seen, b->error))
        return cdlab_blame(b->error, "value");
    dependencies_include(&b->seen, &seen);
    *cell = text ? text_cell(text) : number_cell(b, c, number, 1);
    if (isnan(cell->number))
        return true;
    cell->rough = seen.rough;
    if (!cell->rough)
        cell->spread = spread_at(c, at, seen.timed);
    if (cdlab_get_text(c->keys, "bold") || !b->tells_endings)
        cell->fell_short = expression_falls_short(c->value, at);
    if (cell->fell_short)
        sentences_add(b->grid->legend, "† From runs that did not reach the target.");
    return true;
}

/* ---- Published values ---------------------------------------------------------------------- */

/* A row without a method stands for all on its case. */
static int by_place(const void *place, const void *row)
{
    const scope *a = place, *b = row;
    if (a->instance != b->instance)
        return a->instance > b->instance ? 1 : -1;
    return !b->method || a->method == b->method ? 0 : a->method > b->method ? 1 : -1;
}

/* For each row, a list of the claims with this id that match it. */
static json_t *claims_by_row(const builder *b, const char *id, const scope *rows)
{
    json_t *lists = pool_list(b->pool);
    for (size_t r = 0; r < b->grid->rows; r++)
        json_array_append_new(lists, json_array());
    for (member claim = {json_object_get(b->claims, id)}; member_next(&claim);) {
        SCOPED cdlab_pool *scratch = cdlab_pool_create();
        const selector *chosen =
            selector_parse(scratch, cdlab_get_text(claim.value, "selector"), b->error);
        for (scope at = {b->results}; chosen && selector_next(chosen, &at);) {
            const scope *row = bsearch(&at, rows, b->grid->rows, sizeof *rows, by_place);
            if (row)
                json_array_append(json_array_get(lists, (size_t)(row - rows)), claim.value);
        }
    }
    return lists;
}

/* The paper's number keeps the digits that the paper gave it. */
static bool fill_published(const builder *b, const column *c, const json_t *claims, const scope *at,
                           table_cell *cell)
{
    const json_t *found = NULL;
    bool differs = false;
    for (member claim = {claims}; member_next(&claim);) {
        const json_t *value = json_object_get(claim.value, "published");
        if (json_is_null(value))
            continue;
        if (found && !json_equal(found, value))
            return bad_input(b->error, "claim: both %s and %s match the row %s",
                             value_show(b->pool, found), value_show(b->pool, value),
                             at->method ? at->method->plan.label : at->instance->plan.label);
        found = value;
        differs |= word_among(or_empty(cdlab_get_text(claim.value, "verdict")), "differs|failed");
    }
    const double number = json_number_value(found);
    *cell = json_is_number(found) ? number_cell(b, c, number, digits_to_keep(number))
                                  : text_cell(json_string_value(found));
    cell->differs = differs;
    if (differs)
        sentences_add(b->grid->legend, "≠ Ours differs from the published value.");
    return true;
}

/* The interval in which our draws put the published value, or NULL. */
static const char *range_of(cdlab_pool *pool, const json_t *claims, int digits)
{
    for (member claim = {claims}; member_next(&claim);) {
        const double low = cdlab_get_number(claim.value, "low");
        const double high = cdlab_get_number(claim.value, "high");
        if (low <= high)
            return pool_format(pool, "%s to %s", number_show(pool, low, digits),
                               number_show(pool, high, digits));
    }
    return NULL;
}

static void add_ranges(const builder *b, const column *c, const json_t *claims)
{
    table_cell *cells = NULL;
    for (size_t r = 0; r < b->grid->rows; r++) {
        const char *range =
            range_of(b->pool, json_array_get(claims, r), (int)cdlab_get_count(c->keys, "digits"));
        if (range && !cells)
            cells = column_add(b->grid, "Our range");
        if (range)
            cells[r].text = range;
    }
}

/* ---- Whole columns ------------------------------------------------------------------------- */

table_cell *column_add(table *grid, const char *heading)
{
    table_cell *cells = grid->cells + grid->columns++ * (grid->rows + 1);
    for (size_t r = 0; r <= grid->rows; r++)
        cells[r] = text_cell(r ? NULL : heading);
    return cells + 1;
}

static bool fill_cell(builder *b, const column *c, const json_t *claims, const scope *at,
                      table_cell *cell)
{
    double shown = 1;
    if (c->when && !expression_optional(c->when, at, &shown, NULL, NULL, b->error))
        return cdlab_blame(b->error, "when");
    if (shown == 0)
        *cell = text_cell(cdlab_get_text(c->keys, "otherwise"));
    else if (!c->value)
        return fill_published(b, c, claims, at, cell);
    else if (cdlab_text_is(c->keys, "value", "endings"))
        *cell = text_cell(at->method ? endings(b->pool, at->method) : NULL);
    else if (!fill_value(b, c, at, isnan(shown) ? &(table_cell){0} : cell))
        return false;
    return true;
}

table_cell *column_fill(builder *b, const column *c, const char *heading, const scope *places)
{
    table *grid = b->grid;
    table_column *kind = &grid->kinds[grid->columns];
    table_cell *cells = column_add(grid, heading);
    const char *id = cdlab_get_text(c->keys, "claim");
    const json_t *claims = id ? claims_by_row(b, id, places) : NULL;
    kind->spread = c->spread;
    for (size_t r = 0; r < grid->rows; r++) {
        if (places[r].results && !fill_cell(b, c, json_array_get(claims, r), &places[r], &cells[r]))
            return NULL;
        kind->numeric |= !isnan(cells[r].number);
    }
    if (id)
        add_ranges(b, c, claims);
    else
        numbers_format(b->pool, c, cells, grid->rows);
    for (size_t r = 0; r < grid->rows; r++)
        if (cells[r].aside)
            sentences_add(grid->legend, "%s", c->in_words);
    return cells;
}
