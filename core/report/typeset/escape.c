#include "report/typeset/escape.h"
#include "base/files.h"
#include "base/wording.h"
#include "report/typeset/symbols.h"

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
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    draft *out = draft_create(scratch, IGNORE_ERROR);
    if (out)
        escape(out->stream, text);
    return out && draft_text(out) ? phrase(pool, "%s", draft_text(out))
                                  : or_empty(pool_exhausted(pool));
}

/* ---- LaTeX: as ASCII that needs no package, in any font encoding ----------------------------- */

/* Characters with one treatment: the k-th of `characters` is the k-th word of `words`, between
 * `before` and `after`. */
typedef struct {
    const char *before, *after, *characters, *words;
} alphabet;

static const alphabet alphabets[] = {
    {"\\", "", "#$%&_{}", "# $ % & _ { }"},
    {"{", "}", "[]*", "[ ] *"}, /* after \\, these would be its arguments */
    {"\\", "{}", "\\~^<>|`'",
     "textbackslash textasciitilde textasciicircum textless textgreater textbar textasciigrave "
     "textquotesingle"},
    {"", "", "\"\u00a0–—‘’“”", "\\texttt{\\char34} ~ {--} {---} {`} {'} {``} {''}"},
    {"\\", "{}", "ßæÆœŒøØåÅłŁı§¶©£°…†•¡¿",
     "ss ae AE oe OE o O aa AA l L i S P copyright pounds textdegree dots dag textbullet "
     "textexclamdown textquestiondown"},
    {"$\\", "$", "αβγδεϵζηθϑικλμµνξπρστυφϕχψωΓΔΘΛΞΠΣΥΦΨΩ",
     "alpha beta gamma delta varepsilon epsilon zeta eta theta vartheta iota kappa lambda mu mu nu "
     "xi pi rho sigma tau upsilon varphi phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma "
     "Upsilon Phi Psi Omega"},
    {"", "", "οΑΒΕΖΗΙΚΜΝΟΡΤΧ", "o A B E Z H I K M N O P T X"},
    {"$\\", "$", "≤≥≠≈∼±×·÷∞√∑∇∂∈→←↑↓‖ℓ⟨⟩∝≪≫∗",
     "leq geq neq approx sim pm times cdot div infty surd Sigma nabla partial in rightarrow "
     "leftarrow uparrow downarrow | ell langle rangle propto ll gg ast"},
    {"$", "$", "−′½", "- ' 1/2"},
    {"${}^{", "}$", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿᵀ", "0 1 2 3 4 5 6 7 8 9 + - n T"},
    {"${}_{", "}$", "₀₁₂₃₄₅₆₇₈₉ᵢⱼₖₙ", "0 1 2 3 4 5 6 7 8 9 i j k n"},
    {"\\'{", "}", "áéíóúýćńśźÁÉÍÓÚÝĆŃŚŹ", "a e \\i o u y c n s z A E I O U Y C N S Z"},
    {"\\`{", "}", "àèìòùÀÈÌÒÙ", "a e \\i o u A E I O U"},
    {"\\^{", "}", "âêîôûÂÊÎÔÛ", "a e \\i o u A E I O U"},
    {"\\\"{", "}", "äëïöüÿÄËÏÖÜ", "a e \\i o u y A E I O U"},
    {"\\~{", "}", "ãñõÃÑÕ", "a n o A N O"},
    {"\\v{", "}", "čěňřšžČĚŇŘŠŽ", "c e n r s z C E N R S Z"},
    {"\\c{", "}", "çşţÇŞŢ", "c s t C S T"},
    {"\\H{", "}", "őűŐŰ", "o u O U"},
    {"\\u{", "}", "ăğĂĞ", "a g A G"},
    {"\\.{", "}", "żėŻİ", "z e Z I"},
};

static bool spell(FILE *out, const alphabet *letters, unsigned code)
{
    const char *word = letters->words;
    for (const char *rest = letters->characters; *rest; word += *word == ' ') {
        const int length = (int)strcspn(word, " ");
        if (symbols_next(&rest) == code) {
            fprintf(out, "%s%.*s%s", letters->before, length, word, letters->after);
            return true;
        }
        word += length;
    }
    return false;
}

static void put_character(FILE *out, unsigned code)
{
    const bool is_plain = code == ' ' || (code < 0x80 && is_letter_or_digit((char)code));
    for (size_t a = 0; !is_plain && a < LENGTH(alphabets); a++)
        if (spell(out, &alphabets[a], code))
            return;
    if (code < 0x80)
        put_printable(out, (char)code);
    else
        fprintf(out, "{[U+%04X]}", code);
}

void escape_latex(FILE *out, const char *text)
{
    while (*text) {
        const unsigned code = symbols_next(&text);
        put_character(out, code);
        if ((code == '-' || code == ',') && *text == (char)code)
            fputs("{}", out); /* or the pair would become a dash or a quote */
    }
}
