/* Expressions as trees; docs/claims.md describes the language. The report evaluates them. */
#ifndef CDLAB_SPEC_EXPRESSION_H
#define CDLAB_SPEC_EXPRESSION_H

#include "base/statistics.h"
#include "spec/selector.h"

typedef enum {
    NODE_NUMBER,
    NODE_NAME,
    NODE_UNARY,
    NODE_NOT,
    NODE_BINARY,
    NODE_COMPARISON,
    NODE_AND,
    NODE_OR,
    NODE_IF,
    NODE_OVER_RUNS,
    NODE_FIRST,
    NODE_LAST,
    NODE_PEAK,
    NODE_SLOPE,
    NODE_SPEEDUP,
    NODE_INTERVAL_LOW,
    NODE_INTERVAL_HIGH,
    NODE_ELSEWHERE
} node_kind;

/* An operator or a function. */
typedef struct {
    const char *name;
    node_kind kind;
    size_t least, most; /* operands */
    double (*unary)(double);
    double (*binary)(double, double);
    statistic *over_runs;
    int precedence; /* of an infix operator; the higher binds tighter */
} operation;

enum { PRECEDENCE_OF_POWER = 6, MOST_OPERANDS = 3, LONGEST_EXPRESSION = 2000 };

/* Each ends at a NULL name. Of two operators that start alike, the longer comes first. */
extern const operation prefix_operations[], infix_operations[], function_operations[];

typedef struct expression expression;

struct expression {
    node_kind kind;
    double number;
    const char *name; /* NULL in any other kind of node */
    const operation *applies;
    const selector *chosen;
    const expression *operands[MOST_OPERANDS];
    const char *source; /* the text of the whole */
    int serial;         /* tells the nodes of one text apart */
};

/* Errors give the character where the text went wrong. */
const expression *expression_parse(cdlab_pool *pool, const char *text, cdlab_error *error);
/* Whether one of "a|b|c" occurs in it; with NULL, whether any name does. */
bool expression_reads(const expression *formula, const char *names);
/* Whether the name is that of a time, and whether any such name occurs. */
bool name_is_seconds(const char *name);
bool expression_reads_seconds(const expression *formula);

/* The length of the word, number, selector or other character that a text starts with. */
size_t expression_token(const char *text);

/* Whether a text under this key, in a figure, a table or a claim, is an expression. */
bool is_expression_key(const char *key);
/* NULL unless the value is one, and parses: the report's check refuses the rest, by their place. */
const expression *expression_under(cdlab_pool *pool, const char *key, const json_t *value);
/* Whether an expression in a spec's figures, tables or claims reads the name. */
bool spec_reads(const json_t *spec, const char *name);

#endif
