#include "spec/let.h"
#include "base/parameters.h"
#include "base/spelling.h"
#include "spec/expression.h"

#include <ctype.h>
#include <string.h>

enum { LONGEST_CHAIN = 64 }; /* of names that use names; only a circle is longer */

/* Whether it needs no parentheses, whatever stands beside it. */
static bool binds_tightly(const expression *formula)
{
    return !formula->applies || isalpha((unsigned char)*formula->applies->name);
}

/* A text that does not parse stays as it is, for its reader to refuse by its place. */
static const char *written_out(cdlab_pool *pool, const json_t *names, const char *text, int depth,
                               cdlab_error *error)
{
    const char *done = "";
    for (size_t length; done && *text; text += length) {
        length = expression_token(text);
        const char *token = pool_format(pool, "%.*s", (int)length, text);
        const bool is_call = text[length + strspn(text + length, " ")] == '(';
        const json_t *meaning = is_call ? NULL : json_object_get(names, token);
        if (meaning && depth == LONGEST_CHAIN)
            return cdlab_fail(error, CDLAB_BAD_INPUT, "\"%s\" is defined by itself", token), NULL;
        if (meaning) {
            token = written_out(pool, names, value_show(pool, meaning), depth + 1, error);
            const expression *formula = token ? expression_parse(pool, token, error) : NULL;
            if (!formula)
                return NULL;
            const bool is_whole = !*done && !text[length];
            token = is_whole || binds_tightly(formula) ? token : pool_format(pool, "(%s)", token);
        }
        done = pool_format(pool, "%s%s", done, token);
        if (done && strlen(done) > LONGEST_EXPRESSION)
            return pool_format(pool, "%s%s", done, text + length);
    }
    return cdlab_pool_ok(pool, error) ? done : NULL;
}

static bool write_out(json_t *object, const char *key, const json_t *names, cdlab_error *error)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    const char *text = written_out(scratch, names, cdlab_get_text(object, key), 0, error);
    if (text)
        cdlab_set_text(object, key, text);
    return text;
}

/* The outer names, under those of `let`. */
static const json_t *names_within(cdlab_pool *pool, const json_t *outer, json_t *let,
                                  cdlab_error *error)
{
    if (!json_is_object(let))
        return cdlab_fail(error, CDLAB_BAD_INPUT, "must be an object of expressions"), NULL;
    const char *name;
    json_t *names = pool_json(pool, json_copy(let)), *meaning;
    json_object_update_missing(names, (json_t *)outer);
    json_object_foreach (let, name, meaning) {
        const expression *word = expression_parse(pool, name, error);
        if (!word || !expression_lone_name(word) || name[expression_token(name)])
            return cdlab_fail(error, CDLAB_BAD_INPUT,
                              "\"%s\" cannot be a name; use letters, digits and _", name),
                   NULL;
        if (!expression_parse(pool, value_show(pool, meaning), error))
            return cdlab_blame(error, "%s", name), NULL;
    }
    return names;
}

/* A row takes keys from its claim, and a panel from its figure. If it has names of its own, it
 * needs its own copy of those that hold expressions. */
static void inherit(json_t *item, const json_t *outer)
{
    const bool has_check = json_object_get(item, "tolerance") || json_object_get(item, "within") ||
                           cdlab_text_is(item, "draws", "plausible");
    const char *key;
    json_t *value;
    json_object_foreach (json_object_get(item, "let") ? (json_t *)outer : NULL, key, value)
        if ((is_expression_key(key) || word_among(key, "differs|lines")) &&
            !json_object_get(item, key) && !(has_check && strcmp(key, "holds") == 0))
            json_object_set_new(item, key, json_deep_copy(value));
}

static bool expand(cdlab_pool *pool, json_t *part, const json_t *names, cdlab_error *error)
{
    const char *key;
    size_t index;
    json_t *inner, *let = json_object_get(part, "let");
    if (let && !(names = names_within(pool, names, let, error)))
        return parameters_blame(error, "let");
    json_object_del(part, "let");
    json_array_foreach (json_object_get(part, "rows"), index, inner)
        inherit(inner, part);
    json_array_foreach (json_object_get(part, "panels"), index, inner)
        inherit(inner, part);

    json_object_foreach (part, key, inner) {
        if (word_among(key, "problem|methods|profiles|latex|names"))
            continue;
        for (size_t i = 0; i < json_array_size(inner); i++)
            if (!expand(pool, json_array_get(inner, i), names, error))
                return parameters_blame_item(error, key, i);
        const bool is_expression = names && json_is_string(inner) && is_expression_key(key);
        if (is_expression ? !write_out(part, key, names, error)
                          : !expand(pool, inner, names, error))
            return parameters_blame(error, key);
    }
    return true;
}

bool let_expand(cdlab_pool *pool, json_t *spec, cdlab_error *error)
{
    return expand(pool, spec, NULL, error);
}
