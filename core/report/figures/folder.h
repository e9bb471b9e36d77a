/* A figure's folder: its data, its variables, copies of the scripts, and what gnuplot makes. */
#ifndef CDLAB_REPORT_FIGURE_FOLDER_H
#define CDLAB_REPORT_FIGURE_FOLDER_H

#include "report/figures/figure.h"

#include <stdio.h>

/* variables.gp, and the data file of one panel. */
void variables_write(const figure *plot, FILE *out);
void data_write(const figure *plot, const panel *frame, FILE *out);

/* Writes all but the pictures. Returns the job for folders_draw: {folder, inputs, outputs}. */
json_t *folder_write(const figure *plot, const char *home, const char *folder, cdlab_error *error);
/* Removes what was written for the figure `name`, if that is what the folder holds, and then the
 * folder unless it has other files. */
void folder_remove_figure(cdlab_pool *pool, const char *folder, const char *name);

#endif
