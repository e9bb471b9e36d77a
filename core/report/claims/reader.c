#include "report/claims/reader.h"
#include "base/files.h"
#include "spec/spec.h"

#include <string.h>

/* Twice what careful reading of a vector plot achieves. */
static const double usual_reading = 0.02;

typedef struct {
    cdlab_pool *pool;
    const summary *results;
    cdlab_error *error;
    const json_t *keys, *rows;         /* of the item */
    const published_curves *published; /* or NULL */
} reader;

static bool require_text(const json_t *keys, const cdlab_parameter *parameters, const char *key,
                         cdlab_error *error)
{
    const char *text = cdlab_get_text(keys, key);
    return (text && text[strspn(text, " \t")]) ||
           bad_input(error, "%s: missing; give text (%s)", key,
                     parameter_find(parameters, key)->help);
}

/* ---- Why we get something else -------------------------------------------------------------- */

/* The claim that it names is judged in its own right, so it only has to exist. A spec may have
 * been copied away from the other one. */
static bool check_shown_by(const reader *r, const json_t *keys)
{
    const char *name = cdlab_get_text(keys, "shown_by"), *cause = cdlab_get_text(keys, "cause");
    if (!name)
        return !cause || word_among(cause, "proof|withheld|fit") ||
               bad_input(r->error, "missing; give the id of the claim that demonstrates the cause");
    const json_t *spec = r->results->plan.spec;
    const char *mark = strrchr(name, '#');
    if (mark) {
        const char *path =
            pool_format(r->pool, "%s/%.*s", path_folder(r->pool, r->results->plan.path),
                        (int)(mark - name), name);
        if (!path || !file_exists(path))
            return true;
        spec = spec_parse_file(r->pool, path, r->error);
    }
    spelling guess = {.typed = mark ? mark + 1 : name};
    return spec && (items_offer(&guess, json_object_get(spec, "claims"), "id") ||
                    spelling_refuse(&guess, "id", r->error));
}

static bool read_differs(const reader *r, const json_t *given, claim *read)
{
    const json_t *keys = parameters_resolve(r->pool, differs_parameters, NULL, given, r->error);
    read->differs = keys;
    read->ours = (criterion){read->papers.published, cdlab_get_number(keys, "expected"), true};
    if (!keys || !require_text(keys, differs_parameters, "reason", r->error))
        return false;
    if (!check_shown_by(r, keys))
        return cdlab_blame(r->error, "shown_by");
    const bool by_distribution = read->draws == DRAWS_PLAUSIBLE && !read->curve &&
                                 fabs(read->ours.expected) > 0 && !criterion_count(keys);
    return by_distribution || criterion_read(r->pool, keys, &read->ours, r->error);
}

/* ---- One claim ------------------------------------------------------------------------------ */

/* A misspelt profile would keep the claim from ever running. */
static bool read_profiles(const reader *r, const json_t *listed, claim *read)
{
    const char *names = "";
    bool is_ours = !listed;
    for (member name = {listed}; member_next(&name);) {
        if (!name.text)
            return bad_input(r->error, "must be a list of names");
        if (!profile_is_known(name.text, r->error))
            return false;
        is_ours |= strcmp(name.text, r->results->plan.profile) == 0;
        names = texts_joined(r->pool, names, " or ", name.text);
    }
    read->other_profile = is_ours ? NULL : names;
    return is_ours || *names ||
           bad_input(r->error, "lists none, so the claim would never be checked");
}

/* NULL is no mistake if the key is absent. */
static bool read_expression(const reader *r, const claim *read, const char *key,
                            const expression **formula)
{
    const json_t *given = json_object_get(read->keys, key);
    *formula = given ? expression_parse(r->pool, value_show(r->pool, given), r->error) : NULL;
    return *formula || !given || cdlab_blame(r->error, "%s", key);
}

