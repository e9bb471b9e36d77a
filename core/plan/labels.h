/* What people see cases and methods called. */
#ifndef CDLAB_PLAN_LABELS_H
#define CDLAB_PLAN_LABELS_H

#include "base/values.h"

/* The next "{ridge}" in a text, but not the braces of "A_{max}" or "\mathrm{tol}"; or NULL. */
const char *placeholder_next(const char *text, size_t *length);
/* `pattern` with each {key} replaced by that setting. Never NULL. */
const char *label_fill(cdlab_pool *pool, const char *pattern, const json_t *settings);
/* A setting's value, or "given" for a long list. */
const char *label_value(cdlab_pool *pool, const json_t *value);
/* Gives a planned case or method its `label`: the filled pattern, and then ", key = value" for each
 * of `extra` that the pattern does not show. Its `label_parts` keep the two apart, for a report to
 * typeset or shorten: {"pattern": "SCD({t})", "added": {"k": 4}}. A method whose pattern is the
 * spec's own also has the `usual` one there. */
void label_set(cdlab_pool *pool, json_t *item, const char *pattern, const json_t *settings,
               const json_t *extra);
/* Tells apart the equal labels in a list of cases or methods. The values that do so are a part
 * of their own, `telling`, which a figure shows only where it must. */
void tell_labels_apart(json_t *items);
/* Gives a planned case or method all by which a spec knows another. Its runs stay its own. */
void copy_names(json_t *item, const json_t *from);
/* The parts of a planned item's label. A plan from before release 1.2.0 has only the text, and the
 * parts are recovered from that and the item's flat `settings`. */
json_t *label_parts_of(cdlab_pool *pool, const json_t *item, const json_t *settings);
/* "Title (remark)", or "Title (our addition; remark)" if it ends with words in parentheses. */
const char *title_with_remark(cdlab_pool *pool, const char *title, const char *remark);

#endif
