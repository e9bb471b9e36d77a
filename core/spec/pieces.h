/* A long text may be written as a list of pieces. */
#ifndef CDLAB_SPEC_PIECES_H
#define CDLAB_SPEC_PIECES_H

#include <jansson.h>

/* Joins them by spaces, throughout a spec or an experiment.json. */
void pieces_join(json_t *document);

#endif
