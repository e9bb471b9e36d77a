/* From arguments to a command. */
#include "base/files.h"
#include "base/os/blas.h"
#include "base/provenance.h"
#include "cli/cli.h"
#include "cli/command.h"
#include "methods/external/external.h"
#include "spec/locate.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define SPEC_OPTIONS "--profile|--out|--set|--seed"
#define PLAN_OPTIONS SPEC_OPTIONS "|-j|--allow-commands|--shard"
#define RUN_OPTIONS PLAN_OPTIONS "|--retime|--slurm|--style"
#define ANY SIZE_MAX

typedef struct {
    const char *name, *operands, *help;
    size_t fewest, most; /* operands */
    command_function *run;
    const char *options;
    bool needs_no_home;
} command;

static const command commands[] = {
    {"reproduce", "[EXPERIMENT[/SPEC]...]",
     "make and check the figures and tables of the papers, or of your own folder", 0, ANY,
     command_run, RUN_OPTIONS},
    {"run", "SPEC...", "run specs into OUT/<spec name>/", 1, ANY, command_run, RUN_OPTIONS},
    {"fit", "SPEC...", "only solve the problems, and write their coefficients", 1, ANY, command_fit,
     SPEC_OPTIONS, .needs_no_home = true},
    {"plot", "[OUT]", "redraw from the stored runs; runs no method", 0, 1, command_plot,
     "--out|-j|--allow-commands|--style"},
    {"check", "SPEC...", "validate specs; print the plan and the memory it needs", 1, ANY,
     command_check, PLAN_OPTIONS "|--pin|--expand"},
    {"compare", "OLD NEW", "show which runs and verdicts differ between two folders of results", 2,
     2, command_compare, "--strict", .needs_no_home = true},
    {"clean", "[OUT]", "drop the stored runs that no plan in OUT names", 0, 1, command_clean,
     "--out|--dry-run", .needs_no_home = true},
    {"inspect", "FILE", "facts about a matrix or a data set", 1, 1, command_inspect, "--json|--set",
     .needs_no_home = true},
    {"list", "[NAME...]", "what a spec can name; with a name, its settings", 0, ANY, command_list,
     "--schema|--all", .needs_no_home = true},
    {"new", "FOLDER", "start a study of your own", 1, 1, command_new, ""},
    {"copy", "EXPERIMENT [FOLDER]", "copy an experiment, to edit or to send it", 1, 2, command_copy,
     "--with-data"},
    {"data", "[SET...]", "download the papers' data sets into data/", 0, ANY, command_data, ""},
    {"job", "FILE [FOLDER...]", "what the jobs of --slurm run", 1, ANY, command_job,
     "--out|-j|--allow-commands|--shard|--retime"}};

static void print_overview(FILE *to)
{
    fputs("usage: cdlab COMMAND [ARGUMENT...]\n\n", to);
    for (size_t c = 0; c < LENGTH(commands); c++)
        fprintf(to, "  %-10s %-22s %s\n", commands[c].name, commands[c].operands, commands[c].help);
    fputs("\n`cdlab COMMAND --help` lists a command's options.\n"
          "Exit status: 0 done; 1 a claim failed, a run broke or a fit did not converge;\n"
          "2 bad usage or input; 130 interrupted.\n",
          to);
}

static void print_help(const command *chosen)
{
    printf("usage: cdlab %s %s%s\n\n  %s\n\n", chosen->name, chosen->operands,
           *chosen->options ? " [OPTION...]" : "", chosen->help);
    options_print(chosen->options);
}

/* A command whose operand is OUT takes it as --out too. */
static bool settle_out(const command *chosen, invocation *call, cdlab_error *error)
{
    const char *operand = strcmp(chosen->operands, "[OUT]") == 0 ? call->operands[0] : NULL;
    if (operand && call->out && !paths_are_one(call->out, operand))
        return bad_input(
            error, "%s works in one folder, and was given two; to work on %s, first copy %s to it",
            chosen->name, call->out, operand);
    call->out = operand ? operand : call->out;
    call->out = call->out ? call->out : DEFAULT_OUT;
    return true;
}

static bool parse(const command *chosen, int count, char **arguments, invocation *call,
                  cdlab_error *error)
{
    call->command = chosen->name;
    call->changes = pool_list(call->pool);
    call->style_files = pool_list(call->pool);
    call->operands = cdlab_take(call->pool, (size_t)count + 1, sizeof *call->operands);
    if (!cdlab_pool_ok(call->pool, error) ||
        !options_parse(chosen->options, arguments, call, error))
        return false;
    if (call->operand_count < chosen->fewest || call->operand_count > chosen->most)
        return bad_input(error, "usage: cdlab %s %s", chosen->name, chosen->operands);
    return settle_out(chosen, call, error);
}

