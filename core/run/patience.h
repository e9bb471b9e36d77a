/* Decides when a run has stalled. */
#ifndef CDLAB_RUN_PATIENCE_H
#define CDLAB_RUN_PATIENCE_H

#include <stdbool.h>
#include <stdint.h>

/* Set `passes` (0: automatic), and `least` to infinity. */
typedef struct {
    double passes;
    double least, least_at; /* the least error, and the pass that reached it */

    /* Since then, in windows that double in length: */
    int64_t samples, in_window;
    double window, window_end, sum, last_mean;
    bool falling;
} patience;

/* Takes the error after this many passes, and says whether the run has now stalled. An error
 * below `rounding` may be noise. */
bool patience_is_spent(patience *p, double passes, double error, double rounding);

#endif
