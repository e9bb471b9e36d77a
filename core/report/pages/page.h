/* The site: a front page, a page for each experiment and one for each spec. None needs a network or
 * a script. `style` is their CSS. */
#ifndef CDLAB_REPORT_PAGE_H
#define CDLAB_REPORT_PAGE_H

#include "base/values.h"

#include <stdio.h>

/* Everything that the front page shows; see chapter.h. */
typedef struct {
    const json_t *chapters, *claims, *warnings;
    const json_t *items; /* that belong to no spec */
    const char *command; /* that makes those again */
} index_contents;

/* In the spec's own folder, in the experiment's, and at the top of the results. */
void page_of_section(cdlab_pool *pool, const json_t *chapter, const json_t *section,
                     const char *style, FILE *out);
void page_of_chapter(cdlab_pool *pool, const json_t *chapter, const char *style, FILE *out);
void page_of_index(cdlab_pool *pool, const index_contents *all, const char *style, FILE *out);

#endif
