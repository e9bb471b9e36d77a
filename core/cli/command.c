#include "cli/command.h"
#include "base/os/machine.h"
#include "base/places.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

static bool veils_paths;

void say_no_paths(void)
{
    veils_paths = true;
}

void say_to(FILE *to, const char *format, ...)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    char *text;
    va_list arguments;
    va_start(arguments, format);
    const bool made = vasprintf(&text, format, arguments) >= 0;
    va_end(arguments);
    text = made ? cdlab_adopt(pool, text, free) : pool_exhausted(pool);
    for (char *c = text; *c; c++)
        if (iscntrl((unsigned char)*c) && !strchr("\n\t", *c))
            *c = '?';
    const json_t *shown = pool_json(pool, json_string_nocheck(text));
    fputs(json_string_value(veils_paths ? pool_json(pool, value_veiled(shown, NULL)) : shown), to);
}

/* Inside single quotes the shell reads nothing but the closing quote. */
const char *shell_word(cdlab_pool *pool, const char *word)
{
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
                                "0123456789_-+=.,/:@";
    if (*word && !word[strspn(word, plain)])
        return word;
    const char *quoted = "'";
    for (const char *quote; (quote = strchr(word, '\'')); word = quote + 1)
        quoted = pool_format(pool, "%s%.*s'\\''", quoted, (int)(quote - word), word);
    return pool_format(pool, "%s%s'", quoted, word);
}

void worsen(invocation *call, int status)
{
    call->status = status > call->status ? status : call->status;
}

void complain(invocation *call, const cdlab_error *error)
{
    say_to(stderr, "cdlab: %s\n", error->text);
    worsen(call, error->fault == CDLAB_BAD_INPUT ? EXIT_USAGE : EXIT_FAILED);
}

bool is_command(const invocation *call, const char *name)
{
    return strcmp(call->command, name) == 0;
}

size_t job_count(const invocation *call)
{
    return call->jobs ? call->jobs : machine_cores();
}
