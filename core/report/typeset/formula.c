/* Recursive descent, in which each rule returns what it has read in all formats at once. */
#include "base/wording.h"
#include "report/typeset/escape.h"
#include "report/typeset/markup.h"
#include "report/typeset/symbols.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_FORMULA = 400, DEEPEST = 8, SHORTEST_WORD = 4 };
static const double SCRIPT_SCALE = 0.8; /* gnuplot's */

#define DIGITS "0123456789"
#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"

static const typeset EMPTY = {"", "", "", "", 0};

typedef struct {
    cdlab_pool *pool;
    const char *at;
    int depth, pieces;
    bool upright, in_script, failed;
} reader;

typedef struct {
    typeset set;
    symbol_class class;
    bool compound; /* it needs brackets under a root or beside a slash */
    bool product;  /* as 2x, which needs them only after a slash */
} atom;

/* ---- Putting pieces together ---------------------------------------------------------------- */

typeset typeset_text(cdlab_pool *pool, const char *text, size_t length)
{
    const char *plain = phrase(pool, "%.*s", (int)length, text);
    if (!plain[strspn(plain, LETTERS DIGITS " .()=+")])
        return (typeset){plain, plain, plain, plain, symbols_ems(plain)};
    return (typeset){plain, escaped(pool, escape_html, plain),
                     escaped(pool, escape_enhanced, plain), escaped(pool, escape_latex, plain),
                     symbols_ems(plain)};
}

typeset typeset_join(cdlab_pool *pool, typeset left, typeset right)
{
    return (typeset){phrase(pool, "%s%s", left.plain, right.plain),
                     phrase(pool, "%s%s", left.html, right.html),
                     phrase(pool, "%s%s", left.gnuplot, right.gnuplot),
                     phrase(pool, "%s%s", left.latex, right.latex), left.ems + right.ems};
}

/* Gnuplot's SVG leaves a piece's size out if the last had the same, and it then comes out full
 * size. So no two neighbours in a script have quite the same. */
static typeset spelled(reader *in, const char *text, const char *latex)
{
    typeset set = typeset_text(in->pool, text, strlen(text));
    set.latex = latex ? latex : set.latex;
    if (in->in_script && *text)
        set.gnuplot = phrase(in->pool, "{/*%g %s}", in->pieces++ % 2 ? 1.001 : 0.999, set.gnuplot);
    return set;
}

static atom atom_of(reader *in, symbol shown, const char *latex)
{
    typeset set = spelled(in, shown.text, latex);
    if (shown.class == LETTER && !in->upright) {
        set.html = phrase(in->pool, "<i>%s</i>", set.html);
        set.gnuplot = phrase(in->pool, "{/:Italic %s}", set.gnuplot);
    }
    return (atom){set, shown.class};
}

/* The brackets are for the formats that have no fraction bar. */
static typeset bracketed(reader *in, atom inner)
{
    if (!inner.compound)
        return inner.set;
    return typeset_join(in->pool, typeset_join(in->pool, spelled(in, "(", ""), inner.set),
                        spelled(in, ")", ""));
}

/* `mark` is ^ or _. */
static typeset script(reader *in, char mark, atom inner)
{
    const char *tag = mark == '^' ? "sup" : "sub";
    const char *small = symbols_in_form(in->pool, inner.set.plain, mark == '^' ? RAISED : LOWERED);
    return (typeset){small ? small : phrase(in->pool, "%c%s", mark, bracketed(in, inner).plain),
                     phrase(in->pool, "<%s>%s</%s>", tag, inner.set.html, tag),
                     phrase(in->pool, "%c{%s}", mark, inner.set.gnuplot),
                     phrase(in->pool, "%c{%s}", mark, inner.set.latex),
                     SCRIPT_SCALE * inner.set.ems};
}

/* ---- Reading -------------------------------------------------------------------------------- */

static atom read_list(reader *in);
static atom read_atom(reader *in, bool alone);

static atom fail(reader *in)
{
    in->failed = true;
    in->at += strlen(in->at);
    return (atom){EMPTY};
}

static const char *take(reader *in, size_t length)
{
    in->at += length;
    return phrase(in->pool, "%.*s", (int)length, in->at - length);
}

