/* new and copy. A file that a study reads from elsewhere is put beside the spec that names it, and
 * that spec gets the new name. */
#include "base/canonical_json.h"
#include "base/files.h"
#include "base/places.h"
#include "cli/experiments.h"
#include "cli/reads.h"
#include "formats/formats.h"
#include "spec/locate.h"

#include <string.h>

/* A source is an absolute path, and a target is a path within the new folder. */
typedef struct {
    cdlab_pool *pool;
    const char *study;
    bool with_data;
    study_reads reads;
    json_t *sources; /* of each target */
    json_t *renames; /* for a target that is a spec, the new texts in place of old ones */
    json_t *labels;  /* the same for any spec: a `label_file` is named from its data's folder */
    json_t *met;     /* the sources that have been dealt with */
} copying;

/* The file whose names are being followed. */
typedef struct {
    const char *source, *target;
    json_t *renames; /* NULL if it is not ours to edit */
} referrer;

/* A driver's source is in the program already. */
static void take_tree(const copying *c, const char *source, const char *target,
                      const char *left_out)
{
    const json_t *names = folder_entries(c->pool, source);
    if (file_exists(source))
        json_object_set_new_nocheck(c->sources, target, json_string_nocheck(source));
    for (member item = {names}; member_next(&item);) {
        const char *name = item.text, *ending = strrchr(name, '.');
        if (*name != '.' && !word_among(ending ? ending : name, left_out))
            take_tree(c, path_join(c->pool, source, name), path_from(c->pool, target, name),
                      left_out);
    }
}

/* Where a name leads from a folder of the copy; NULL if that is outside it. */
static const char *followed(cdlab_pool *pool, const char *folder, const char *name)
{
    if (*name == '/' || !folder)
        return NULL;
    const int length = (int)strcspn(name, "/");
    if (length == 2 && strncmp(name, "..", 2) == 0)
        folder = strcmp(folder, ".") == 0 ? NULL : path_folder(pool, folder);
    else if (length > 1 || (length && *name != '.'))
        folder = path_from(pool, folder, pool_format(pool, "%.*s", length, name));
    return name[length] ? followed(pool, folder, name + length + strspn(name + length, "/"))
                        : folder;
}

/* A file of the study itself has the first claim on its place. */
static bool is_free_for(const copying *c, const char *target, const char *source)
{
    const char *own = path_absolute(c->pool, path_join(c->pool, c->study, target));
    const char *holder = cdlab_get_text(c->sources, target);
    holder = !holder && json_object_get(c->reads.all, own) ? own : holder;
    return !holder || paths_are_one(holder, source);
}

static void take(const copying *c, const char *source, const char *target);

/* Takes the file that `name` leads to. Returns the name that it needs in the copy, or NULL if that
 * is the same. What comes with cdlab stays there. */
static const char *take_named(const copying *c, const referrer *by, const char *name,
                              const char *path)
{
    cdlab_pool *pool = c->pool;
    const char *source = path_absolute(pool, path), *folder = path_folder(pool, by->target);
    const bool is_own = path_within(c->study, source), was_met = json_object_get(c->met, source);
    if (!json_object_get(c->reads.all, source) || (was_met && !by->renames) ||
        (!is_own && path_within(shipped_folder(pool), source)))
        return NULL;
    json_object_set_new_nocheck(c->met, source, json_true());
    if (!is_own && !c->with_data) {
        if (!was_met)
            say("note: %s is left behind; --with-data takes it.\n", path);
        return NULL;
    }
    /* The name may lack the file's ending. */
    const char *file = path_name(source), *called = folder_exists(source) ? file : path_name(name);
    const char *way = folder_exists(source) ? name : path_from(pool, path_folder(pool, name), file);
    const char *target = followed(pool, folder, way), *fresh = NULL;
    for (int k = 1; !target || !is_free_for(c, target, source); k++) {
        const char *place = k == 1 ? "." : pool_format(pool, "./%d", k);
        fresh = path_from(pool, place, called);
        target = followed(pool, folder, path_from(pool, place, file));
    }
    take(c, source, target);
    return fresh;
}

/* Any text of a spec may name a file; `reads` tells whether it does. */
static void follow_texts(const copying *c, const referrer *spec, const json_t *part)
{
    const char *text = json_string_value(part);
    for (member it = {part}; member_next(&it);)
        follow_texts(c, spec, it.value);
    if (!text || !*text)
        return;
    const char *name = path_in_word(text), *folder = path_folder(c->pool, spec->source);
    const char *path = path_from(c->pool, folder, name);
    const char *const places[] = {path, data_find(c->pool, name, folder),
                                  pool_format(c->pool, "%s.json", path)};
    for (size_t p = 0; p < LENGTH(places); p++) {
        const char *fresh =
            places[p] && path_is_taken(places[p]) ? take_named(c, spec, name, places[p]) : NULL;
        if (fresh)
            cdlab_set_text(spec->renames, text,
                           pool_format(c->pool, "%.*s%s", (int)(name - text), text, fresh));
    }
}

