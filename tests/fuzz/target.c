#include "fuzz/target.h"

#include "base/files.h"
#include "base/parameters.h"
#include "formats/formats.h"
#include "linalg/matrix.h"
#include "support/summaries.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

/* Not from the pool, whose padding would hide a read just past the end. */
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    char *copy = calloc(size + 1, 1);
    cdlab_pool *pool = cdlab_pool_create();
    if (copy)
        fuzz(pool, (buffer){memcpy(copy, bytes, size), size});
    cdlab_pool_destroy(pool);
    free(copy);
    return 0;
}

void require(bool holds, const char *what)
{
    if (holds)
        return;
    fprintf(stderr, "required: %s\n", what);
    abort();
}

/* Matrices with sides of millions are allowed, and would take up the fuzzer's time and memory. */
bool small_machine_has_room(double bytes, const char *what, cdlab_error *error)
    IN_PLACE_OF(machine_has_room);

bool small_machine_has_room(double bytes, const char *what, cdlab_error *error)
{
    return bytes < 20e6 || cdlab_fail(error, CDLAB_BAD_INPUT, "%s is too large to fuzz", what);
}

static void check_outcome(bool ok, const char *path, const cdlab_source *source, cdlab_error *error)
{
    if (!ok) {
        require(error->fault == CDLAB_BAD_INPUT && !strncmp(error->text, path, strlen(path)),
                error->text);
        return;
    }
    require(matrix_check(&source->matrix, error), "the matrix is sound");
    const size_t stored = (size_t)matrix_shape(&source->matrix).nonzeros;
    for (size_t k = 0; k < stored; k++)
        require(isfinite(source->matrix.values[k]), "entries are finite");
    for (size_t i = 0; source->labels && i < source->matrix.rows; i++)
        require(isfinite(source->labels[i]), "labels are finite");
}

void fuzz_reader(cdlab_pool *pool, buffer input, cdlab_role role, const char *options)
{
    cdlab_error error;
    const json_t *checked = parameters_parse(pool, formats_parameters(role), options, &error);
    require(checked, "the target's options are valid");
    reading file = {"file", .scratch = pool, .error = &error, input};
    if (!input_decode(&file))
        return;
    cdlab_source source = {.facts = pool_object(pool)};
    const bool ok = formats_parse(pool, "file", file.text, role, checked, &source, &error);
    require(!ok || role == CDLAB_ROLE_MATRIX || source.labels, "a data set has labels");
    check_outcome(ok, "file", &source, &error);
}

const char *fuzz_save(cdlab_pool *pool, buffer input)
{
    cdlab_error error;
    require(getenv("FUZZ_FOLDER"), "FUZZ_FOLDER names a folder to write in");
    const char *path = pool_format(pool, "%s/input-%ld", getenv("FUZZ_FOLDER"), (long)getpid());
    remove(path); /* some file systems flush a file that replaces another */
    require(file_write(path, input.bytes, input.size, &error), error.text);
    return path;
}

void fuzz_file(cdlab_pool *pool, buffer input, const char *options)
{
    cdlab_error error;
    const char *path = fuzz_save(pool, input);
    const json_t *given = options ? pool_json(pool, json_loads(options, 0, NULL)) : NULL;
    cdlab_source source = {.facts = pool_object(pool)};
    check_outcome(formats_read(pool, path, ANY_ROLE, given, &source, &error), path, &source,
                  &error);
}

summary fuzz_summary(cdlab_pool *pool)
{
    static cdlab_pool *lasting;
    static const summary *written;
    if (!lasting) {
        lasting = cdlab_pool_create();
        written = summary_written(lasting, "{}", two_cases);
    }
    summary fresh = *written;
    fresh.memo = pool_object(pool);
    fresh.plan.index = pool_object(pool);
    fresh.plan.warnings = pool_list(pool);
    return fresh;
}
