/* From arguments to a command. Help is printed from the same tables that parse them. */
#include "base/machine.h"
#include "base/provenance.h"
#include "base/spelling.h"
#include "cli/command.h"
#include "harness/locate.h"

#include <cblas.h>
#include <ctype.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { PROFILE, OUT, JOBS, SET, SHARD, SLURM, JSON, PIN, SCHEMA, OPTION_COUNT };
enum { MOST_JOBS = 1024, MOST_SHARDS = 10000 };

static const struct {
    const char *name, *value, *help;
} options[] = {
    [PROFILE] = {"--profile", "P", "smoke, standard (the default) or paper"},
    [OUT] = {"--out", "OUT", "the folder of results (default: results)"},
    [JOBS] = {"-j", "N", "work on N cores (default: all)"},
    [SET] = {"--set", "KEY=VALUE", "change one value, as in problem.ridge=0.1; may be repeated"},
    [SHARD] = {"--shard", "I/N", "do only the I-th of N shares of the runs, and draw nothing"},
    [SLURM] = {"--slurm", "N", "submit N shares to Slurm; arguments after -- go to sbatch"},
    [JSON] = {"--json", NULL, "print JSON"},
    [PIN] = {"--pin", NULL, "record in the spec that its claims are for its present settings"},
    [SCHEMA] = {"--schema", NULL, "print the JSON Schema of specs"}};

#define RUNNING (1 << PROFILE | 1 << OUT | 1 << JOBS | 1 << SET | 1 << SHARD | 1 << SLURM)

typedef struct {
    const char *name, *operands, *help;
    size_t fewest, most; /* operands */
    unsigned options;
    int (*run)(const invocation *call);
} command;

static const command commands[] = {
    {"reproduce", "[EXPERIMENT...]", "regenerate the papers' figures and tables, and check them", 0,
     SIZE_MAX, RUNNING, command_reproduce},
    {"run", "SPEC...", "run specs into OUT/<spec name>/", 1, SIZE_MAX, RUNNING, command_run},
    {"plot", "[OUT]", "redraw from the stored runs; runs no method", 0, 1, 1 << OUT | 1 << JOBS,
     command_plot},
    {"check", "SPEC...", "validate specs; print the plan and the memory it needs", 1, SIZE_MAX,
     (RUNNING & ~(1 << SLURM)) | 1 << PIN, command_check},
    {"inspect", "FILE", "facts about a matrix or a data set", 1, 1, 1 << JSON | 1 << SET,
     command_inspect},
    {"list", "[NAME...]", "experiments, problems, generators, methods and their settings", 0,
     SIZE_MAX, 1 << SCHEMA, command_list},
    {"copy", "EXPERIMENT [FOLDER]", "copy a shipped experiment's specs, to edit them", 1, 2, 0,
     command_copy},
    {"data", "[SET...]", "download the papers' data sets into data/", 0, SIZE_MAX, 0,
     command_data}};

int complain(const cdlab_error *error)
{
    fflush(stdout);
    cdlab_error shown = *error; /* it may quote a user's file, and must not drive the terminal */
    for (char *c = shown.text; *c; c++)
        *c = iscntrl((unsigned char)*c) && !strchr("\n\t", *c) ? '?' : *c;
    fprintf(stderr, "cdlab: %s\n", shown.text);
    return error->fault == CDLAB_BAD_INPUT ? EXIT_USAGE : EXIT_FAILED;
}

int worse_status(int a, int b)
{
    return a > b ? a : b;
}

size_t job_count(const invocation *call)
{
    return call->jobs ? call->jobs : machine_cores();
}

const char *need_home(const invocation *call, cdlab_error *error)
{
    const char *home = home_find(call->pool);
    if (!home)
        cdlab_fail(error, CDLAB_SYSTEM,
                   "cannot find the folder with plots/ and experiments/; name it in CDLAB_HOME");
    return home;
}

