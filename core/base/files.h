/* Whole files and folders. Errors name the path. */
#ifndef CDLAB_BASE_FILES_H
#define CDLAB_BASE_FILES_H

#include "base/os/system.h"

#include <limits.h>

bool file_exists(const char *path);
bool folder_exists(const char *path);
/* Whether anything has the name, even a link that leads nowhere. */
bool path_is_taken(const char *path);
bool path_is_link(const char *path);
/* Whether both lead to the same file. */
bool paths_are_one(const char *a, const char *b);
/* Fails with "PATH: cannot VERB", and what errno says. */
bool file_failure(cdlab_error *error, const char *verb, const char *path);
/* Whether it can be read, and has the text anywhere. */
bool file_holds(const char *path, const char *text);
/* The bytes as they are, with a NUL after them. `size` may be NULL. */
char *file_read(cdlab_pool *pool, const char *path, size_t *size, cdlab_error *error);
/* Makes the folders on the way. Readers see the old file or the new one, never a part. */
bool file_write(const char *path, const void *bytes, size_t size, cdlab_error *error);
bool draft_save(draft *text, const char *path, cdlab_error *error);
bool file_write_json(const char *path, const json_t *value, cdlab_error *error);
/* The copy has the file's mode, and its owner may write to it. */
bool file_copy(const char *from, const char *to, cdlab_error *error);
/* Gives a user's own file new bytes. It stays the same file, with its links, owner and mode. */
bool file_edit(const char *path, const void *bytes, size_t size, cdlab_error *error);

/* file_write for a file that is too large to hold in memory: write to `stream` between the two
 * calls. Unless `filled`, the second leaves the old file, and the error as it is. */
typedef struct {
    FILE *stream;
    const char *path;
    char temporary[PATH_MAX + 32];
} new_file;

bool file_begin(new_file *file, const char *path, cdlab_error *error);
bool file_finish(new_file *file, bool filled, cdlab_error *error);

bool folder_create(const char *path, cdlab_error *error);
/* The names in a folder but "." and "..", in order; NULL, and errno, if it cannot be read. */
json_t *folder_entries(cdlab_pool *pool, const char *folder);
/* "a/b" of "a/b/c", and "." of "c". */
const char *path_folder(cdlab_pool *pool, const char *path);
/* "a/b/c" of "a/b" and "c". If memory runs out it is empty, which names no file. */
const char *path_join(cdlab_pool *pool, const char *folder, const char *name);
/* "c.txt" of "a/b/c.txt". */
const char *path_name(const char *path);
/* "c" of "a/b/c.txt". */
const char *path_stem(cdlab_pool *pool, const char *path);

#endif
