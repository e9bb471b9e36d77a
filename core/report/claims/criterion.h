/* The check that a measured value must pass: a condition, or a distance from a number. */
#ifndef CDLAB_REPORT_CRITERION_H
#define CDLAB_REPORT_CRITERION_H

#include "report/expressions/expression.h"

typedef struct {
    const expression *holds;
    double centre, distance;
    bool relative;              /* the distance is a share of the centre */
    double published, expected; /* what a condition may read besides `measured` */
    const char *in_words;       /* "within 3% of 2255"; NULL if there is no such check */
} criterion;

static inline bool bad_claim(cdlab_error *error, const char *cause)
{
    return cdlab_fail(error, CDLAB_BAD_INPUT, "%s", cause);
}

/* How many of `tolerance`, `within` and `holds` the object has, and their removal. */
size_t criterion_count(const json_t *keys);
void criterion_remove(json_t *keys);
/* `centre` is the key that a distance is taken from. `published` and `expected` arrive set. */
bool criterion_read(cdlab_pool *pool, const json_t *keys, const char *centre, criterion *test,
                    cdlab_error *error);

/* The same check of a published value that is so many times as large. */
criterion criterion_scaled(criterion test, double scale);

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
