/* Li, Lu and Wang, Section 6.2. The model and the methods are the library's; only the column counts
 * of Table 6 are this paper's own. */
#include "cdlab.h"

static size_t count_nonzeros(cdlab_column column)
{
    size_t count = 0;
    for (size_t k = 0; k < column.count; k++)
        count += (column.singles ? column.singles[k] : column.values[k]) != 0;
    return count;
}

/* The count at this place among the columns' counts in ascending order. */
static double count_at(const size_t *histogram, size_t place)
{
    size_t count = 0;
    for (size_t passed = histogram[0]; passed <= place; passed += histogram[count])
        count++;
    return (double)count;
}

static bool count_columns(const cdlab_problem *problem, cdlab_pool *scratch, cdlab_values *facts,
                          cdlab_error *error)
{
    const size_t n = problem->coordinates;
    cdlab_reader *reader = cdlab_reader_create(scratch, problem->matrix);
    size_t *histogram = cdlab_take(scratch, n + 1, sizeof *histogram);
    if (!cdlab_pool_ok(scratch, error))
        return false;
    for (size_t j = 0; j < n; j++)
        histogram[count_nonzeros(cdlab_read_column(reader, j))]++;
    cdlab_set_number(facts, "least_nonzeros", count_at(histogram, 0));
    cdlab_set_number(facts, "median_nonzeros",
                     (count_at(histogram, (n - 1) / 2) + count_at(histogram, n / 2)) / 2);
    cdlab_set_number(facts, "most_nonzeros", count_at(histogram, n - 1));
    return true;
}

static const cdlab_analysis column_nonzeros = {
    "column-nonzeros", "least_nonzeros, median_nonzeros and most_nonzeros of a column", CDLAB_EIGEN,
    count_columns};

const cdlab_driver hubbard_driver = {.name = "hubbard",
                                     .revision = DRIVER_REVISION,
                                     .analyses =
                                         (const cdlab_analysis *const[]){&column_nonzeros, NULL}};
