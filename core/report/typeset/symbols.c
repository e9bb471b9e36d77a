#include "report/typeset/symbols.h"
#include "base/wording.h"

#include <string.h>

/* The k-th of `characters` has the k-th of `names`. A function is shown by its name. */
static const struct {
    symbol_class class;
    const char *characters, *names;
} symbols[] = {
    {LETTER, "αβγδεεζηθϑικλμνξπρϱστυϕφχψωℓ",
     "alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda mu nu xi "
     "pi rho varrho sigma tau upsilon phi varphi chi psi omega ell"},
    {ORDINARY, "ΓΔΘΛΞΠΣΥΦΨΩ", "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"},
    {ORDINARY, "∞∇∂‖‖|⊤⊥′……⋯∅∀∃∠†}⟩⌉⌋%#&_",
     "infty nabla partial | Vert vert top perp prime dots ldots cdots emptyset forall exists angle "
     "dagger } rangle rceil rfloor % # & _"},
    {OPENING, "{⟨⌈⌊", "{ langle lceil lfloor"},
    {BINARY, "×·±∓÷∘∗∗∪∩⊗⊕⊙", "times cdot pm mp div circ star ast cup cap otimes oplus odot"},
    {RELATION, "≤≤≥≥≠≠≈∼≃≡∝≪≫∈∉⊂⊆→→←⇒↦⪯⪰≺≻|",
     "le leq ge geq ne neq approx sim simeq equiv propto ll gg in notin subset subseteq to "
     "rightarrow leftarrow Rightarrow mapsto preceq succeq prec succ mid"},
    {OPERATOR, "∑∏∫", "sum prod int"},
    {OPERATOR, NULL,
     "arccos arcsin arctan arg cos cosh det dim exp inf lim liminf limsup ln log max min Pr sin "
     "sinh sup tan tanh"},
};

/* Its place among words that spaces part, or -1. */
static int place_among(const char *words, const char *name)
{
    for (int place = 0; *words; place++) {
        const size_t length = strcspn(words, " ");
        if (length == strlen(name) && strncmp(words, name, length) == 0)
            return place;
        words += length + (words[length] == ' ');
    }
    return -1;
}

static const char *character_at(cdlab_pool *pool, const char *characters, int place)
{
    for (; place > 0; place--)
        symbols_next(&characters);
    const char *end = characters;
    symbols_next(&end);
    return phrase(pool, "%.*s", (int)(end - characters), characters);
}

symbol symbol_named(cdlab_pool *pool, const char *name)
{
    for (size_t s = 0; s < LENGTH(symbols); s++) {
        const char *characters = symbols[s].characters;
        const int place = place_among(symbols[s].names, name);
        if (place >= 0)
            return (symbol){characters ? character_at(pool, characters, place) : name,
                            symbols[s].class};
    }
    return (symbol){NULL};
}

const char *symbols_in_form(cdlab_pool *pool, const char *text, symbol_form form)
{
    static const char *const forms[][2] = {
        [RAISED] = {"0123456789+−=()∗′⊤Tiknt", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾*′ᵀᵀⁱᵏⁿᵗ"},
        [LOWERED] = {"0123456789+−=()ijknpt", "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ᵢⱼₖₙₚₜ"},
        [DOUBLED] = {"CENPQRZ", "ℂ𝔼ℕℙℚℝℤ"}};
    const char *done = "";
    while (*text) {
        const unsigned code = symbols_next(&text);
        int place = 0;
        for (const char *rest = forms[form][0]; symbols_next(&rest) != code; place++)
            if (!*rest)
                return NULL;
        done = phrase(pool, "%s%s", done, character_at(pool, forms[form][1], place));
    }
    return done;
}

unsigned symbols_next(const char **text)
{
    const unsigned lead = (unsigned char)*(*text)++;
    if (lead < 0x80)
        return lead;
    int more = (lead >= 0xc2) + (lead >= 0xe0) + (lead >= 0xf0);
    unsigned code = lead & (0x3fU >> more);
    for (; more && (**text & 0xc0) == 0x80; more--)
        code = code << 6 | (*(*text)++ & 0x3fU);
    return more || code < 0x80 ? 0xfffd : code;
}

/* In hundredths of an em. Beyond ASCII, each range of Unicode gets a width that few exceed. */
static unsigned width_of(unsigned code)
{
    static const unsigned char ascii[] = {
        32, 40, 46, 84, 64, 95, 78, 27, 39, 39, 50, 84, 32, 36,  32, 34, 64, 64, 64,
        64, 64, 64, 64, 64, 64, 64, 34, 34, 84, 84, 84, 53, 100, 68, 69, 70, 77, 63,
        58, 77, 75, 29, 29, 66, 56, 86, 75, 79, 60, 79, 69, 63,  61, 73, 68, 99, 69,
        61, 69, 39, 34, 39, 84, 50, 50, 61, 63, 55, 63, 62, 35,  63, 63, 28, 28, 58,
        28, 97, 63, 61, 63, 63, 41, 52, 39, 63, 59, 82, 59, 59,  52, 64, 34, 64, 84};
    static const unsigned ranges[][2] = {
        {0xa1, 32},    {0xc0, 60},   {0xe0, 82},   {0x300, 66},   {0x370, 0},    {0x3b1, 78},
        {0x400, 66},   {0x2000, 80}, {0x200b, 22}, {0x2014, 50},  {0x2016, 100}, {0x2026, 52},
        {0x2070, 100}, {0x20a0, 45}, {0x2e80, 86}, {0x1f000, 105}};
    if (code >= ' ' && code < 127)
        return ascii[code - ' '];
    for (size_t r = 0; r < LENGTH(ranges); r++)
        if (code < ranges[r][0])
            return ranges[r][1];
    return 130;
}

double symbols_ems(const char *text)
{
    double ems = 0;
    while (*text)
        ems += width_of(symbols_next(&text)) / 100.0;
    return ems;
}
