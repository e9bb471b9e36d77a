/* The commands, and what they share. Each returns the program's exit status. */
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
    bool out_is_given;
    bool allow_commands, retime, json, pin, expand, schema, all, dry_run, with_data, strict;
} invocation;

int command_reproduce(const invocation *call);
int command_run(const invocation *call);
int command_fit(const invocation *call);
int command_job(const invocation *call);
int command_plot(const invocation *call);
int command_check(const invocation *call);
int command_compare(const invocation *call);
int command_clean(const invocation *call);
int command_inspect(const invocation *call);
int command_list(const invocation *call);
int command_new(const invocation *call);
int command_copy(const invocation *call);
int command_data(const invocation *call);

/* For text that may come from a user's file, which must not drive the terminal. */
void print_plain(FILE *to, const char *text);
/* From now on it veils absolute paths too. */
void print_veiled_paths(void);
const char *shell_word(cdlab_pool *pool, const char *word);
/* Prints the error and returns the status that it calls for. */
int complain(const cdlab_error *error);
int worse_status(int a, int b);
size_t job_count(const invocation *call);
/* For a command that takes OUT as its operand or as --out. */
const char *results_named(const invocation *call, cdlab_error *error);
/* The folder with experiments/ and plots/. */
const char *need_home(const invocation *call, cdlab_error *error);

#endif
