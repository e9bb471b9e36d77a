/* The files that a study reads, in any profile. */
#ifndef CDLAB_CLI_READS_H
#define CDLAB_CLI_READS_H

#include "cli/command.h"

/* Each is an object whose keys are absolute paths. */
typedef struct {
    json_t *all;
    json_t *specs;      /* those of them that name others: experiment.json, specs and parents */
    json_t *companions; /* for a file, the names by which it finds others from its own folder */
    json_t *resolved;   /* for a listed spec, what it comes to in each profile */
} study_reads;

/* Adds those of one experiment. Fails if the standard profile cannot be planned, and says what it
 * passes over in the others. */
bool reads_find(const invocation *call, const char *folder, const study_reads *reads,
                cdlab_error *error);

#endif
