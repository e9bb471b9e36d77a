#include "report/figures/texts.h"
#include "report/typeset/labels.h"
#include "report/typeset/markup.h"
#include "report/typeset/symbols.h"

#include <math.h>
#include <string.h>

figure_texts texts_create(const figure *plot)
{
    return (figure_texts){plot, pool_json(plot->pool, json_object())};
}

const char *label_flattened(cdlab_pool *pool, const char *text)
{
    enum { LONGEST = 1200 };
    size_t length = text ? strnlen(text, LONGEST) : 0;
    while (length && (text[length] & 0xC0) == 0x80)
        length--;
    char *line = pool_format(pool, "%.*s%s", (int)length, text ? text : "",
                             length && text[length] ? "..." : "");
    for (char *c = line; c && *c; c++)
        *c = (unsigned char)*c < ' ' ? ' ' : *c;
    return line ? line : "";
}

json_t *texts_add(figure_texts *texts, const char *text)
{
    const figure *plot = texts->plot;
    const char *markup = label_typeset(plot->results, label_flattened(plot->pool, text));
    const char *plain = markup_plain(plot->pool, markup);
    json_t *given = json_object_get(json_object_get(plot->settings, "latex"), text ? text : "");
    json_t *shown = value_from_text(plain[strspn(plain, " ")] ? plain : "");
    json_object_set_new(texts->by_plain, json_string_value(shown),
                        json_pack("{sosO*}", "markup", value_from_text(markup), "latex", given));
    return shown;
}

double texts_stretch(const figure *plot)
{
    const char *font = cdlab_get_text(plot->settings, "font");
    return font && strcmp(font, "sans-serif") != 0 ? 1.1 : 1;
}

static double ems_in_font(const figure *plot, const char *plain, double ems)
{
    const double fixed_width = 0.61;
    const char *font = cdlab_get_text(plot->settings, "font");
    double letters = 0;
    if (font && (strstr(font, "ono") || strstr(font, "ourier")))
        for (; *plain; letters++)
            symbols_next(&plain);
    return fmax(fixed_width * letters, texts_stretch(plot) * ems);
}

static void append(json_t *arrays, const char *name, json_t *value)
{
    json_array_append_new(value_member(arrays, name, json_array), value);
}

/* Words are numbered from 1, through all the texts. */
static void begin_text(json_t *arrays)
{
    append(arrays, "first_word",
           json_integer((json_int_t)cdlab_get_length(arrays, "word_text") + 1));
}

static void append_words(const figure *plot, const char *markup, json_t *arrays)
{
    const bool enhanced = markup_has_formula(markup);
    size_t count;
    const word *words = markup_words(plot->pool, markup, &count);
    double end = 0, widest = 0;
    begin_text(arrays);
    for (size_t w = 0; w < count; w++) {
        const typeset *set = &words[w].set;
        const double ems = ems_in_font(plot, set->plain, set->ems);
        end += w && words[w - 1].spaced ? ems_in_font(plot, " ", symbols_ems(" ")) : 0;
        append(arrays, "word_text", value_from_text(enhanced ? set->gnuplot : set->plain));
        append(arrays, "word_latex", value_from_text(set->latex));
        append(arrays, "word_start", json_real(end));
        append(arrays, "word_end", json_real(end += ems));
        widest = fmax(widest, ems);
    }
    append(arrays, "has_formula", json_integer(enhanced));
    append(arrays, "widest_word", json_real(fmax(widest, 0.1)));
}

json_t *texts_arrays(const figure_texts *texts)
{
    json_t *arrays = pool_json(texts->plot->pool, json_object()), *text;
    const char *plain;
    json_object_foreach (texts->by_plain, plain, text) {
        const char *latex = cdlab_get_text(text, "latex"), *markup = cdlab_get_text(text, "markup");
        append(arrays, "plain_text", value_from_text(plain));
        append(arrays, "latex_text", value_from_text(latex ? latex : ""));
        append_words(texts->plot, markup ? markup : "", arrays);
    }
    begin_text(arrays);
    return arrays;
}
