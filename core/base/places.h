/* Paths as results hold them. Results are sent to others, and a folder's name may be its owner's.
 * So a folder can be "veiled": written as @ and a short checksum of its name, which leads to it
 * only on a machine that has it. "/home/ann/d.csv" becomes "@/@5c01e2/@b7a940/d.csv". */
#ifndef CDLAB_BASE_PLACES_H
#define CDLAB_BASE_PLACES_H

#include "base/values.h"

/* If memory runs out, a path is empty. */

/* `name` itself if it is absolute. */
const char *path_from(cdlab_pool *pool, const char *folder, const char *name);
/* Without links among its folders. The end of the path need not exist. */
const char *path_absolute(cdlab_pool *pool, const char *path);
/* What follows `folder` and a slash in `path`; NULL if it does not begin so. */
const char *path_within(const char *folder, const char *path);
/* The part of a command's word that may be a path: all of it, or the value of --option=value. */
const char *path_in_word(const char *word);
/* From one absolute path to another. */
const char *path_between(cdlab_pool *pool, const char *folder, const char *path);

/* With every folder veiled. */
const char *path_veiled(cdlab_pool *pool, const char *path);
const char *folder_veiled(cdlab_pool *pool, const char *folder);
/* The way from `folder` to `path`, which is veiled unless both are in the current folder. */
const char *path_to_show(cdlab_pool *pool, const char *folder, const char *path);
/* Follows such a way. What cannot be found stays veiled. */
const char *path_revealed(cdlab_pool *pool, const char *folder, const char *way);

/* Both edit each text in a value, keys too, and return a new reference. `folders`, if not NULL,
 * maps veiled folders to real ones: both add to it, and it spares the second a search. */
json_t *value_veiled(const json_t *value, json_t *folders);
json_t *value_revealed(const json_t *value, json_t *folders);

#endif
