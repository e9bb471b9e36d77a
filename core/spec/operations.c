/* The operators and functions. Each passes NaN on, so that no check can hold by way of one. */
#include "spec/expression.h"

#include <math.h>

static double unless_nan(double a, double b, double result)
{
    return isnan(a) || isnan(b) ? NAN : result;
}

static double negative(double a)
{
    return -a;
}

static double untrue(double a)
{
    return unless_nan(a, a, a == 0);
}

static double is_finite(double a)
{
    return isfinite(a) != 0;
}

static double sum(double a, double b)
{
    return a + b;
}

static double difference(double a, double b)
{
    return a - b;
}

static double product(double a, double b)
{
    return a * b;
}

static double ratio(double a, double b)
{
    return a / b;
}

static double power(double a, double b)
{
    return unless_nan(a, b, pow(a, b));
}

static double smaller(double a, double b)
{
    return unless_nan(a, b, fmin(a, b));
}

static double larger(double a, double b)
{
    return unless_nan(a, b, fmax(a, b));
}

static double below(double a, double b)
{
    return unless_nan(a, b, a < b);
}

static double above(double a, double b)
{
    return below(b, a);
}

static double at_most(double a, double b)
{
    return untrue(below(b, a));
}

static double at_least(double a, double b)
{
    return untrue(below(a, b));
}

static double equal(double a, double b)
{
    return unless_nan(a, b, a == b);
}

static double unequal(double a, double b)
{
    return untrue(equal(a, b));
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
