#include "plan/pins.h"
#include "base/files.h"
#include "plan/identity.h"
#include "spec/comments.h"
#include "spec/pieces.h"

#include <string.h>

/* As JSON: one text, or pieces that keep its lines within 120 columns. */
static const char *in_pieces(cdlab_pool *pool, const char *pins, const char *newline)
{
    enum { PINS_A_LINE = 16, LINE = PINS_A_LINE * (PIN_LENGTH + 1), BESIDE_KEY = 100 };
    cdlab_error ignored; /* the pool remembers */
    const size_t length = strlen(pins);
    draft *list = length > BESIDE_KEY ? draft_create(pool, &ignored) : NULL;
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
    const json_t *written = spec_parse_file(pool, path, error);
    if (written && cdlab_text_is(written, "pinned", pins))
        return true;
    const char *text = written ? file_read(pool, path, &size, error) : NULL;
    const char *bare = text ? without_comments(pool, text, size) : NULL;
    if (!bare)
        return cdlab_pool_ok(pool, error), false;
    json_t *plain = strlen(text) == size ? json_loads(bare + strcspn(bare, "{"), 0, NULL) : NULL;
    pieces_join(plain);
    const bool is_plain = json_equal(plain, written);
    json_decref(plain);
    if (!is_plain)
        return cdlab_fail(error, CDLAB_BAD_INPUT,
                          "%s is compressed or not in UTF-8; save it as plain UTF-8 to pin it",
                          path);
    text = with_pins(pool, text, bare, pins);
    return cdlab_pool_ok(pool, error) && file_edit(path, text, strlen(text), error);
}

bool pins_rewrite(cdlab_pool *pool, catalogue drivers, const char *path, cdlab_error *error)
{
    const json_t *plans[PROFILES];
    const planner how = {drivers, .pinning = pool_json(pool, json_object())};
    for (size_t p = 0; p < LENGTH(plans); p++) {
        const spec_request request = {path, profile_names[p]};
        plans[p] = plan_file(pool, &how, &request, error);
        if (!plans[p])
            return false;
    }
    const char *pins = pins_of_plans(pool, plans, LENGTH(plans));
    return cdlab_pool_ok(pool, error) && write_pins(pool, path, pins, error);
}

static bool same_pin(const json_t *a, const json_t *b)
{
    return json_equal(json_object_get(a, "pin"), json_object_get(b, "pin"));
}

/* Gives `old`, the item at `index` of its list, the names of its match in `fresh`, and returns that
 * match. Two items may share a pin, so the one at the same place is tried first. */
static const json_t *copy_names_from_match(json_t *old, size_t index, const json_t *fresh)
{
    const json_t *match = json_array_get(fresh, index);
    for (size_t k = 0; !same_pin(old, match) && k <= json_array_size(fresh); k++)
        match = json_array_get(fresh, k);
    static const char *const names[] = {"label", "id", "edited", "best"};
    for (size_t k = 0; match && k < LENGTH(names); k++) {
        json_object_del(old, names[k]);
        json_object_set(old, names[k], json_object_get(match, names[k]));
    }
    return match;
}

static bool rename_all(json_t *plan, const json_t *fresh)
{
    bool current = true;
    size_t c, m;
    json_t *instance, *method;
    json_array_foreach (json_object_get(plan, "cases"), c, instance) {
        const json_t *match = copy_names_from_match(instance, c, json_object_get(fresh, "cases"));
        current &= match != NULL;
        json_array_foreach (json_object_get(instance, "methods"), m, method)
            current &= copy_names_from_match(method, m, json_object_get(match, "methods")) != NULL;
    }
    return current;
}

bool plan_refresh(cdlab_pool *pool, catalogue drivers, spec_plan *plan, bool *current,
                  cdlab_error *error)
{
    const spec_request request = {plan->path, plan->profile,
                                  json_object_get(plan->document, "changes")};
    *current = true;
    /* An upgrade replaces the shipped specs, and the new figures and claims may need other runs. */
    if (!file_exists(plan->path) || (plan->experiment && !plan_is_of_this_release(plan->document)))
        return true;
    const json_t *written = spec_parse_file(pool, request.path, error);
    if (!written)
        return false;
    json_t *spec = json_object_get(plan->document, "spec");
    if (json_equal(spec_resolve(pool, written, &request, error), spec))
        return true;
    const json_t *fresh = plan_document(pool, &(planner){drivers}, written, &request, error);
    if (!fresh)
        return false;

    static const char *const shown[] = {"title", "notes", "figures", "tables", "claims", "pinned"};
    for (size_t k = 0; k < LENGTH(shown); k++) {
        json_object_del(spec, shown[k]);
        json_object_set(spec, shown[k], json_object_get(json_object_get(fresh, "spec"), shown[k]));
    }
    *current = rename_all(plan->document, fresh);
    spec_plan *renamed = plan_read(pool, plan->document, error);
    if (renamed) {
        renamed->next = plan->next;
        *plan = *renamed;
    }
    return renamed;
}
