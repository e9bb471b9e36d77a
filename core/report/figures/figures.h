/* A spec's figures: checked, written to their folders, and described for the page. */
#ifndef CDLAB_REPORT_FIGURES_H
#define CDLAB_REPORT_FIGURES_H

#include "store/summary.h"

/* The keys of a figure, for `cdlab list` and the JSON Schema. */
extern const cdlab_parameter figure_parameters[];

/* Refuses what cannot be drawn, and warns of what is likely to be a mistake. */
bool figures_check(cdlab_pool *pool, const summary *outline, cdlab_error *error);

typedef struct {
    const char *home, *folder; /* of plots/, and of the spec's results */
    json_t *items;             /* gains an item of text/item.h for each figure */
    json_t *jobs;              /* gains what folders_draw takes */
    const json_t *styles;      /* by name, those in which each figure is drawn once more; or NULL */
    json_t *looks;             /* remembers the look of each method of the study; or NULL */
} figure_destination;

/* A figure that fails leaves an item that says why, and does not stop the others. The error is the
 * first. */
bool figures_write(const summary *results, const figure_destination *to, cdlab_error *error);
/* The plot of published numbers over ours, if the claims have any. */
bool figures_write_agreement(const json_t *claims, const figure_destination *to,
                             cdlab_error *error);

#endif
