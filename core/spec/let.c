/* "let": names for expressions. */
#include "base/members.h"
#include "spec/expression.h"
#include "spec/spec.h"

#include <ctype.h>
#include <string.h>

enum { LONGEST_CHAIN = 64 }; /* of names that use names */

/* The names of one `let`, which hide the outer ones. */
typedef struct scope {
    const json_t *names;
    const struct scope *outer;
} scope;

static const json_t *meaning_of(const scope *in, const char *name)
{
    const json_t *meaning = in ? json_object_get(in->names, name) : NULL;
    return meaning || !in ? meaning : meaning_of(in->outer, name);
}

/* Whether it needs no parentheses, whatever stands beside it. */
static bool binds_tightly(const expression *formula)
{
    return !formula->applies || isalpha((unsigned char)*formula->applies->name);
}

/* A text that does not parse, or grows too long, is left for its reader to refuse by its place. */
static const char *written_out(cdlab_pool *pool, const scope *in, const char *text, int depth,
                               cdlab_error *error)
{
    const char *done = "", *rest = text;
    for (const char *at = text, *end; *at && done && strlen(done) <= LONGEST_EXPRESSION; at = end) {
        end = at + expression_token(at);
        const char *name = pool_format(pool, "%.*s", (int)(end - at), at);
        const json_t *meaning = meaning_of(in, name);
        if (!meaning || end[strspn(end, " ")] == '(')
            continue;
        if (depth == LONGEST_CHAIN) {
            bad_input(error, "\"%s\" is defined by itself, or through more than %d names", name,
                      depth);
            return NULL;
        }
        const char *inner = written_out(pool, in, value_show(pool, meaning), depth + 1, error);
        const expression *formula = inner ? expression_parse(pool, inner, error) : NULL;
        if (!formula)
            return NULL;
        const bool is_bare = (at == text && !*end) || binds_tightly(formula);
        done = pool_format(pool, is_bare ? "%s%.*s%s" : "%s%.*s(%s)", done, (int)(at - rest), rest,
                           inner);
        rest = end;
    }
    done = done ? pool_format(pool, "%s%s", done, rest) : NULL;
    return cdlab_pool_ok(pool, error) ? done : NULL;
}

static bool write_out(const member *it, const scope *in, cdlab_error *error)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    const char *text = written_out(scratch, in, json_string_value(it->value), 0, error);
    if (text)
        member_set(it, it->of, json_string(text));
    return text;
}

static bool check_names(const json_t *let, cdlab_error *error)
{
    if (!json_is_object(let))
        return bad_input(error, "must be an object of expressions");
    for (member it = {let}; member_next(&it);) {
        SCOPED cdlab_pool *scratch = cdlab_pool_create();
        const expression *word = expression_parse(scratch, it.key, error);
        if (!word || !word->name || it.key[expression_token(it.key)])
            return bad_input(error, "\"%s\" cannot be a name; use letters, digits and _", it.key);
        if (!expression_parse(scratch, value_show(scratch, it.value), error))
            return cdlab_blame(error, "%s", it.key);
    }
    return true;
}

/* A row takes keys from its claim, and a panel from its figure. If it has names of its own, it
 * needs its own copy of those that hold expressions. */
static void inherit(json_t *item, const json_t *outer)
{
    const bool has_check = json_object_get(item, "tolerance") || json_object_get(item, "within") ||
                           cdlab_text_is(item, "draws", "plausible");
    for (member it = {outer}; json_object_get(item, "let") && member_next(&it);)
        if ((is_expression_key(it.key) || word_among(it.key, "differs|lines")) &&
            !json_object_get(item, it.key) && !(has_check && strcmp(it.key, "holds") == 0))
            json_object_set_new(item, it.key, json_deep_copy(it.value));
}

static bool expand(json_t *part, const char *under, const scope *in, cdlab_error *error)
{
    const scope own = {json_object_get(part, "let"), in};
    if (own.names && !check_names(own.names, error))
        return parameters_blame(error, "let");
    in = own.names ? &own : in;
    for (member row = members_at(part, "rows"); member_next(&row);)
        inherit(row.value, part);
    for (member panel = members_at(part, "panels"); member_next(&panel);)
        inherit(panel.value, part);

    for (member it = {part, under}; member_next(&it);) {
        if (word_among(it.key, "let|problem|methods|profiles|latex|names"))
            continue;
        const bool is_expression = in && json_is_string(it.value) && is_expression_key(it.key);
        if (is_expression ? !write_out(&it, in, error) : !expand(it.value, it.key, in, error))
            return member_blame(&it, error);
    }
    json_object_del(part, "let");
    return true;
}

bool let_expand(json_t *spec, cdlab_error *error)
{
    return expand(spec, "", NULL, error);
}
