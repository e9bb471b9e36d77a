#include "report/claims/reader.h"
#include "base/files.h"
#include "base/parameters.h"
#include "base/spelling.h"
#include "report/claims/vocabulary.h"
#include "spec/spec.h"

#include <math.h>
#include <string.h>

/* Twice what careful reading of a vector plot achieves. */
static const double usual_reading = 0.02;

typedef struct {
    cdlab_pool *pool;
    const summary *results;
    cdlab_error *error;
} reader;

static bool refuse(cdlab_error *error, const char *cause)
{
    return cdlab_fail(error, CDLAB_BAD_INPUT, "%s", cause);
}

static bool require_text(const json_t *keys, const cdlab_parameter *parameters, const char *key,
                         cdlab_error *error)
{
    const char *text = cdlab_get_text(keys, key);
    return (text && text[strspn(text, " \t")]) ||
           cdlab_fail(error, CDLAB_BAD_INPUT, "%s: missing; give text (%s)", key,
                      parameter_find(parameters, key)->help);
}

/* ---- Why we get something else -------------------------------------------------------------- */

static bool has_id(const json_t *claims, spelling *guess)
{
    size_t k;
    json_t *item;
    json_array_foreach (claims, k, item) {
        if (cdlab_text_is(item, "id", guess->typed) || has_id(json_object_get(item, "rows"), guess))
            return true;
        if (cdlab_get_text(item, "id"))
            spelling_offer(guess, cdlab_get_text(item, "id"));
    }
    return false;
}

/* The claim that it names is judged in its own right, so it only has to exist. A spec may have
 * been copied away from the other one. */
static bool check_shown_by(const reader *r, const json_t *keys)
{
    const char *name = cdlab_get_text(keys, "shown_by");
    if (!name)
        return !cdlab_get_text(keys, "cause") || cdlab_text_is(keys, "cause", "proof") ||
               cdlab_text_is(keys, "cause", "withheld") || cdlab_text_is(keys, "cause", "fit") ||
               refuse(r->error, "missing; give the id of the claim that demonstrates the cause");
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
    return spec && (has_id(json_object_get(spec, "claims"), &guess) ||
                    spelling_refuse(&guess, "id", r->error));
}

static bool read_differs(const reader *r, const json_t *given, claim *read)
{
    const json_t *keys = parameters_resolve(r->pool, differs_parameters, NULL, given, r->error);
    read->differs = keys;
    read->ours.published = read->papers.published;
    read->ours.expected = cdlab_get_number(keys, "expected");
    if (!keys || !require_text(keys, differs_parameters, "reason", r->error))
        return false;
    if (!check_shown_by(r, keys))
        return cdlab_blame(r->error, "shown_by");
    const bool by_distribution = read->draws == DRAWS_PLAUSIBLE && !read->curve &&
                                 fabs(read->ours.expected) > 0 && !criterion_count(keys);
    return by_distribution || criterion_read(r->pool, keys, "expected", &read->ours, r->error);
}

/* ---- One claim ------------------------------------------------------------------------------ */

/* A misspelt profile would keep the claim from ever running. */
static bool check_profiles(const json_t *listed, cdlab_error *error)
{
    if (listed && !json_array_size(listed))
        return refuse(error, "lists none, so the claim would never be checked");
    for (size_t k = 0; k < json_array_size(listed); k++) {
        const char *name = json_string_value(json_array_get(listed, k));
        if (!name)
            return refuse(error, "must be a list of names");
        bool known = false;
        spelling guess = {.typed = name};
        for (const char *const *profile = profile_names; *profile; profile++) {
            known |= strcmp(name, *profile) == 0;
            spelling_offer(&guess, *profile);
        }
        if (!known)
            return spelling_refuse(&guess, "profile", error);
    }
    return true;
}

static use_of_draws use_of(const claim *read)
{
    if (read->curve || cdlab_text_is(read->keys, "draws", "plausible"))
        return DRAWS_PLAUSIBLE;
    if (cdlab_text_is(read->keys, "draws", "each"))
        return DRAWS_EACH;
    return cdlab_text_is(read->keys, "draws", "median") ? DRAWS_MEDIAN : DRAWS_POOLED;
}

static const char *evidence_of(const claim *read)
{
    const char *given = cdlab_get_text(read->keys, "evidence");
    const char *unstated = json_object_get(read->keys, "holds") ? "ordering" : "number";
    return given ? given : read->curve ? "curve" : unstated;
}

