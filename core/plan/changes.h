/* What a variation changed in the cases and methods of its original. */
#ifndef CDLAB_PLAN_CHANGES_H
#define CDLAB_PLAN_CHANGES_H

#include "plan/selection.h"

/* Effort is when runs stop, and how many there are. */
enum { OF_CASES = 1, OF_METHODS = 2, OF_EFFORT = 4, OF_ALL = 7 };

typedef struct {
    cdlab_pool *pool;
    const spec_plan *now;
    json_t *families; /* the original's settings: {"cd": {"block": {"1": true, "8": true}}} */
    json_t *written;  /* each key of its spec, with each value or item that it has */
} comparison;

/* A case or a method. */
typedef struct {
    unsigned part;
    const char *name, *id, *label;
    const json_t *settings, *effort;
} item;

typedef struct {
    json_t *news;    /* "k = 7", "cg added" */
    json_t *keys;    /* of the settings of cases among those */
    json_t *former;  /* the sets of values that they replace, each under its address */
    json_t *budgets; /* the same, of `stop` alone */
    json_t *numbers; /* in all of the present settings */
    unsigned parts;  /* where settings changed */
    bool in_kind;    /* a generator, a file or another word did, and not just a number */
    bool sampled;    /* a method is run where the original took an exact expectation */
} changes;

/* Moves to the next case, or the next method, that is chosen. */
bool item_next(plan_place *at, const selector *chosen, unsigned part);
item item_at(cdlab_pool *pool, const plan_place *at, unsigned part);

/* With no `original`, only the pins tell what was changed. */
comparison comparison_of(cdlab_pool *pool, const spec_plan *original, const spec_plan *now);
changes no_changes(cdlab_pool *pool);
void find_in(const comparison *c, const item *it, changes *found);
/* In what a figure, a table or a panel shows; with NULL, in all. */
changes find_changes(const comparison *c, const json_t *shown);
/* Adds those in the text to a set. */
void collect_numbers(const char *text, json_t *numbers);
/* "k = 7, cg added" */
const char *changes_in_words(cdlab_pool *pool, const changes *found);

#endif
