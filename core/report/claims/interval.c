#include "report/claims/interval.h"
#include "base/sorted.h"
#include "base/statistics.h"

#include <math.h>
#include <stdint.h>

/* With 370 claims and a few blocks, these add up to a false failure in about 0.4% of seeds. */
static const double claim_level = 1e-5;
const double block_level = 1e-4;
static const double band_level = 0.05, band_known = 1.96;
static const double usual_level = 0.01, usual_known = 2.576;
/* Student's t is 316 for three draws, which would excuse anything. Beyond this many standard
 * deviations nothing is reproduced, and beyond a factor of two from every draw as well it fails. */
static const double most_deviations = 8;
/* log(1.15). A few draws that happen to scatter widely would otherwise make any value central. */
static const double most_central = 0.14;

static double usual_multiple(size_t freedom)
{
    return fmin(student_quantile(usual_level, freedom), most_deviations);
}

interval_rule interval_rule_for(size_t draws, size_t points, size_t peers)
{
    const double level = claim_level / (double)points;
    const size_t freedom = draws > 1 ? draws - 1 : 1;
    return (interval_rule){draws,
                           peers,
                           student_quantile(level, freedom),
                           student_quantile(band_level, freedom),
                           usual_multiple(freedom),
                           usual_multiple(freedom * peers),
                           student_quantile(level, SIZE_MAX)};
}

static double mean_of(const double *values, size_t count, size_t stride)
{
    double sum = 0;
    for (size_t k = 0; k < count; k++)
        sum += values[k * stride];
    return sum / (double)count;
}

/* The standard deviation of one more draw about the mean of these. */
static double deviation_of_next(const double *values, size_t count, double mean)
{
    const double n = (double)count;
    double squares = 0;
    for (size_t k = 0; k < count; k++)
        squares += (values[k] - mean) * (values[k] - mean);
    return count > 1 ? sqrt(squares / (n - 1) * (1 + 1 / n)) : 0;
}

/* How far the interval reaches on a side whose farthest draw is `extreme` from the mean. */
static double reach(const interval_rule *rule, double deviation, double extreme)
{
    const double cut = fmax(most_deviations * deviation, extreme + M_LN2);
    return fmax(extreme, fmin(rule->wide * deviation, cut));
}

interval interval_of(const interval_rule *rule, double *values, double noise, double reading)
{
    const double mean = mean_of(values, rule->draws, 1);
    const double deviation = deviation_of_next(values, rule->draws, mean);
    const double median = quantile(values, rule->draws, 0.5); /* which sorts them */
    if (!isfinite(mean + deviation + noise))
        return (interval){median, NAN, NAN, false, FIT_IMPLAUSIBLE};

    const double theirs = rule->wide_known * noise, distance = fabs(mean) - reading;
    const double below = hypot(reach(rule, deviation, mean - values[0]), theirs);
    const double above = hypot(reach(rule, deviation, values[rule->draws - 1] - mean), theirs);
    const double usual = hypot(rule->usual * deviation, usual_known * noise);
    interval found = {median, mean - usual - reading, mean + usual + reading,
                      distance <= hypot(rule->band * deviation, band_known * noise)};
    if (mean - reading > below || -mean - reading > above)
        found.fit = FIT_IMPLAUSIBLE;
    else if (fabs(median) >= M_LN2 - 1e-12 || distance > usual)
        found.fit = FIT_UNCERTAIN;
    else
        found.fit =
            distance <= fmin(hypot(deviation, noise), most_central) ? FIT_CENTRAL : FIT_CLOSE;
    return found;
}

/* A two-way analysis of variance: a value is its row's mean, plus its draw's luck, plus a residual
 * that varies alike in all rows. With one peer, this is the paired t-test. */
ratio_range interval_of_ratio(const interval_rule *rule, const double *values, bool is_a_draw,
                              double noise, double reading)
{
    const size_t draws = rule->draws, rows = 1 + rule->peers;
    const double overall = mean_of(values, rows * draws, 1);
    double squares = 0;
    for (size_t d = 0; d < draws; d++) {
        const double luck = mean_of(values + d, rows, draws) - overall;
        for (const double *row = values; row < values + rows * draws; row += draws)
            squares += pow(row[d] - mean_of(row, draws, 1) - luck, 2);
    }
    const double apart = (double)rows / (double)rule->peers; /* from the others, and not from all */
    const double variance = apart * squares / (double)(rule->peers * (draws - 1));
    const double deviation = sqrt(variance * (is_a_draw + 1 / (double)draws));
    return (ratio_range){apart * (mean_of(values, draws, 1) - overall),
                         hypot(rule->pooled * deviation, usual_known * noise) + reading};
}

/* Hoeffding's bound, P(mean >= q) <= exp(-cases KL(q, p)), holds for any independent shares with
 * mean p. So it does not matter how alike the curves of one panel are. */
double chance_of_share_outside(double share, size_t cases)
{
    const double p = band_level, q = share;
    const double divergence = q * log(q / p) + (q < 1 ? (1 - q) * log((1 - q) / (1 - p)) : 0);
    return q > p ? exp(-(double)cases * divergence) : 1;
}