static void print_overview(FILE *to)
{
    fputs("usage: cdlab COMMAND [ARGUMENT...]\n\n", to);
    for (size_t c = 0; c < LENGTH(commands); c++)
        fprintf(to, "  %-10s %-20s %s\n", commands[c].name, commands[c].operands, commands[c].help);
    fputs("\n`cdlab COMMAND --help` lists a command's options.\n"
          "Exit status: 0 done; 1 a claim failed or a run broke; 2 bad usage or input; "
          "130 interrupted.\n",
          to);
}

static void print_help(const command *chosen)
{
    printf("usage: cdlab %s %s%s\n\n  %s\n\n", chosen->name, chosen->operands,
           chosen->options ? " [OPTION...]" : "", chosen->help);
    for (size_t o = 0; o < OPTION_COUNT; o++)
        if (chosen->options & 1U << o)
            printf("  %s %-*s %s\n", options[o].name, 16 - (int)strlen(options[o].name),
                   options[o].value ? options[o].value : "", options[o].help);
}

/* A count from `least` to `most` that is followed by `end`. */
static bool read_count(const char *text, char end, size_t least, size_t most, size_t *count)
{
    char *rest;
    *count = strtoul(text, &rest, 10);
    return *text >= '0' && *text <= '9' && *rest == end && *count >= least && *count <= most;
}

/* Share N/N is also called 0/N, so array indices may count from 0 or from 1. */
static bool read_shard(const char *text, invocation *call, cdlab_error *error)
{
    const char *slash = strchr(text, '/');
    if (!slash || !read_count(slash + 1, '\0', 1, MOST_SHARDS, &call->shards) ||
        !read_count(text, '/', 0, call->shards, &call->shard))
        return cdlab_fail(error, CDLAB_BAD_INPUT,
                          "must be I/N with I from 1 to N and N up to %d, such as 2/8",
                          MOST_SHARDS);
    call->shard = (call->shard + call->shards - 1) % call->shards;
    return true;
}

static bool read_profile(const char *text, invocation *call, cdlab_error *error)
{
    call->profile = text;
    return profile_is_known(text, error);
}

static bool read_option(size_t option, const char *value, invocation *call, cdlab_error *error)
{
    const size_t most = option == JOBS ? MOST_JOBS : MOST_SHARDS;
    switch (option) {
    case PROFILE:
        return read_profile(value, call, error);
    case OUT:
        call->out = value;
        return *value || cdlab_fail(error, CDLAB_BAD_INPUT, "must name a folder");
    case SET:
        return json_array_append_new(call->changes, value_from_text(value)) == 0;
    case SHARD:
        return read_shard(value, call, error);
    case JOBS:
    case SLURM:
        return read_count(value, '\0', 1, most, option == JOBS ? &call->jobs : &call->slurm) ||
               cdlab_fail(error, CDLAB_BAD_INPUT, "must be a whole number from 1 to %zu", most);
    default:
        *(option == JSON ? &call->json : option == PIN ? &call->pin : &call->schema) = true;
        return true;
    }
}

/* Reads "--name value", "--name=value" or "-jN" at *argument, and leaves it on the last used. */
static bool parse_option(const command *chosen, char ***argument, invocation *call,
                         cdlab_error *error)
{
    const char *text = **argument;
    const size_t length = text[1] == '-' ? strcspn(text, "=") : 2;
    spelling guess = {.typed = text};
    for (size_t o = 0; o < OPTION_COUNT; o++) {
        if (!(chosen->options & 1U << o))
            continue;
        spelling_offer(&guess, options[o].name);
        if (strlen(options[o].name) != length || strncmp(options[o].name, text, length) != 0)
            continue;
        const char *value = text + length + (text[length] == '=');
        if (options[o].value && !text[length])
            value = *++*argument;
        if (!value)
            return cdlab_fail(error, CDLAB_BAD_INPUT, "%s needs a value", text);
        return read_option(o, value, call, error) || cdlab_blame(error, "%s", options[o].name);
    }
    return spelling_refuse(&guess, "option", error);
}

