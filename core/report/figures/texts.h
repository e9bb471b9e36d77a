/* The texts that a figure shows, word by word and measured, for plots/text.gp to wrap. */
#ifndef CDLAB_REPORT_FIGURE_TEXTS_H
#define CDLAB_REPORT_FIGURE_TEXTS_H

#include "report/figures/figure.h"

typedef struct {
    const figure *plot;
    json_t *by_plain; /* for each plain text: {markup, and latex if the spec gives it} */
} figure_texts;

/* On one line, and cut short if no page could hold it. NULL is the empty text. */
const char *label_flattened(cdlab_pool *pool, const char *text);
figure_texts texts_create(const figure *plot);
/* Notes that `text`, which may be NULL, is shown, and returns it as plain Unicode. */
json_t *texts_add(figure_texts *texts, const char *text);
/* The arrays that text.gp reads, by name. */
json_t *texts_arrays(const figure_texts *texts);
/* How much wider than DejaVu Sans the figure's font may be. */
double texts_stretch(const figure *plot);

#endif