static use_of_draws use_of(const claim *read)
{
    if (read->curve || cdlab_text_is(read->keys, "draws", "plausible"))
        return DRAWS_PLAUSIBLE;
    if (cdlab_text_is(read->keys, "draws", "each"))
        return DRAWS_EACH;
    return cdlab_text_is(read->keys, "draws", "median") ? DRAWS_MEDIAN : DRAWS_POOLED;
}

static bool read_distribution(const reader *r, claim *read)
{
    const double reading = cdlab_get_number(read->keys, "reading");
    read->within = read->curve ? cdlab_get_number(read->keys, "within") : NAN;
    if (criterion_count(read->keys) > !isnan(read->within))
        return bad_input(r->error, "is judged by the distribution of the draws, so it takes no "
                                   "\"tolerance\", \"within\" or \"holds\"");
    if (!isnormal(read->papers.published))
        return bad_input(r->error,
                         "published: must be a number other than 0 to be a plausible draw");
    read->reading = isnan(reading) ? usual_reading : reading;
    if (json_object_get(read->keys, "against") &&
        !(read->against = selector_under(r->pool, read->keys, "against", r->error)))
        return false;
    return read_expression(r, read, "noise", &read->noise);
}

static bool read_check(const reader *r, claim *read)
{
    /* A curve's published value is that of the point shown, which is not yet known. */
    const double published = read->curve ? 1 : cdlab_get_number(read->keys, "published");
    read->papers = (criterion){.published = published, .expected = NAN};
    read->draws = use_of(read);
    read->evidence = cdlab_get_text(read->keys, "evidence");
    const char *of_value = json_object_get(read->keys, "holds") ? "ordering" : "number";
    if (!read->evidence)
        read->evidence = read->curve ? "curve" : of_value;
    if (read->draws == DRAWS_PLAUSIBLE)
        return read_distribution(r, read);
    if (json_object_get(read->keys, "noise") || json_object_get(read->keys, "reading") ||
        json_object_get(read->keys, "against"))
        return bad_input(
            r->error,
            "\"noise\", \"reading\" and \"against\" need \"draws\": \"plausible\" or \"curves\"");
    return criterion_read(r->pool, read->keys, &read->papers, r->error);
}

static bool read_claim(const reader *r, claim *read)
{
    cdlab_error *error = r->error;
    const json_t *keys = read->keys, *differs = json_object_get(keys, "differs");
    if (!keys || !require_text(keys, claim_parameters, "says", error) ||
        !require_text(keys, claim_parameters, "measure", error) ||
        !require_text(keys, claim_parameters, "why", error))
        return false;
    if (!read->curve && (json_object_get(keys, "panel") || json_object_get(keys, "curve")))
        return bad_input(error,
                         "\"panel\" and \"curve\" belong in the rows of a claim with \"curves\"");
    read->chosen = read->curve ? read->curve->chosen : selector_under(r->pool, keys, "for", error);
    if (!read->chosen || !read_expression(r, read, "whenever", &read->whenever) ||
        !read_expression(r, read, "measure", &read->measure))
        return false;
    if (!expression_reads(read->measure, NULL))
        return bad_input(error, "measure: reads no result, so it checks nothing");
    if (!read_profiles(r, json_object_get(keys, "profiles"), read))
        return cdlab_blame(error, "profiles");
    read->is_current = json_is_false(json_object_get(keys, "pinned")) && !r->results->plan.changed;
    return read_check(r, read) &&
           (!differs || read_differs(r, differs, read) || parameters_blame(error, "differs"));
}

/* ---- Rows and curves ------------------------------------------------------------------------ */

/* A row's check replaces the claim's, whatever its form, and a row's null removes a key. */
static const json_t *merge_row(const reader *r, const json_t *shared, const json_t *row)
{
    if (!parameters_resolve(r->pool, claim_parameters, NULL, row, r->error))
        return NULL;
    if (json_object_get(row, "rows") || json_object_get(row, "curves"))
        return bad_input(r->error, "a row cannot have rows or curves"), NULL;
    json_t *merged = pool_json(r->pool, json_copy((json_t *)shared));
    json_object_del(merged, "rows");
    if (criterion_count(row) || cdlab_text_is(row, "draws", "plausible")) {
        json_object_del(merged, "tolerance");
        json_object_del(merged, "within");
        json_object_del(merged, "holds");
        if (cdlab_text_is(merged, "draws", "plausible"))
            json_object_del(merged, "draws");
    }
    json_object_update(merged, (json_t *)row);
    return parameters_resolve(r->pool, claim_parameters, NULL, merged, r->error);
}

