/* `cdlab inspect`: facts about a matrix or a data set. */
#ifndef CDLAB_CLI_INSPECT_H
#define CDLAB_CLI_INSPECT_H

#include "cdlab.h"

/* Prints to standard output. `options` are the file's, not yet checked, or NULL. */
bool inspect_print(const char *path, const cdlab_values *options, bool as_json, cdlab_error *error);

#endif
