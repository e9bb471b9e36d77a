/* Users' text stays text: each of these writes it so that the target shows it as it is. */
#ifndef CDLAB_REPORT_ESCAPE_H
#define CDLAB_REPORT_ESCAPE_H

#include <stdio.h>

void escape_html(FILE *out, const char *text); /* also inside a quoted attribute */
void escape_url(FILE *out, const char *path);  /* a relative path, for href and src */
void escape_latex(FILE *out, const char *text);
void escape_markdown(FILE *out, const char *text); /* also inside a table's cell */
void escape_csv(FILE *out, const char *text);      /* one field, that no spreadsheet will run */
void escape_gnuplot(FILE *out, const char *text);  /* a string literal, its quotes included */

#endif
