#include "base/statistics.h"
#include "base/sorted.h"
#include "cdlab.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define NEGLIGIBLE 1e-9 /* a weight that is only the rounding of a sum of weights */
#define TAILS 0.05
/* Where code and data happen to lie in memory moves a ratio of seconds from one command to the
 * next, with a standard deviation of up to 1%. This is twice that. */
#define LAYOUT 0.02

enum { BISECTIONS = 60, AS_GOOD_AS_NORMAL = 2000 };

static double total_weight(const observation *sample, size_t count)
{
    double sum = 0;
    for (size_t k = 0; k < count; k++)
        sum += sample[k].weight;
    return sum;
}

void sample_normalise(observation *sample, size_t count)
{
    const double scale = (double)count / total_weight(sample, count);
    for (observation *it = sample; it < sample + count; it++)
        it->weight = fabs(it->weight * scale - 1) < NEGLIGIBLE ? 1 : it->weight * scale;
}

static int by_value(const void *first, const void *second)
{
    const observation *a = first, *b = second;
    return (a->value > b->value) - (a->value < b->value);
}

/* The sorted values are laid end to end, each as long as its weight, and averaged over a window of
 * length 1. With equal weights, that is the usual interpolation between two neighbours. */
double sample_quantile(observation *sample, size_t count, double p)
{
    if (!(p >= 0 && p <= 1) || isnan(sample_lowest(sample, count, p)))
        return NAN;
    qsort(sample, count, sizeof *sample, by_value);
    const double start = p * (total_weight(sample, count) - 1);
    double reached = 0, mean = 0, least = INFINITY, most = -INFINITY;
    for (const observation *it = sample; it < sample + count; reached += it++->weight) {
        const double inside = fmin(reached + it->weight, start + 1) - fmax(reached, start);
        if (inside < NEGLIGIBLE)
            continue;
        mean += inside * it->value;
        least = fmin(least, it->value);
        most = it->value;
    }
    return least == most ? least : mean;
}

double sample_mean(observation *sample, size_t count, double p)
{
    (void)p;
    double sum = 0;
    for (size_t k = 0; k < count; k++)
        sum += sample[k].weight * sample[k].value;
    return sum / total_weight(sample, count);
}

static double extreme(const observation *sample, size_t count, double sign)
{
    double most = sample->value;
    for (const observation *it = sample; it < sample + count; it++)
        if (sign * it->value > sign * most || isnan(it->value))
            most = it->value;
    return most;
}

double sample_lowest(observation *sample, size_t count, double p)
{
    (void)p;
    return extreme(sample, count, -1);
}

double sample_highest(observation *sample, size_t count, double p)
{
    (void)p;
    return extreme(sample, count, 1);
}

double sample_total(observation *sample, size_t count, double p)
{
    (void)p;
    double sum = 0;
    for (size_t k = 0; k < count; k++)
        sum += sample[k].runs * sample[k].value;
    return sum;
}

/* sqrt(sum (v - mean)^2 / (n (n - 1))) over the means v of the n units; one unit has none. */
double sample_standard_error(observation *sample, size_t count, double p)
{
    const double mean = sample_mean(sample, count, p);
    double squares = 0, units = 0;
    for (size_t k = 0; k < count; units++) {
        double deviation = 0;
        for (const size_t unit = sample[k].unit; k < count && sample[k].unit == unit; k++)
            deviation += sample[k].weight * (sample[k].value - mean);
        squares += deviation * deviation;
    }
    return units > 1 ? sqrt(squares * units / (units - 1)) / total_weight(sample, count) : NAN;
}

/* P(|T| <= sqrt(freedom) tan(angle)), a finite series: Abramowitz and Stegun, 26.7.3 and 26.7.4. */
static double student_within(double angle, size_t freedom)
{
    const double c = cos(angle);
    double sum = 0, term = freedom % 2 ? c : 1;
    for (size_t power = freedom % 2; power + 2 <= freedom; power += 2) {
        sum += term;
        term *= c * c * (double)(power + 1) / (double)(power + 2);
    }
    return freedom % 2 ? (angle + sin(angle) * sum) / M_PI_2 : sin(angle) * sum;
}

double student_quantile(double tails, size_t freedom)
{
    freedom = freedom < AS_GOOD_AS_NORMAL ? freedom : AS_GOOD_AS_NORMAL;
    double low = 0, high = M_PI_2;
    for (int k = 0; k < BISECTIONS; k++) {
        const double middle = (low + high) / 2;
        *(student_within(middle, freedom) < 1 - tails ? &low : &high) = middle;
    }
    return sqrt((double)freedom) * tan(high);
}

void resample_units(size_t number, size_t units, size_t *times)
{
    cdlab_random random = {number};
    random.state = cdlab_random_bits(&random);
    memset(times, 0, units * sizeof *times);
    for (size_t k = 0; k < units; k++)
        times[cdlab_random_index(&random, units)]++;
}

static double deviation_of(const double *values, size_t count)
{
    double mean = 0, squares = 0;
    for (size_t k = 0; k < count; k++)
        mean += values[k] / (double)count;
    for (size_t k = 0; k < count; k++)
        squares += (values[k] - mean) * (values[k] - mean);
    return sqrt(squares / (double)(count - 1));
}

/* Percentiles alone are too close together for few units, as the normal quantile is where
 * Student's belongs. They are moved apart by the factor that makes them right for a mean. */
confidence bootstrap_interval(double estimate, double *resampled, size_t units, bool ratio)
{
    const double low = fmin(quantile(resampled, RESAMPLES, TAILS / 2), estimate);
    const double high = fmax(quantile(resampled, RESAMPLES, 1 - TAILS / 2), estimate);
    if (units < FEWEST_UNITS || isnan(estimate) || isnan(resampled[RESAMPLES - 1]))
        return (confidence){NAN, NAN, NAN}; /* NaN sorts last */
    if (isinf(estimate))
        return (confidence){low, high, NAN};
    const double normal = 1.96, unbiased = sqrt((double)units / (double)(units - 1));
    const double stretch = unbiased * student_quantile(TAILS, units - 1) / normal;
    return (confidence){ratio && low == 0 ? 0 : interpolate(estimate, low, stretch, ratio),
                        interpolate(estimate, high, stretch, ratio),
                        unbiased * deviation_of(resampled, RESAMPLES)};
}

confidence confidence_of_seconds(confidence found, double estimate)
{
    if (isfinite(estimate)) {
        found.low = estimate - hypot(estimate - found.low, LAYOUT * estimate);
        found.high = estimate + hypot(found.high - estimate, LAYOUT * estimate);
    }
    return found;
}
