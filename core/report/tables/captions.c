#include "report/tables/captions.h"
#include "plan/labels.h"

#include <string.h>

/* The place comes last, because LaTeX puts a table number of its own first. */
const char *table_title(cdlab_pool *pool, const table *grid)
{
    return grid->where ? or_empty(title_with_remark(pool, grid->title, grid->where)) : grid->title;
}

void table_write_notes(const json_t *notes, FILE *out, text_writer *write, const char *between)
{
    for (size_t k = 0; k < json_array_size(notes); k++) {
        const json_t *note = json_array_get(notes, k);
        const char *assumption = cdlab_get_text(note, "assumption");
        const char *misprint = cdlab_get_text(note, "misprint");
        const char *text = assumption ? assumption : misprint ? misprint : json_string_value(note);
        fprintf(out, "%s%s", between, assumption ? "Assumption: " : misprint ? "Misprint: " : "");
        write(out, text ? text : "");
    }
}

const char *table_aside(cdlab_pool *pool, table_cell cell)
{
    const char *aside = or_empty(cell.aside);
    const int sign = *aside == '[' ? 0 : (int)strcspn(aside, "0123456789");
    return *aside ? or_empty(pool_format(pool, "%.*s$%s$", sign, aside, aside + sign)) : "";
}
