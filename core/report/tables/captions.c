#include "plan/labels.h"
#include "report/tables/parts.h"
#include "report/typeset/markup.h"

#include <string.h>

/* The place comes last, because LaTeX puts a table number of its own first. */
const char *table_title(cdlab_pool *pool, const table *grid)
{
    const char *where = cdlab_get_text(grid->keys, "where");
    return where ? or_empty(title_with_remark(pool, grid->title, where)) : grid->title;
}

void table_write_notes(const json_t *notes, const char *pattern, FILE *out)
{
    for (size_t k = 0; k < json_array_size(notes); k++) {
        const json_t *note = json_array_get(notes, k);
        fill(out, pattern, "", json_string_value(note));
        fill(out, pattern, "Assumption: ", cdlab_get_text(note, "assumption"));
        fill(out, pattern, "Misprint: ", cdlab_get_text(note, "misprint"));
    }
}

const char *cell_aside(cdlab_pool *pool, table_cell cell)
{
    const char *aside = or_empty(cell.aside);
    const int sign = *aside == '[' ? 0 : (int)strcspn(aside, "0123456789");
    return *aside ? phrase(pool, "%.*s$%s$", sign, aside, aside + sign) : "";
}

const char *cell_mark(table_cell cell)
{
    return cell.fell_short ? "†" : cell.differs ? "≠" : "";
}
