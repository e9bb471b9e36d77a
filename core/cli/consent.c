#include "cli/plans.h"
#include "methods/external/external.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Each once, as JSON in ASCII: no word can hide another, and it is plain where each ends. */
static void add_shown(json_t *shown, const json_t *value)
{
    char *text = json_dumps(value, JSON_ENSURE_ASCII | JSON_ENCODE_ANY);
    cdlab_set_flag(shown, text, true);
    free(text);
}

static json_t *commands_of(cdlab_pool *pool, const spec_plan *plan)
{
    json_t *commands = pool_object(pool);
    for (const planned_case *it = plan->cases; it < plan->cases + plan->case_count; it++)
        for (size_t m = 0; m < it->method_count; m++)
            if (strcmp(it->methods[m].name, external_method.name) == 0)
                add_shown(commands, json_object_get(it->methods[m].settings, "command"));
    return commands;
}

static json_t *scripts_of(cdlab_pool *pool, const spec_plan *plan)
{
    json_t *scripts = pool_object(pool);
    for (member figure = members_at(plan->spec, "figures"); member_next(&figure);) {
        const json_t *script = json_object_get(figure.value, "script");
        if (script && !json_is_null(script))
            add_shown(scripts, script);
    }
    return scripts;
}

bool consent_is_needed(cdlab_pool *pool, const spec_plan *plan)
{
    return json_object_size(commands_of(pool, plan)) || json_object_size(scripts_of(pool, plan));
}

static bool show(const spec_plan *plan, const char *heading, json_t *shown, FILE *to)
{
    if (json_object_size(shown))
        say_to(to, "%s %s:\n", plan->path, heading);
    for (member text = {shown}; member_next(&text);)
        fprintf(to, "    %s\n", text.key);
    return json_object_size(shown);
}

bool consent_show_commands(const invocation *call, const spec_plan *plans, FILE *to)
{
    /* A user's program may have a method of its own under that name. */
    const bool starts_solvers =
        catalogue_owner(call->drivers, &external_method) && !is_command(call, "plot");
    bool any = false;
    for (const spec_plan *plan = plans; plan; plan = plan->next) {
        if (starts_solvers)
            any |=
                show(plan, "runs these commands in its folder", commands_of(call->pool, plan), to);
        any |= show(plan, "draws with these gnuplot scripts, which can run any command",
                    scripts_of(call->pool, plan), to);
    }
    return any;
}

bool consent_check(const invocation *call, const spec_plan *plans, cdlab_error *error)
{
    return call->allow_commands || !consent_show_commands(call, plans, stderr) ||
           bad_input(error, "nothing was run. If you trust these commands, add --allow-commands.");
}

/* An empty entry, as `X=$X:/opt/lib` leaves behind, means the current folder too. */
static void make_absolute(cdlab_pool *pool, const char *variable, const char *here)
{
    const char *rest = getenv(variable), *list = "";
    if (!rest || !*rest)
        return;
    do {
        const int length = (int)strcspn(rest, ":");
        const bool relative = *rest != '/' && *rest != '$';
        list = pool_format(pool, "%s:%s%s%.*s", list, relative ? here : "", relative ? "/" : "",
                           length, rest);
        rest += length;
    } while (*rest++);
    if (setenv(variable, list + 1, 1) != 0)
        unsetenv(variable);
}

void consent_guard_search_paths(cdlab_pool *pool)
{
    char folder[PATH_MAX];
    const char *here = getcwd(folder, sizeof folder) && !strchr(folder, ':') ? folder : "/dev/null";
    make_absolute(pool, "PATH", here);
    make_absolute(pool, "LD_LIBRARY_PATH", here);
}
