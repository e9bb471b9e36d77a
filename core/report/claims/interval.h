/* The one statistical rule: is a published value a plausible draw? docs/claims.md derives it. */
#ifndef CDLAB_REPORT_INTERVAL_H
#define CDLAB_REPORT_INTERVAL_H

#include <stdbool.h>
#include <stddef.h>

/* The multiples of a standard deviation, which depend only on how much is compared. */
typedef struct {
    size_t draws, peers;
    double wide, band, usual; /* of one estimated from the draws */
    double pooled;            /* the usual one, if that is from the peers' draws too */
    double wide_known;        /* of one that is known */
} interval_rule;

/* `points` share the chance of a false failure that one claim is allowed. */
interval_rule interval_rule_for(size_t draws, size_t points, size_t peers);

/* How near the published value is, from best to worst. */
typedef enum {
    FIT_CENTRAL,       /* within one standard deviation, and within 15% */
    FIT_CLOSE,         /* inside the central 99%, which is to be reproduced */
    FIT_UNUSUAL_RATIO, /* it would be, but its ratio to another method on the same draw is not */
    FIT_TWICE_OFF,     /* it would be, but a curve is a factor of two away along each axis alone */
    FIT_UNCERTAIN,     /* further out, or a factor of two from the median */
    FIT_IMPLAUSIBLE,   /* beyond all that chance explains */
} fit;

/* All on the scale of log(ours / published), where the published value is 0. */
typedef struct {
    double median, low, high; /* the last two bound the central 99% */
    bool in_band;             /* the 95% one */
    fit fit;
} interval;

/* Of `rule->draws` values, which it reorders. `noise` is the standard deviation of the published
 * value's own sampling, and `reading` the most that reading or rounding it can have cost. */
interval interval_of(const interval_rule *rule, double *values, double noise, double reading);

/* The logarithm of our ratio over the published one, and how far from 0 the central 99% goes. */
typedef struct {
    double centre, reach;
} ratio_range;

/* Of the first row of `values` to the geometric mean of the peers' rows, which follow it. The
 * published ratio varies by `noise`, and also as one of ours does if it `is_a_draw`. */
ratio_range interval_of_ratio(const interval_rule *rule, const double *values, bool is_a_draw,
                              double noise, double reading);

/* A bound on the chance that so large a mean share of independent cases lies outside the 95% band,
 * and the chance below which a block fails. */
double chance_of_share_outside(double share, size_t cases);
extern const double block_level;

#endif
