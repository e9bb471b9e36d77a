#include "cli/reads.h"
#include "base/files.h"
#include "base/os/machine.h"
#include "base/places.h"
#include "cli/experiments.h"
#include "cli/plans.h"
#include "methods/external/scripts.h"
#include "plan/planned.h"

#include <stdlib.h>
#include <string.h>

/* Returns whether it is new. */
static bool add(cdlab_pool *pool, json_t *set, const char *path)
{
    path = path_absolute(pool, path);
    return !json_object_get(set, path) && json_object_set_new_nocheck(set, path, json_true()) == 0;
}

typedef struct {
    cdlab_pool *pool;
    const study_reads *reads;
    const char *first; /* the file that a spec names, from whose folder Python imports */
} search;

static void add_script(const search *s, const char *path);

static void add_companion(const search *s, const char *file, const char *name)
{
    const char *path = name ? path_from(s->pool, path_folder(s->pool, file), name) : "";
    if (!file_exists(path))
        return;
    json_t *names = value_member(s->reads->companions, path_absolute(s->pool, file), json_object);
    cdlab_set_flag(names, name, true);
    add_script(s, path);
}

static void add_script(const search *s, const char *path)
{
    if (!add(s->pool, s->reads->all, path))
        return;
    json_t *mentions = script_mentions(s->pool, path, false),
           *imports = script_imports(s->pool, path);
    for (member name = {mentions}; member_next(&name);) {
        add_companion(s, path, name.key);
        add_companion(s, s->first, name.key);
    }
    for (member name = {imports}; member_next(&name);)
        add_companion(s, *name.key == '.' ? path : s->first, name.key);
}

/* A program that is named by an absolute path or a link belongs to the machine, as python does. */
static void add_solver(cdlab_pool *pool, const study_reads *reads, const planned_method *method)
{
    for (member word = members_at(method->settings, "command"); member_next(&word);) {
        const char *name = path_in_word(value_show(pool, word.value));
        const char *path = path_from(pool, method->folder, name);
        if (file_exists(path) && (word.index > 0 || (*name != '/' && !path_is_link(path))))
            add_script(&(search){pool, reads, path}, path);
    }
    for (member word = members_at(method->settings, "files"); member_next(&word);) {
        const char *path = path_from(pool, method->folder, value_show(pool, word.value));
        add_script(&(search){pool, reads, path}, path);
    }
}

static void add_plan(cdlab_pool *pool, const study_reads *reads, const spec_plan *plan)
{
    add(pool, reads->specs, plan->path);
    list_add(reads->resolved, path_absolute(pool, plan->path), (json_t *)plan->spec);
    for (member item = {plan->parents}; member_next(&item);)
        add(pool, reads->specs, value_show(pool, item.value));
    for (member name = members_at(plan->document, "inputs"); member_next(&name);)
        add(pool, reads->all, input_path(pool, plan, name.key));
    for (const planned_case *it = plan->cases; it < plan->cases + plan->case_count; it++) {
        const planned_source *source = &it->draws->source;
        if (source->path) {
            add(pool, reads->all, source->path);
            add_companion(&(search){pool, reads, source->path}, source->path,
                          cdlab_get_text(source->settings, "label_file"));
        }
        if (it->stand_in && add(pool, reads->all, it->stand_in))
            say("note: %s is missing here, so the copy lacks it too.\n", it->stand_in);
        for (size_t m = 0; m < it->method_count; m++)
            if (it->methods[m].folder)
                add_solver(pool, reads, &it->methods[m]);
    }
}

bool reads_find(const invocation *call, const char *folder, const study_reads *reads,
                cdlab_error *error)
{
    cdlab_pool *pool = call->pool;
    setenv(MEMORY_VARIABLE, "inf", 1); /* nothing is run */
    add(pool, reads->specs, experiment_file(pool, folder));
    const json_t *description = experiment_read(pool, folder, error);
    for (member file = members_at(description, "specs"); member_next(&file);) {
        const char *operand = path_join(pool, folder, path_name(value_show(pool, file.value)));
        for (size_t p = 0; p < PROFILES; p++) {
            invocation one = *call;
            one.operands = &operand;
            one.operand_count = 1;
            one.profile = profile_names[p];
            const spec_plan *plan = plans_of_operands(&one, error);
            if (plan)
                add_plan(pool, reads, plan);
            else if (strcmp(one.profile, call->profile) == 0)
                return false;
            else
                say("note: the copy may lack files of the %s profile: %s\n", one.profile,
                    error->text);
        }
    }
    json_object_update(reads->all, reads->specs);
    return description && cdlab_pool_ok(pool, error);
}
