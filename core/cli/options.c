/* The options of every command: one table both parses them and prints their help. */
#include "base/places.h"
#include "cli/command.h"
#include "report/figures/figures.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MOST_JOBS = 1024, MOST_SHARDS = 10000 };
#define LARGEST_SEED ((size_t)1 << 53)

/* A count from `least` to `most` that is followed by `end`. */
static bool is_count(const char *text, char end, size_t least, size_t most, size_t *count)
{
    char *rest;
    *count = strtoul(text, &rest, 10);
    return *text >= '0' && *text <= '9' && *rest == end && *count >= least && *count <= most;
}

static bool read_count(const char *text, size_t least, size_t most, size_t *count,
                       cdlab_error *error)
{
    return is_count(text, '\0', least, most, count) ||
           bad_input(error, "must be a whole number from %zu to %zu", least, most);
}

static bool read_profile(const char *text, invocation *call, cdlab_error *error)
{
    call->profile = text;
    return profile_is_known(text, error);
}

static bool read_out(const char *text, invocation *call, cdlab_error *error)
{
    call->out = text;
    return *text || bad_input(error, "must name a folder");
}

static bool read_change(const char *text, invocation *call, cdlab_error *error)
{
    const json_t *change = pool_json(call->pool, value_from_text(text));
    json_array_append_new(call->changes, value_revealed(change, NULL));
    return cdlab_pool_ok(call->pool, error);
}

static bool read_seed(const char *text, invocation *call, cdlab_error *error)
{
    size_t seed;
    const bool ok = read_count(text, 0, LARGEST_SEED, &seed, error);
    call->seed = pool_json(call->pool, json_integer((json_int_t)seed));
    return ok;
}

static bool read_style(const char *text, invocation *call, cdlab_error *error)
{
    json_array_append_new(call->style_files, json_string_nocheck(text));
    call->styles = styles_asked(call->pool, call->style_files, error);
    return call->styles;
}

/* Share N/N is also called 0/N, so array indices may count from 0 or from 1. */
static bool read_shard(const char *text, invocation *call, cdlab_error *error)
{
    const char *slash = strchr(text, '/');
    if (!slash || !is_count(slash + 1, '\0', 1, MOST_SHARDS, &call->shards) ||
        !is_count(text, '/', 0, call->shards, &call->shard))
        return bad_input(error, "must be I/N with I from 1 to N and N up to %d, such as 2/8",
                         MOST_SHARDS);
    call->shard = (call->shard + call->shards - 1) % call->shards;
    return true;
}

/* A flag stands alone, or is given a yes or a no as in --pin=false. */
static bool read_flag(const char *text, bool *flag, cdlab_error *error)
{
    static const char *const answers[] = {"false", "true", "no", "yes", "off", "on", "0", "1"};
    for (size_t k = 0; k < LENGTH(answers); k++)
        if (strcasecmp(text, answers[k]) == 0)
            return *flag = k % 2, true;
    return bad_input(error, "takes no value but true or false");
}

typedef struct {
    const char *name, *help;
    const char *value; /* its name in the help; NULL for a flag */
    bool (*read)(const char *text, invocation *call, cdlab_error *error);
    size_t place, most; /* without that: where it is in an invocation, and the limit of a count */
} option;

#define FLAG(name) .place = offsetof(invocation, name)
#define COUNT(name, limit) .place = offsetof(invocation, name), limit

static const option options[] = {
    {"--profile", "smoke, standard (the default) or paper", "P", read_profile},
    {"--out", "the folder of results (default: results)", "OUT", read_out},
    {"-j", "work on N cores (default: all)", "N", COUNT(jobs, MOST_JOBS)},
    {"--set", "change one value, as in problem.ridge=0.1; may be repeated", "KEY=VALUE",
     read_change},
    {"--seed", "redraw every instance and stream; claims are still judged", "N", read_seed},
    {"--style", "draw each figure once more, in this style, such as slides", "FILE", read_style},
    {"--allow-commands", "let specs run their own solvers and gnuplot scripts",
     FLAG(allow_commands)},
    {"--retime", "take the seconds again, even if they are stored", FLAG(retime)},
    {"--shard", "do only the I-th of N shares of the runs, and draw nothing", "I/N", read_shard},
    {"--slurm", "submit N shares to Slurm; arguments after -- go to sbatch", "N",
     COUNT(slurm, MOST_SHARDS)},
    {"--json", "print JSON", FLAG(json)},
    {"--pin", "record in the spec that its claims are for its present settings", FLAG(pin)},
    {"--expand", "print the whole spec, with its parent, profile and names written out",
     FLAG(expand)},
    {"--schema", "print the JSON Schema of specs", FLAG(schema)},
    {"--all", "print every entry with its settings", FLAG(all)},
    {"--dry-run", "say what would be removed, and remove nothing", FLAG(dry_run)},
    {"--with-data", "also take the files that it reads from elsewhere", FLAG(with_data)},
    {"--strict", "exit with 1 on a difference", FLAG(strict)}};

void options_print(const char *allowed)
{
    for (const option *o = options; o < options + LENGTH(options); o++)
        if (word_among(o->name, allowed))
            printf("  %s %-*s %s\n", o->name, 16 - (int)strlen(o->name), or_empty(o->value),
                   o->help);
}

/* Reads "--name value", "--name=value" or "-jN" at *argument, and leaves it on the last used. */
static bool parse_option(const char *allowed, char ***argument, invocation *call,
                         cdlab_error *error)
{
    const char *text = **argument;
    const size_t length = text[1] == '-' ? strcspn(text, "=") : 2;
    spelling guess = {.typed = text};
    for (const option *o = options; o < options + LENGTH(options); o++) {
        if (!word_among(o->name, allowed))
            continue;
        spelling_offer(&guess, o->name);
        if (strlen(o->name) != length || strncmp(o->name, text, length) != 0)
            continue;
        const char *value = text + length + (text[length] == '=');
        if (!text[length])
            value = o->value ? *++*argument : "true";
        if (!value || (!text[length] && strncmp(value, "--", 2) == 0))
            return bad_input(error, "%s needs a value", text);
        void *own = (char *)call + o->place;
        const bool ok = o->read    ? o->read(value, call, error)
                        : o->value ? read_count(value, 1, o->most, own, error)
                                   : read_flag(value, own, error);
        return ok || cdlab_blame(error, "%s", o->name);
    }
    return spelling_refuse(&guess, "option", error);
}

bool options_parse(const char *allowed, char **arguments, invocation *call, cdlab_error *error)
{
    for (; *arguments && strcmp(*arguments, "--") != 0; arguments++) {
        if (**arguments != '-' || !(*arguments)[1])
            call->operands[call->operand_count++] = path_revealed(call->pool, ".", *arguments);
        else if (!parse_option(allowed, &arguments, call, error))
            return false;
    }
    call->passed_on = arguments + (*arguments != NULL);
    for (; !call->slurm && *call->passed_on; call->passed_on++)
        call->operands[call->operand_count++] = *call->passed_on;
    return !call->slurm || !call->shards ||
           bad_input(error, "--slurm makes its own shares; leave out --shard");
}