static void skip_spaces(reader *in)
{
    in->at += strspn(in->at, " ");
}

static atom read_argument(reader *in)
{
    skip_spaces(in);
    return read_atom(in, true);
}

static atom read_group(reader *in)
{
    in->at++;
    atom inner = read_list(in);
    if (*in->at != '}')
        return fail(in);
    in->at++;
    inner.set.latex = phrase(in->pool, "{%s}", inner.set.latex);
    return inner;
}

/* A setting is filled in as C prints it, so 2.5e-07 is read as one number. */
static atom read_number(reader *in)
{
    size_t length = strspn(in->at, DIGITS);
    if (in->at[length] == '.' && strspn(in->at + length + 1, DIGITS))
        length += 1 + strspn(in->at + length + 1, DIGITS);
    const char *mantissa = take(in, length);
    const size_t sign = *in->at == 'e' && (in->at[1] == '-' || in->at[1] == '+');
    if (*in->at != 'e' || !strspn(in->at + 1 + sign, DIGITS))
        return (atom){spelled(in, mantissa, mantissa)};

    const bool negative = take(in, 1 + sign)[1] == '-', bare = strcmp(mantissa, "1") == 0;
    const long exponent = strtol(take(in, strspn(in->at, DIGITS)), NULL, 10);
    const typeset power = spelled(in, phrase(in->pool, "%s%ld", negative ? "−" : "", exponent),
                                  phrase(in->pool, "%s%ld", negative ? "-" : "", exponent));
    const typeset base = bare ? spelled(in, "10", "10")
                              : spelled(in, phrase(in->pool, "%s×10", mantissa),
                                        phrase(in->pool, "%s{\\times}10", mantissa));
    typeset set = typeset_join(in->pool, base, script(in, '^', (atom){power}));
    set.latex = phrase(in->pool, "{%s}", set.latex);
    return (atom){set};
}

/* A setting may also be a word, as in "$\mu = exact$". */
static atom read_letters(reader *in, bool alone)
{
    const size_t length = strspn(in->at, LETTERS);
    if (length == 3 && strncmp(in->at, "inf", length) == 0) {
        in->at += length;
        return (atom){spelled(in, "∞", "\\infty ")};
    }
    const bool is_word = !alone && (length >= SHORTEST_WORD || in->upright);
    const char *text = take(in, is_word ? length : 1);
    return atom_of(in, (symbol){text, is_word ? ORDINARY : LETTER},
                   is_word && !in->upright ? phrase(in->pool, "\\mathrm{%s}", text) : text);
}

static atom read_text(reader *in)
{
    const size_t length = *in->at == '{' ? strcspn(in->at + 1, "{}\\") : 0;
    if (*in->at != '{' || in->at[length + 1] != '}')
        return fail(in);
    in->at++;
    typeset set = spelled(in, take(in, length), NULL);
    set.latex = phrase(in->pool, "\\textrm{%s}", set.latex);
    in->at++;
    return (atom){set};
}

static atom read_fraction(reader *in)
{
    const atom over = read_argument(in);
    atom under = read_argument(in);
    under.compound |= under.product;
    typeset set = typeset_join(in->pool, bracketed(in, over), spelled(in, "/", ""));
    set = typeset_join(in->pool, set, bracketed(in, under));
    set.latex = phrase(in->pool, "\\frac{%s}{%s}", over.set.latex, under.set.latex);
    return (atom){set, ORDINARY, true};
}

/* Commands of one argument. `mark` is a combining accent, or the root that goes before it. */
static const struct {
    const char *name, *latex, *mark;
    bool upright, bold;
} decorations[] = {
    {"mathrm", "\\mathrm{", "", true},
    {"mathsf", "\\mathsf{", "", true},
    {"operatorname", "\\mathop{}\\!\\mathrm{", "", true},
    {"mathit", "\\mathit{", ""},
    {"mathcal", "\\mathcal{", ""},
    {"mathbf", "\\mathbf{", "", true, true},
    {"boldsymbol", "\\mathbf{", "", false, true},
    {"mathbb", "\\csname math\\ifdefined\\mathbb bb\\else bf\\fi\\endcsname{", "", true},
    {"sqrt", "\\sqrt{", "√"},
    {"hat", "\\hat{", "\u0302"},
    {"widehat", "\\widehat{", "\u0302"},
    {"tilde", "\\tilde{", "\u0303"},
    {"widetilde", "\\widetilde{", "\u0303"},
    {"bar", "\\bar{", "\u0304"},
    {"overline", "\\overline{", "\u0304"},
    {"dot", "\\dot{", "\u0307"},
};

