/* Users' text stays text: each of these writes it so that the target shows it as it is. */
#ifndef CDLAB_REPORT_TYPESET_ESCAPE_H
#define CDLAB_REPORT_TYPESET_ESCAPE_H

#include "base/pool.h"

#include <stdio.h>

void escape_html(FILE *out, const char *text);     /* also inside a quoted attribute */
void escape_url(FILE *out, const char *path);      /* a relative path, for href and src */
void escape_latex(FILE *out, const char *text);    /* as ASCII that needs no package */
void escape_markdown(FILE *out, const char *text); /* also inside a table's cell */
void escape_csv(FILE *out, const char *text);      /* one field, that no spreadsheet will run */
/* A string literal, its quotes included, for a file name or for text that is shown `noenhanced`. */
void escape_gnuplot(FILE *out, const char *text);
/* Part of gnuplot's enhanced text, which escape_gnuplot then quotes. */
void escape_enhanced(FILE *out, const char *text);

/* What one of these writes, as a text. */
const char *escaped(cdlab_pool *pool, void (*escape)(FILE *, const char *), const char *text);

#endif
