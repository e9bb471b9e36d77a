/* The options of every command: one table both parses them and prints their help. A command names
 * those that it takes, as in "--out|-j". */
#ifndef CDLAB_CLI_OPTIONS_H
#define CDLAB_CLI_OPTIONS_H

#include "cli/command.h"

/* Sorts `arguments`, which end at NULL, into the options and the operands of `call`. */
bool options_parse(const char *allowed, char **arguments, invocation *call, cdlab_error *error);
void options_print(const char *allowed);

#endif
