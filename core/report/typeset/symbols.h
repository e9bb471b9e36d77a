/* What is known of single characters: LaTeX's names for them, their raised and lowered forms, and
 * their widths. */
#ifndef CDLAB_REPORT_TYPESET_SYMBOLS_H
#define CDLAB_REPORT_TYPESET_SYMBOLS_H

#include "base/pool.h"

/* TeX's classes, which decide the spaces around a symbol. A LETTER is ordinary and in italics. */
typedef enum { ORDINARY, LETTER, BINARY, RELATION, OPENING, PUNCTUATION, OPERATOR } symbol_class;

typedef struct {
    const char *text;
    symbol_class class;
} symbol;

/* The symbol for \name. Its text is NULL if there is none. */
symbol symbol_named(cdlab_pool *pool, const char *name);

/* "⁻⁷" for "−7", "₂" for "2" and "ℝ" for "R". NULL if Unicode lacks the form of some character. */
typedef enum { RAISED, LOWERED, DOUBLED } symbol_form;
const char *symbols_in_form(cdlab_pool *pool, const char *text, symbol_form form);

/* Reads one character. A byte that is not UTF-8 gives U+FFFD. */
unsigned symbols_next(const char **text);
/* In DejaVu Sans, which is the widest of the usual fonts. */
double symbols_ems(const char *text);

#endif
