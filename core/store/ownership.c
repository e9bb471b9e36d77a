#include "store/ownership.h"
#include "base/files.h"
#include "store/store.h"

#include <stdlib.h>
#include <string.h>

/* What a spec's folder and the top of the results may get, beside figures and tables. The plan
 * is first. */
static const char *const spec_files[] = {
    "plan.json",  "summary.json", "spec.json",      "claims.json",
    "index.html", "curves.csv",   "all-curves.csv", NULL};
static const char *const index_files[] = {"claims.json", "index.html", "scoreboard.md", NULL};

#define PROVENANCE_MARK "\"numerical_code\""
#define PAGE_MARK "<h2 id=\"provenance\">"
#define CLAIMS_MARK "\"format\": 1,\n \"claims\": ["

bool ownership_check_free(const char *path, cdlab_error *error)
{
    return !path_is_taken(path) ||
           cdlab_fail(error, CDLAB_BAD_INPUT,
                      "%s would be replaced, but cdlab did not write it; move it, or name another "
                      "folder with --out",
                      path);
}

static bool check_all_free(cdlab_pool *pool, const char *folder, const char *const *names,
                           cdlab_error *error)
{
    for (; *names; names++)
        if (!ownership_check_free(path_join(pool, folder, *names), error))
            return false;
    return true;
}

/* Either file will do, since the other may be damaged. */
bool folder_has_results(cdlab_pool *pool, const char *folder)
{
    return file_holds(path_join(pool, folder, "plan.json"), PROVENANCE_MARK) ||
           file_holds(path_join(pool, folder, "summary.json"), PROVENANCE_MARK);
}

/* One that a power cut left short, with nothing beside it yet to show whose it is. */
static bool has_cut_plan(cdlab_pool *pool, const char *folder)
{
    static const char opening[] = "{\n \"format\": 1,\n \"name\": ";
    cdlab_error absent;
    const char *text = file_read(pool, path_join(pool, folder, "plan.json"), NULL, &absent);
    return text && strncmp(text, opening, strnlen(text, strlen(opening))) == 0;
}

/* Its LaTeX says so or, if that has gone into a paper, the spec's last page does. */
static bool table_is_ours(cdlab_pool *pool, const char *folder, const char *name)
{
    return file_holds(path_join(pool, folder, pool_format(pool, "%s.tex", name)),
                      LATEX_TABLE_HEADER) ||
           file_holds(path_join(pool, folder, "index.html"),
                      pool_format(pool, "<a href=\"%s.tex\"", name));
}

bool ownership_check_table(cdlab_pool *pool, const char *folder, const char *name,
                           cdlab_error *error)
{
    const char *const files[] = {pool_format(pool, "%s.md", name),
                                 pool_format(pool, "%s.csv", name),
                                 pool_format(pool, "%s.tex", name), NULL};
    return cdlab_pool_ok(pool, error) &&
           (table_is_ours(pool, folder, name) || check_all_free(pool, folder, files, error));
}

/* Whether a file has a name that the results in `folder` take for their own. */
static bool is_output(cdlab_pool *pool, const char *folder, const char *path)
{
    const char *parent = path_folder(pool, path), *name = path_name(path),
               *dot = strrchr(name, '.');
    if (paths_are_one(parent, path_join(pool, folder, "vectors")))
        return vector_is_exported(name);
    if (!paths_are_one(parent, folder))
        return false;
    for (const char *const *own = spec_files; *own; own++)
        if (strcmp(name, *own) == 0)
            return true;
    return dot && strcmp(dot, ".csv") == 0 &&
           table_is_ours(pool, folder, pool_format(pool, "%.*s", (int)(dot - name), name));
}

/* An input is the user's, whoever first wrote a file of that name. */
static bool check_input(cdlab_pool *pool, const char *folder, const char *path, cdlab_error *error)
{
    const char *real = file_exists(path) ? cdlab_adopt(pool, realpath(path, NULL), free) : NULL;
    return !real || !is_output(pool, folder, real) ||
           cdlab_fail(error, CDLAB_BAD_INPUT,
                      "%s is an input, and the results would replace it; move it, or name another "
                      "folder with --out",
                      path);
}

/* The page of the whole is written for an experiment, and claims.json before it. */
static bool check_plan(const char *out, const spec_plan *plan, cdlab_error *error)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    const char *folder = path_join(pool, out, plan->folder);
    bool ok = check_input(pool, folder, plan->path, error);
    for (size_t c = 0; ok && c < plan->case_count; c++)
        ok = check_input(pool, folder, plan->cases[c].draws->source.path, error);
    if (ok && !folder_has_results(pool, folder))
        ok = check_all_free(pool, folder, spec_files + has_cut_plan(pool, folder), error);
    if (ok && plan->experiment && !file_holds(path_join(pool, out, "claims.json"), CLAIMS_MARK))
        ok = check_all_free(pool, out, index_files, error);
    const char *page = pool_format(pool, "%s/%s/index.html", out,
                                   plan->experiment ? plan->experiment : plan->folder);
    if (ok && plan->experiment && !file_holds(page, PAGE_MARK))
        ok = ownership_check_free(page, error);
    return cdlab_pool_ok(pool, error) && ok;
}

bool ownership_check(const char *out, const spec_plan *plans, cdlab_error *error)
{
    for (const spec_plan *plan = plans; plan; plan = plan->next)
        if (!check_plan(out, plan, error))
            return false;
    return true;
}
