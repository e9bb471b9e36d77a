/* What a reader must know beside a figure or a table: the spec's notes, and what the runs imply. */
#ifndef CDLAB_REPORT_TYPESET_CAVEATS_H
#define CDLAB_REPORT_TYPESET_CAVEATS_H

#include "store/summary.h"

#include <stdio.h>

/* `notes` may be NULL. Errors read "notes[1]: cause". */
bool notes_check(const json_t *notes, cdlab_error *error);

/* Sets are objects of which only the keys matter. */
typedef struct {
    cdlab_pool *pool;
    json_t *stand_ins, *processors;
    json_t *notes; /* each note of a case, with the set of the labels of the cases that have it */
    /* Likewise each reason that a run gives, with the labels of its cases or, for a stall, its
     * methods. */
    json_t *uncertified, *stalled;
    json_t *told;                      /* see remark_is_new */
    size_t fewest_rounds, most_rounds; /* of the methods that were timed */
} caveats;

caveats caveats_create(cdlab_pool *pool);
/* `method` may be NULL. */
void caveats_include(caveats *found, const summary_case *instance, const summary_method *method);
#define STAND_IN "Stand-in data"
/* A list of sentences; the one on stand-ins begins with STAND_IN. Processors matter only to what is
 * `timed`. */
json_t *caveats_warnings(const caveats *found, bool timed);
/* How seconds were taken and on what, for a caption; `rough` if any that it shows are. */
const char *caveats_timing(const caveats *found, bool rough);
/* Whether the set `told` lacked this remark on this method, but for its numbers. It may be NULL. */
bool remark_is_new(cdlab_pool *pool, json_t *told, const char *label, const char *remark);
/* Opens a LaTeX "table" or "figure". A `wide` one is starred, also in a class that lacks stars. */
void float_begin(FILE *out, const char *kind, bool wide, const char *places);
/* In LaTeX: a title, and after it any sentences. */
void caption_write(FILE *out, const char *title, const char *sentences);
/* A list of sentences on which runs stalled, and why. */
json_t *caveats_stalls(const caveats *found);

/* The first few of a set, and how many more there are. */
const char *set_listed(cdlab_pool *pool, const json_t *set, const char *separator);

#endif