static bool parse(const command *chosen, char **argument, invocation *call, cdlab_error *error)
{
    for (; *argument && strcmp(*argument, "--") != 0; argument++) {
        if (**argument != '-' || !(*argument)[1])
            call->operands[call->operand_count++] = *argument;
        else if (!parse_option(chosen, &argument, call, error))
            return false;
    }
    call->passed_on = argument + (*argument != NULL);
    for (; !call->slurm && *call->passed_on; call->passed_on++)
        call->operands[call->operand_count++] = *call->passed_on;
    if (call->slurm && call->shards)
        return cdlab_fail(error, CDLAB_BAD_INPUT,
                          "--slurm makes its own shares; leave out --shard");
    return (call->operand_count >= chosen->fewest && call->operand_count <= chosen->most) ||
           cdlab_fail(error, CDLAB_BAD_INPUT, "usage: cdlab %s %s", chosen->name, chosen->operands);
}

static const command *find_command(const char *name, cdlab_error *error)
{
    spelling guess = {.typed = name};
    for (size_t c = 0; c < LENGTH(commands); c++) {
        if (strcmp(commands[c].name, name) == 0)
            return &commands[c];
        spelling_offer(&guess, commands[c].name);
    }
    spelling_refuse(&guess, "command", error);
    return NULL;
}

static bool asks_for_help(const char *argument)
{
    return strcmp(argument, "--help") == 0 || strcmp(argument, "-h") == 0;
}

static int dispatch(int argc, char **argv, invocation *call)
{
    cdlab_error error;
    const command *chosen = find_command(argv[1], &error);
    if (!chosen)
        return complain(&error);
    for (int a = 2; a < argc && strcmp(argv[a], "--") != 0; a++)
        if (asks_for_help(argv[a]))
            return print_help(chosen), EXIT_DONE;

    call->command = chosen->name;
    call->changes = pool_json(call->pool, json_array());
    call->operands = cdlab_take(call->pool, (size_t)argc, sizeof *call->operands);
    const bool ready = cdlab_pool_ok(call->pool, &error) && parse(chosen, argv + 2, call, &error) &&
                       catalogue_check(call->drivers, &error);
    return ready ? chosen->run(call) : complain(&error);
}

/* Every finished run is already in the store, and no file is ever half written, so there is nothing
 * to wait for. */
static void on_interrupt(int signal_number)
{
    static const char message[] =
        "\ncdlab: interrupted. Finished runs are kept; the same command carries on from them.\n";
    const ssize_t written = write(STDERR_FILENO, message, sizeof message - 1);
    (void)written, (void)signal_number;
    _exit(EXIT_INTERRUPTED);
}

int cdlab_main(int argc, char **argv, const cdlab_driver *const *drivers)
{
    if (argc < 2 || asks_for_help(argv[1]) || strcmp(argv[1], "help") == 0) {
        print_overview(argc < 2 ? stderr : stdout);
        return argc < 2 ? EXIT_USAGE : EXIT_DONE;
    }
    if (strcmp(argv[1], "--version") == 0) {
        printf("cdlab %s (%s)\n", CDLAB_VERSION, this_build.commit);
        return EXIT_DONE;
    }
    signal(SIGINT, on_interrupt);
    signal(SIGXFSZ, SIG_IGN);    /* a write past the limit fails like one to a full disk */
    openblas_set_num_threads(1); /* its threads would fight the workers, and change the rounding */
    setvbuf(stdout, NULL, _IOLBF, 0);

    invocation call = {
        .pool = cdlab_pool_create(), .drivers = drivers, .profile = "standard", .out = "results"};
    const int status = dispatch(argc, argv, &call);
    cdlab_pool_destroy(call.pool);
    return status;
}
