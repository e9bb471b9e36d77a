#include "store/store.h"
#include "base/canonical_json.h"
#include "base/digest.h"
#include "base/files.h"
#include "linalg/kernels/isa.h"
#include "spec/spec.h"

#include <stdarg.h>
#include <string.h>

/* A file is JSON with a fixed beginning, so that it can be checked without being parsed. */
#define OPENING "{\"format\":1,\"checksum\":\"%s\",\"content\":"
#define CLOSING "}\n"
enum {
    FORMAT_END = sizeof "{\"format\":1" - 1,
    CHECKSUM = sizeof(digest){0}.text - 1,
    OPENING_SIZE = sizeof OPENING - sizeof "%s" + CHECKSUM,
    CLOSING_SIZE = sizeof CLOSING - 1
};

store_path store_file(const char *out, const planned_draw *draw, const char *format, ...)
{
    char name[128];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(name, sizeof name, format, arguments);
    va_end(arguments);
    store_path path;
    snprintf(path.text, sizeof path.text, "%s/store/%s/%s", out, draw->key, name);
    return path;
}

store_path store_run_path(const char *out, const planned_draw *draw, const planned_method *method,
                          size_t repeat)
{
    return store_file(out, draw, "%s-%zu.json", method->key, repeat);
}

store_path store_x_path(const char *out, const planned_draw *draw, const planned_method *method,
                        size_t repeat)
{
    return store_file(out, draw, "%s-%zu.bin", method->key, repeat);
}

store_path store_solution_path(const char *out, const planned_draw *draw)
{
    return store_file(out, draw, "kept-solution.bin");
}

store_path store_facts_path(const char *out, const planned_draw *draw)
{
    return store_file(out, draw, "%s-facts.json", draw->facts_key);
}

/* A later format's checksum will cover its number too. So a file that has our checksum is of our
 * format, whatever a flipped bit says. */
store_state store_decode(const char *bytes, size_t size, json_t **content, cdlab_error *error)
{
    if (size > OPENING_SIZE + CLOSING_SIZE) {
        const size_t length = size - OPENING_SIZE - CLOSING_SIZE;
        char opening[OPENING_SIZE + 1];
        snprintf(opening, sizeof opening, OPENING, digest_bytes(bytes + OPENING_SIZE, length).text);
        if (memcmp(bytes + FORMAT_END, opening + FORMAT_END, OPENING_SIZE - FORMAT_END) == 0) {
            const bool whole =
                memcmp(bytes, opening, FORMAT_END) == 0 &&
                memcmp(bytes + size - CLOSING_SIZE, CLOSING, CLOSING_SIZE) == 0 &&
                (!content || (*content = json_loadb(bytes + OPENING_SIZE, length, 0, NULL)));
            return whole ? STORE_WHOLE : STORE_DAMAGED;
        }
    }
    json_t *document = json_loadb(bytes, size, 0, NULL);
    const bool known = format_is_known(document, error);
    json_decref(document);
    return known ? STORE_DAMAGED : STORE_FAILED;
}

store_state store_read(const char *path, json_t **content, cdlab_error *error)
{
    if (!file_exists(path))
        return STORE_ABSENT;
    size_t size = 0;
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    const char *bytes = file_read(scratch, path, &size, error);
    if (!bytes)
        return error->fault == CDLAB_NO_MEMORY ? STORE_FAILED : STORE_DAMAGED;
    const store_state state = store_decode(bytes, size, content, error);
    if (state == STORE_FAILED)
        cdlab_blame(error, "%s", path);
    return state;
}

bool store_write(const char *path, const json_t *content, cdlab_error *error)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    const char *text = value_compact(scratch, content);
    const char *file = text ? pool_format(scratch, OPENING "%s" CLOSING,
                                          digest_bytes(text, strlen(text)).text, text)
                            : NULL;
    return cdlab_pool_ok(scratch, error) && file && file_write(path, file, strlen(file), error);
}

json_t *store_encode_run(const cdlab_result *result, const char *processor)
{
    json_t *curve = json_object();
    for (size_t s = 0; s < result->series; s++) {
        json_t *values = json_array();
        for (size_t p = 0; p < result->points; p++)
            json_array_append_new(values, value_from_number(result->curve[s * result->points + p]));
        json_object_set_new(curve, result->names[s], values);
    }
    return json_pack("{ss so ss sO so}", "stop", cdlab_ending_name(result->ending), "processor",
                     value_from_text(processor), "kernels", isa_name(isa_chosen()), "facts",
                     result->facts, "curve", curve);
}

/* A vector's file is its checksum and then its doubles as they lie in memory. */
const double *store_read_vector(cdlab_pool *pool, const char *path, size_t *count)
{
    size_t size = 0;
    const char *bytes = file_read(pool, path, &size, IGNORE_ERROR);
    if (!bytes || size < CHECKSUM ||
        memcmp(bytes, digest_bytes(bytes + CHECKSUM, size - CHECKSUM).text, CHECKSUM) != 0)
        return NULL;
    *count = (size - CHECKSUM) / sizeof(double);
    return (const void *)(bytes + CHECKSUM);
}

bool store_has_vector(const char *path)
{
    size_t count;
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    return store_read_vector(scratch, path, &count);
}

bool store_write_vector(const char *path, const double *values, size_t count, cdlab_error *error)
{
    const size_t length = count * sizeof *values;
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    char *bytes = cdlab_take(scratch, CHECKSUM + length, 1);
    if (bytes) {
        memcpy(bytes, digest_bytes(values, length).text, CHECKSUM);
        memcpy(bytes + CHECKSUM, values, length);
    }
    return cdlab_pool_ok(scratch, error) && file_write(path, bytes, CHECKSUM + length, error);
}

typedef struct {
    memo interface;
    const char *out;
    const planned_draw *draw;
} stored_memo;

static bool load_vector(const memo *self, const char *name, double *values, size_t count)
{
    const stored_memo *cache = (const stored_memo *)self;
    size_t found = 0;
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    const double *stored = store_read_vector(
        scratch, store_file(cache->out, cache->draw, "%s.bin", name).text, &found);
    const bool whole = stored && found == count;
    if (whole)
        memcpy(values, stored, count * sizeof *values);
    return whole;
}

/* A vector that cannot be saved is only computed again; the run's own file reports a full disk. */
static void save_vector(const memo *self, const char *name, const double *values, size_t count)
{
    const stored_memo *cache = (const stored_memo *)self;
    store_write_vector(store_file(cache->out, cache->draw, "%s.bin", name).text, values, count,
                       IGNORE_ERROR);
}

const memo *store_memo(cdlab_pool *pool, const char *out, const planned_draw *draw)
{
    stored_memo *cache =
        pool_keep(pool, &(stored_memo){{load_vector, save_vector}, out, draw}, sizeof(stored_memo));
    return cache ? &cache->interface : NULL;
}
