/* Runs gnuplot in the figures' folders. */
#ifndef CDLAB_REPORT_FIGURES_DRAW_H
#define CDLAB_REPORT_FIGURES_DRAW_H

#include "base/values.h"

/* Holds the checksum of the files that the pictures were drawn from. */
#define DRAWN_STAMP ".drawn"

/* Keeps other processes out of the folder until the pool dies. Where the file system has no locks,
 * the worst outcome is a picture drawn twice. */
void folder_lock(cdlab_pool *pool, const char *folder);
/* Runs gnuplot, `workers` at a time, for each job whose pictures are missing or out of date. One
 * failure does not stop the rest; the error is the first, with their count. */
bool folders_draw(const json_t *jobs, size_t workers, cdlab_error *error);

#endif
