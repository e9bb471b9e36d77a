/* Mathematics in labels. test_typesetting.sh gives the results to LaTeX, gnuplot and a browser. */
#include "base/files.h"
#include "report/typeset/markup.h"
#include "support/check.h"

#include <string.h>

static const char *written(cdlab_pool *pool, void (*write)(FILE *, const char *), const char *text)
{
    cdlab_error error;
    draft *out = draft_create(pool, &error);
    write(out->stream, text);
    return draft_text(out);
}

static void formulas_read_as_they_would_in_print(void **state)
{
    static const char *const examples[][2] = {
        {"$\\mu=1e-07$, $A_{108}$ and $t = inf$", "μ = 10⁻⁷, A₁₀₈ and t = ∞"},
        {"$A_108$", "A₁₀₈"},
        {"$\\epsilon_\\mathrm{obj} \\le -2.5e+3$", "ε_obj ≤ −2.5×10³"},
        {"$\\left\\|x_k-x^\\star\\right\\|^2$", "‖xₖ − x*‖²"},
        {"$\\sqrt{\\frac{f-f^*}{f^*}}$", "√((f − f*)/f*)"},
        {"$\\frac{ab}{2x}$, $\\frac{1}{x_k}$", "ab/(2x), 1/xₖ"},
        {"$\\log\\rho(C)/\\log(1+x)$", "log ρ(C)/log(1 + x)"},
        {"$\\mathbb{R}^{n/2}$, $\\text{a b}$", "ℝ^(n/2), a b"},
        {"the $k$th, for \\$k\\$", "the kth, for $k$"},
    };
    for (size_t e = 0; e < LENGTH(examples); e++)
        assert_string_equal(markup_plain(*state, examples[e][0]), examples[e][1]);
    const char *text = "5% & $x_k < 1e-3$";
    assert_string_equal(written(*state, markup_latex, text), "5\\% \\& $x_{k}<{10^{-3}}$");
    assert_string_equal(written(*state, markup_html, text),
                        "5% &amp; <span class=\"math\"><i>x</i><sub><i>k</i></sub> &lt; "
                        "10<sup>−3</sup></span>");
}

static void plain_text_stays_plain(void **state)
{
    static const char *const texts[] = {"mu = 1e-7, A_108, x^2",
                                        "$5 or $10",
                                        "US$5-$10",
                                        "$HOME/$USER",
                                        "$ x $",
                                        "$$",
                                        "$",
                                        "$\\input{a}$",
                                        "$x^$",
                                        "${x$",
                                        "$x}$",
                                        "$x^1^2$",
                                        "\\",
                                        "$5%$",
                                        "$`touch a`$",
                                        "${}$",
                                        "$\\text{a$",
                                        "$\\sqrt$",
                                        "$\\sqrt[3]{n}$"};
    for (size_t t = 0; t < LENGTH(texts); t++) {
        assert_null(strstr(written(*state, markup_html, texts[t]), "<span"));
        assert_string_equal(markup_plain(*state, texts[t]), texts[t]);
    }
    assert_string_equal(markup_misread(*state, "$x$ and $\\alhpa$"), "$\\alhpa$");
    assert_null(markup_misread(*state, "$\\alpha$ for $5 or \\$10"));
}

static void words_add_up_to_the_text(void **state)
{
    const char *text = "a ($x + y$), an_identifier_that_goes_on_and_on z", *joined = "";
    size_t count;
    const word *words = markup_words(*state, text, &count);
    for (size_t w = 0; w < count; w++) {
        assert_true(words[w].set.ems > 0 && words[w].set.ems < 5);
        joined =
            pool_format(*state, "%s%s%s", joined, words[w].set.plain, words[w].spaced ? " " : "");
    }
    assert_string_equal(words[1].set.plain, "(x + y),");
    assert_string_equal(joined, markup_plain(*state, text));
}

/* Whatever is typed, LaTeX gets balanced braces and dollars. */
static void any_text_gives_balanced_latex(void **state)
{
    static const char *const tokens[] = {"$", "$", "$", "{",      "}",      "^",        "_",  "x",
                                         " ", "1", "é", "\\frac", "\\sqrt", "\\mathrm", "\\", "e-"};
    uint64_t bits = 1;
    for (int trial = 0; trial < 5000; trial++) {
        const char *text = "";
        for (int t = 0; t < 8; t++) {
            bits = bits * 6364136223846793005U + 1442695040888963407U;
            text = pool_format(*state, "%s%s", text, tokens[bits >> 60]);
        }
        int depth = 0, dollars = 0;
        for (const char *c = written(*state, markup_latex, text); *c; c += 1 + (*c == '\\')) {
            depth += (*c == '{') - (*c == '}');
            dollars += *c == '$';
            assert_true(depth >= 0);
        }
        assert_true(depth == 0 && dollars % 2 == 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(formulas_read_as_they_would_in_print),
        TEST(plain_text_stays_plain),
        TEST(words_add_up_to_the_text),
        TEST(any_text_gives_balanced_latex),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
