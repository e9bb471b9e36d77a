/* The two calls of sbatch. Both jobs are `cdlab job`, on the plans as they were submitted. */
#include "base/os/process.h"
#include "base/os/system.h"
#include "base/places.h"
#include "cli/run.h"

#include <stdlib.h>
#include <string.h>

/* What decides where programs, libraries and our own files are found, and which kernels run. A site
 * may give jobs none of the environment, so these go on their command line. */
static const char *const carried_variables[] = {"PATH",        "LD_LIBRARY_PATH", "PYTHONPATH",
                                                "VIRTUAL_ENV", "R_LIBS",          "R_LIBS_USER",
                                                "CDLAB_HOME",  "CDLAB_KERNELS"};

/* The shell's line for a job. An array's task adds its own --shard. */
static const char *job_line(const invocation *call, const char *operands, bool share)
{
    cdlab_pool *pool = call->pool;
    const char *line = pool_format(pool, "cd %s", shell_word(pool, path_absolute(pool, ".")));
    for (size_t k = 0; k < LENGTH(carried_variables); k++) {
        const char *name = carried_variables[k], *value = getenv(name);
        if (value)
            line = pool_format(pool, "%s && export %s=%s", line, name, shell_word(pool, value));
    }
    const char *program = system_program(pool);
    const char *cores = call->jobs ? pool_format(pool, "%zu", call->jobs)
                                   : "\"${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}\"";
    const char *shard = pool_format(pool, " --shard \"$SLURM_ARRAY_TASK_ID/%zu\"", call->slurm);
    return pool_format(pool, "%s && exec %s job --out=%s%s%s -j %s%s -- %s", line,
                       shell_word(pool, program ? program : "cdlab"), shell_word(pool, call->out),
                       call->allow_commands ? " --allow-commands" : "",
                       call->retime ? " --retime" : "", cores, share ? shard : "", operands);
}

/* sbatch reads % in the name of a log as a pattern. */
static const char *log_option(const invocation *call, const char *name)
{
    const char *option = "--output=", *rest = path_absolute(call->pool, call->out);
    for (const char *sign; (sign = strchr(rest, '%')); rest = sign + 1)
        option = pool_format(call->pool, "%s%.*s%%%%", option, (int)(sign - rest), rest);
    return pool_format(call->pool, "%s%s/slurm/%s.log", option, rest, name);
}

typedef struct {
    const char *id, *cluster; /* the cluster is NULL unless sbatch named it */
} job;

/* The reply follows any warnings. It is "12" or "12;name" with --parsable, and "Submitted batch job
 * 12 on cluster name" from the wrappers that drop that option. */
static bool read_reply(cdlab_pool *pool, const char *output, job *submitted, cdlab_error *error)
{
    *submitted = (job){0};
    char *rest = pool_format(pool, "%s", output);
    for (const char *line; (line = strsep(&rest, "\r\n"));) {
        char id[32], cluster[256];
        const char after_number = line[strspn(line, "0123456789")];
        const int fields =
            strchr(";", after_number)
                ? sscanf(line, "%31[0-9];%255[^; ]", id, cluster)
                : sscanf(line, "Submitted batch job %31[0-9] on cluster %255[^; ]", id, cluster);
        if (fields > 0)
            *submitted = (job){pool_format(pool, "%s", id),
                               fields > 1 ? pool_format(pool, "%s", cluster) : NULL};
    }
    return submitted->id ||
           cdlab_fail(error, CDLAB_SYSTEM, "sbatch gave no job number: %s", output);
}

/* The arguments after --, without those that would break the two jobs: --quiet hides the first
 * one's number, --array would replace the shares and multiply the report, and of two --dependency
 * options sbatch keeps the last. */
typedef struct {
    json_t *kept;
    const char *array, *dependency; /* the user's, or NULL */
} user_options;

/* The value of "-aVALUE" or "--array=VALUE": empty if it is in the next word, and NULL if this word
 * is another option. sbatch takes any beginning of a name that has `shortest` characters. */
static const char *value_of(const char *word, const char *name, size_t shortest)
{
    const size_t length = strcspn(word, "=");
    if (word[0] == '-' && word[1] == name[2])
        return word + 2;
    if (length < shortest || strncmp(word, name, length) != 0)
        return NULL;
    return word + length + (word[length] == '=');
}

