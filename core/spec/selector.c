#include "spec/selector.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_TEXT = 2000 };

#define SPACES " \t\r\n"

static double number_in(const char *text)
{
    if (strcmp(text, "true") == 0 || strcmp(text, "false") == 0)
        return *text == 't';
    char *end;
    const double number = strtod(text, &end);
    return *end ? NAN : number;
}

/* Cuts `text` into pieces in place. A key holds for the choices after it: n=10|100. */
static bool parse_term(cdlab_pool *pool, char *text, selector_term *parsed, cdlab_error *error)
{
    parsed->negated = *text == '!';
    text += parsed->negated;
    if (strpbrk(text, "!<>"))
        return cdlab_fail(error, CDLAB_BAD_INPUT, "a term is word, key=value or !term");
    for (const char *key = NULL; text;) {
        char *value = strsep(&text, "|");
        if (strchr(value, '='))
            key = strsep(&value, "=");
        if (!*value || (key && !*key) || strchr(value, '='))
            return cdlab_fail(error, CDLAB_BAD_INPUT,
                              "\"=\" and \"|\" need a word on each side, with no spaces");
        json_t *list = *value == '[' ? json_loads(value, 0, NULL) : NULL;
        parsed->choices[parsed->count++] =
            (selector_choice){key, value, number_in(value), list ? pool_json(pool, list) : NULL};
    }
    return true;
}

const selector *selector_parse(cdlab_pool *pool, const char *text, cdlab_error *error)
{
    text = text ? text : "";
    if (strnlen(text, LONGEST_TEXT + 1) > LONGEST_TEXT) {
        cdlab_fail(error, CDLAB_BAD_INPUT, "longer than %d characters", LONGEST_TEXT);
        return NULL;
    }
    const size_t most = strlen(text) / 2 + 1;
    selector *chosen = cdlab_take(pool, 1, sizeof *chosen);
    selector_term *terms = cdlab_take(pool, most, sizeof *terms);
    selector_choice *room = cdlab_take(pool, most, sizeof *room);
    char *whole = pool_format(pool, "%s", text), *rest = pool_format(pool, "%s", text);
    if (!cdlab_pool_ok(pool, error))
        return NULL;
    *chosen = (selector){whole, 0, terms};
    for (char *word; (word = strsep(&rest, SPACES));) {
        if (!*word)
            continue;
        selector_term *next = &terms[chosen->count++];
        next->choices = room;
        if (!parse_term(pool, word, next, error)) {
            cdlab_blame(error, "selector \"%.200s\"", text);
            return NULL;
        }
        room += next->count;
    }
    return cdlab_pool_ok(pool, error) ? chosen : NULL;
}

const char *selector_text(const selector *chosen)
{
    return chosen->text;
}

/* "penalty.lasso.of_max" */
static const json_t *at_path(const json_t *object, const char *path)
{
    const json_t *value = json_object_get(object, path);
    const size_t length = strcspn(path, ".");
    if (value || !path[length])
        return value;
    const char *key;
    json_t *inner;
    json_object_foreach ((json_t *)object, key, inner)
        if (strlen(key) == length && strncmp(key, path, length) == 0)
            return at_path(inner, path + length + 1);
    return NULL;
}

/* {"name": "huber", "delta": 1} stands for its name, as if written "huber". */
const json_t *selectable_setting(const selectable *item, const char *key)
{
    const json_t *value = NULL;
    for (size_t k = 0; !value && k < LENGTH(item->settings); k++)
        value = at_path(item->settings[k], key);
    const json_t *name = json_object_get(value, "name");
    return name ? name : value;
}

static bool is_called(const selectable *item, const char *word)
{
    return (item->name && strcmp(item->name, word) == 0) ||
           (item->id && strcmp(item->id, word) == 0);
}

static bool choice_matches(const selector_choice *wanted, const selectable *instance,
                           const selectable *method)
{
    if (!wanted->key)
        return is_called(method, wanted->text) || is_called(instance, wanted->text);
    const json_t *value = selectable_setting(method, wanted->key);
    value = value ? value : selectable_setting(instance, wanted->key);
    if (json_is_string(value) && strcmp(json_string_value(value), wanted->text) == 0)
        return true;
    return value_as_number(value) == wanted->number || json_equal(value, wanted->list);
}

bool selector_accepts(const selector *chosen, const selectable *instance, const selectable *method)
{
    for (size_t k = 0; k < chosen->count; k++) {
        const selector_term *t = chosen->terms + k;
        bool any = false;
        for (size_t c = 0; c < t->count && !any; c++)
            any = choice_matches(&t->choices[c], instance, method);
        if (any == t->negated)
            return false;
    }
    return true;
}
