/* Text to a tree, by precedence climbing. Each function gives NULL once the error is filled. */
#include "spec/expression.h"
#include "base/members.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { DEEPEST = 64 };

#define SECONDS "seconds|setup_seconds|wall_seconds"
#define DIGITS "0123456789"
#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_"

typedef struct {
    cdlab_pool *pool;
    cdlab_error *error;
    const char *source, *next; /* after a failure, `next` is where it is */
    int depth, nodes;
} parser;

static const expression *parse_above(parser *p, int precedence);

static const expression *refuse(parser *p, const char *cause)
{
    return bad_input(p->error, "%s", cause), NULL;
}

static bool starts_with_any(const char *text, const char *characters)
{
    return *text && strchr(characters, *text);
}

static bool accept(parser *p, const char *token)
{
    p->next += strspn(p->next, " \t\r\n");
    const bool found = strncmp(p->next, token, strlen(token)) == 0;
    p->next += found ? strlen(token) : 0;
    return found;
}

static const operation *accept_operator(parser *p, const operation *operators, int above)
{
    for (const operation *o = operators; o->name; o++)
        if (o->precedence > above && accept(p, o->name))
            return o;
    return NULL;
}

static const expression *keep(parser *p, expression node)
{
    node.source = p->source;
    node.serial = p->nodes++;
    const expression *kept = pool_keep(p->pool, &node, sizeof node);
    return cdlab_pool_ok(p->pool, p->error) ? kept : NULL;
}

static const expression *apply(parser *p, const operation *o, const expression *left,
                               const expression *right)
{
    return keep(p, (expression){o->kind, .applies = o, .operands = {left, right}});
}

static const expression *parse_number(parser *p)
{
    char *end;
    const double number = strtod(p->next, &end);
    if (end == p->next)
        return refuse(p, "a number needs a digit");
    p->next = end;
    return keep(p, (expression){NODE_NUMBER, .number = number});
}

static const operation *find_function(parser *p, const char *name)
{
    for (const operation *o = function_operations; o->name; o++)
        if (strcmp(o->name, name) == 0)
            return o;
    spelling guess = {.typed = name};
    for (const operation *o = function_operations; o->name; o++)
        spelling_offer(&guess, o->name);
    spelling_refuse(&guess, "function", p->error);
    return NULL;
}

static const expression *refuse_count(parser *p, const operation *o)
{
    const char *more = o->most == o->least ? "" : o->most == SIZE_MAX ? " or more" : " or 2";
    bad_input(p->error, "%s takes %zu%s argument%s", o->name, o->least, more,
              o->most > 1 ? "s" : "");
    return NULL;
}

/* After the "(". min(a, b, c) becomes min(min(a, b), c). */
static const expression *parse_arguments(parser *p, const operation *o)
{
    expression call = {o->kind, .applies = o};
    size_t count = 0;
    do {
        if (count == o->most)
            return refuse_count(p, o);
        if (count == 2 && o->binary) {
            call.operands[0] = keep(p, call);
            count = 1;
        }
        call.operands[count] = parse_above(p, 0);
        if (!call.operands[count++])
            return NULL;
    } while (accept(p, ","));
    if (count < o->least)
        return refuse_count(p, o);
    if (o->kind == NODE_SPEEDUP && call.operands[0]->kind != NODE_ELSEWHERE)
        return refuse(p, "speedup takes a cost of another method, as in speedup(seconds[gd])");
    return accept(p, ")") ? keep(p, call) : refuse(p, "expected \",\" or \")\"");
}

static const expression *parse_word(parser *p)
{
    const char *start = p->next;
    p->next += strspn(start, LETTERS DIGITS ".");
    const char *name = pool_format(p->pool, "%.*s", (int)(p->next - start), start);
    if (!cdlab_pool_ok(p->pool, p->error))
        return NULL;
    if (accept(p, "(")) {
        const operation *function = find_function(p, name);
        p->next = function ? p->next : start;
        return function ? parse_arguments(p, function) : NULL;
    }
    if (strcmp(name, "inf") == 0 || strcmp(name, "pi") == 0)
        return keep(p, (expression){NODE_NUMBER, .number = *name == 'i' ? INFINITY : M_PI});
    return keep(p, (expression){NODE_NAME, .name = name});
}

static const expression *parse_atom(parser *p)
{
    if (accept(p, "(")) {
        const expression *inner = parse_above(p, 0);
        return !inner || accept(p, ")") ? inner : refuse(p, "expected \")\"");
    }
    if (starts_with_any(p->next, DIGITS "."))
        return parse_number(p);
    if (starts_with_any(p->next, LETTERS))
        return parse_word(p);
    return refuse(p, "expected a number, a name or \"(\"");
}

