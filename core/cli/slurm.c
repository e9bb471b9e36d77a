#include "cli/slurm.h"
#include "base/files.h"
#include "base/os/process.h"
#include "base/os/system.h"

#include <stdlib.h>
#include <string.h>

/* Inside single quotes the shell reads nothing but the closing quote. */
static void put_word(FILE *line, const char *word)
{
    fputs(" '", line);
    for (; *word; word++) {
        if (*word == '\'')
            fputs("'\\''", line);
        else
            fputc(*word, line);
    }
    fputc('\'', line);
}

/* The command as it was given, without --slurm; an array's task adds its own --shard. */
static const char *job_line(const invocation *call, bool share, cdlab_error *error)
{
    const char *program = system_program(call->pool);
    draft *line = draft_create(call->pool, error);
    if (!line)
        return NULL;
    fputs("exec", line->stream);
    const char *const words[] = {
        program ? program : "cdlab", call->command, "--profile", call->profile, "--out", call->out};
    for (size_t k = 0; k < LENGTH(words); k++)
        put_word(line->stream, words[k]);
    for (size_t k = 0; k < json_array_size(call->changes); k++) {
        put_word(line->stream, "--set");
        put_word(line->stream, json_string_value(json_array_get(call->changes, k)));
    }
    for (size_t k = 0; k < json_array_size(call->style_files); k++) {
        put_word(line->stream, "--style");
        put_word(line->stream, json_string_value(json_array_get(call->style_files, k)));
    }
    if (call->seed)
        fprintf(line->stream, " --seed %" JSON_INTEGER_FORMAT, json_integer_value(call->seed));
    if (call->allow_commands)
        fputs(" --allow-commands", line->stream);
    if (call->jobs)
        fprintf(line->stream, " -j %zu", call->jobs);
    else
        fputs(" -j \"${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}\"", line->stream);
    if (share)
        fprintf(line->stream, " --shard \"$SLURM_ARRAY_TASK_ID/%zu\"", call->slurm);
    fputs(" --", line->stream);
    for (size_t k = 0; k < call->operand_count; k++)
        put_word(line->stream, call->operands[k]);
    return draft_text(line);
}

/* sbatch reads % in the name of a log as a pattern. */
static const char *log_option(const invocation *call, const char *name, cdlab_error *error)
{
    draft *option = draft_create(call->pool, error);
    if (!option)
        return NULL;
    fputs("--output=", option->stream);
    for (const char *c = call->out; *c; c++)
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
 * one's number, and --array would replace the shares and multiply the report. */
typedef struct {
    const char **kept;
    size_t count;
    const char *array; /* the user's, or NULL */
} user_options;

/* sbatch takes any beginning of a long option that is `shortest` characters or more. */
static bool is_option(const char *word, const char *name, size_t shortest)
{
    const size_t length = strcspn(word, "=");
    return length >= shortest && strncmp(word, name, length) == 0;
}

/* Letters that take no value may be run together, as in -vQa1-4. Returns what is left of `word`
 * without Q and a, and points `array` at what follows the a. */
static const char *filter_letters(cdlab_pool *pool, const char *word, const char **array)
{
    char *kept = pool_format(pool, "%s", word);
    size_t length = 1;
    for (word++; kept && *word && strchr("HOQsvW", *word); word++)
        if (*word != 'Q')
            kept[length++] = *word;
    *array = *word == 'a' ? word + 1 : NULL;
    return kept && (length > 1 || (*word && !*array))
               ? pool_format(pool, "%.*s%s", (int)length, kept, *array ? "" : word)
               : NULL;
}

static user_options filter_options(const invocation *call)
{
    size_t passed = 0;
    while (call->passed_on[passed])
        passed++;
    user_options user = {cdlab_take(call->pool, passed, sizeof *user.kept)};
    for (size_t k = 0; user.kept && k < passed; k++) {
        const char *word = call->passed_on[k], *array = NULL;
        if (is_option(word, "--array", strlen("--ar")))
            array = strchr(word, '=') ? strchr(word, '=') + 1 : "";
        if (array || is_option(word, "--quiet", strlen("--qu")))
            word = NULL;
        else if (word[0] == '-' && word[1] && word[1] != '-')
            word = filter_letters(call->pool, word, &array);
        if (word)
            user.kept[user.count++] = word;
        if (array)
            user.array = *array || k + 1 == passed ? array : call->passed_on[++k];
    }
    return user;
}

/* The user's options may replace our name and log, but not `essential`, which ends at NULL. */
static bool submit(const invocation *call, const user_options *user, bool share,
                   const char *const *essential, job *submitted, cdlab_error *error)
{
    enum { OURS = 9 };
    size_t count = 0;
    const char **arguments = cdlab_take(call->pool, user->count + OURS, sizeof *arguments);
    const char *line = job_line(call, share, error);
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

/* The last job is the plain command, so it also makes up for any share that died. A job can wait
 * only for one on its own cluster. */
bool slurm_submit(const invocation *call, cdlab_error *error)
{
    cdlab_pool *pool = call->pool;
    const user_options user = filter_options(call);
    const char *const shares[] = {
        array_option(call, user.array ? user.array : getenv("SBATCH_ARRAY_INX")), NULL};
    unsetenv("SBATCH_ARRAY_INX");
    job array, last;
    if (!folder_create(path_join(pool, call->out, "slurm"), error) ||
        !submit(call, &user, true, shares, &array, error))
        return false;
    printf("Submitted job %s%s%s: an array of %zu shares.\n", array.id,
           array.cluster ? " on cluster " : "", array.cluster ? array.cluster : "", call->slurm);

    const char *const waiting[] = {
        pool_format(pool, "--dependency=afterany:%s", array.id),
        array.cluster ? pool_format(pool, "--clusters=%s", array.cluster) : NULL, NULL};
    if (!submit(call, &user, false, waiting, &last, error))
        return false;
    printf("Submitted job %s: it waits for them and writes the report into %s.\n"
           "The logs are in %s/slurm.\n",
           last.id, call->out, call->out);
    return true;
}
