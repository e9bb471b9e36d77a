/* The check that a measured value must pass: a condition, or a distance from a number. */
#ifndef CDLAB_REPORT_CRITERION_H
#define CDLAB_REPORT_CRITERION_H

#include "report/expressions/expression.h"

typedef struct {
    double published, expected;
    bool is_ours;             /* a distance is from the second of those, and not the first */
    double tolerance, within; /* the distance, as a share or as it is; the other is 0 */
    const expression *holds;  /* or NULL, for a distance */
    const char *in_words;     /* "within 3% of 2255"; NULL if there is no such check */
} criterion;

static inline bool bad_claim(cdlab_error *error, const char *cause)
{
    return cdlab_fail(error, CDLAB_BAD_INPUT, "%s", cause);
}

/* How many of `tolerance`, `within` and `holds` the object has. */
size_t criterion_count(const json_t *keys);
/* The first three members of `test` arrive set. */
bool criterion_read(cdlab_pool *pool, const json_t *keys, criterion *test, cdlab_error *error);

/* A condition that cannot be evaluated is not met, and says why in `error`. */
typedef struct {
    bool met, broken;
    check_margin by;
    bool undecided; /* it read something that is not a number */
} trial;

/* `seen` may be NULL. */
trial criterion_try(const criterion *test, double measured, scope where, dependencies *seen,
                    cdlab_error *error);

#endif
