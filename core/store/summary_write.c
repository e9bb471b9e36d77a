/* summary.json, and the vectors beside it. */
#include "base/files.h"
#include "formats/formats.h"
#include "spec/spec.h"
#include "store/store.h"
#include "store/summary.h"

#include <fnmatch.h>
#include <unistd.h>

typedef struct {
    cdlab_pool *pool;
    const char *folder; /* the spec's, among the results */
    json_t *planned;    /* their names: a copy stays even if the store has lost its original */
    bool failed;
    cdlab_error *error;
} vector_export;

bool vector_is_exported(const char *name)
{
    return fnmatch("case[0-9]*-method[0-9]*-x[0-9]*.npy", name, 0) == 0 ||
           fnmatch("case[0-9]*-solution[0-9]*.npy", name, 0) == 0;
}

/* Those of an earlier command may be of other cases or methods. */
static void remove_other_vectors(const vector_export *to)
{
    const char *folder = path_join(to->pool, to->folder, "vectors");
    const json_t *entries = path_is_link(folder) ? NULL : folder_entries(to->pool, folder);
    for (member name = {entries}; member_next(&name);) {
        if (vector_is_exported(name.text) &&
            !json_object_get(to->planned, path_join(to->pool, "vectors", name.text)))
            unlink(path_join(to->pool, folder, name.text));
    }
    rmdir(folder);
}

/* Copies a vector from the store, and gives the name of the copy; NULL if it is not there. */
static json_t *export_vector(vector_export *to, const char *stored, const char *stem)
{
    size_t count = 0;
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    const double *values = stored && stem ? store_read_vector(scratch, stored, &count) : NULL;
    const char *file = pool_format(scratch, "vectors/%s.npy", stem);
    json_t *name = values && !to->failed ? json_string(file) : NULL;
    cdlab_set_flag(to->planned, file, true);
    if (name)
        to->failed = !npy_write(path_join(scratch, to->folder, file), values, count, 0, to->error);
    to->failed = to->failed || !cdlab_pool_ok(scratch, to->error);
    return name;
}

static json_t *encode_run(const summary_case *it, const summary_method *method,
                          const summary_run *run)
{
    json_t *item = json_pack("{ss}", "stop", cdlab_ending_name(run->ending));
    if (it->plan.instances > 1)
        cdlab_set_number(item, "draw", (double)run->draw);
    for (size_t s = 0; s < method->plan.series; s++)
        cdlab_set_number(item, method->plan.names[s], run_shown(run, s, run_last(run, s)));
    if (method->rounds) {
        cdlab_set_number(item, "wall_seconds", run->wall_seconds);
        cdlab_set_number(item, "rounds", (double)run->round_count);
    }
    if (json_object_size(run->facts))
        json_object_set(item, "facts", (json_t *)run->facts);
    return item;
}

static json_t *encode_method(vector_export *to, const summary_case *it, size_t c, size_t m)
{
    const summary_method *method = &it->methods[m];
    json_t *runs = json_array();
    for (size_t r = 0; r < method->run_count; r++) {
        const summary_run *run = &method->runs[r];
        json_array_append_new(runs, encode_run(it, method, run));
        if (run->x_path)
            json_object_set_new(
                json_array_get(runs, r), "x_file",
                export_vector(to, run->x_path,
                              pool_format(to->pool, "case%zu-method%zu-x%zu", c, m, run->repeat)));
    }
    return json_pack(
        "{ss ss* ss sO* sO* sI so* so* so}", "name", method->plan.name, "id", method->plan.id,
        "label", method->plan.label, "settings", method->plan.settings, "stop", method->plan.stop,
        "repeats", (json_int_t)method->plan.repeats, "beaten", method->beaten ? json_true() : NULL,
        "rounds", method->rounds ? json_integer((json_int_t)method->rounds) : NULL, "runs", runs);
}

static json_t *encode_solutions(vector_export *to, const summary_case *it, size_t c)
{
    json_t *names = it->solution_paths ? json_array() : NULL;
    for (size_t d = 0; names && d < it->plan.instances; d++) {
        json_t *name = export_vector(to, it->solution_paths[d],
                                     pool_format(to->pool, "case%zu-solution%zu", c, d));
        json_array_append_new(names, name ? name : json_null());
    }
    return names;
}

static json_t *encode_case(vector_export *to, const summary_case *it, size_t c)
{
    json_t *methods = json_array(), *draws = it->plan.instances > 1 ? json_array() : NULL;
    for (size_t m = 0; m < it->method_count; m++)
        json_array_append_new(methods, encode_method(to, it, c, m));
    for (size_t d = 0; draws && d < it->plan.instances; d++)
        json_array_append(draws, (json_t *)it->draw_facts[d]);
    return json_pack("{ss ss* ss sO ss* sO so* so* sO* so}", "kind", it->plan.kind, "id",
                     it->plan.id, "label", it->plan.label, "settings", it->plan.settings,
                     "stand_in", it->plan.stand_in, "facts", it->facts, "draws", draws,
                     "solution_files", encode_solutions(to, it, c), "timing",
                     json_object_get(it->timing, "conditions"), "methods", methods);
}

bool summary_write(const summary *results, const char *path, cdlab_error *error)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    vector_export to = {pool, path_folder(pool, path), pool_object(pool), .error = error};
    json_t *cases = pool_list(pool);
    if (!cdlab_pool_ok(pool, error))
        return false;
    for (size_t c = 0; c < results->case_count; c++)
        json_array_append_new(cases, encode_case(&to, &results->cases[c], c));
    remove_other_vectors(&to);
    const json_t *document = pool_json(
        pool,
        json_pack("{si ss ss ss sO* sO* sO* sO}", "format", FORMAT, "name", results->plan.name,
                  "title", results->plan.title, "profile", results->plan.profile, "seed",
                  json_object_get(results->plan.spec, "seed"), "provenance",
                  results->plan.provenance, "warnings", results->plan.warnings, "cases", cases));
    return cdlab_pool_ok(pool, error) && file_write_json(path, document, error) && !to.failed;
}
