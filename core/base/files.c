#include "base/files.h"
#include "base/canonical_json.h"
#include "base/os/system.h"

#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool system_failure(cdlab_error *error, const char *verb, const char *path)
{
    return cdlab_fail(error, CDLAB_SYSTEM, "%s: cannot %s: %s", path, verb,
                      system_error(errno).text);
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

char *file_read(cdlab_pool *pool, const char *path, size_t *size, cdlab_error *error)
{
    struct stat status;
    FILE *file = fopen(path, "rbe");
    char *bytes = NULL;
    if (file && fstat(fileno(file), &status) == 0)
        bytes = cdlab_take(pool, (size_t)status.st_size + 1, 1);
    const size_t count = bytes ? fread(bytes, 1, (size_t)status.st_size, file) : 0;
    const bool ok = (bytes && !ferror(file)) || system_failure(error, "read", path);
    if (file)
        fclose(file);
    if (size)
        *size = count;
    return ok ? bytes : NULL;
}

/* Makes each folder that `path` names before a slash. */
static bool create_parents(const char *path, cdlab_error *error)
{
    char prefix[PATH_MAX];
    snprintf(prefix, sizeof prefix, "%s", path);
    for (char *slash = *prefix ? strchr(prefix + 1, '/') : NULL; slash;
         slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (!folder_exists(prefix) && mkdir(prefix, 0777) != 0 && !folder_exists(prefix))
            return system_failure(error, "make this folder", prefix);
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

/* The temporary name is random because processes on several hosts may share the folder. There is
 * no fsync: the store's checksums catch what a power cut leaves behind. */
bool file_write_with(const char *path, file_filler *fill, const void *context, cdlab_error *error)
{
    const unsigned long long tag = system_unique_number();
    char temporary[PATH_MAX + 32];
    snprintf(temporary, sizeof temporary, "%s.%llx.part", path, tag);

    FILE *file = fopen(temporary, "wbxe");
    if (!file && !create_parents(path, error))
        return false;
    file = file ? file : fopen(temporary, "wbxe");
    if (!file)
        return system_failure(error, "write", path);
    const bool filled = fill(file, context, error), written = !ferror(file);
    if (fclose(file) == 0 && filled && written && rename(temporary, path) == 0)
        return true;
    if (filled)
        system_failure(error, "write", path);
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
    json_t *names = pool_json(pool, json_array());
    const int count = scandir(folder, &entries, NULL, alphasort);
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

draft *draft_create(cdlab_pool *pool, cdlab_error *error)
{
    draft *text = cdlab_take(pool, 1, sizeof *text);
    if (text)
        text->stream = open_memstream(&text->bytes, &text->size);
    text = cdlab_adopt(pool, text && text->stream ? text : NULL, release_draft);
    return cdlab_pool_ok(pool, error) ? text : NULL;
}

const char *draft_text(draft *text)
{
    return fflush(text->stream) == 0 && !ferror(text->stream) ? text->bytes : NULL;
}

bool draft_save(draft *text, const char *path, cdlab_error *error)
{
    if (!draft_text(text))
        return cdlab_fail(error, CDLAB_NO_MEMORY, "%s: out of memory", path);
    return file_write(path, text->bytes, text->size, error);
}
