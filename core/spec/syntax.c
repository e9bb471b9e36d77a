#include "spec/syntax.h"
#include "base/members.h"
#include "formats/formats.h"
#include "formats/input/text.h"
#include "spec/expression.h"

#include <ctype.h>
#include <string.h>

#define SPACES " \t\n"
#define PUNCTUATION "{}[]:,"

enum { LARGEST_FILE = 16 << 20 };

/* ---- Comments ---- */

size_t string_length(const char *quote)
{
    const char *at = quote + 1;
    for (; *at && *at != '"'; at++)
        at += at[0] == '\\' && at[1];
    return (size_t)(at - quote) + (*at == '"');
}

/* The first byte after the comment that starts at `at`. */
static char *end_of_comment(char *at)
{
    if (at[1] == '/')
        return at + strcspn(at, "\n");
    char *closing = at[1] == '*' ? strstr(at + 2, "*/") : NULL;
    return closing ? closing + 2 : NULL;
}

char *without_comments(cdlab_pool *pool, const char *text, size_t size)
{
    char *copy = cdlab_take(pool, size + 1, 1);
    if (!copy)
        return NULL;
    memcpy(copy, text, size);
    for (char *at = strpbrk(copy, "\"/"); at; at = strpbrk(at, "\"/")) {
        if (*at == '"') {
            at += string_length(at);
            continue;
        }
        const char *end = end_of_comment(at);
        if (!end)
            break;
        for (; at < end; at++)
            *at = *at == '\n' ? '\n' : ' ';
    }
    return copy;
}

/* ---- Pieces ---- */

static bool holds_text(const char *key)
{
    return is_expression_key(key) ||
           word_among(key,
                      "title|caption|label|x_label|y_label|where|says|why|reason|published|credit|"
                      "otherwise|assumption|misprint|for|only|pinned|paper|finding");
}

/* A list that holds anything but texts stays, and is refused later. */
static void join(const member *list)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    for (member piece = {list->value}; member_next(&piece);)
        if (!piece.text)
            return;
    member_set(list, list->of, json_string(all_joined(scratch, list->value, " ")));
}

/* `all_text`: each member of the value is a text, or a note. A solver's settings are its own. */
static void join_within(json_t *value, bool all_text)
{
    for (member it = {value}; member_next(&it);) {
        if (strcmp(it.key, "settings") != 0)
            join_within(it.value, word_among(it.key, "let|notes|bibtex"));
        if (json_array_size(it.value) && (all_text || holds_text(it.key)))
            join(&it);
    }
}

void pieces_join(json_t *document)
{
    join_within(document, false);
    join_within(json_object_get(document, "data"), true); /* an experiment's citations */
}

/* ---- Slips ---- */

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
    return holds(token, "\u201c") || holds(token, "\u201d") || holds(token, "\u201e") ||
           holds(token, "\u2018") || holds(token, "\u2019") || holds(token, "\u00ab");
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

/* For the `text`, without its comments, that Jansson refused. NULL if the slip is no usual one. */
static const char *syntax_advice(const char *text, const json_error_t *fault)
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

/* JSON reads the \t of "$\tau$" as a tab. Outside a formula, a tab or a new line may be meant. */
static bool check_text(const char *text, cdlab_error *error)
{
    static const char controls[] = "\b\f\n\r\t", letters[] = "bfnrt";
    bool in_formula = false;
    for (const char *at = text; *at; at++) {
        in_formula ^= *at == '$';
        const char *control = strchr(controls, *at);
        const int length = control ? (int)strspn(at + 1, "abcdefghijklmnopqrstuvwxyz") : 0;
        if (length && ((in_formula && strchr(at, '$')) || strchr("\b\f", *at)))
            return bad_input(error,
                             "JSON reads a single backslash here as a control character; type it "
                             "twice, as in \\\\%c%.*s",
                             letters[control - controls], length, at + 1);
    }
    return true;
}

bool check_backslashes(const json_t *value, const char *under, cdlab_error *error)
{
    for (member it = {value, under}; member_next(&it);)
        if (!word_among(it.key, "command|settings|profiles") &&
            !check_backslashes(it.value, it.key, error))
            return member_blame(&it, error);
    return !json_is_string(value) || check_text(json_string_value(value), error);
}

/* ---- Files ---- */

json_t *spec_parse_text(cdlab_pool *pool, const char *path, const char *text, size_t size,
                        cdlab_error *error)
{
    if (size > LARGEST_FILE)
        return bad_input(error, "%s: a spec may be at most 16 MB", path), NULL;
    if (!(text = without_comments(pool, text, size)))
        return cdlab_pool_ok(pool, error), NULL;
    json_error_t syntax;
    json_t *document = json_loadb(text, size, JSON_REJECT_DUPLICATES, &syntax);
    if (!document) {
        const char *advice = syntax_advice(text, &syntax);
        bad_input(error, "%s:%d:%d: not valid JSON: %s%s%s", path, syntax.line, syntax.column,
                  syntax.text, advice ? "; " : "", or_empty(advice));
        return NULL;
    }
    pieces_join(pool_json(pool, document));
    return cdlab_pool_ok(pool, error) ? document : NULL;
}

json_t *spec_parse_file(cdlab_pool *pool, const char *path, cdlab_error *error)
{
    size_t size = 0;
    const char *text = formats_text(pool, path, &size, error);
    return text ? spec_parse_text(pool, path, text, size, error) : NULL;
}
