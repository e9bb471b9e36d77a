#include "base/files.h"
#include "base/canonical_json.h"
#include "base/spelling.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <sys/stat.h>
#include <unistd.h>

bool file_failure(cdlab_error *error, const char *verb, const char *path)
{
    return cdlab_fail(error, errno == ENOMEM ? CDLAB_NO_MEMORY : CDLAB_SYSTEM, "%s: cannot %s: %s",
                      path, verb, system_error(errno).text);
}

bool file_exists(const char *path)
{
    struct stat status;
    return path && stat(path, &status) == 0 && !S_ISDIR(status.st_mode);
}

bool folder_exists(const char *path)
{
    struct stat status;
    return path && stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

bool path_is_taken(const char *path)
{
    struct stat status;
    return lstat(path, &status) == 0;
}

bool path_is_link(const char *path)
{
    struct stat status;
    return lstat(path, &status) == 0 && S_ISLNK(status.st_mode);
}

bool paths_are_one(const char *a, const char *b)
{
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

/* A pipe in a file's place reads as empty, and does not keep us waiting. */
char *file_read(cdlab_pool *pool, const char *path, size_t *size, cdlab_error *error)
{
    struct stat status = {0};
    const int file = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    const bool opened = file >= 0 && fstat(file, &status) == 0;
    const size_t wanted = (size_t)status.st_size;
    char *bytes = opened ? cdlab_take(pool, wanted + 1, 1) : NULL;
    size_t count = 0;
    ssize_t got = 0;
    while (bytes && count < wanted && (got = read(file, bytes + count, wanted - count)) > 0)
        count += (size_t)got;
    const bool ok = (bytes && got >= 0) || file_failure(error, "read", path);
    if (file >= 0)
        close(file);
    if (size)
        *size = count;
    return ok ? bytes : NULL;
}

bool file_holds(const char *path, const char *text)
{
    size_t size = 0;
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    const char *bytes = file_read(scratch, path, &size, IGNORE_ERROR);
    return bytes && text && memmem(bytes, size, text, strlen(text));
}

/* Makes each folder that `path` names before a slash. */
static bool create_parents(const char *path, cdlab_error *error)
{
    char prefix[PATH_MAX];
    snprintf(prefix, sizeof prefix, "%s", path);
    for (char *slash = *prefix ? strchr(prefix + 1, '/') : NULL; slash;
         slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (!folder_exists(prefix) && mkdir(prefix, 0777) != 0 &&
            (errno != EEXIST || !folder_exists(prefix)))
            return file_failure(error, "make this folder", prefix);
        *slash = '/';
    }
    return true;
}

bool folder_create(const char *path, cdlab_error *error)
{
    char inside[PATH_MAX];
    snprintf(inside, sizeof inside, "%s/", path);
    return create_parents(inside, error);
}

/* The temporary name is random because processes on several hosts may share the folder. */
bool file_begin(new_file *file, const char *path, cdlab_error *error)
{
    unsigned long long tag;
    *file = (new_file){.path = path};
    if (getentropy(&tag, sizeof tag) != 0)
        return file_failure(error, "write", path);
    snprintf(file->temporary, sizeof file->temporary, "%s.%llx.part", path, tag);
    file->stream = fopen(file->temporary, "wbxe");
    if (!file->stream && !create_parents(path, error))
        return false;
    file->stream = file->stream ? file->stream : fopen(file->temporary, "wbxe");
    return file->stream || file_failure(error, "write", path);
}

/* There is no fsync: the store's checksums catch what a power cut leaves behind. */
bool file_finish(new_file *file, bool filled, cdlab_error *error)
{
    const bool written = !ferror(file->stream);
    if (fclose(file->stream) == 0 && filled && written && rename(file->temporary, file->path) == 0)
        return true;
    if (filled)
        file_failure(error, "write", file->path);
    unlink(file->temporary);
    return false;
}

bool file_write(const char *path, const void *bytes, size_t size, cdlab_error *error)
{
    new_file file;
    if (!file_begin(&file, path, error))
        return false;
    fwrite(bytes, 1, size, file.stream);
    return file_finish(&file, true, error);
}

bool draft_save(draft *text, const char *path, cdlab_error *error)
{
    const char *bytes = draft_text(text);
    if (!cdlab_pool_ok(text->pool, error)) /* or a piece of the text may be missing */
        return cdlab_blame(error, "%s", path);
    return file_write(path, bytes, text->size, error);
}

bool file_write_json(const char *path, const json_t *value, cdlab_error *error)
{
    new_file file;
    if (!file_begin(&file, path, error))
        return false;
    value_print(file.stream, value);
    return file_finish(&file, true, error);
}

static bool copy_into(FILE *stream, const char *path, cdlab_error *error)
{
    char chunk[1 << 14];
    struct stat status;
    FILE *file = fopen(path, "rbe");
    if (!file)
        return file_failure(error, "read", path);
    if (fstat(fileno(file), &status) == 0)
        fchmod(fileno(stream), (status.st_mode & 0777) | S_IWUSR);
    while (!feof(file) && !ferror(file))
        fwrite(chunk, 1, fread(chunk, 1, sizeof chunk, file), stream);
    const bool whole = !ferror(file) || file_failure(error, "read", path);
    fclose(file);
    return whole;
}

bool file_copy(const char *from, const char *to, cdlab_error *error)
{
    new_file file;
    return file_begin(&file, to, error) &&
           file_finish(&file, copy_into(file.stream, from, error), error);
}

static bool overwrite(const char *path, const void *bytes, size_t size)
{
    FILE *file = fopen(path, "r+be");
    const bool written = file && fwrite(bytes, 1, size, file) == size && fflush(file) == 0 &&
                         ftruncate(fileno(file), (off_t)size) == 0;
    return file && fclose(file) == 0 && written;
}

/* The spare copy shows that there is room, and has the text should the writing be cut short. */
bool file_edit(const char *path, const void *bytes, size_t size, cdlab_error *error)
{
    new_file spare;
    if (access(path, W_OK) != 0)
        return file_failure(error, "write", path);
    if (!file_begin(&spare, path, error))
        return cdlab_blame(error, "%s is left as it was", path);
    spare.path = spare.temporary; /* it keeps that name */
    fwrite(bytes, 1, size, spare.stream);
    if (!file_finish(&spare, true, error))
        return cdlab_blame(error, "%s is left as it was", path);
    if (!overwrite(path, bytes, size))
        return file_failure(error, "write", path) ||
               cdlab_blame(error, "the text is in %s", spare.path);
    unlink(spare.path);
    return true;
}

json_t *folder_entries(cdlab_pool *pool, const char *folder)
{
    struct dirent **entries = NULL;
    const int count = scandir(folder, &entries, NULL, alphasort);
    if (count < 0)
        return errno == ENOMEM ? pool_exhausted(pool) : NULL;
    json_t *names = pool_list(pool);
    for (int e = 0; e < count; e++) {
        const char *name = entries[e]->d_name;
        if (strcmp(name, ".") != 0 && strcmp(name, "..") != 0)
            json_array_append_new(names, json_string_nocheck(name));
        free(entries[e]);
    }
    free(entries);
    return names;
}

const char *path_folder(cdlab_pool *pool, const char *path)
{
    const char *slash = strrchr(path, '/');
    if (!slash)
        return ".";
    return slash == path ? "/" : pool_format(pool, "%.*s", (int)(slash - path), path);
}

const char *path_join(cdlab_pool *pool, const char *folder, const char *name)
{
    return phrase(pool, "%s/%s", folder, name);
}

const char *path_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *path_stem(cdlab_pool *pool, const char *path)
{
    const char *name = path_name(path), *dot = strrchr(name, '.');
    return dot ? phrase(pool, "%.*s", (int)(dot - name), name) : name;
}
