/* What people see cases and methods called. */
#ifndef CDLAB_PLAN_LABELS_H
#define CDLAB_PLAN_LABELS_H

#include "base/values.h"

/* `pattern` with each {key} replaced by that setting. Never NULL. */
const char *label_fill(cdlab_pool *pool, const char *pattern, const json_t *settings);
/* The same, and then ", key = value" for each of `extra`
 * that the pattern does not show. */
json_t *make_label(cdlab_pool *pool, const char *pattern, const json_t *settings,
                   const json_t *extra);
/* Numbers the repeats among the labels of a list of cases or methods. A method marked "own_label"
 * keeps what its spec wrote, so that its variants in several panels can share a legend's entry. */
void tell_labels_apart(json_t *items);

#endif
