/* The input is a label with mathematics. In every format it must stay text. */
#include "base/files.h"
#include "fuzz/target.h"
#include "report/typeset/markup.h"

#include <string.h>

static const char *written(cdlab_pool *pool, void (*write)(FILE *, const char *), const char *text)
{
    cdlab_error error;
    draft *out = draft_create(pool, &error);
    write(out->stream, text);
    return draft_text(out);
}

static bool braces_balance(const char *text)
{
    int depth = 0;
    for (; *text && depth >= 0; text++) {
        depth += (*text == '{') - (*text == '}');
        text += *text == '\\' && text[1];
    }
    return depth == 0;
}

static bool is_utf8(cdlab_pool *pool, const char *text)
{
    json_t *string = json_string(text);
    return string && pool_json(pool, string);
}

void fuzz(cdlab_pool *pool, buffer input)
{
    const char *text = input.bytes;
    if (!is_utf8(pool, text))
        return;
    const char *html = written(pool, markup_html, text), *latex = written(pool, markup_latex, text);
    require(is_utf8(pool, markup_plain(pool, text)) && is_utf8(pool, html) &&
                is_utf8(pool, written(pool, markup_markdown, text)),
            "no character is cut");
    require(!strstr(html, "<script") && !strstr(html, "<a "), "the text makes no HTML tag");
    require(!strstr(latex, "\\input") && !strstr(latex, "\\def"), "it makes no LaTeX command");
    require(braces_balance(latex), "LaTeX's braces balance");
    markup_misread(pool, text);
    size_t count;
    const word *words = markup_words(pool, text, &count);
    for (size_t k = 0; k < count; k++)
        require(words[k].set.ems >= 0 && braces_balance(words[k].set.gnuplot),
                "a word has a width, and gnuplot's braces balance");
}
