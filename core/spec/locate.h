/* Where files are looked for. */
#ifndef CDLAB_SPEC_LOCATE_H
#define CDLAB_SPEC_LOCATE_H

#include "base/pool.h"

/* The path of a data set or matrix, or NULL. Tries `beside` (a folder, or NULL), each folder of
 * CDLAB_DATA, then data/; in each, the name as it is and with a compressor's ending. */
const char *data_find(cdlab_pool *pool, const char *name, const char *beside);
/* The same, in that one folder. */
const char *data_beside(cdlab_pool *pool, const char *name, const char *folder);
/* The folder beside which a spec's file is found, or in which its command starts: that of the
 * parent which named it, or else the spec's `own`. A command is named by its compact JSON. */
const char *spec_folder_of(const json_t *spec, const char *name, const char *own);

/* A spec in `folder`, or else a shipped one; either may lack its ".json". NULL if there is none. */
const char *spec_find(cdlab_pool *pool, const char *name, const char *folder);

/* The folder that holds experiments/ and plots/, or NULL: CDLAB_HOME if it is set, or else the
 * checkout or the share/cdlab above this program, or else the folder that it was built for. */
const char *home_find(cdlab_pool *pool);
/* The home's experiments/, as an absolute path. */
const char *shipped_folder(cdlab_pool *pool);

#endif