/* An accent must share its letter's font, so it goes inside the markup. */
static typeset accented(reader *in, typeset base, const char *accent)
{
    const char *text = phrase(in->pool, "%s%s", base.plain, accent);
    return atom_of(in, (symbol){text, strchr(base.html, '<') ? LETTER : ORDINARY}, "").set;
}

static atom read_decorated(reader *in, size_t d)
{
    cdlab_pool *pool = in->pool;
    const char *name = decorations[d].name, *mark = decorations[d].mark;
    if (strcmp(name, "sqrt") == 0 && *in->at == '[') /* another root */
        return fail(in);
    const bool upright = in->upright;
    in->upright |= decorations[d].upright;
    const atom inner = read_argument(in);
    in->upright = upright;

    typeset set = inner.set;
    const char *doubled =
        strcmp(name, "mathbb") == 0 ? symbols_in_form(pool, set.plain, DOUBLED) : NULL;
    if (strcmp(name, "sqrt") == 0)
        set = typeset_join(pool, spelled(in, mark, ""), bracketed(in, inner));
    else if (*mark)
        set = accented(in, set, mark);
    else if (doubled)
        set = spelled(in, doubled, "");
    if (decorations[d].bold) {
        set.html = phrase(pool, "<b>%s</b>", set.html);
        set.gnuplot = phrase(pool, "{/:Bold %s}", set.gnuplot);
        set.ems *= 1.15;
    }
    set.latex = phrase(pool, "%s%s}", decorations[d].latex, inner.set.latex);
    return (atom){set, strcmp(name, "operatorname") == 0 ? OPERATOR : ORDINARY};
}

static atom read_command(reader *in)
{
    in->at++;
    const size_t letters = strspn(in->at, LETTERS);
    const char *name = take(in, letters ? letters : *in->at != 0);
    if (word_among(name, "left|right|big|Big|bigl|bigr|Bigl|Bigr|!")) {
        in->at += *in->at == '.';
        return (atom){EMPTY, OPENING};
    }
    if (word_among(name, ",|;|:| |quad"))
        return (atom){spelled(in, " ", phrase(in->pool, "\\%s{}", name)), OPENING};
    if (word_among(name, "text|textrm|mbox"))
        return read_text(in);
    if (word_among(name, "frac|tfrac|dfrac"))
        return read_fraction(in);
    if (word_among(name, "lVert|rVert"))
        return atom_of(in, (symbol){"‖", *name == 'l' ? OPENING : ORDINARY}, "\\|");
    if (word_among(name, "lvert|rvert"))
        return atom_of(in, (symbol){"|", *name == 'l' ? OPENING : ORDINARY}, "|");
    for (size_t d = 0; d < LENGTH(decorations); d++)
        if (strcmp(name, decorations[d].name) == 0)
            return read_decorated(in, d);
    const symbol found = symbol_named(in->pool, name);
    return found.text ? atom_of(in, found, phrase(in->pool, "\\%s ", name)) : fail(in);
}

static atom read_character(reader *in)
{
    const char c = *in->at, *end = in->at;
    symbols_next(&end);
    const char *text = take(in, (size_t)(end - in->at));
    if (c & 0x80) {
        const char *latex = typeset_text(in->pool, text, strlen(text)).latex;
        return atom_of(in, (symbol){text, ORDINARY}, phrase(in->pool, "\\textrm{%s}", latex));
    }
    if (!strchr("+-*=<>([,;)]/|.!?:'", c))
        return fail(in);
    const symbol_class class = strchr("+-*", c)   ? BINARY
                               : strchr("=<>", c) ? RELATION
                               : strchr("([", c)  ? OPENING
                               : strchr(",;", c)  ? PUNCTUATION
                                                  : ORDINARY;
    const char *shown = c == '-' ? "−" : c == '*' ? "∗" : c == '\'' ? "′" : text;
    return atom_of(in, (symbol){shown, class}, c == '\'' ? "{}'" : text);
}

