#include "cli/slurm.h"
#include "base/files.h"
#include "base/os/process.h"
#include "base/os/system.h"
#include "base/places.h"
#include "cli/submission.h"

#include <stdlib.h>
#include <string.h>

/* What decides where programs, libraries and our own files are found, and which kernels run. A site
 * may give jobs none of the environment, so these go on their command line. */
static const char *const carried_variables[] = {"PATH",        "LD_LIBRARY_PATH", "PYTHONPATH",
                                                "VIRTUAL_ENV", "R_LIBS",          "R_LIBS_USER",
                                                "CDLAB_HOME",  "CDLAB_KERNELS"};

/* An array's task adds its own --shard. */
static const char *job_line(const invocation *call, const json_t *operands, bool share,
                            cdlab_error *error)
{
    cdlab_pool *pool = call->pool;
    const char *program = system_program(pool);
    draft *line = draft_create(pool, error);
    if (!line)
        return NULL;
    fprintf(line->stream, "cd %s &&", shell_word(pool, path_absolute(pool, ".")));
    for (size_t k = 0; k < LENGTH(carried_variables); k++) {
        const char *value = getenv(carried_variables[k]);
        if (value)
            fprintf(line->stream, " export %s=%s &&", carried_variables[k],
                    shell_word(pool, value));
    }
    fprintf(line->stream, " exec %s job --out=%s%s", shell_word(pool, program ? program : "cdlab"),
            shell_word(pool, call->out), call->allow_commands ? " --allow-commands" : "");
    if (call->retime)
        fputs(" --retime", line->stream);
    if (call->jobs)
        fprintf(line->stream, " -j %zu", call->jobs);
    else
        fputs(" -j \"${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}\"", line->stream);
    if (share)
        fprintf(line->stream, " --shard \"$SLURM_ARRAY_TASK_ID/%zu\"", call->slurm);
    fputs(" --", line->stream);
    const json_t *operand;
    size_t index;
    json_array_foreach (operands, index, operand)
        fprintf(line->stream, " %s", shell_word(pool, json_string_value(operand)));
    return draft_text(line);
}

/* sbatch reads % in the name of a log as a pattern. */
static const char *log_option(const invocation *call, const char *name, cdlab_error *error)
{
    draft *option = draft_create(call->pool, error);
    if (!option)
        return NULL;
    fputs("--output=", option->stream);
    for (const char *c = path_absolute(call->pool, call->out); *c; c++)
        fprintf(option->stream, *c == '%' ? "%%%c" : "%c", *c);
    fprintf(option->stream, "/slurm/%s.log", name);
    return draft_text(option);
}

typedef struct {
    const char *id, *cluster; /* the cluster is NULL unless sbatch named it */
} job;

/* The reply follows any warnings. It is "12" or "12;name" with --parsable, and "Submitted batch job
 * 12 on cluster name" from the wrappers that drop that option. */
static bool read_reply(cdlab_pool *pool, const char *output, job *submitted, cdlab_error *error)
{
    *submitted = (job){0};
    for (const char *line = output; *line; line += *line == '\n') {
        char id[32], cluster[256];
        const int length = (int)strcspn(line, "\r\n");
        const char *text = pool_format(pool, "%.*s;", length, line);
        int fields = text ? sscanf(text, "%31[0-9];%255[^; ]", id, cluster) : 0;
        if (fields > 0 && text[strlen(id)] != ';')
            fields = 0;
        if (text && fields <= 0)
            fields = sscanf(text, "Submitted batch job %31[0-9] on cluster %255[^; ]", id, cluster);
        if (fields > 0)
            *submitted = (job){pool_format(pool, "%s", id),
                               fields > 1 ? pool_format(pool, "%s", cluster) : NULL};
        line += strcspn(line, "\n");
    }
    return cdlab_pool_ok(pool, error) &&
           (submitted->id ||
            cdlab_fail(error, CDLAB_SYSTEM, "sbatch gave no job number: %s", output));
}

/* The arguments after --, without those that would break the two jobs: --quiet hides the first
 * one's number, --array would replace the shares and multiply the report, and of two --dependency
 * options sbatch keeps the last. */
typedef struct {
    const char **kept;
    size_t count;
    const char *array, *dependency; /* the user's, or NULL */
} user_options;

