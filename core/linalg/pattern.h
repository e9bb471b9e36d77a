/* The graph of a symmetric matrix, with an edge for each nonzero off the diagonal. */
#ifndef CDLAB_LINALG_PATTERN_H
#define CDLAB_LINALG_PATTERN_H

#include "cdlab.h"

typedef struct {
    bool connected, bipartite;
    bool nonpositive; /* every entry off the diagonal */
    /* There are levels g with g_j = g_i + 1 on every edge whose end i is visited before j. */
    bool consistent;
    double levels;           /* how far from its first vertex's the level of any vertex is */
    const size_t *by_colour; /* if bipartite, a consistent order: one colour, then the other */
    const double *first_component; /* ones on the rows that a chain of edges joins to the first */
} pattern;

/* For the order `sequence` (NULL: natural), in time linear in the nonzeros. */
bool pattern_of(cdlab_pool *pool, const cdlab_matrix *matrix, const size_t *sequence,
                pattern *graph, cdlab_error *error);

#endif
