/* The commands, and what they share.
 *
 * While a command runs, a small allocation cannot fail: main.c ends the program there and then. So
 * code in this folder asks whether a pool is whole only after a large block, and before it writes.
 */
#ifndef CDLAB_CLI_COMMAND_H
#define CDLAB_CLI_COMMAND_H

#include "plan/plan.h"

#include <stdio.h>

enum { EXIT_DONE = 0, EXIT_FAILED = 1, EXIT_USAGE = 2, EXIT_INTERRUPTED = 130 };

#define DEFAULT_OUT "results"

typedef struct {
    cdlab_pool *pool;
    catalogue drivers;
    const fact_names *papers_facts;
    const char *home; /* the folder with experiments/ and plots/ */
    const char *command;
    const char **operands;
    size_t operand_count;

    const char *profile, *out;
    json_t *changes, *style_files;
    const json_t *styles; /* the keys of those, by name; or NULL */
    const json_t *seed;   /* NULL: not given */
    size_t jobs;          /* 0: not given */
    size_t shard, shards; /* from 0; shards is 0 if the work is not split */
    size_t slurm;         /* jobs in the array; 0: run here */
    char **passed_on;     /* the arguments after --, ending at NULL */
    bool allow_commands, retime, json, pin, expand, schema, all, dry_run, with_data, strict;

    int status; /* the worst so far */
} invocation;

/* False if it cannot go on. Whatever else goes wrong only worsens the status. */
typedef bool command_function(invocation *call, cdlab_error *error);
command_function command_run, command_fit, command_job, command_plot, command_check,
    command_compare, command_clean, command_inspect, command_list, command_new, command_copy,
    command_data;

/* printf for text that may come from a user's file, which must not drive the terminal. */
void say_to(FILE *to, const char *format, ...) CDLAB_PRINTF(2);
#define say(...) say_to(stdout, __VA_ARGS__)
/* From now on it veils absolute paths too. */
void say_no_paths(void);
const char *shell_word(cdlab_pool *pool, const char *word);

void worsen(invocation *call, int status);
/* Prints the error, and worsens the status to match. */
void complain(invocation *call, const cdlab_error *error);
bool is_command(const invocation *call, const char *name);
size_t job_count(const invocation *call);

/* options.c: sorts `arguments`, which end at NULL, into the options and the operands of `call`.
 * Those that are `allowed` are named as in "--out|-j". */
bool options_parse(const char *allowed, char **arguments, invocation *call, cdlab_error *error);
void options_print(const char *allowed);

/* schema.c: the JSON Schema (draft 7) of specs, made from the tables that validate them. */
json_t *schema_of_specs(cdlab_pool *pool, catalogue drivers);

#endif
