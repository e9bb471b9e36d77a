/* One small file for each result, named by all that decides it (docs/store.md). Files are written
 * atomically and never changed, so processes can share a store and stores merge by copying. */
#ifndef CDLAB_STORE_STORE_H
#define CDLAB_STORE_STORE_H

#include "plan/planned.h"
#include "problems/problem.h"

typedef struct {
    char text[4096];
} store_path;

/* A file of this name in the instance's folder. */
store_path store_file(const char *out, const planned_draw *draw, const char *format, ...)
    CDLAB_PRINTF(3);
store_path store_run_path(const char *out, const planned_draw *draw, const planned_method *method,
                          size_t repeat);
store_path store_facts_path(const char *out, const planned_draw *draw);
/* The vectors that a spec's `keep` asks for: a run's last x, and the reference solution. */
store_path store_x_path(const char *out, const planned_draw *draw, const planned_method *method,
                        size_t repeat);
store_path store_solution_path(const char *out, const planned_draw *draw);

typedef enum { STORE_WHOLE, STORE_ABSENT, STORE_DAMAGED, STORE_FAILED } store_state;

/* With `content` NULL it only checks the file. Otherwise the caller owns a whole file's content.
 * STORE_FAILED, which sets the error, is a newer format or a lack of memory. */
store_state store_read(const char *path, json_t **content, cdlab_error *error);
store_state store_decode(const char *bytes, size_t size, json_t **content, cdlab_error *error);
bool store_write(const char *path, const json_t *content, cdlab_error *error);

/* NULL if the file is absent or damaged. */
const double *store_read_vector(cdlab_pool *pool, const char *path, size_t *count);
bool store_has_vector(const char *path);
bool store_write_vector(const char *path, const double *values, size_t count, cdlab_error *error);

/* The content of a run's file; the caller owns it. */
json_t *store_encode_run(const cdlab_result *result, const char *processor);

/* Keeps an instance's vectors beside its runs. NULL if memory runs out. */
const memo *store_memo(cdlab_pool *pool, const char *out, const planned_draw *draw);

/* The paths of the files under OUT/store that none of `plans` names. A file whose name cdlab cannot
 * have given is never listed, nor is anything behind a link within the store. */
json_t *store_unnamed(cdlab_pool *pool, const char *out, const spec_plan *plans,
                      cdlab_error *error);

#endif
