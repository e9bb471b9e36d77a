#include "store/ownership.h"
#include "base/files.h"
#include "store/summary.h"

#include <stdlib.h>
#include <string.h>

/* What a spec's folder gets beside its plan, figures and tables; and the top of the results. */
#define SPEC_FILES "summary.json|spec.json|claims.json|index.html|curves.csv|all-curves.csv"
#define INDEX_FILES "claims.json|index.html|scoreboard.md"

#define PROVENANCE_MARK "\"numerical_code\""
#define PAGE_MARK "<h2 id=\"provenance\">"
#define CLAIMS_MARK "\"format\": 1,\n \"claims\": ["

bool ownership_check_free(const char *path, cdlab_error *error)
{
    return !path_is_taken(path) ||
           bad_input(error,
                     "%s would be replaced, but cdlab did not write it; move it, or name another "
                     "folder with --out",
                     path);
}

/* `names` is as in "a|b|c". */
static bool check_all_free(cdlab_pool *pool, const char *folder, const char *names,
                           cdlab_error *error)
{
    char *rest = pool_format(pool, "%s", or_empty(names));
    for (const char *name; (name = strsep(&rest, "|"));)
        if (!ownership_check_free(path_join(pool, folder, name), error))
            return false;
    return cdlab_pool_ok(pool, error);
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
    const char *text = file_read(pool, path_join(pool, folder, "plan.json"), NULL, IGNORE_ERROR);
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
    return table_is_ours(pool, folder, name) ||
           check_all_free(pool, folder, pool_format(pool, "%s.md|%s.csv|%s.tex", name, name, name),
                          error);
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
    if (word_among(name, "plan.json|" SPEC_FILES))
        return true;
    return same_text(dot, ".csv") && table_is_ours(pool, folder, path_stem(pool, name));
}

/* An input is the user's, whoever first wrote a file of that name. */
static bool check_input(cdlab_pool *pool, const char *folder, const char *path, cdlab_error *error)
{
    const char *real = file_exists(path) ? cdlab_adopt(pool, realpath(path, NULL), free) : NULL;
    return !real || !is_output(pool, folder, real) ||
           bad_input(error,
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
        ok = check_all_free(
            pool, folder, has_cut_plan(pool, folder) ? SPEC_FILES : "plan.json|" SPEC_FILES, error);
    if (ok && plan->experiment && !file_holds(path_join(pool, out, "claims.json"), CLAIMS_MARK))
        ok = check_all_free(pool, out, INDEX_FILES, error);
    const char *page = pool_format(pool, "%s/%s/index.html", out, or_empty(plan->experiment));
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
