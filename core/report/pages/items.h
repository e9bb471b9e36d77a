/* Figures and tables (typeset/item.h), in HTML. `folder` leads from the page to the item's spec,
 * and is NULL on that spec's own page. */
#ifndef CDLAB_REPORT_PAGES_ITEMS_H
#define CDLAB_REPORT_PAGES_ITEMS_H

#include "base/values.h"

#include <stdio.h>

void items_image(cdlab_pool *pool, FILE *out, const json_t *item, const char *folder,
                 const char *title);
/* `spec` is a name for their addresses, or NULL; `command` makes them again. */
void items_write(cdlab_pool *pool, FILE *out, const json_t *items, const char *spec,
                 const char *folder, const char *command);

#endif