static void take(const copying *c, const char *source, const char *target)
{
    cdlab_pool *pool = c->pool;
    if (json_object_get(c->renames, target))
        return;
    const referrer file = {source, target, value_member(c->renames, target, json_object)};
    take_tree(c, source, target, "__pycache__");
    for (member name = {json_object_get(c->reads.companions, source)}; member_next(&name);) {
        const char *fresh =
            take_named(c, &file, name.key, path_from(pool, path_folder(pool, source), name.key));
        if (fresh)
            cdlab_set_text(c->labels, name.key, fresh);
    }
    /* The spec has been read before. */
    if (json_object_get(c->reads.specs, source))
        follow_texts(c, &file, spec_parse_file(pool, source, IGNORE_ERROR));
    /* A parent may name a file that is found only from this spec. */
    follow_texts(c, &(referrer){source, target}, json_object_get(c->reads.resolved, source));
}

/* Edits the text, to keep its layout and comments. */
static bool write_renamed(cdlab_pool *pool, const char *source, const char *path,
                          const json_t *renames, cdlab_error *error)
{
    size_t size = 0;
    const char *text = formats_text(pool, source, &size, error);
    const char *bare = text ? without_comments(pool, text, size) : NULL;
    draft *edited = bare ? draft_create(pool, error) : NULL;
    for (size_t at = 0, length; edited && at < size; at += length) {
        length = bare[at] == '"' ? string_length(bare + at) : 1;
        json_t *old = length > 1 ? json_loadb(bare + at, length, JSON_DECODE_ANY, NULL) : NULL;
        const json_t *fresh = old ? json_object_get(renames, json_string_value(old)) : NULL;
        json_decref(old);
        if (fresh)
            fputs(value_compact(pool, fresh), edited->stream);
        else
            fwrite(text + at, 1, length, edited->stream);
    }
    return edited && draft_save(edited, path, error);
}

static bool write_copies(const copying *c, const char *folder, cdlab_error *error)
{
    if (!*folder)
        return bad_input(error, "the folder's name is empty; this one is `.`");
    for (member target = {c->sources}; member_next(&target);)
        if (path_is_taken(path_from(c->pool, folder, target.key)))
            return bad_input(error, "%s is already there; name another folder",
                             path_from(c->pool, folder, target.key));
    if (!cdlab_pool_ok(c->pool, error))
        return false;
    for (member target = {c->sources}; member_next(&target);) {
        const char *source = target.text, *path = path_from(c->pool, folder, target.key);
        json_t *renames = json_object_get(c->renames, target.key);
        if (json_object_get(c->reads.specs, source))
            json_object_update_missing(renames, c->labels);
        if (!(json_object_size(renames) ? write_renamed(c->pool, source, path, renames, error)
                                        : file_copy(source, path, error)))
            return false;
        say("%s\n", path);
    }
    const char *way = strchr("./", *folder) ? folder : path_join(c->pool, ".", folder);
    say("Run it with: cdlab reproduce %s\n", shell_word(c->pool, way));
    return true;
}

static copying copying_of(const invocation *call, const char *folder)
{
    copying c = {call->pool, path_absolute(call->pool, folder), call->with_data};
    json_t **const sets[] = {&c.reads.all, &c.reads.specs, &c.reads.companions, &c.reads.resolved,
                             &c.sources,   &c.renames,     &c.labels,           &c.met};
    for (size_t k = 0; k < LENGTH(sets); k++)
        *sets[k] = pool_object(call->pool);
    return c;
}

/* A shipped experiment is taken with its notes and all else; a user's may hold anything. */
bool command_copy(invocation *call, cdlab_error *error)
{
    cdlab_pool *pool = call->pool;
    const char *folder = experiment_folder(pool, call->operands[0], error);
    const json_t *experiments = folder ? experiments_in(pool, folder, error) : NULL;
    if (!experiments)
        return false;
    const copying c = copying_of(call, folder);
    const bool is_shipped = path_within(shipped_folder(pool), c.study);
    if (is_shipped)
        take_tree(&c, c.study, ".", ".c|.h");
    for (member it = {experiments}; (!is_shipped || c.with_data) && member_next(&it);) {
        const char *experiment = it.text;
        const char *place = strcmp(experiment, folder) == 0 ? "." : path_name(experiment);
        if (!reads_find(call, experiment, &c.reads, error))
            return false;
        take(&c, path_absolute(pool, experiment_file(pool, experiment)),
             path_from(pool, place, "experiment.json"));
    }
    return write_copies(&c, call->operand_count > 1 ? call->operands[1] : path_name(c.study),
                        error);
}

bool command_new(invocation *call, cdlab_error *error)
{
    const copying c =
        copying_of(call, path_join(call->pool, shipped_folder(call->pool), ".template"));
    take_tree(&c, c.study, ".", "");
    return write_copies(&c, call->operands[0], error);
}
