#include "cli/slurm.h"
#include "base/files.h"
#include "base/process.h"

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
    const char *program = cdlab_adopt(call->pool, realpath("/proc/self/exe", NULL), free);
    draft *line = draft_create(call->pool, error);
    if (!line || !program)
        return NULL;
    fputs("exec", line->stream);
    const char *const words[] = {program,       call->command, "--profile",
                                 call->profile, "--out",       call->out};
    for (size_t k = 0; k < LENGTH(words); k++)
        put_word(line->stream, words[k]);
    for (size_t k = 0; k < json_array_size(call->changes); k++) {
        put_word(line->stream, "--set");
        put_word(line->stream, json_string_value(json_array_get(call->changes, k)));
    }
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

/* --parsable prints "id" or "id;cluster" on the last line, after any warnings. */
static const char *job_id(cdlab_pool *pool, const char *output, cdlab_error *error)
{
    const char *id = NULL;
    for (const char *line = output; *line; line += *line == '\n') {
        const size_t digits = strspn(line, "0123456789");
        if (digits > 0 && strchr(";\n", line[digits]))
            id = pool_format(pool, "%.*s", (int)digits, line);
        line += strcspn(line, "\n");
    }
    if (!id)
        cdlab_fail(error, CDLAB_SYSTEM, "sbatch gave no job number: %s", output);
    return id;
}

/* The user's options may replace our name and log, but not `essential`. Returns the job's number.
 */
static const char *submit(const invocation *call, bool share, const char *essential,
                          cdlab_error *error)
{
    size_t passed = 0, count = 0;
    while (call->passed_on[passed])
        passed++;
    const char **arguments = cdlab_take(call->pool, passed + 8, sizeof *arguments);
    const char *line = job_line(call, share, error);
    const char *log = log_option(call, share ? "share-%A-%a" : "report-%j", error);
    if (!cdlab_pool_ok(call->pool, error))
        return NULL;
    arguments[count++] = "sbatch";
    arguments[count++] = "--parsable";
    arguments[count++] = share ? "--job-name=cdlab" : "--job-name=cdlab-report";
    arguments[count++] = log;
    for (size_t k = 0; k < passed; k++)
        arguments[count++] = call->passed_on[k];
    arguments[count++] = essential;
    arguments[count++] = "--wrap";
    arguments[count] = line;
    const char *output = process_run(call->pool, NULL, arguments, error);
    return output ? job_id(call->pool, output, error) : NULL;
}

/* The last job is the plain command, so it also makes up for any share that died. */
bool slurm_submit(const invocation *call, cdlab_error *error)
{
    cdlab_pool *pool = call->pool;
    if (!folder_create(pool_format(pool, "%s/slurm", call->out), error))
        return false;
    const char *array = submit(call, true, pool_format(pool, "--array=1-%zu", call->slurm), error);
    if (!array)
        return false;
    printf("Submitted job %s: an array of %zu shares.\n", array, call->slurm);
    const char *last =
        submit(call, false, pool_format(pool, "--dependency=afterany:%s", array), error);
    if (last)
        printf("Submitted job %s: it waits for them and writes the report into %s.\n"
               "The logs are in %s/slurm.\n",
               last, call->out, call->out);
    return last;
}