/* After a "[": how far it is to its "]", or to the end. A selector may hold brackets of its own:
 * lattice=[4,4]. */
static int selector_length(const char *text)
{
    int length = 0;
    for (int open = 1; text[length]; length++) {
        open += (text[length] == '[') - (text[length] == ']');
        if (!open)
            break;
    }
    return length;
}

size_t expression_token(const char *text)
{
    const size_t word = strspn(text, LETTERS DIGITS ".");
    return word ? word : 1 + (*text == '[' ? (size_t)selector_length(text + 1) : 0);
}

static const expression *parse_elsewhere(parser *p, const expression *inner)
{
    const int length = selector_length(p->next);
    if (!p->next[length])
        return refuse(p, "this selector has no \"]\"");
    const selector *chosen =
        selector_parse(p->pool, pool_format(p->pool, "%.*s", length, p->next), p->error);
    if (!chosen)
        return NULL;
    p->next += length + 1;
    return keep(p, (expression){NODE_ELSEWHERE, .chosen = chosen, .operands = {inner}});
}

static const expression *parse_operand(parser *p)
{
    const operation *prefix = accept_operator(p, prefix_operations, -1);
    if (prefix) {
        const expression *operand = parse_above(p, PRECEDENCE_OF_POWER - 1);
        return operand ? apply(p, prefix, operand, NULL) : NULL;
    }
    const expression *operand = parse_atom(p);
    while (operand && accept(p, "["))
        operand = parse_elsewhere(p, operand);
    return operand;
}

/* Operands joined by operators that bind tighter than `precedence`. Powers group to the right. */
static const expression *parse_above(parser *p, int precedence)
{
    if (++p->depth > DEEPEST)
        return refuse(p, "nested more than 64 deep");
    const expression *left = parse_operand(p);
    for (bool compared = false; left;) {
        const operation *o = accept_operator(p, infix_operations, precedence);
        if (!o)
            break;
        if (compared && o->kind == NODE_COMPARISON)
            return refuse(p, "comparisons do not chain; write a < b && b < c");
        compared = o->kind == NODE_COMPARISON;
        const expression *right =
            parse_above(p, o->precedence - (o->precedence == PRECEDENCE_OF_POWER));
        left = right ? apply(p, o, left, right) : NULL;
    }
    p->depth--;
    return left;
}

const expression *expression_parse(cdlab_pool *pool, const char *text, cdlab_error *error)
{
    if (strnlen(text, LONGEST_EXPRESSION + 1) > LONGEST_EXPRESSION)
        return bad_input(error, "longer than %d characters", LONGEST_EXPRESSION), NULL;
    parser p = {pool, error, pool_format(pool, "%s", text), text};
    const expression *formula = parse_above(&p, 0);
    if (formula && *p.next)
        formula = refuse(&p, *p.next == '=' ? "write \"==\" to compare" : "expected an operator");
    if (!formula)
        cdlab_blame(error, "character %td of \"%.200s\"", p.next - text + 1, text);
    return formula;
}

bool expression_reads(const expression *formula, const char *names)
{
    bool reads = formula->kind == NODE_NAME && (!names || word_among(formula->name, names));
    for (size_t k = 0; !reads && k < MOST_OPERANDS && formula->operands[k]; k++)
        reads = expression_reads(formula->operands[k], names);
    return reads;
}

bool name_is_seconds(const char *name)
{
    return strstr(name, "seconds") && word_among(name, SECONDS);
}

bool expression_reads_seconds(const expression *formula)
{
    return expression_reads(formula, SECONDS);
}

bool is_expression_key(const char *key)
{
    return word_among(key, "x|y|value|when|whenever|measure|holds|noise");
}

const expression *expression_under(cdlab_pool *pool, const char *key, const json_t *value)
{
    const bool is_expression = json_is_string(value) && is_expression_key(key);
    return is_expression ? expression_parse(pool, json_string_value(value), IGNORE_ERROR) : NULL;
}

static bool part_reads(const json_t *part, const char *name)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    for (member it = {part}; member_next(&it);) {
        const expression *formula = expression_under(scratch, it.key, it.value);
        if (formula ? expression_reads(formula, name) : part_reads(it.value, name))
            return true;
    }
    return false;
}

bool spec_reads(const json_t *spec, const char *name)
{
    return part_reads(json_object_get(spec, "figures"), name) ||
           part_reads(json_object_get(spec, "tables"), name) ||
           part_reads(json_object_get(spec, "claims"), name);
}
