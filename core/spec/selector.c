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
        return bad_input(error, "a term is word, key=value or !term");
    for (const char *key = NULL; text;) {
        char *value = strsep(&text, "|");
        if (strchr(value, '='))
            key = strsep(&value, "=");
        if (!*value || (key && !*key) || strchr(value, '='))
            return bad_input(error, "\"=\" and \"|\" need a word on each side, with no spaces");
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
        bad_input(error, "longer than %d characters", LONGEST_TEXT);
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

const selector *selector_under(cdlab_pool *pool, const json_t *object, const char *key,
                               cdlab_error *error)
{
    const selector *chosen = selector_parse(pool, cdlab_get_text(object, key), error);
    if (!chosen)
        cdlab_blame(error, "%s", key);
    return chosen;
}
