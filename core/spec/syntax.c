#include "spec/syntax.h"

#include "formats/input/text.h"
#include "spec/comments.h"

#include <ctype.h>
#include <string.h>

#define SPACES " \t\n"
#define PUNCTUATION "{}[]:,"

static const char straight_quotes[] = "put text between straight double quotes, as in \"gd\"";

/* A string, a mark of punctuation, or all that lies between those and spaces. */
static span token_at(const char *at)
{
    at += strspn(at, SPACES);
    if (*at == '"')
        return (span){at, at + string_length(at)};
    const size_t length = strcspn(at, SPACES PUNCTUATION "\"");
    return (span){at, at + (length ? length : *at != '\0')};
}

static bool holds(span token, const char *part)
{
    return memmem(token.start, span_length(token), part, strlen(part));
}

static bool has_curly_quote(span token)
{
    static const char *const quotes[] = {"\u201c", "\u201d", "\u201e",
                                         "\u2018", "\u2019", "\u00ab"};
    for (size_t k = 0; k < LENGTH(quotes); k++)
        if (holds(token, quotes[k]))
            return true;
    return false;
}

static const char *advice_on_string(span token, const json_error_t *fault)
{
    if (json_error_code(fault) == json_error_invalid_utf8)
        return "save the file as UTF-8";
    if (strstr(fault->text, "escape"))
        return "type a backslash twice, as in \"\\\\mu\", or use / in a path";
    if (holds(token, "\n"))
        return has_curly_quote(token) ? straight_quotes
                                      : "end a text with \" on the line where it starts";
    return NULL;
}

/* NULL for a word that is right wherever a value may stand. */
static const char *advice_on_word(span word)
{
    const char *digits = word.start + (*word.start == '-');
    json_t *value = json_loadb(word.start, span_length(word), JSON_DECODE_ANY, NULL);
    const bool valid = value;
    json_decref(value);
    if (valid)
        return NULL;
    if (strchr("/#%", *word.start))
        return "a comment follows // or lies between /* and */";
    if (strchr("'`", *word.start) || has_curly_quote(word))
        return straight_quotes;
    if (span_among(word, "true|false|yes|no"))
        return "type true or false, in small letters";
    if (span_among(word, "none|null|na|nan") || span_is_infinite(word))
        return "type a finite number, or null in small letters, or leave the key out";
    if (holds(word, "\u00a0") || holds(word, "\u200b") || holds(word, "\ufeff"))
        return "there is a no-break space or another invisible character here; type a plain space";
    if (holds(word, "\u2212") || holds(word, "\u2013"))
        return "type a minus as a plain hyphen, as in -1e-6";
    if (holds(word, "=") || holds(word, ";"))
        return "type a colon after a key and a comma between items, as in {\"a\": 1, \"b\": 2}";
    if (*digits == '.' || word.end[-1] == '.')
        return "type a digit on each side of the point, as in 0.5";
    if (is_digit(*digits) || *digits == '+')
        return "type a plain number, as in 0.5, 1000 or 1e-6";
    return isalpha((unsigned char)*word.start) ? straight_quotes : NULL;
}

const char *syntax_advice(const char *text, const json_error_t *fault)
{
    /* Jansson's position is within the token that it refused, or at its end. */
    span token = token_at(text), before = span_of(" "), earlier = before;
    while (*token.end && token.end - text < fault->position) {
        earlier = before;
        before = token;
        token = token_at(token.end);
    }
    if (!span_length(token))
        return "a closing } or ] is missing";
    if (json_error_code(fault) == json_error_duplicate_key)
        return "give each key once";
    if (*before.start == ',' && strchr("}]", *token.start))
        return "JSON allows no comma after the last item";
    const bool between_digits = *before.start == ',' && earlier.end == before.start &&
                                before.end == token.start && is_digit(earlier.end[-1]) &&
                                is_digit(*token.start);
    if (between_digits)
        return "type a number with a decimal point and no comma, as in 0.5 or 1000";
    if (strchr(PUNCTUATION, *token.start))
        return NULL;
    const char *advice =
        *token.start == '"' ? advice_on_string(token, fault) : advice_on_word(token);
    if (advice)
        return advice;
    if (*before.start == '"' && has_curly_quote(before))
        return straight_quotes;
    return strchr("{[:, ", *before.start) ? NULL : "a comma or a colon is missing before this";
}
