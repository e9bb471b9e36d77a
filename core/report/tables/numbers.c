/* The numbers of a column: their format, and which are the best. */
#include "report/tables/parts.h"

#include <limits.h>
#include <string.h>

#define ROUNDING 1e-9    /* a spread under this share of its number is none */
#define ERRORS_APART 2.0 /* standard errors, by which two means can be told apart */

/* ---- One format ---------------------------------------------------------------------------- */

enum { SCIENTIFIC = -1 };

/* As many as give the smallest number its digits, unless that makes the largest too long. Counts
 * have none, and their medians one. */
static int decimals_for(const table_cell *cells, size_t count, int digits, bool with_error)
{
    enum { LEAST_EXPONENT = -3, SPARE_DIGITS = 5, LONGEST_COUNT = 12 };
    int least = INT_MAX, most = 0;
    bool whole = true, halves = true;
    for (const table_cell *cell = cells; cell < cells + count; cell++) {
        if (!isfinite(cell->number) || cell->number == 0)
            continue;
        const int exponent = exponent_of(cell->number, digits);
        least = exponent < least ? exponent : least;
        most = exponent > most ? exponent : most;
        halves &= fmod(cell->number, 0.5) == 0 && !(with_error && cell->spread.error > 0);
        whole &= halves && fmod(cell->number, 1) == 0;
    }
    if (whole)
        return most < LONGEST_COUNT ? 0 : SCIENTIFIC;
    const int wanted = digits - 1 > least ? digits - 1 - least : 0;
    const int decimals = halves && wanted > 1 ? 1 : wanted;
    return least >= LEAST_EXPONENT && most + 1 + decimals <= digits + SPARE_DIGITS ? decimals
                                                                                   : SCIENTIFIC;
}

static const char *formatted(cdlab_pool *pool, double value, int decimals, int digits)
{
    if (!isfinite(value) || (decimals == SCIENTIFIC && value == 0))
        return number_show(pool, value, digits);
    if (decimals == SCIENTIFIC)
        return number_scientific(pool, value, digits);
    return phrase(pool, "%.*f", decimals, value + 0.0); /* -0 + 0 is 0 */
}

/* It has the column's decimals, or as many more as keep it from looking like 0. */
static const char *formatted_error(cdlab_pool *pool, double error, int decimals)
{
    const int needed = -exponent_of(error, 1);
    return formatted(pool, error, decimals == SCIENTIFIC || decimals > needed ? decimals : needed,
                     2);
}

void numbers_format(cdlab_pool *pool, const column *c, table_cell *cells, size_t count)
{
    const spread_kind spread = c->spread;
    const int digits = (int)cdlab_get_count(c->keys, "digits");
    const int decimals = decimals_for(cells, count, digits, spread == SPREAD_STDERR);
    for (table_cell *cell = cells; cell < cells + count; cell++) {
        const confidence own = cell->spread;
        if (isnan(cell->number))
            continue;
        cell->text = formatted(pool, cell->number, decimals, digits);
        const double least = isfinite(cell->number) ? ROUNDING * fabs(cell->number) : 0;
        if (spread == SPREAD_STDERR && own.error > least && isfinite(own.error))
            cell->aside = pool_format(pool, "± %s", formatted_error(pool, own.error, decimals));
        else if (spread > SPREAD_STDERR && own.low + least < own.high)
            cell->aside = pool_format(pool, "[%s, %s]", formatted(pool, own.low, decimals, digits),
                                      formatted(pool, own.high, decimals, digits));
    }
}

/* ---- The best ------------------------------------------------------------------------------ */

/* How far the spread reaches from the number towards another; 0 if it has none. */
static double reach(spread_kind spread, const table_cell *cell, double towards)
{
    const double end = towards > cell->number ? cell->spread.high : cell->spread.low;
    return fmax(
        spread == SPREAD_STDERR ? ERRORS_APART * cell->spread.error : fabs(end - cell->number), 0);
}

/* Independent errors add in squares. Quartiles are no errors, and must overlap. */
static bool cannot_be_told_apart(spread_kind spread, const table_cell *a, const table_cell *b)
{
    const double ours = reach(spread, a, b->number), theirs = reach(spread, b, a->number);
    const double together = spread == SPREAD_QUARTILES ? ours + theirs : hypot(ours, theirs);
    return strcmp(a->text, b->text) == 0 || fabs(a->number - b->number) <= together;
}

static bool competes(const table_cell *cell)
{
    return isfinite(cell->number) && !cell->fell_short;
}

/* If any of the seconds are rough, the best is not known. */
void numbers_mark_best(builder *b, const column *c, table_cell *cells, size_t count, size_t stride)
{
    if (!cdlab_get_text(c->keys, "bold"))
        return;
    const double sign = cdlab_text_is(c->keys, "bold", "least") ? 1 : -1;
    const table_cell *best = NULL;
    for (size_t k = 0; k < count; k++) {
        const table_cell *cell = &cells[k * stride];
        if (cell->rough)
            return;
        if (competes(cell) && (!best || sign * cell->number < sign * best->number))
            best = cell;
    }
    for (size_t k = 0; best && k < count; k++) {
        table_cell *cell = &cells[k * stride];
        cell->bold = competes(cell) && cannot_be_told_apart(c->spread, cell, best);
    }
    if (best && (c->in_words || b->seen.timed))
        sentences_add(b->grid->legend, "In bold: the best, and all that cannot be told from it.");
}
