/* Runs gnuplot in the figures' folders. */
#ifndef CDLAB_REPORT_FIGURES_DRAW_H
#define CDLAB_REPORT_FIGURES_DRAW_H

#include "base/values.h"

/* Holds the checksum of the files that the pictures were drawn from. */
#define DRAWN_STAMP ".drawn"

/* Runs gnuplot, `workers` at a time, for each job whose pictures are missing or out of date. One
 * failure does not stop the rest; the error is the first, with their count. */
bool folders_draw(const json_t *jobs, size_t workers, cdlab_error *error);

#endif