static user_options filter_options(const invocation *call)
{
    cdlab_pool *pool = call->pool;
    user_options user = {pool_list(pool), getenv("SBATCH_ARRAY_INX")};
    for (char **next = call->passed_on; *next;) {
        const char *word = *next++;
        /* Letters that take no value may be run together, as in -vQa1-4. */
        while (word[0] == '-' && word[1] && strchr("HOQsvW", word[1]) && word[2]) {
            if (word[1] != 'Q')
                json_array_append_new(user.kept, json_stringn(word, 2));
            word = pool_format(pool, "-%s", word + 2);
        }
        const char *array = value_of(word, "--array", strlen("--ar"));
        const char *value = array ? array : value_of(word, "--dependency", strlen("--dep"));
        if (value)
            *(array ? &user.array : &user.dependency) = *value || !*next ? value : *next++;
        else if (!word_among(word, "-Q|--qu|--qui|--quie|--quiet"))
            json_array_append_new(user.kept, json_string_nocheck(word));
    }
    return user;
}

/* The user's options may replace our name and log, but not `essential`, which ends at NULL. */
static bool submit(const invocation *call, const user_options *user, const char *operands,
                   bool share, const char *const *essential, job *submitted, cdlab_error *error)
{
    enum { OURS = 9 };
    const char **arguments =
        cdlab_take(call->pool, json_array_size(user->kept) + OURS, sizeof *arguments);
    if (!cdlab_pool_ok(call->pool, error))
        return false;
    size_t count = 0;
    arguments[count++] = "sbatch";
    arguments[count++] = "--parsable";
    arguments[count++] = share ? "--job-name=cdlab" : "--job-name=cdlab-report";
    arguments[count++] = log_option(call, share ? "share-%A-%a" : "report-%j");
    for (size_t k = 0; k < json_array_size(user->kept); k++)
        arguments[count++] = json_string_value(json_array_get(user->kept, k));
    while (*essential)
        arguments[count++] = *essential++;
    arguments[count++] = "--wrap";
    arguments[count] = job_line(call, operands, share);
    const char *output = process_run(call->pool, NULL, arguments, error);
    return output && read_reply(call->pool, output, submitted, error);
}

/* Of a user's --array only the limit on tasks at a time, as in 1-16%4, can be kept. */
static const char *array_option(const invocation *call, const char *asked)
{
    const char *limit = asked ? strchr(asked, '%') : NULL;
    const char *array = pool_format(call->pool, "1-%zu%s", call->slurm, or_empty(limit));
    if (asked && strcmp(asked, array) != 0)
        printf("note: --slurm %zu sets the array, so it is %s and not %s.\n", call->slurm, array,
               asked);
    return pool_format(call->pool, "--array=%s", array);
}

/* Slurm cannot join "a?b", any of them, with a further condition. The array has waited for it. */
static const char *after_array(cdlab_pool *pool, const job *array, const char *dependency)
{
    const bool joins = dependency && *dependency && !strchr(dependency, '?');
    return pool_format(pool, "--dependency=%s%safterany:%s", joins ? dependency : "",
                       joins ? "," : "", array->id);
}

/* A job can wait only for one on its own cluster. */
bool slurm_submit(const invocation *call, const spec_plan *plans, cdlab_error *error)
{
    cdlab_pool *pool = call->pool;
    const user_options user = filter_options(call);
    const char *const shares[] = {
        array_option(call, user.array),
        user.dependency ? pool_format(pool, "--dependency=%s", user.dependency) : NULL, NULL};
    unsetenv("SBATCH_ARRAY_INX");
    job array, last;
    const char *operands = job_prepare(call, plans, error);
    if (!operands || !submit(call, &user, operands, true, shares, &array, error))
        return false;
    printf("Submitted job %s%s%s: an array of %zu shares.\n", array.id,
           array.cluster ? " on cluster " : "", or_empty(array.cluster), call->slurm);

    const char *const waiting[] = {
        after_array(pool, &array, user.dependency),
        array.cluster ? pool_format(pool, "--clusters=%s", array.cluster) : NULL, NULL};
    if (!submit(call, &user, operands, false, waiting, &last, error))
        return cdlab_blame(error,
                           "job %s stays queued, but with no job to write its report. When it has "
                           "ended, run this command without --slurm, which writes the report from "
                           "the stored runs; or `scancel %s`, and submit fewer shares",
                           array.id, array.id);
    printf("Submitted job %s: it waits for them and writes the report into %s.\n"
           "The logs are in %s/slurm.\n",
           last.id, call->out, call->out);
    return true;
}
