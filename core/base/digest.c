#include "base/digest.h"
#include "base/canonical_json.h"
#include "base/os/system.h"
#include "base/spelling.h"

#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#define XXH_INLINE_ALL /* a state on the stack must be of the same release as the code */
#include <xxhash.h>

static digest from_hash(XXH128_hash_t hash)
{
    digest result = {.low = hash.low64};
    snprintf(result.text, sizeof result.text, "%016" PRIx64 "%016" PRIx64, hash.high64, hash.low64);
    return result;
}

digest digest_bytes(const void *bytes, size_t size)
{
    return from_hash(XXH3_128bits(bytes, size));
}

/* Callers join other digests and numbers, which always fit. */
digest digest_format(const char *format, ...)
{
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    return digest_bytes(text, strlen(text));
}

static void absorb(void *state, const char *bytes, size_t size)
{
    XXH3_128bits_update(state, bytes, size);
}

digest digest_json(const json_t *value)
{
    XXH3_state_t state = {0};
    XXH3_128bits_reset(&state);
    value_write(&(value_writer){absorb, &state, .digits = EXACT_DIGITS, .sorted = true}, value);
    return from_hash(XXH3_128bits_digest(&state));
}

bool digest_file(const char *path, digest *result, cdlab_error *error)
{
    XXH3_state_t state = {0};
    XXH3_128bits_reset(&state);
    char chunk[1 << 16];
    FILE *file = fopen(path, "rbe");
    for (size_t size; file && (size = fread(chunk, 1, sizeof chunk, file)) > 0;)
        absorb(&state, chunk, size);
    const bool ok = (file && !ferror(file)) ||
                    bad_input(error, "%s: cannot read: %s", path, system_error(errno).text);
    if (file)
        fclose(file);
    *result = from_hash(XXH3_128bits_digest(&state));
    return ok;
}

digest digest_program(void)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    digest program;
    digest_file(or_empty(system_program(scratch)), &program, IGNORE_ERROR);
    return program;
}
