/* What a reader must know beside a figure or a table: the spec's notes, and what the runs imply. */
#ifndef CDLAB_REPORT_TYPESET_CAVEATS_H
#define CDLAB_REPORT_TYPESET_CAVEATS_H

#include "store/summary.h"

/* `notes` may be NULL. Errors read "notes[1]: cause". */
bool notes_check(const json_t *notes, cdlab_error *error);

typedef struct {
    size_t fewest, most; /* the first is the greater until there is a count */
} count_range;

/* Of the cases and methods that are shown. Sets are objects of which only the keys matter. */
typedef struct {
    cdlab_pool *pool;
    json_t *stand_ins, *processors, *instance_counts;
    json_t *orders, *shapes; /* of square matrices and of data sets, each with its area */
    json_t *notes; /* each note of a case, with the set of the labels of the cases that have it */
    /* Likewise each reason that a run gives, with the labels of its cases or, for a stall, its
     * methods. */
    json_t *uncertified, *stalled;
    json_t *told;                /* see remark_is_new */
    count_range rounds, repeats; /* of the methods that were timed, and of the random ones */
    bool any_method, lacks_runs;
} caveats;

caveats caveats_create(cdlab_pool *pool);
/* `method` may be NULL. */
void caveats_include(caveats *found, const summary_case *instance, const summary_method *method);
/* Whether the set `told` lacked this remark on this method, but for its numbers. It may be NULL. */
bool remark_is_new(cdlab_pool *pool, json_t *told, const char *label, const char *remark);

#define STAND_IN "Stand-in data"
/* A list of sentences; the one on stand-ins begins with STAND_IN. Processors matter only to what is
 * `timed`. */
json_t *caveats_warnings(const caveats *found, bool timed);
/* A list of sentences on which runs stalled, and why. */
json_t *caveats_stalls(const caveats *found);
/* How seconds were taken and on what, for a caption; `rough` if any that it shows are. */
const char *caveats_timing(const caveats *found, bool rough);
/* The stamp: "n = 5000; 10 repeats; standard profile". */
const char *caveats_made_with(const caveats *found, const spec_plan *plan, bool with_stand_ins);

#endif
