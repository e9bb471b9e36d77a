/* Summaries of weighted values, and how well they are known. */
#ifndef CDLAB_BASE_STATISTICS_H
#define CDLAB_BASE_STATISTICS_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    double value;
    double weight; /* positive; a sample's add up to its size, so equal ones are 1 */
    size_t unit;   /* the values of one stand together, and may depend on each other */
    double runs;   /* how many it stands for, in a total */
} observation;

/* Of at least one value, which it may reorder. Only a quantile reads `p`. NaN passes through. */
typedef double statistic(observation *sample, size_t count, double p);
statistic sample_quantile, sample_mean, sample_lowest, sample_highest, sample_total,
    sample_standard_error;

/* Scales the weights, which arrive in any proportion. */
void sample_normalise(observation *sample, size_t count);

/* The t that Student's distribution exceeds in size with probability `tails`. */
double student_quantile(double tails, size_t freedom);

/* The bootstrap: Efron and Tibshirani, "An Introduction to the Bootstrap", chapter 13. */
enum { RESAMPLES = 400, FEWEST_UNITS = 3 };

typedef struct {
    double low, high;
    double error; /* the standard one */
} confidence;

/* How many times each unit is in the resample of this number. Nothing else decides that, so
 * samples with the same units stay paired. */
void resample_units(size_t number, size_t units, size_t *times);
/* The 95% interval of `estimate`, from its values on RESAMPLES resamples, which it reorders. It is
 * NaN if any of those is, or if the units are too few. A `ratio` is judged on a log scale. */
confidence bootstrap_interval(double estimate, double *resampled, size_t units, bool ratio);
/* Adds the doubt that no number of rounds in one command can show. */
confidence confidence_of_seconds(confidence found, double estimate);

#endif
