/* What the planner must know of the method `external`, whose results depend on files as well. */
#ifndef CDLAB_PLAN_COMMANDS_H
#define CDLAB_PLAN_COMMANDS_H

#include "plan/planner.h"

/* Of the scripts and other files that these settings run. Warns of `files` that are not there. */
json_t *command_checksum(cdlab_pool *pool, planning *state, const json_t *settings);
/* The settings as pins and random streams know them. A file outside the spec's folder counts by its
 * name alone, since a copy of the study has it beside the spec. */
json_t *command_identity(cdlab_pool *pool, const json_t *settings);
/* The name of the first argument that looks like a script, or else of the program. */
const char *command_name(const json_t *settings);
/* That name and the words after it. */
const char *command_line(cdlab_pool *pool, const json_t *settings);
/* Where the command starts. */
const char *command_folder(cdlab_pool *pool, const planning *state, const json_t *settings);

#endif
