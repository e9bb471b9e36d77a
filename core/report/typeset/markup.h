/* Labels and sentences with mathematics between dollars, set once for every format.
 *
 * A formula opens at a $ that no space follows, and closes at the next $ if no space precedes that
 * and no digit or capital follows it, so "$5 or $10" and "$HOME/$USER" are plain. So is a formula
 * that formula.c does not know. \$ is a dollar. */
#ifndef CDLAB_REPORT_TYPESET_MARKUP_H
#define CDLAB_REPORT_TYPESET_MARKUP_H

#include "base/pool.h"

#include <stdio.h>

/* ---- formula.c: the part of LaTeX's mathematics that docs/figures.md lists ---- */

/* One piece of text in each format. `gnuplot` is its enhanced text, and `latex` needs no package.
 */
typedef struct {
    const char *plain, *html, *gnuplot, *latex;
    double ems; /* its width */
} typeset;

/* Sets the text between a pair of dollars. False if it is malformed or has an unknown command, so
 * nothing reaches LaTeX or gnuplot that was not written here. */
bool formula_set(cdlab_pool *pool, const char *source, size_t length, typeset *formula);

/* Text that is shown as it is. */
typeset typeset_text(cdlab_pool *pool, const char *text, size_t length);
typeset typeset_join(cdlab_pool *pool, typeset left, typeset right);

/* ---- markup.c ---- */

/* As Unicode, for terminals and CSV files: "μ = 10⁻⁷". NULL is the empty text. */
const char *markup_plain(cdlab_pool *pool, const char *text);
/* These escape the plain parts. */
void markup_html(FILE *out, const char *text);
void markup_latex(FILE *out, const char *text);
void markup_markdown(FILE *out, const char *text);

/* As fprintf, but all that follows the pattern is text, which is escaped as its place needs. If any
 * is NULL, nothing is written.
 *
 *   %h HTML, %m Markdown, %l LaTeX: with its mathematics set
 *   %e escaped for HTML, %u for a URL, %c for CSV
 *   %s as it is */
#define fill(out, pattern, ...) fill_pattern(out, pattern, (const char *const[]){__VA_ARGS__})
void fill_pattern(FILE *out, const char *pattern, const char *const *texts);

/* The first formula with a \command in it that will be shown as plain text, or NULL. */
const char *markup_misread(cdlab_pool *pool, const char *text);

/* What a line may not be broken in. */
typedef struct {
    typeset set;
    bool spaced; /* a space follows */
} word;

/* A word of many letters is cut into pieces, so that any text can be wrapped. */
const word *markup_words(cdlab_pool *pool, const char *text, size_t *count);

#endif
