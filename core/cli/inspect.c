/* `cdlab inspect`: the facts about a file are gathered in one object, which is printed as JSON or
 * as lines for people. */
#include "base/canonical_json.h"
#include "base/sorted.h"
#include "cli/command.h"
#include "formats/formats.h"
#include "linalg/matrix.h"
#include "problems/rates.h"
#include "spec/locate.h"
#include "spec/spec.h"

#include <math.h>

enum { MOST_LABELS_LISTED = 10, LARGEST_EIGENPROBLEM = 50000 };

static bool describe_entries(cdlab_pool *pool, const cdlab_matrix *matrix, json_t *facts,
                             cdlab_error *error)
{
    cdlab_reader *reader = cdlab_reader_create(pool, matrix);
    bool *used = cdlab_take(pool, matrix->rows, sizeof *used);
    if (!cdlab_pool_ok(pool, error))
        return false;
    double nonzeros = 0, squares = 0, empty_rows = (double)matrix->rows, empty_columns = 0;
    for (size_t j = 0; j < matrix->columns; j++) {
        const cdlab_column column = cdlab_read_column(reader, j);
        const double before = nonzeros;
        for (size_t k = 0; k < column.count; k++) {
            const double value = column_value(&column, k);
            if (value == 0)
                continue;
            nonzeros++;
            squares += value * value;
            empty_rows -= !used[column_row(&column, k)];
            used[column_row(&column, k)] = true;
        }
        empty_columns += nonzeros == before;
    }
    cdlab_set_number(facts, "rows", (double)matrix->rows);
    cdlab_set_number(facts, "columns", (double)matrix->columns);
    cdlab_set_number(facts, "nonzeros", nonzeros);
    cdlab_set_number(facts, "empty_rows", empty_rows);
    cdlab_set_number(facts, "empty_columns", empty_columns);
    cdlab_set_number(facts, "frobenius_norm", sqrt(squares));
    cdlab_set_text(facts, "storage", matrix_is_dense(matrix) ? "dense" : "sparse");
    return true;
}

static bool describe_labels(cdlab_pool *pool, const cdlab_source *source, json_t *facts,
                            cdlab_error *error)
{
    const size_t rows = source->matrix.rows;
    double *sorted = cdlab_copy(pool, source->labels, rows);
    json_t *counts = pool_list(pool);
    if (!cdlab_pool_ok(pool, error))
        return false;
    sort_ascending(sorted, rows);
    size_t distinct = 0;
    for (size_t first = 0, end = 0; first < rows; first = end) {
        while (end < rows && sorted[end] == sorted[first])
            end++;
        if (++distinct <= MOST_LABELS_LISTED)
            json_array_append_new(counts,
                                  json_pack("{sosI}", "value", value_from_number(sorted[first]),
                                            "count", (json_int_t)(end - first)));
    }
    cdlab_set_number(facts, "distinct_labels", (double)distinct);
    cdlab_set_number(facts, "least_label", sorted[0]);
    cdlab_set_number(facts, "largest_label", sorted[rows - 1]);
    if (distinct <= MOST_LABELS_LISTED)
        json_object_set(facts, "labels", counts);
    return true;
}

static void describe_leading(cdlab_pool *pool, const cdlab_matrix *matrix, json_t *facts)
{
    cdlab_error reason;
    const cdlab_source source = {.matrix = *matrix};
    const cdlab_problem *problem =
        cdlab_define(pool, "eigen", &source, "{\"start\": \"normal\", \"seed\": 1}", &reason);
    if (!problem) {
        cdlab_add_note(facts, "An eigen problem refuses it: %s.", reason.text);
        return;
    }
    const bool multiple = !cdlab_get_flag(problem->facts, "simple");
    cdlab_set_number(facts, "eigenvalue", cdlab_get_number(problem->facts, "eigenvalue"));
    cdlab_set_flag(facts, "eigenvalue_multiple", multiple);
    if (multiple)
        cdlab_add_note(facts, "The leading eigenvalue is multiple, so there is no one leading "
                              "eigenvector to measure an angle to.");
}

