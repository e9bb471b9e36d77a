/* Keeps specs and stored plans in step, by their pins. */
#include "base/files.h"
#include "base/places.h"
#include "methods/external/external.h"
#include "plan/labels.h"
#include "plan/planned.h"
#include "plan/variation.h"

#include <string.h>

/* As JSON: one text, or pieces that keep its lines within 120 columns. */
static const char *in_pieces(cdlab_pool *pool, const char *pins, const char *newline)
{
    enum { PINS_A_LINE = 16, LINE = PINS_A_LINE * (PIN_LENGTH + 1), BESIDE_KEY = 100 };
    const size_t length = strlen(pins);
    /* The pool remembers a lack of memory. */
    draft *list = length > BESIDE_KEY ? draft_create(pool, IGNORE_ERROR) : NULL;
    if (!list)
        return pool_format(pool, "\"%s\"", pins);
    for (size_t at = 0; at < length; at += LINE)
        fprintf(list->stream, "%s%s    \"%.*s\"", at ? "," : "[", newline, LINE - 1, pins + at);
    fputs("]", list->stream);
    return draft_text(list);
}

/* Edits the text, because writing the JSON out again would undo its author's layout and comments.
 * `bare` is the text with spaces for those. */
static const char *with_pins(cdlab_pool *pool, const char *text, const char *bare, const char *pins)
{
    static const char space[] = " \t\r\n", key[] = "\"pinned\"";
    const char *newline = strstr(text, "\r\n") ? "\r\n" : "\n";
    pins = in_pieces(pool, pins, newline);
    int depth = 0;
    for (const char *at = bare; *at; at += *at == '"' ? string_length(at) : 1) {
        depth += (*at == '{') - (*at == '}');
        if (depth != 1 || strncmp(at, key, strlen(key)) != 0)
            continue;
        const char *colon = at + strlen(key) + strspn(at + strlen(key), space);
        if (*colon != ':')
            continue;
        const char *value = colon + 1 + strspn(colon + 1, space);
        const size_t length = *value == '"'   ? string_length(value)
                              : *value == '[' ? strcspn(value, "]") + 1
                                              : strlen("null");
        return pool_format(pool, "%.*s%s%s", (int)(value - bare), text, pins,
                           text + (value - bare) + length);
    }
    const size_t closing = (size_t)(strrchr(bare, '}') - bare);
    size_t last_value = closing, last_comment = closing;
    while (strchr(space, bare[last_value - 1]))
        last_value--;
    while (strchr(space, text[last_comment - 1]))
        last_comment--;
    return pool_format(pool, "%.*s,%.*s%s  \"pinned\": %s%s", (int)last_value, text,
                       (int)(last_comment - last_value), text + last_value, newline, pins,
                       text + last_comment);
}

/* Works on the bytes as they are, so that a byte-order mark and the ends of lines stay. */
static bool write_pins(cdlab_pool *pool, const char *path, const char *pins, cdlab_error *error)
{
    size_t size;
    if (cdlab_text_is(spec_parse_file(pool, path, error), "pinned", pins))
        return true;
    const char *text = file_read(pool, path, &size, error);
    const char *bare = text ? without_comments(pool, text, size) : NULL;
    if (!bare)
        return cdlab_pool_ok(pool, error), false;
    json_t *plain = strlen(text) == size ? json_loads(bare + strcspn(bare, "{"), 0, NULL) : NULL;
    if (!plain)
        return bad_input(
            error, "%s is compressed or not in UTF-8; save it as plain UTF-8 to pin it", path);
    json_decref(plain);
    text = with_pins(pool, text, bare, pins);
    return cdlab_pool_ok(pool, error) && file_edit(path, text, strlen(text), error);
}

