#include "report/typeset/escape.h"
#include "base/files.h"
#include "report/typeset/wording.h"

#include <ctype.h>
#include <string.h>

static bool is_letter_or_digit(char c)
{
    return isascii(c) && isalnum(c);
}

/* A label has one line. */
static void put_printable(FILE *out, char c)
{
    fputc(isascii(c) && iscntrl(c) ? ' ' : c, out);
}

void escape_html(FILE *out, const char *text)
{
    static const char special[] = "&<>\"'";
    static const char *const entities[] = {"&amp;", "&lt;", "&gt;", "&quot;", "&#39;"};
    for (const char *c = text; *c; c++) {
        const char *found = strchr(special, *c);
        if (found)
            fputs(entities[found - special], out);
        else
            put_printable(out, *c);
    }
}

void escape_url(FILE *out, const char *path)
{
    for (const char *c = path; *c; c++) {
        if (is_letter_or_digit(*c) || strchr("/.-_~", *c))
            fputc(*c, out);
        else
            fprintf(out, "%%%02X", (unsigned char)*c);
    }
}

/* The file is also read as it is, so a mark is escaped only where it could be markup. */
static bool is_markup(const char *text, const char *c)
{
    if (*c == '_')
        return c == text || !is_letter_or_digit(c[-1]) || !is_letter_or_digit(c[1]);
    if (*c == '<' || *c == '&')
        return c[1] != ' ';
    const bool opens_line = c == text + strspn(text, " ");
    if (strchr("+-=>", *c))
        return opens_line && (*c == '>' || !is_letter_or_digit(c[1]));
    if (*c == '.' || *c == ')')
        return c > text && c == text + strspn(text, " 0123456789") && c[1] == ' ';
    return strchr("\\`*[]|~$#", *c);
}

void escape_markdown(FILE *out, const char *text)
{
    for (const char *c = text; *c; c++) {
        if (is_markup(text, c))
            fputc('\\', out);
        put_printable(out, *c);
    }
}

/* A spreadsheet takes a field that starts with = + - or @ for a formula, quoted or not, unless an
 * apostrophe comes first. Some also split fields at semicolons. */
void escape_csv(FILE *out, const char *text)
{
    const char *start = text;
    while (*start && isascii(*start) && !isgraph(*start))
        start++;
    const bool formula = *start && strchr("=+-@", *start);
    const bool quoted = strpbrk(text, ",;\"");
    fputs(quoted ? "\"" : "", out);
    fputs(formula ? "'" : "", out);
    for (const char *c = text; *c; c++) {
        if (*c == '"')
            fputc('"', out);
        put_printable(out, *c);
    }
    fputs(quoted ? "\"" : "", out);
}

/* gnuplot expands `commands` and @macros before it reads a line, so neither mark is written as
 * itself. Single quotes would not do: its scanner misreads a doubled one at the start. */
void escape_gnuplot(FILE *out, const char *text)
{
    fputc('"', out);
    for (const char *c = text; *c; c++) {
        if (strchr("`@\\", *c))
            fprintf(out, "\\%o", *c);
        else if (*c == '"')
            fputs("\\\"", out);
        else
            put_printable(out, *c);
    }
    fputc('"', out);
}

void escape_enhanced(FILE *out, const char *text)
{
    for (const char *c = text; *c; c++) {
        if (strchr("\\{}^_@&~", *c))
            fputc('\\', out);
        put_printable(out, *c);
    }
}

const char *escaped(cdlab_pool *pool, void (*escape)(FILE *, const char *), const char *text)
{
    cdlab_error ignored;
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    draft *out = draft_create(scratch, &ignored);
    if (out)
        escape(out->stream, text);
    return out && draft_text(out) ? phrase(pool, "%s", draft_text(out))
                                  : or_empty(pool_exhausted(pool));
}