/* sbatch takes any beginning of a long option that is `shortest` characters or more. */
static bool is_option(const char *word, const char *name, size_t shortest)
{
    const size_t length = strcspn(word, "=");
    return length >= shortest && strncmp(word, name, length) == 0;
}

/* Letters that take no value may be run together, as in -vQa1-4. Returns what is left of `word`
 * without Q, a and d. `letter` becomes the a or the d, or else 0, and `value` what follows it. */
static const char *filter_letters(cdlab_pool *pool, const char *word, char *letter,
                                  const char **value)
{
    char *kept = pool_format(pool, "%s", word);
    size_t length = 1;
    for (word++; kept && *word && strchr("HOQsvW", *word); word++)
        if (*word != 'Q')
            kept[length++] = *word;
    *letter = *word == 'a' || *word == 'd' ? *word : '\0';
    *value = *letter ? word + 1 : "";
    const char *rest = *letter ? "" : word;
    return kept && (length > 1 || *rest) ? pool_format(pool, "%.*s%s", (int)length, kept, rest)
                                         : NULL;
}

static user_options filter_options(const invocation *call)
{
    size_t passed = 0;
    while (call->passed_on[passed])
        passed++;
    user_options user = {cdlab_take(call->pool, passed, sizeof *user.kept),
                         .array = getenv("SBATCH_ARRAY_INX")};
    for (size_t k = 0; user.kept && k < passed; k++) {
        const char *word = call->passed_on[k],
                   *value = strchr(word, '=') ? strchr(word, '=') + 1 : "";
        char letter = '\0';
        if (is_option(word, "--array", strlen("--ar")) ||
            is_option(word, "--dependency", strlen("--dep")))
            letter = word[2];
        if (letter || is_option(word, "--quiet", strlen("--qu")))
            word = NULL;
        else if (word[0] == '-' && word[1] && word[1] != '-')
            word = filter_letters(call->pool, word, &letter, &value);
        if (word)
            user.kept[user.count++] = word;
        if (letter && !*value && k + 1 < passed)
            value = call->passed_on[++k];
        if (letter)
            *(letter == 'a' ? &user.array : &user.dependency) = value;
    }
    return user;
}

/* The user's options may replace our name and log, but not `essential`, which ends at NULL. */
static bool submit(const invocation *call, const user_options *user, const json_t *operands,
                   bool share, const char *const *essential, job *submitted, cdlab_error *error)
{
    enum { OURS = 9 };
    size_t count = 0;
    const char **arguments = cdlab_take(call->pool, user->count + OURS, sizeof *arguments);
    const char *line = job_line(call, operands, share, error);
    const char *log = log_option(call, share ? "share-%A-%a" : "report-%j", error);
    if (!cdlab_pool_ok(call->pool, error))
        return false;
    arguments[count++] = "sbatch";
    arguments[count++] = "--parsable";
    arguments[count++] = share ? "--job-name=cdlab" : "--job-name=cdlab-report";
    arguments[count++] = log;
    for (size_t k = 0; k < user->count; k++)
        arguments[count++] = user->kept[k];
    while (*essential)
        arguments[count++] = *essential++;
    arguments[count++] = "--wrap";
    arguments[count] = line;
    const char *output = process_run(call->pool, NULL, arguments, error);
    return output && read_reply(call->pool, output, submitted, error);
}

/* Of a user's --array only the limit on tasks at a time, as in 1-16%4, can be kept. */
static const char *array_option(const invocation *call, const char *asked)
{
    const char *limit = asked ? strchr(asked, '%') : NULL;
    const char *array = pool_format(call->pool, "1-%zu%s", call->slurm, limit ? limit : "");
    if (asked && array && strcmp(asked, array) != 0)
        printf("note: --slurm %zu sets the array, so it is %s and not %s.\n", call->slurm, array,
               asked);
    return pool_format(call->pool, "--array=%s", array ? array : "");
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
    const json_t *operands = submission_write(call, plans, error);
    if (!operands || !submit(call, &user, operands, true, shares, &array, error))
        return false;
    printf("Submitted job %s%s%s: an array of %zu shares.\n", array.id,
           array.cluster ? " on cluster " : "", array.cluster ? array.cluster : "", call->slurm);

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