bool pins_rewrite(cdlab_pool *pool, catalogue drivers, const char *path, cdlab_error *error)
{
    const json_t *plans[PROFILES];
    const planner how = {drivers, .pinning = pool_object(pool)};
    for (size_t p = 0; p < LENGTH(plans); p++) {
        const spec_request request = {path, profile_names[p]};
        plans[p] = plan_file(pool, &how, &request, error);
        if (!plans[p])
            return false;
    }
    const char *pins = pins_of_plans(pool, plans, LENGTH(plans));
    return cdlab_pool_ok(pool, error) && write_pins(pool, path, pins, error);
}

/* Of two with one pin. What only one side knows, as of a file that is gone, is taken to be the
 * same. */
static bool same_runs(const json_t *a, const json_t *b)
{
    const char *bytes = cdlab_get_text(json_object_get(a, "source"), "checksum");
    const char *fresh_bytes = cdlab_get_text(json_object_get(b, "source"), "checksum");
    const char *code = cdlab_get_text(a, "sources"), *fresh_code = cdlab_get_text(b, "sources");
    const json_t *analyses = json_object_get(b, "analyses");
    return (!json_array_size(analyses) || json_equal(json_object_get(a, "analyses"), analyses)) &&
           (!bytes || !fresh_bytes || strcmp(bytes, fresh_bytes) == 0) &&
           (!code || !fresh_code || external_same_code(code, fresh_code));
}

/* Pairs each of the `old` cases or methods with one of the `fresh`, and gives it that one's names.
 * False if any is left over. It works from the end, where a list is cheap to shorten. */
static bool take_names(json_t *old, const json_t *fresh)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    json_t *by_pin = pool_object(scratch);
    for (member it = {fresh}; member_next(&it);)
        list_add(by_pin, cdlab_get_text(it.value, "pin"), it.value);
    for (size_t i = json_array_size(old); i-- > 0;) {
        json_t *item = json_array_get(old, i),
               *left = json_object_get(by_pin, cdlab_get_text(item, "pin"));
        size_t k = json_array_size(left);
        while (k && !same_runs(item, json_array_get(left, k - 1)))
            k--;
        const json_t *match = k ? json_array_get(left, k - 1) : NULL;
        if (!match ||
            !take_names(json_object_get(item, "methods"), json_object_get(match, "methods")))
            return false;
        copy_names(item, match);
        json_array_remove(left, k - 1);
    }
    return json_array_size(old) == json_array_size(fresh);
}

bool plan_refresh(cdlab_pool *pool, catalogue drivers, const spec_plan *plan, bool *current,
                  cdlab_error *error)
{
    const spec_request request = {
        plan->path, plan->profile,
        pool_json(pool, value_revealed(json_object_get(plan->document, "changes"), NULL))};
    const json_t *written = spec_parse_file(pool, request.path, error);
    variation made;
    json_t *resolved =
        written ? variation_resolve(pool, drivers, written, &request, &made, error) : NULL;
    json_t *spec = json_object_get(plan->document, "spec");
    if (!resolved)
        return written && cdlab_blame(error, "%s", plan->path);
    *current = json_equal(pool_json(pool, value_veiled(resolved, NULL)), spec);
    if (!*current) {
        const planner reading = {drivers, pool_object(pool)};
        const json_t *fresh = plan_document(pool, &reading, written, &request, error);
        if (!fresh) /* the data may be gone */
            fresh = plan_document(pool, &(planner){drivers}, written, &request, error);
        json_t *cases = pool_json(pool, json_deep_copy(json_object_get(plan->document, "cases")));
        if (!fresh || !cdlab_pool_ok(pool, error))
            return false;
        if (!(*current = take_names(cases, json_object_get(fresh, "cases"))))
            return true;
        json_object_del(resolved, "keep");
        json_object_set(resolved, "keep", json_object_get(spec, "keep"));
        json_object_set(plan->document, "spec", resolved);
        json_object_set(plan->document, "cases", cases);
        json_object_update(plan->document, made.record);
        json_object_set(plan->document, "warnings", json_object_get(fresh, "warnings"));
    }
    inputs_forget(pool, plan);
    return true;
}
