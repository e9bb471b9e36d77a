#include "report/fits.h"
#include "base/canonical_json.h"
#include "base/files.h"
#include "report/typeset/markup.h"
#include "store/ownership.h"

#include <math.h>
#include <string.h>

#define OPENING "{\n \"format\": 1,\n \"fitted\": "

const char *fits_test_name(cdlab_test test)
{
    return (const char *[]){"duality gap", "stationarity", "residual"}[test];
}

bool fits_may_write(const char *folder, const spec_plan *plan, cdlab_error *error)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    const char *json = path_join(pool, folder, "fit.json");
    const char *csv = path_join(pool, folder, "coefficients.csv");
    bool ours = file_holds(json, OPENING);
    for (size_t c = 0; c < plan->case_count; c++)
        ours &= !plan->cases[c].draws->source.path ||
                !paths_are_one(plan->cases[c].draws->source.path, csv);
    return ours || (ownership_check_free(csv, error) && ownership_check_free(json, error));
}

static void put_case(FILE *out, const planned_case *planned, const cdlab_fitted *fit)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    json_t *all = pool_json(pool, json_pack("{ss sO* ss ss}", "label", planned->label, "axes",
                                            planned->axes, "ending", cdlab_ending_name(fit->ending),
                                            "test", fits_test_name(fit->test)));
    cdlab_set_flag(all, "converged", fit->ending == CDLAB_CONVERGED);
    if (fit->test == CDLAB_BY_RESIDUAL)
        cdlab_set_number(all, "eigenvalue", fit->objective);
    cdlab_set_number(all, "objective", fit->objective);
    cdlab_set_number(all, "gap", fit->gap);
    cdlab_set_number(all, "target", fit->target);
    cdlab_set_number(all, "seconds", fit->seconds);
    cdlab_set_number(all, "intercept", fit->intercept);
    const char *text = value_text(pool, (value_writer){.digits = FEWEST_EXACT_DIGITS}, all);
    text = text ? text : "{}";
    fprintf(out, "  %.*s,\n   \"coefficients\":[", (int)strlen(text) - 1, text);
    for (size_t j = 0; j < fit->count; j++)
        number_write(out, j ? "," : "", fit->coefficients[j], "null");
    fputs("]}", out);
}

static bool fill_json(FILE *out, cdlab_pool *pool, const spec_plan *plan, const fitted_case *cases,
                      cdlab_error *error)
{
    const json_t *name = pool_json(pool, value_from_text(plan->name));
    const char *before = "\n";
    fprintf(out, OPENING "%s,\n \"cases\": [", value_compact(pool, name));
    for (size_t c = 0; c < plan->case_count; c++) {
        if (!cases[c].fit)
            continue;
        fputs(before, out);
        put_case(out, plan->cases + c, cases[c].fit);
        before = ",\n";
    }
    fputs("\n ]\n}\n", out);
    return cdlab_pool_ok(pool, error);
}

/* Finds the table's column for each of a case's coefficients, and adds those that are new. A column
 * with no heading is x1, x2 and so on; two that share one stay apart. */
static const size_t *find_columns(cdlab_pool *pool, const fitted_case *one, json_t *header,
                                  json_t *by_name)
{
    size_t *places = cdlab_take(pool, one->fit->count, sizeof *places);
    json_t *taken = pool_object(pool);
    for (size_t j = 0; places && j < one->fit->count; j++) {
        char unnamed[32];
        snprintf(unnamed, sizeof unnamed, "x%zu", j + 1);
        const char *given = json_string_value(json_array_get(one->headings, j));
        const char *name = given && *given ? given : unnamed;
        if (!json_object_get(by_name, name) || json_object_get(taken, name)) {
            cdlab_set_number(by_name, name, (double)json_array_size(header));
            json_array_append_new(header, json_string(name));
        }
        if (given)
            cdlab_set_flag(taken, name, true);
        places[j] = cdlab_get_count(by_name, name);
    }
    return places;
}

static bool fill_csv(FILE *out, cdlab_pool *pool, const spec_plan *plan, const fitted_case *cases,
                     cdlab_error *error)
{
    const size_t count = plan->case_count;
    json_t *header = pool_list(pool), *by_name = pool_object(pool);
    const size_t **places = cdlab_take(pool, count, sizeof *places);
    for (size_t c = 0, last = 0; places && c < count; c++) {
        const fitted_case *one = cases + c;
        if (!one->fit)
            continue;
        const bool as_last = cases[last].fit && places[last] &&
                             cases[last].fit->count == one->fit->count &&
                             json_equal(cases[last].headings, one->headings);
        places[c] = as_last ? places[last] : find_columns(pool, one, header, by_name);
        last = c;
    }
    const size_t width = json_array_size(header);
    double *row = cdlab_vector(pool, width);
    if (!cdlab_pool_ok(pool, error))
        return false;
    fputs("case,objective,gap,seconds,intercept", out);
    for (size_t k = 0; k < width; k++)
        fill(out, ",%c", json_string_value(json_array_get(header, k)));
    for (size_t c = 0; c < count; c++) {
        const cdlab_fitted *fit = cases[c].fit;
        if (!fit)
            continue;
        fill(out, "\n%c", plan->cases[c].label);
        const double first[] = {fit->objective, fit->gap, fit->seconds, fit->intercept};
        for (size_t k = 0; k < LENGTH(first); k++)
            number_write(out, ",", first[k], "");
        for (size_t k = 0; k < width; k++)
            row[k] = NAN;
        for (size_t j = 0; j < fit->count; j++)
            row[places[c][j]] = fit->coefficients[j];
        for (size_t k = 0; k < width; k++)
            number_write(out, ",", row[k], "");
    }
    fputc('\n', out);
    return true;
}

bool fits_write(const char *folder, const spec_plan *plan, const fitted_case *cases,
                cdlab_error *error)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    new_file json, csv;
    return file_begin(&json, path_join(pool, folder, "fit.json"), error) &&
           file_finish(&json, fill_json(json.stream, pool, plan, cases, error), error) &&
           file_begin(&csv, path_join(pool, folder, "coefficients.csv"), error) &&
           file_finish(&csv, fill_csv(csv.stream, pool, plan, cases, error), error);
}
