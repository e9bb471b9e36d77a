/* The labels that cdlab makes up, as mathematics. */
#ifndef CDLAB_REPORT_TYPESET_LABELS_H
#define CDLAB_REPORT_TYPESET_LABELS_H

#include "store/summary.h"

/* "GD, mu = 1e-7" as "GD, $\mu = 1e-7$", and the name of an error such as "f - f*" likewise. What
 * the spec's own labels and titles spell out is left as it is. `results` may be NULL. */
const char *label_typeset(cdlab_pool *pool, const summary *results, const char *label);
/* "μ" for the key "mu"; any other key as it is. */
const char *label_symbol(const char *key);
/* For LaTeX's \label: "fig:hubbard-figure3". `results` may be NULL. */
const char *label_for_latex(cdlab_pool *pool, const char *kind, const summary *results,
                            const char *name);

#endif
