#include "base/files.h"
#include "base/canonical_json.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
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
    cdlab_error absent;
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    const char *bytes = file_read(scratch, path, &size, &absent);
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

enum { TEMPORARY_MAX = PATH_MAX + 32 };

/* It is random because processes on several hosts may share the folder. */
static bool name_temporary(char name[TEMPORARY_MAX], const char *path)
{
    unsigned long long tag;
    return getentropy(&tag, sizeof tag) == 0 &&
           snprintf(name, TEMPORARY_MAX, "%s.%llx.part", path, tag) > 0;
}

/* There is no fsync: the store's checksums catch what a power cut leaves behind. */
bool file_write_with(const char *path, file_filler *fill, const void *context, cdlab_error *error)
{
    char temporary[TEMPORARY_MAX];
    if (!name_temporary(temporary, path))
        return file_failure(error, "write", path);

    FILE *file = fopen(temporary, "wbxe");
    if (!file && !create_parents(path, error))
        return false;
    file = file ? file : fopen(temporary, "wbxe");
    if (!file)
        return file_failure(error, "write", path);
    const bool filled = fill(file, context, error), written = !ferror(file);
    if (fclose(file) == 0 && filled && written && rename(temporary, path) == 0)
        return true;
    if (filled)
        file_failure(error, "write", path);
    unlink(temporary);
    return false;
}

typedef struct {
    const void *bytes;
    size_t size;
} contents;

static bool fill_with_bytes(FILE *stream, const void *context, cdlab_error *error)
{
    (void)error; /* the stream remembers a failure */
    const contents *all = context;
    fwrite(all->bytes, 1, all->size, stream);
    return true;
}

bool file_write(const char *path, const void *bytes, size_t size, cdlab_error *error)
{
    return file_write_with(path, fill_with_bytes, &(contents){bytes, size}, error);
}

static bool fill_with_file(FILE *stream, const void *path, cdlab_error *error)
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
    return file_write_with(to, fill_with_file, from, error);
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
    char spare[TEMPORARY_MAX];
    if (access(path, W_OK) != 0 || !name_temporary(spare, path))
        return file_failure(error, "write", path);
    if (!file_write(spare, bytes, size, error))
        return cdlab_blame(error, "%s is left as it was", path);
    if (!overwrite(path, bytes, size))
        return file_failure(error, "write", path) || cdlab_blame(error, "the text is in %s", spare);
    unlink(spare);
    return true;
}

static bool fill_with_json(FILE *stream, const void *value, cdlab_error *error)
{
    (void)error;
    value_print(stream, value);
    return true;
}

bool file_write_json(const char *path, const json_t *value, cdlab_error *error)
{
    return file_write_with(path, fill_with_json, value, error);
}

json_t *folder_entries(cdlab_pool *pool, const char *folder)
{
    struct dirent **entries = NULL;
    const int count = scandir(folder, &entries, NULL, alphasort);
    if (count < 0)
        return errno == ENOMEM ? pool_exhausted(pool) : NULL;
    json_t *names = pool_json(pool, json_array());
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
    const char *path = pool_format(pool, "%s/%s", folder, name);
    return path ? path : "";
}

const char *path_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

static void release_draft(void *object)
{
    draft *text = object;
    fclose(text->stream);
    free(text->bytes);
}

static bool add_to_draft(system_sink *sink, const char *bytes, size_t size)
{
    draft *text = (draft *)sink;
    if (text->size + size >= text->capacity) {
        const size_t capacity = 2 * (text->size + size) + 1;
        char *larger = realloc(text->bytes, capacity);
        if (!larger)
            return false;
        text->bytes = larger;
        text->capacity = capacity;
    }
    memcpy(text->bytes + text->size, bytes, size);
    text->size += size;
    text->bytes[text->size] = '\0';
    return true;
}

draft *draft_create(cdlab_pool *pool, cdlab_error *error)
{
    draft *text = cdlab_take(pool, 1, sizeof *text);
    if (text)
        *text = (draft){{add_to_draft}, system_stream(&text->sink), pool};
    text = text && text->stream ? cdlab_adopt(pool, text, release_draft) : pool_exhausted(pool);
    return cdlab_pool_ok(pool, error) ? text : NULL;
}

const char *draft_text(draft *text)
{
    if (fflush(text->stream) != 0 || ferror(text->stream))
        return pool_exhausted(text->pool);
    return text->bytes ? text->bytes : "";
}

bool draft_save(draft *text, const char *path, cdlab_error *error)
{
    const char *bytes = draft_text(text);
    if (!cdlab_pool_ok(text->pool, error)) /* or a piece of the text may be missing */
        return cdlab_blame(error, "%s", path);
    return file_write(path, bytes, text->size, error);
}