/* A matrix that no problem would take is described all the same. */
static bool describe_matrix(cdlab_pool *pool, const cdlab_matrix *matrix, json_t *facts,
                            cdlab_error *error)
{
    cdlab_error reason;
    const bool symmetric = matrix_check_symmetric(matrix, &reason);
    cdlab_set_flag(facts, "symmetric", symmetric);
    if (!symmetric) {
        cdlab_set_flag(facts, "positive_definite", false);
        cdlab_add_note(facts, "Every problem refuses it: %s.", reason.text);
        return true;
    }
    if (!rates_describe(matrix, NULL, facts, error))
        return false;
    if (json_is_false(json_object_get(facts, "positive_definite")))
        cdlab_add_note(facts, "A quadratic problem refuses it: it is not positive definite.");
    /* Where Lanczos could not settle the low end of the spectrum, the high end is as slow. */
    if (matrix->rows <= LARGEST_EIGENPROBLEM && json_object_get(facts, "positive_definite"))
        describe_leading(pool, matrix, facts);
    else
        cdlab_add_note(facts, "The leading eigenvalue would take long; an eigen problem finds it.");
    return true;
}

static void print_fact(const char *title, const json_t *value)
{
    if (json_is_boolean(value))
        printf("  %-26s %s\n", title, json_is_true(value) ? "yes" : "no");
    else if (json_is_number(value))
        printf("  %-26s %.11g\n", title, json_number_value(value));
    else if (json_is_string(value))
        printf("  %-26s %s\n", title, json_string_value(value));
}

static void print_for_people(const char *path, const json_t *facts)
{
    static const struct {
        const char *key, *title;
    } lines[] = {{"nonzeros", "nonzeros"},
                 {"empty_rows", "empty rows"},
                 {"empty_columns", "empty columns"},
                 {"frobenius_norm", "Frobenius norm"},
                 {"storage", "stored as"},
                 {"distinct_labels", "distinct labels"},
                 {"least_label", "least label"},
                 {"largest_label", "largest label"},
                 {"symmetric", "symmetric"},
                 {"positive_definite", "positive definite"},
                 {"eigenvalue", "leading eigenvalue"},
                 {"class", "class"},
                 {"mu", "mu, with a unit diagonal"},
                 {"rho_cyclic", "rho(C), a cyclic epoch"},
                 {"rho_random", "rho(R), a random epoch"},
                 {"prediction", "prediction"}};
    say("%s: a %zu x %zu %s\n", path, cdlab_get_count(facts, "rows"),
        cdlab_get_count(facts, "columns"), cdlab_get_text(facts, "holds"));
    for (size_t k = 0; k < LENGTH(lines); k++)
        print_fact(lines[k].title, json_object_get(facts, lines[k].key));

    for (member item = members_at(facts, "labels"); member_next(&item);)
        printf("  rows labelled %-12g %zu\n", cdlab_get_number(item.value, "value"),
               cdlab_get_count(item.value, "count"));
    for (member item = members_at(facts, "notes"); member_next(&item);)
        say("%s\n", item.text);
}

static bool describe_file(cdlab_pool *pool, const char *path, const json_t *options, json_t *facts,
                          cdlab_error *error)
{
    cdlab_source source = {.facts = facts};
    if (!formats_read(pool, path, ANY_ROLE, options, &source, error))
        return false;
    cdlab_set_text(facts, "holds", source.labels ? "data set" : "matrix");
    return describe_entries(pool, &source.matrix, facts, error) &&
           (source.labels ? describe_labels(pool, &source, facts, error)
                          : describe_matrix(pool, &source.matrix, facts, error));
}

bool command_inspect(invocation *call, cdlab_error *error)
{
    cdlab_pool *pool = call->pool;
    const char *path = data_find(pool, call->operands[0], ".");
    path = path ? path : call->operands[0];
    json_t *options = pool_object(pool), *facts = pool_object(pool);
    if (!spec_apply_changes(pool, options, call->changes, error) ||
        !describe_file(pool, path, options, facts, error))
        return false;
    if (call->json)
        value_print(stdout, facts);
    else
        print_for_people(path, facts);
    return true;
}
