/* The labels that cdlab makes up, as mathematics. */
#ifndef CDLAB_REPORT_TYPESET_LABELS_H
#define CDLAB_REPORT_TYPESET_LABELS_H

#include "store/summary.h"

/* The label of one of the cases or methods, "GD, mu = 1e-7", as "GD, $\mu = 1e-7$", and the name of
 * an error such as "f - f*" likewise. Other text stays as it is. `results` may be NULL. */
const char *label_typeset(const summary *results, const char *label);
/* "$\mu = 1e-7$", and each side alone. */
const char *label_of_key(cdlab_pool *pool, const char *key);
const char *label_of_setting(cdlab_pool *pool, const summary *results, const char *key,
                             const json_t *value);
const char *label_of_value(cdlab_pool *pool, const summary *results, const char *key,
                           const json_t *value);
/* A label from its parts (plan/labels.h) and the settings for its braces. With `results` NULL it is
 * plain, as in the plan. */
const char *label_print(cdlab_pool *pool, const summary *results, const json_t *parts,
                        const json_t *settings);
/* Changes the parts, so that they no longer show the value of this key. */
void label_leave_out(cdlab_pool *pool, json_t *parts, const char *key);
json_t *label_settings(cdlab_pool *pool, const summary_method *method);

#endif
