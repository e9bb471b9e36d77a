/* Saddles and momentum both make long stretches with no new least error, so the automatic rule is
 * slow to give up. It waits 1000 passes, 1000 samples, and three times what the least error took to
 * reach. Momentum can also dip far below its trend, so it goes on while the mean error still falls
 * from one window to the next. Rounding noise sets new records for ever, so near it a least error
 * counts only if it halves the last. */
#include "run/patience.h"

#include <math.h>

#define LEAST_FALL 0.02

bool patience_is_spent(patience *p, double passes, double error, double rounding)
{
    const bool noisy = p->passes <= 0 && p->least <= rounding;
    if (error < (noisy ? p->least / 2 : p->least)) {
        const double window = fmax(1000 / 3.0, passes);
        *p = (patience){p->passes,
                        error,
                        passes,
                        .window = window,
                        .window_end = passes + window,
                        .last_mean = INFINITY,
                        .falling = true};
        return false;
    }
    p->samples++;
    p->in_window++;
    p->sum += error;
    if (passes >= p->window_end) {
        const double mean = p->sum / (double)p->in_window;
        p->falling = mean < (1 - LEAST_FALL) * p->last_mean;
        p->last_mean = mean;
        p->window_end += p->window *= 2;
        p->sum = 0;
        p->in_window = 0;
    }
    return p->passes > 0 ? passes - p->least_at >= p->passes * (1 - 1e-12)
                         : !p->falling && p->samples >= 1000;
}
