#include "store/staging.h"
#include "base/digest.h"
#include "base/files.h"
#include "base/members.h"
#include "base/places.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

/* Marks a copy that is whole, so that the next command finishes a move that was cut short. */
#define WHOLE_MARK ".whole"

static void unlock(void *descriptor)
{
    flock(*(int *)descriptor, LOCK_UN);
    close(*(int *)descriptor);
}

/* NFS locks only a file that is open for writing. Where there are no locks, we go on without. */
bool results_lock(cdlab_pool *pool, const char *out, bool waits)
{
    const char *path = path_join(pool, out, "store/.lock");
    int *descriptor = cdlab_take(pool, 1, sizeof *descriptor);
    if (!descriptor || ((*descriptor = open(path, O_RDWR | O_CREAT, 0666)) < 0 &&
                        (*descriptor = open(path, O_RDONLY)) < 0))
        return true;
    const bool busy = flock(*descriptor, LOCK_EX | (waits ? 0 : LOCK_NB)) && errno == EWOULDBLOCK;
    cdlab_adopt(pool, descriptor, unlock);
    return !busy;
}

static bool is_folder(const char *path)
{
    return folder_exists(path) && !path_is_link(path);
}

static void remove_tree(const char *path)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    for (member name = {is_folder(path) ? folder_entries(pool, path) : NULL}; member_next(&name);)
        remove_tree(path_join(pool, path, name.text));
    remove(path);
}

static void discard(void *staged)
{
    remove_tree(((stage *)staged)->copy);
}

/* Files are linked, where the file system can. Results go no deeper than a figure's folder. */
static bool mirror(const stage *staged, const char *inner, cdlab_error *error)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    const json_t *names = folder_entries(pool, path_from(pool, staged->folder, inner));
    bool ok = folder_create(path_from(pool, staged->copy, inner), error);
    for (member name = {ok ? names : NULL}; member_next(&name);) {
        const char *part = path_from(pool, inner, name.text);
        const char *from = path_join(pool, staged->folder, part);
        const char *to = path_join(pool, staged->copy, part);
        bool copied = false;
        if (is_folder(from))
            ok = strcmp(inner, ".") != 0 || mirror(staged, part, error);
        else if ((copied = linkat(AT_FDCWD, from, AT_FDCWD, to, 0) != 0))
            ok = file_copy(from, to, error);
        if (!ok)
            return false;
        if (path_is_taken(to))
            json_object_set_new_nocheck(staged->before, part, json_boolean(copied));
    }
    return ok && cdlab_pool_ok(pool, error);
}

static bool same_bytes(const char *a, const char *b)
{
    digest first, second;
    return digest_file(a, &first, IGNORE_ERROR) && digest_file(b, &second, IGNORE_ERROR) &&
           strcmp(first.text, second.text) == 0;
}

/* To rename a link to its own file does nothing. */
static bool move_in(const stage *staged, const char *inner, cdlab_error *error)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    const json_t *names = folder_entries(pool, path_from(pool, staged->copy, inner));
    if (!folder_create(path_from(pool, staged->folder, inner), error))
        return false;
    for (member name = {names}; member_next(&name);) {
        const char *part = path_from(pool, inner, name.text);
        const char *from = path_join(pool, staged->copy, part);
        const char *to = path_join(pool, staged->folder, part);
        if (strcmp(part, WHOLE_MARK) == 0 ||
            (json_is_true(json_object_get(staged->before, part)) && same_bytes(from, to)))
            continue;
        if (is_folder(from) && !move_in(staged, part, error))
            return false;
        if (!is_folder(from) && rename(from, to) != 0)
            return file_failure(error, "write", to);
    }
    return cdlab_pool_ok(pool, error);
}

/* The copy lies beside the folder, so that a relative path in it leads where it would have. */
stage *stage_open(cdlab_pool *pool, const char *folder, cdlab_error *error)
{
    folder = path_is_link(folder) ? path_absolute(pool, folder) : folder;
    const char *name = path_name(folder);
    const char *copy =
        pool_format(pool, "%.*s" STAGE_PREFIX "%s", (int)(name - folder), folder, name);
    json_t *before = pool_object(pool);
    stage *staged = cdlab_take(pool, 1, sizeof *staged);
    if (!cdlab_pool_ok(pool, error))
        return NULL;
    *staged = (stage){folder, copy, before};
    if (file_exists(path_join(pool, copy, WHOLE_MARK)) && !move_in(staged, ".", error))
        return NULL;
    remove_tree(copy);
    cdlab_adopt(pool, staged, discard);
    return cdlab_pool_ok(pool, error) && mirror(staged, ".", error) ? staged : NULL;
}

/* A folder is listed after its files, and goes only if it is then empty. */
bool stage_commit(const stage *staged, cdlab_error *error)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    const char *mark = path_join(pool, staged->copy, WHOLE_MARK);
    if (!cdlab_pool_ok(pool, error) || !file_write(mark, "", 0, error))
        return false;
    for (member part = {staged->before}; member_next(&part);) {
        const char *kept = path_join(pool, staged->copy, part.key);
        if (*kept && !path_is_taken(kept))
            remove(path_join(pool, staged->folder, part.key));
    }
    const bool moved = move_in(staged, ".", error);
    remove_tree(staged->copy);
    return moved;
}

void stage_explain(cdlab_error *error)
{
    for (char *at; (at = strstr(error->text, STAGE_PREFIX));)
        memmove(at, at + strlen(STAGE_PREFIX), strlen(at + strlen(STAGE_PREFIX)) + 1);
}