static const command *find_command(const char *name, cdlab_error *error)
{
    spelling guess = {.typed = name};
    for (size_t c = 0; c < LENGTH(commands); c++)
        if (spelling_offer_all(&guess, commands[c].name))
            return &commands[c];
    spelling_refuse(&guess, "command", error);
    return NULL;
}

static bool asks_for_help(const char *argument)
{
    return strcmp(argument, "--help") == 0 || strcmp(argument, "-h") == 0;
}

static bool dispatch(int argc, char **argv, invocation *call, cdlab_error *error)
{
    const command *chosen = find_command(argv[1], error);
    if (!chosen)
        return false;
    for (int a = 2; a < argc && strcmp(argv[a], "--") != 0; a++)
        if (asks_for_help(argv[a]))
            return print_help(chosen), true;
    if (!parse(chosen, argc - 2, argv + 2, call, error))
        return false;
    call->home = home_find(call->pool);
    if (!call->home && !chosen->needs_no_home)
        return cdlab_fail(
            error, CDLAB_SYSTEM,
            "cannot find the folder with plots/ and experiments/; name it in CDLAB_HOME");
    return catalogue_check(call->drivers, error) && blas_use_one_thread(call->pool, error) &&
           chosen->run(call, error);
}

static size_t count_drivers(const cdlab_driver *const *drivers)
{
    size_t count = 0;
    while (drivers && drivers[count])
        count++;
    return count;
}

/* The first generator or analysis of a name is the one that is found, so `own` goes first. Two
 * methods cannot share a name, so ours gives way. */
static catalogue join_drivers(cdlab_pool *pool, catalogue own, const papers *shipped)
{
    static const cdlab_method *const methods[] = {&external_method, NULL};
    const size_t first = count_drivers(own ? own->drivers : NULL),
                 count = first + count_drivers(shipped->drivers);
    const cdlab_driver **all = cdlab_take(pool, count + 2, sizeof(const cdlab_driver *));
    cdlab_driver *external = cdlab_take(pool, 1, sizeof *external);
    cdlab_extension *joined = cdlab_take(pool, 1, sizeof *joined);
    joined->size = sizeof *joined;
    if (own) /* an earlier release's is shorter */
        memcpy(joined, own, own->size < sizeof *joined ? own->size : sizeof *joined);
    joined->drivers = all;
    for (size_t d = 0; d < count; d++)
        all[d] = d < first ? own->drivers[d] : shipped->drivers[d - first];
    *external = (cdlab_driver){.revision = this_build.numerical_code, .methods = methods};
    all[count] = external;
    if (!catalogue_check(joined, IGNORE_ERROR))
        all[count] = NULL;
    return joined;
}

/* Every finished run is already in the store, and no file is ever half written, so there is nothing
 * to wait for. */
static _Noreturn void leave(const char *message, int status)
{
    const ssize_t written = write(STDERR_FILENO, message, strlen(message));
    (void)written;
    _exit(status);
}

static void on_interrupt(int signal_number)
{
    (void)signal_number;
    leave("\ncdlab: interrupted. Finished runs are kept; the same command carries on from them.\n",
          EXIT_INTERRUPTED);
}

/* A JSON value that lost a part for want of memory looks like a whole one, and would be stored or
 * acted on. So the command stops at the allocation itself. */
static void *allocate_or_leave(size_t bytes)
{
    void *block = bytes ? malloc(bytes) : NULL; /* see pool_exhausted */
    if (!block)
        leave("\ncdlab: out of memory. Finished runs are kept; the same command carries on from "
              "them.\n",
              EXIT_FAILED);
    return block;
}

static int obey(int argc, char **argv, catalogue own, const papers *shipped)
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
    setvbuf(stdout, NULL, _IOLBF, 0);

    SCOPED cdlab_pool *pool = cdlab_pool_create();
    invocation call = {pool, join_drivers(pool, own, shipped), shipped->facts,
                       .profile = "standard"};
    cdlab_error error;
    if (!dispatch(argc, argv, &call, &error))
        complain(&call, &error);
    return call.status;
}

int cli_main(int argc, char **argv, catalogue own, const papers *shipped)
{
    json_malloc_t allocate;
    json_free_t release;
    json_get_alloc_funcs(&allocate, &release);
    json_set_alloc_funcs(allocate_or_leave, free);
    signal(SIGXFSZ, SIG_IGN); /* a write past the limit fails like one to a full disk */
    const int status = obey(argc, argv, own, shipped);
    json_set_alloc_funcs(allocate, release);
    if (fflush(stdout) == 0 && !ferror(stdout))
        return status;
    fputs("cdlab: cannot write all of the standard output; is its disk full?\n", stderr);
    return status == EXIT_DONE ? EXIT_FAILED : status;
}