static bool read_distribution(const reader *r, claim *read)
{
    const json_t *noise = json_object_get(read->keys, "noise");
    const double reading = cdlab_get_number(read->keys, "reading");
    read->within = read->curve ? cdlab_get_number(read->keys, "within") : NAN;
    if (criterion_count(read->keys) > !isnan(read->within))
        return refuse(r->error, "is judged by the distribution of the draws, so it takes no "
                                "\"tolerance\", \"within\" or \"holds\"");
    if (!isnormal(read->papers.published))
        return refuse(r->error, "published: must be a number other than 0 to be a plausible draw");
    read->reading = isnan(reading) ? usual_reading : reading;
    const char *text = noise ? value_show(r->pool, noise) : NULL;
    read->noise = text ? expression_parse(r->pool, text, r->error) : NULL;
    return read->noise || !text || cdlab_blame(r->error, "noise");
}

static bool read_check(const reader *r, claim *read)
{
    /* A curve's published value is that of the point shown, which is not yet known. */
    const double published = read->curve ? 1 : cdlab_get_number(read->keys, "published");
    read->papers = (criterion){.published = published, .expected = NAN};
    read->draws = use_of(read);
    read->evidence = evidence_of(read);
    if (read->draws == DRAWS_PLAUSIBLE)
        return read_distribution(r, read);
    if (json_object_get(read->keys, "noise") || json_object_get(read->keys, "reading"))
        return refuse(r->error,
                      "\"noise\" and \"reading\" need \"draws\": \"plausible\" or \"curves\"");
    return criterion_read(r->pool, read->keys, "published", &read->papers, r->error);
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
        return refuse(error,
                      "\"panel\" and \"curve\" belong in the rows of a claim with \"curves\"");
    read->chosen = read->curve ? read->curve->chosen
                               : selector_parse(r->pool, cdlab_get_text(keys, "for"), error);
    if (!read->chosen)
        return cdlab_blame(error, "for");
    const char *hypotheses = cdlab_get_text(keys, "whenever");
    read->whenever = hypotheses ? hypotheses_read(r->pool, hypotheses, error) : NULL;
    if (hypotheses && !read->whenever)
        return cdlab_blame(error, "whenever");
    read->measure = expression_parse(r->pool, cdlab_get_text(keys, "measure"), error);
    if (!read->measure)
        return cdlab_blame(error, "measure");
    if (!expression_reads(read->measure, NULL))
        return refuse(error, "measure: reads no result, so it checks nothing");
    if (!check_profiles(json_object_get(keys, "profiles"), error))
        return cdlab_blame(error, "profiles");
    return read_check(r, read) &&
           (!differs || read_differs(r, differs, read) || parameters_blame(error, "differs"));
}

/* ---- Rows and curves ------------------------------------------------------------------------ */

/* A row's check replaces the claim's, whatever its form, and a row's null removes a key. */
static const json_t *merge_row(const reader *r, const json_t *shared, const json_t *row)
{
    if (!parameters_resolve(r->pool, claim_parameters, NULL, row, r->error))
        return NULL;
    if (json_object_get(row, "rows") || json_object_get(row, "curves")) {
        refuse(r->error, json_object_get(row, "rows") ? "rows: a row cannot have rows"
                                                      : "curves: a row cannot have curves");
        return NULL;
    }
    json_t *merged = pool_json(r->pool, json_copy((json_t *)shared));
    json_object_del(merged, "rows");
    if (criterion_count(row) || cdlab_text_is(row, "draws", "plausible")) {
        criterion_remove(merged);
        if (cdlab_text_is(merged, "draws", "plausible"))
            json_object_del(merged, "draws");
    }
    json_object_update(merged, (json_t *)row);
    return parameters_resolve(r->pool, claim_parameters, NULL, merged, r->error);
}

/* An item of the spec's list. */
typedef struct {
    const json_t *keys, *rows;
    const char *place;
    const published_curves *published; /* or NULL */
    size_t count;                      /* of its claims */
} block;

/* Whether `name` is one of "a|b|c". No list stands for all. */
static bool is_listed(const char *list, const char *name)
{
    return !list || word_among(name, list) || strcmp(list, name) == 0;
}

static bool row_is_for(const json_t *row, const published_curve *curve)
{
    return is_listed(cdlab_get_text(row, "panel"), curve->panel) &&
           is_listed(cdlab_get_text(row, "curve"), curve->name);
}