/* Whether the row's "a|b|c" under this key has the name. No list stands for all. */
static bool lists(const json_t *row, const char *key, const char *name)
{
    const char *list = cdlab_get_text(row, key);
    return !list || word_among(name, list) || strcmp(list, name) == 0;
}

static bool row_is_for(const json_t *row, const published_curve *curve)
{
    return lists(row, "panel", curve->panel) && lists(row, "curve", curve->name);
}

static bool check_rows_of_curves(const reader *r)
{
    for (member row = {r->rows}; member_next(&row);) {
        bool used = false;
        for (size_t c = 0; c < r->published->count; c++)
            used |= row_is_for(row.value, &r->published->curves[c]);
        if (!used || json_object_get(row.value, "for"))
            return bad_input(r->error,
                             "rows[%zu]: must name curves of the file by \"panel\" and \"curve\"",
                             row.index);
    }
    return true;
}

static bool read_item(reader *r, const json_t *given)
{
    r->keys = parameters_resolve(r->pool, claim_parameters, NULL, given, r->error);
    r->rows = json_object_get(r->keys, "rows");
    if (r->rows && !json_array_size(r->rows))
        return bad_input(r->error, "rows: is empty");
    const json_t *curves = json_object_get(r->keys, "curves");
    if (!curves)
        return r->keys;
    r->published =
        published_read(r->pool, r->results, curves, cdlab_get_text(r->keys, "for"), r->error);
    return r->published ? check_rows_of_curves(r) : parameters_blame(r->error, "curves");
}

static void take_row(const reader *r, const char *place, size_t index, claim *read)
{
    const json_t *row = json_array_get(r->rows, index);
    read->keys = merge_row(r, read->keys, row);
    read->place = pool_format(r->pool, "%s.rows[%zu]", place, index);
    read->selects_as_row = cdlab_get_text(row, "for") &&
                           !(cdlab_get_text(row, "says") && cdlab_get_text(read->keys, "evidence"));
}

/* The claim of row or curve `index`. A curve takes every row that names it, in order. */
static bool read_member(const reader *r, size_t index, claim *read)
{
    const char *place = read->place;
    if (r->published) {
        read->curve = &r->published->curves[index];
        read->x = r->published->x;
        for (size_t k = 0; read->keys && k < json_array_size(r->rows); k++)
            if (row_is_for(json_array_get(r->rows, k), read->curve))
                take_row(r, place, k, read);
    } else if (r->rows) {
        take_row(r, place, index, read);
    }
    return cdlab_pool_ok(r->pool, r->error) &&
           (read_claim(r, read) || parameters_blame(r->error, read->place));
}

const claim_block *claims_read(cdlab_pool *pool, const summary *results, size_t item,
                               cdlab_error *error)
{
    reader r = {pool, results, error};
    if (!read_item(&r, json_array_get(json_object_get(results->plan.spec, "claims"), item)))
        return parameters_blame_item(error, "claims", item), NULL;
    const size_t count = r.published ? r.published->count : r.rows ? json_array_size(r.rows) : 1;
    const char *place = pool_format(pool, "claims[%zu]", item);
    claim_block *block = cdlab_take(pool, 1, sizeof *block);
    claim *claims = cdlab_take(pool, count, sizeof *claims);
    if (!cdlab_pool_ok(pool, error))
        return NULL;
    *block = (claim_block){count, claims};
    for (size_t k = 0; k < count; k++) {
        claims[k] = (claim){r.keys, place, block};
        if (!read_member(&r, k, &claims[k]))
            return NULL;
    }
    return block;
}
