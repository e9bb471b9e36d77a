/* The options of every command: one table both parses them and prints their help. */
#ifndef CDLAB_CLI_OPTIONS_H
#define CDLAB_CLI_OPTIONS_H

#include "cli/command.h"

/* A command names those that it takes in one mask. */
enum {
    OPTION_PROFILE = 1 << 0,
    OPTION_OUT = 1 << 1,
    OPTION_JOBS = 1 << 2,
    OPTION_SET = 1 << 3,
    OPTION_SEED = 1 << 4,
    OPTION_ALLOW_COMMANDS = 1 << 5,
    OPTION_SHARD = 1 << 6,
    OPTION_SLURM = 1 << 7,
    OPTION_JSON = 1 << 8,
    OPTION_PIN = 1 << 9,
    OPTION_SCHEMA = 1 << 10,
    OPTION_ALL = 1 << 11,
    OPTION_DRY_RUN = 1 << 12,
    OPTION_EXPAND = 1 << 13,
    OPTION_STYLE = 1 << 14,
    OPTION_WITH_DATA = 1 << 15,
    OPTION_STRICT = 1 << 16,
    OPTION_RETIME = 1 << 17
};

/* Sorts `arguments`, which end at NULL, into the options and the operands of `call`. */
bool options_parse(unsigned allowed, char **arguments, invocation *call, cdlab_error *error);
void options_print(unsigned allowed);

#endif
