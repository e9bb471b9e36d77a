/* Writes a piece of a page or of a table, with each text escaped as its place needs. */
#ifndef CDLAB_REPORT_TYPESET_PATTERN_H
#define CDLAB_REPORT_TYPESET_PATTERN_H

#include <stdio.h>

/* As fprintf, but all that follows the pattern is text, and if any is NULL nothing is written.
 *
 *   %h HTML, %m Markdown, %l LaTeX: with its mathematics set
 *   %e escaped for HTML, %u for a URL, %c for CSV
 *   %s as it is */
#define fill(out, pattern, ...) fill_pattern(out, pattern, (const char *const[]){__VA_ARGS__})
void fill_pattern(FILE *out, const char *pattern, const char *const *texts);

#endif