/* An atom that is `alone` is an argument without braces: one letter, but a whole number. */
static atom read_atom(reader *in, bool alone)
{
    const char c = *in->at;
    if (!c || in->depth == DEEPEST)
        return fail(in);
    in->depth++;
    const atom read = c == '{'             ? read_group(in)
                      : c == '\\'          ? read_command(in)
                      : strchr(DIGITS, c)  ? read_number(in)
                      : strchr(LETTERS, c) ? read_letters(in, alone)
                                           : read_character(in);
    in->depth--;
    return read;
}

/* In gnuplot the narrower of two scripts takes no room, so that one stands over the other. Its SVG
 * steps back by about a digit, whatever that script is, so others stay side by side. */
static typeset stacked(cdlab_pool *pool, typeset first, typeset second)
{
    const typeset narrow = second.ems < first.ems ? second : first;
    const typeset wide = second.ems < first.ems ? first : second;
    typeset both = typeset_join(pool, first, second);
    if (fabs(narrow.ems / SCRIPT_SCALE - symbols_ems("0")) < 0.07 &&
        strlen(narrow.latex) == strlen("^{2}")) {
        both.gnuplot = phrase(pool, "@%s%s", narrow.gnuplot, wide.gnuplot);
        both.ems = wide.ems;
    }
    return both;
}

static typeset read_scripts(reader *in)
{
    typeset set = EMPTY;
    const bool in_script = in->in_script;
    char last = 0;
    in->in_script = true;
    for (int count = 0; skip_spaces(in), *in->at == '^' || *in->at == '_'; count++) {
        const char mark = *in->at++;
        const typeset next =
            script(in, mark, count == 2 || mark == last ? fail(in) : read_argument(in));
        set = count ? stacked(in->pool, set, next) : next;
        last = mark;
    }
    in->in_script = in_script;
    return set;
}

static bool is_spaced(symbol_class left, symbol_class right)
{
    return left == RELATION   ? right != RELATION
           : left == OPERATOR ? right != OPENING
           : left == OPENING  ? false
                              : left == BINARY || left == PUNCTUATION || right == BINARY ||
                                   right == RELATION || right == OPERATOR;
}

static atom read_list(reader *in)
{
    atom list = {EMPTY};
    symbol_class last = OPENING;
    for (int count = 0; skip_spaces(in), *in->at && *in->at != '}'; count++) {
        atom next =
            *in->at == '^' || *in->at == '_' ? (atom){spelled(in, "", "{}")} : read_atom(in, false);
        if (!*next.set.plain && next.class == OPENING) /* \left and its like */
            continue;
        if (strcmp(next.set.plain, "f") == 0 && *in->at == '^') /* it leans into a superscript */
            next.set.gnuplot = phrase(in->pool, "%s\u200a", next.set.gnuplot);
        const bool sign = next.class == BINARY && last != ORDINARY && last != LETTER;
        list.compound |= next.compound || (count && next.class != LETTER && !in->upright);
        list.product |= next.product || (count && !in->upright);
        if (!in->in_script && is_spaced(last, sign ? ORDINARY : next.class))
            list.set = typeset_join(in->pool, list.set, spelled(in, " ", ""));
        list.set =
            typeset_join(in->pool, list.set, typeset_join(in->pool, next.set, read_scripts(in)));
        last = sign || strcmp(next.set.plain, "/") == 0 ? OPENING : next.class;
    }
    return list;
}

bool formula_set(cdlab_pool *pool, const char *source, size_t length, typeset *formula)
{
    reader in = {pool, pool_format(pool, "%.*s", (int)length, source)};
    if (!in.at || length > LONGEST_FORMULA)
        return false;
    *formula = read_list(&in).set;
    formula->html = phrase(pool, "<span class=\"math\">%s</span>", formula->html);
    formula->latex = phrase(pool, "$%s$", formula->latex);
    return !in.failed && !*in.at && *formula->plain;
}
