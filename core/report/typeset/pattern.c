#include "report/typeset/pattern.h"
#include "report/typeset/escape.h"
#include "report/typeset/markup.h"

static void as_it_is(FILE *out, const char *text)
{
    fputs(text, out);
}

static void (*const writers[])(FILE *, const char *) = {
    ['h'] = markup_html, ['m'] = markup_markdown, ['l'] = markup_latex, ['e'] = escape_html,
    ['u'] = escape_url,  ['c'] = escape_csv,      ['s'] = as_it_is};

void fill_pattern(FILE *out, const char *pattern, const char *const *texts)
{
    size_t count = 0;
    for (const char *c = pattern; *c; c++)
        if (*c == '%' && !texts[count++])
            return;
    for (const char *c = pattern; *c; c++)
        if (*c == '%')
            writers[(int)*++c](out, *texts++);
        else
            fputc(*c, out);
}
