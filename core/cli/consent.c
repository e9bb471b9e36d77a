#include "cli/consent.h"
#include "methods/external/external.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* A user's program may have a method of its own under that name. */
static bool offers_external(catalogue drivers)
{
    return catalogue_owner(drivers, &external_method);
}

/* Each once, as JSON in ASCII: no word can hide another, and it is plain where each ends. */
static void add_shown(json_t *shown, const json_t *value)
{
    char *text = json_dumps(value, JSON_ENSURE_ASCII | JSON_ENCODE_ANY);
    cdlab_set_flag(shown, text ? text : "?", true);
    free(text);
}

static json_t *commands_of(cdlab_pool *pool, const json_t *plan)
{
    json_t *commands = pool_json(pool, json_object()), *instance, *method;
    size_t c, m;
    json_array_foreach (json_object_get(plan, "cases"), c, instance)
        json_array_foreach (json_object_get(instance, "methods"), m, method)
            if (cdlab_text_is(method, "name", external_method.name))
                add_shown(commands,
                          json_object_get(json_object_get(method, "settings"), "command"));
    return commands;
}

static json_t *scripts_of(cdlab_pool *pool, const json_t *plan)
{
    json_t *scripts = pool_json(pool, json_object()), *figure;
    size_t f;
    json_array_foreach (json_object_get(json_object_get(plan, "spec"), "figures"), f, figure) {
        const json_t *script = json_object_get(figure, "script");
        if (script && !json_is_null(script))
            add_shown(scripts, script);
    }
    return scripts;
}

static bool show(const json_t *plan, const char *heading, json_t *shown, FILE *to)
{
    if (json_object_size(shown)) {
        print_plain(to, cdlab_get_text(plan, "path"));
        fprintf(to, " %s:\n", heading);
    }
    const char *text;
    json_t *value;
    json_object_foreach (shown, text, value)
        fprintf(to, "    %s\n", text);
    return json_object_size(shown);
}

bool consent_show_commands(const invocation *call, const json_t *plans, FILE *to)
{
    const bool starts_solvers =
        offers_external(call->drivers) && strcmp(call->command, "plot") != 0;
    bool any = false;
    for (size_t p = 0; p < json_array_size(plans); p++) {
        const json_t *plan = json_array_get(plans, p);
        if (starts_solvers)
            any |=
                show(plan, "runs these commands in its folder", commands_of(call->pool, plan), to);
        any |= show(plan, "draws with these gnuplot scripts, which can run any command",
                    scripts_of(call->pool, plan), to);
    }
    return any;
}

bool consent_is_given(const invocation *call, const json_t *plans)
{
    if (call->allow_commands || !consent_show_commands(call, plans, stderr))
        return true;
    fputs("cdlab: nothing was run. If you trust these commands, add --allow-commands.\n", stderr);
    return false;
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
    } while (list && *rest++);
    if (!list || setenv(variable, list + 1, 1) != 0)
        unsetenv(variable);
}

void consent_guard_search_paths(cdlab_pool *pool)
{
    char folder[PATH_MAX];
    const char *here = getcwd(folder, sizeof folder) && !strchr(folder, ':') ? folder : "/dev/null";
    make_absolute(pool, "PATH", here);
    make_absolute(pool, "LD_LIBRARY_PATH", here);
}
