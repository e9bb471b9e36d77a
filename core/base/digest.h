/* 128-bit content hashes (XXH3): against accidents, not attackers. */
#ifndef CDLAB_BASE_DIGEST_H
#define CDLAB_BASE_DIGEST_H

#include "base/canonical_json.h"

typedef struct {
    char text[33];
    uint64_t low;
} digest;

digest digest_bytes(const void *bytes, size_t size);
digest digest_format(const char *format, ...) CDLAB_PRINTF(1);
/* Of its text from value_write, with sorted keys. */
digest digest_json(const json_t *value);
bool digest_file(const char *path, digest *result, cdlab_error *error);
/* Of the running program. One that cannot be read is one revision, like any other. */
digest digest_program(void);

#endif
