/* What the commands share. */
#include "cli/command.h"
#include "base/files.h"
#include "base/os/machine.h"
#include "base/places.h"
#include "spec/locate.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

static bool veils_paths;

void print_veiled_paths(void)
{
    veils_paths = true;
}

void print_plain(FILE *to, const char *text)
{
    SCOPED cdlab_pool *pool = veils_paths && text ? cdlab_pool_create() : NULL;
    if (pool)
        text = json_string_value(
            pool_json(pool, value_veiled(pool_json(pool, json_string_nocheck(text)), NULL)));
    for (const char *rest = text ? text : ""; *rest;) {
        size_t length = 0;
        while (rest[length] &&
               (!iscntrl((unsigned char)rest[length]) || strchr("\n\t", rest[length])))
            length++;
        fprintf(to, "%.*s%s", (int)length, rest, rest[length] ? "?" : "");
        rest += length + (rest[length] != '\0');
    }
}

/* Inside single quotes the shell reads nothing but the closing quote. */
const char *shell_word(cdlab_pool *pool, const char *word)
{
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
                                "0123456789_-+=.,/:@";
    if (*word && !word[strspn(word, plain)])
        return word;
    const char *quoted = "'";
    for (size_t length; quoted && *word; word += length + (word[length] != 0)) {
        length = strcspn(word, "'");
        quoted =
            pool_format(pool, "%s%.*s%s", quoted, (int)length, word, word[length] ? "'\\''" : "");
    }
    quoted = quoted ? pool_format(pool, "%s'", quoted) : NULL;
    return quoted ? quoted : "";
}

int complain(const cdlab_error *error)
{
    fflush(stdout);
    char line[sizeof error->text + sizeof "cdlab: \n"];
    snprintf(line, sizeof line, "cdlab: %s\n", error->text);
    print_plain(stderr, line);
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

const char *results_named(const invocation *call, cdlab_error *error)
{
    if (!call->operand_count)
        return call->out;
    if (!call->out_is_given || paths_are_one(call->out, call->operands[0]))
        return call->operands[0];
    cdlab_fail(error, CDLAB_BAD_INPUT,
               "%s works in one folder, and was given two; to work on %s, first copy %s to it",
               call->command, call->out, call->operands[0]);
    return NULL;
}

const char *need_home(const invocation *call, cdlab_error *error)
{
    const char *home = home_find(call->pool);
    if (!home)
        cdlab_fail(error, CDLAB_SYSTEM,
                   "cannot find the folder with plots/ and experiments/; name it in CDLAB_HOME");
    return home;
}
