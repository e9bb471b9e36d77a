/* The operators and functions. Each passes NaN on, so that no check can hold by way of one. */
#include "spec/expression.h"

#include <math.h>

#define BINARY(name, formula)                                                                      \
    static double name(double a, double b)                                                         \
    {                                                                                              \
        return isnan(a) || isnan(b) ? NAN : (double)(formula);                                     \
    }

BINARY(sum, a + b)
BINARY(difference, a - b)
BINARY(product, (a * b))
BINARY(ratio, a / b)
BINARY(power, pow(a, b))
BINARY(smaller, fmin(a, b))
BINARY(larger, fmax(a, b))
BINARY(below, a < b)
BINARY(above, a > b)
BINARY(at_most, a <= b)
BINARY(at_least, a >= b)
BINARY(equal, a == b)
BINARY(unequal, a != b)

static double negative(double a)
{
    return -a;
}

static double untrue(double a)
{
    return equal(a, 0);
}

static double is_finite(double a)
{
    return isfinite(a) != 0;
}

const operation prefix_operations[] = {
    {"-", NODE_UNARY, .unary = negative},
    {"!", NODE_NOT, .unary = untrue},
    {0},
};

const operation infix_operations[] = {
    {"||", NODE_OR, .precedence = 1},
    {"&&", NODE_AND, .precedence = 2},
    {"<=", NODE_COMPARISON, .binary = at_most, .precedence = 3},
    {">=", NODE_COMPARISON, .binary = at_least, .precedence = 3},
    {"==", NODE_COMPARISON, .binary = equal, .precedence = 3},
    {"!=", NODE_COMPARISON, .binary = unequal, .precedence = 3},
    {"<", NODE_COMPARISON, .binary = below, .precedence = 3},
    {">", NODE_COMPARISON, .binary = above, .precedence = 3},
    {"+", NODE_BINARY, .binary = sum, .precedence = 4},
    {"-", NODE_BINARY, .binary = difference, .precedence = 4},
    {"*", NODE_BINARY, .binary = product, .precedence = 5},
    {"/", NODE_BINARY, .binary = ratio, .precedence = 5},
    {"^", NODE_BINARY, .binary = power, .precedence = PRECEDENCE_OF_POWER},
    {0},
};

const operation function_operations[] = {
    {"log", NODE_UNARY, 1, 1, .unary = log},
    {"log10", NODE_UNARY, 1, 1, .unary = log10},
    {"exp", NODE_UNARY, 1, 1, .unary = exp},
    {"sqrt", NODE_UNARY, 1, 1, .unary = sqrt},
    {"abs", NODE_UNARY, 1, 1, .unary = fabs},
    {"floor", NODE_UNARY, 1, 1, .unary = floor},
    {"ceil", NODE_UNARY, 1, 1, .unary = ceil},
    {"round", NODE_UNARY, 1, 1, .unary = round},
    {"cos", NODE_UNARY, 1, 1, .unary = cos},
    {"sin", NODE_UNARY, 1, 1, .unary = sin},
    {"finite", NODE_UNARY, 1, 1, .unary = is_finite},
    {"min", NODE_BINARY, 2, SIZE_MAX, .binary = smaller},
    {"max", NODE_BINARY, 2, SIZE_MAX, .binary = larger},
    {"if", NODE_IF, 3, 3},
    {"median", NODE_OVER_RUNS, 1, 1, .over_runs = sample_quantile},
    {"quantile", NODE_OVER_RUNS, 2, 2, .over_runs = sample_quantile},
    {"mean", NODE_OVER_RUNS, 1, 1, .over_runs = sample_mean},
    {"lowest", NODE_OVER_RUNS, 1, 1, .over_runs = sample_lowest},
    {"highest", NODE_OVER_RUNS, 1, 1, .over_runs = sample_highest},
    {"total", NODE_OVER_RUNS, 1, 1, .over_runs = sample_total},
    {"stderr", NODE_OVER_RUNS, 1, 1, .over_runs = sample_standard_error},
    {"first", NODE_FIRST, 1, 2},
    {"last", NODE_LAST, 1, 2},
    {"peak", NODE_PEAK, 1, 2},
    {"slope", NODE_SLOPE, 2, 3},
    {"speedup", NODE_SPEEDUP, 1, 1},
    {"interval_low", NODE_INTERVAL_LOW, 1, 1},
    {"interval_high", NODE_INTERVAL_HIGH, 1, 1},
    {0},
};
