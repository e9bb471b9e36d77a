#include "report/typeset/markup.h"
#include "base/wording.h"
#include "report/typeset/escape.h"
#include "report/typeset/symbols.h"

#include <string.h>

/* In ems. A longer word may be broken after each piece. */
static const double LONGEST_WORD = 10, PIECE = 2;

/* The dollar that closes the one at `open`, or NULL. */
static const char *closing(const char *open)
{
    const char *close = *open == '$' && open[1] != ' ' ? strchr(open + 1, '$') : NULL;
    if (!close || close == open + 1 || close[-1] == ' ')
        return NULL;
    return (close[1] >= '0' && close[1] <= '9') || (close[1] >= 'A' && close[1] <= 'Z') ? NULL
                                                                                        : close;
}

/* Reads a formula, or else plain text up to the next place where one may begin. */
static typeset next_part(cdlab_pool *pool, const char **text, bool *is_formula)
{
    const char *start = *text, *close = closing(start);
    typeset part;
    *is_formula = close && formula_set(pool, start + 1, (size_t)(close - start - 1), &part);
    if (*is_formula) {
        *text = close + 1;
        return part;
    }
    start += strncmp(start, "\\$", 2) == 0;
    const char *end = close ? close + 1 : start + 1;
    end += strcspn(end, "$");
    *text = *end && end[-1] == '\\' && end - 1 > start ? end - 1 : end;
    return typeset_text(pool, start, (size_t)(*text - start));
}

typedef enum { PLAIN, HTML, LATEX } format;

/* Setting a formula takes much more memory than its text, so each part has a pool of its own. */
static void write_parts(FILE *out, const char *text, format as)
{
    for (bool is_formula; *text;) {
        SCOPED cdlab_pool *scratch = cdlab_pool_create();
        const typeset part = next_part(scratch, &text, &is_formula);
        fputs(as == PLAIN ? part.plain : as == HTML ? part.html : part.latex, out);
    }
}

static void write_plain(FILE *out, const char *text)
{
    write_parts(out, text, PLAIN);
}

const char *markup_plain(cdlab_pool *pool, const char *text)
{
    return text && strchr(text, '$') ? escaped(pool, write_plain, text) : or_empty(text);
}

void markup_html(FILE *out, const char *text)
{
    write_parts(out, text, HTML);
}

void markup_latex(FILE *out, const char *text)
{
    write_parts(out, text, LATEX);
}

void markup_markdown(FILE *out, const char *text)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    escape_markdown(out, markup_plain(scratch, text));
}

static void (*const writers[])(FILE *, const char *) = {
    ['h'] = markup_html, ['m'] = markup_markdown, ['l'] = markup_latex,
    ['e'] = escape_html, ['u'] = escape_url,      ['c'] = escape_csv};

void fill_pattern(FILE *out, const char *pattern, const char *const *texts)
{
    size_t count = 0;
    for (const char *c = pattern; *c; c++)
        if (*c == '%' && !texts[count++])
            return;
    for (const char *c = pattern; *c; c++)
        if (*c != '%')
            fputc(*c, out);
        else if (writers[(int)*++c])
            writers[(int)*c](out, *texts++);
        else
            fputs(*texts++, out);
}

const char *markup_misread(cdlab_pool *pool, const char *text)
{
    for (bool is_formula; strchr(text, '$');) {
        const char *start = text, *close = closing(start);
        SCOPED cdlab_pool *scratch = cdlab_pool_create();
        next_part(scratch, &text, &is_formula);
        if (close && !is_formula && memchr(start, '\\', (size_t)(close - start - 1)))
            return pool_format(pool, "%.*s", (int)(close + 1 - start), start);
    }
    return NULL;
}

/* ---- Words ---------------------------------------------------------------------------------- */

typedef struct {
    cdlab_pool *pool;
    word *words;
    size_t count;
    bool open; /* the last word goes on, as in "($x$)" */
} word_list;

static void extend(word_list *list, typeset piece, bool may_break)
{
    word *last = list->count ? &list->words[list->count - 1] : NULL;
    if (last && list->open && last->set.ems + piece.ems <= 2 * LONGEST_WORD)
        last->set = typeset_join(list->pool, last->set, piece);
    else
        list->words[list->count++] = (word){piece};
    list->open = !may_break;
}

static void add_letters(word_list *list, const char *letters, size_t length)
{
    const typeset whole = typeset_text(list->pool, letters, length);
    if (whole.ems <= LONGEST_WORD) {
        extend(list, whole, false);
        return;
    }
    for (const char *start = whole.plain, *end = start; *end;) {
        symbols_next(&end);
        const typeset piece = typeset_text(list->pool, start, (size_t)(end - start));
        if (piece.ems >= PIECE || !*end) {
            extend(list, piece, *end);
            start = end;
        }
    }
}

/* A short "key = value" is one word. */
static size_t word_length(const char *text)
{
    enum { SHORT = 16 };
    const size_t key = strcspn(text, " ");
    const size_t both =
        strncmp(text + key, " = ", 3) == 0 ? key + 3 + strcspn(text + key + 3, " ") : key;
    return key && both <= SHORT ? both : key;
}

static void add_plain(word_list *list, const char *text)
{
    while (*text) {
        const size_t length = word_length(text);
        if (length)
            add_letters(list, text, length);
        text += length;
        if (*text && list->count) {
            list->words[list->count - 1].spaced = true;
            list->open = false;
        }
        text += strspn(text, " ");
    }
}

const word *markup_words(cdlab_pool *pool, const char *text, size_t *count)
{
    word_list list = {pool, cdlab_take(pool, strlen(text) + 1, sizeof(word))};
    for (bool is_formula; list.words && *text;) {
        const typeset part = next_part(pool, &text, &is_formula);
        if (is_formula)
            extend(&list, part, false);
        else
            add_plain(&list, part.plain);
    }
    *count = list.count;
    return list.words;
}
