/* Any UTF-8 text as ASCII that plain LaTeX typesets with no package, in any font encoding. */
#include "report/typeset/escape.h"
#include "report/typeset/symbols.h"

#include <ctype.h>
#include <string.h>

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
    const bool is_plain = code == ' ' || (code < 0x80 && isalnum((int)code));
    for (size_t a = 0; !is_plain && a < LENGTH(alphabets); a++)
        if (spell(out, &alphabets[a], code))
            return;
    if (code < 0x80)
        fputc(code < ' ' || code == 127 ? ' ' : (int)code, out);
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
