/* A spec's figures: checked, written to their folders, described for the page, and drawn. */
#ifndef CDLAB_REPORT_FIGURES_H
#define CDLAB_REPORT_FIGURES_H

#include "store/summary.h"

/* The keys of a figure, for `cdlab list` and the JSON Schema. */
extern const cdlab_parameter figure_parameters[];

/* Refuses what cannot be drawn, and warns of what is likely to be a mistake. */
bool figures_check(cdlab_pool *pool, const summary *outline, cdlab_error *error);
/* Reads the files that `--style` names, or else the shipped styles of those names. Returns their
 * keys by name. */
json_t *styles_asked(cdlab_pool *pool, const json_t *files, cdlab_error *error);

typedef struct {
    const char *home, *folder; /* of plots/, and of the spec's results */
    json_t *items;             /* gains an item of typeset/item.h for each figure */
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

/* Runs gnuplot, `workers` at a time, for each job whose pictures are missing or out of date. One
 * failure does not stop the rest; the error is the first, with their count. */
bool folders_draw(const json_t *jobs, size_t workers, cdlab_error *error);
/* Removes what was written for the figure `name`, if that is what the folder holds, and then the
 * folder unless it has other files. */
void folder_remove_figure(cdlab_pool *pool, const char *folder, const char *name);

#endif