static bool check_rows_of_curves(const reader *r, const block *item)
{
    for (size_t k = 0; k < json_array_size(item->rows); k++) {
        const json_t *row = json_array_get(item->rows, k);
        bool used = false;
        for (size_t c = 0; c < item->count; c++)
            used |= row_is_for(row, &item->published->curves[c]);
        if (!used || json_object_get(row, "for"))
            return cdlab_fail(r->error, CDLAB_BAD_INPUT,
                              "rows[%zu]: must name curves of the file by \"panel\" and \"curve\"",
                              k);
    }
    return true;
}

static bool read_block(const reader *r, const json_t *given, block *item)
{
    item->keys = parameters_resolve(r->pool, claim_parameters, NULL, given, r->error);
    item->rows = json_object_get(item->keys, "rows");
    item->count = item->rows ? json_array_size(item->rows) : 1;
    if (!item->keys || (!item->count && !refuse(r->error, "rows: is empty")))
        return false;
    const json_t *curves = json_object_get(item->keys, "curves");
    if (!curves)
        return true;
    item->published =
        published_read(r->pool, r->results, curves, cdlab_get_text(item->keys, "for"), r->error);
    if (!item->published)
        return parameters_blame(r->error, "curves");
    item->count = item->published->count;
    return !item->count || check_rows_of_curves(r, item);
}

/* The claim of row or curve `index`. A curve takes every row that names it, in order. */
static bool read_member(const reader *r, const block *item, size_t index, claim *read)
{
    *read = (claim){item->keys, item->place};
    if (item->published) {
        read->curve = &item->published->curves[index];
        read->x = item->published->x;
    }
    const size_t end = read->curve || !item->rows ? json_array_size(item->rows) : index + 1;
    for (size_t k = read->curve ? 0 : index; read->keys && k < end; k++) {
        const json_t *row = json_array_get(item->rows, k);
        if (read->curve && !row_is_for(row, read->curve))
            continue;
        read->keys = merge_row(r, read->keys, row);
        read->place = pool_format(r->pool, "%s.rows[%zu]", item->place, k);
        read->selects_as_row =
            cdlab_get_text(row, "for") &&
            !(cdlab_get_text(row, "says") && cdlab_get_text(read->keys, "evidence"));
    }
    return cdlab_pool_ok(r->pool, r->error) &&
           (read_claim(r, read) || parameters_blame(r->error, read->place));
}

static bool goes_by(const claim *other, const claim *asking, const char *name)
{
    if (other->draws != DRAWS_PLAUSIBLE || !other->curve != !asking->curve ||
        strcmp(other->measure->source, asking->measure->source) != 0)
        return false;
    if (!other->curve)
        return cdlab_text_is(other->keys, "for", name);
    return other->block == asking->block && strcmp(other->curve->name, name) == 0 &&
           strcmp(other->curve->panel, asking->curve->panel) == 0;
}

/* A variation of a pinned spec may have dropped the other, which is no mistake. */
static void find_against(const reader *r, const claim *claims, size_t count, claim *c)
{
    const char *name = cdlab_get_text(c->keys, "against");
    const claim *other = claims;
    while (name && other < claims + count && !goes_by(other, c, name))
        other++;
    if (name && other < claims + count)
        c->against = other == c ? NULL : other;
    else if (name && !json_object_get(r->results->plan.spec, "pinned"))
        summary_warn(r->results, "%s.against: no curve or row with this measure is \"%s\"",
                     c->place, name);
}

const claim *claims_read(cdlab_pool *pool, const summary *results, size_t *count,
                         cdlab_error *error)
{
    const reader r = {pool, results, error};
    const json_t *given = json_object_get(results->plan.spec, "claims");
    block *items = cdlab_take(pool, json_array_size(given), sizeof *items);
    *count = 0;
    for (size_t k = 0; k < json_array_size(given); k++) {
        const char *place = pool_format(pool, "claims[%zu]", k);
        if (!cdlab_pool_ok(pool, error))
            return NULL;
        items[k].place = place;
        if (!read_block(&r, json_array_get(given, k), &items[k])) {
            parameters_blame(error, place);
            return NULL;
        }
        *count += items[k].count;
    }
    claim *claims = cdlab_take(pool, *count, sizeof *claims), *next = claims;
    if (!cdlab_pool_ok(pool, error))
        return NULL;
    for (size_t k = 0; k < json_array_size(given); k++) {
        for (size_t index = 0; index < items[k].count; index++, next++) {
            if (!read_member(&r, &items[k], index, next))
                return NULL;
            next->block = k;
        }
    }
    for (size_t k = 0; k < *count; k++)
        find_against(&r, claims, *count, &claims[k]);
    return claims;
}
