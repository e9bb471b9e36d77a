#include "fuzz/target.h"

#include "base/parameters.h"
#include "formats/formats.h"
#include "linalg/matrix.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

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

/* Sizes of millions are allowed, and would take up the fuzzer's time and memory. */
static bool asks_for_millions(const char *text, cdlab_role role)
{
    for (const char *at = text; *at; at++) {
        if (at > text && strchr("0123456789.", at[-1]))
            continue;
        char *end;
        const double size = strtod(at, &end);
        if (size > 1e5 && size <= 5e8 && (role == CDLAB_ROLE_MATRIX || *end == ':'))
            return true;
    }
    return false;
}

void fuzz_reader(cdlab_pool *pool, buffer input, cdlab_role role, const char *options)
{
    cdlab_error error;
    const json_t *checked = parameters_parse(pool, formats_parameters(role), options, &error);
    require(checked, "the target's options are valid");
    if (!input_decode(pool, &input, &error) || asks_for_millions(input.bytes, role))
        return;
    cdlab_source source = {.facts = pool_json(pool, json_object())};
    if (!formats_parse(pool, "file", input.bytes, role, checked, &source, &error)) {
        require(error.fault == CDLAB_BAD_INPUT && !strncmp(error.text, "file:", 5), error.text);
        return;
    }
    require(matrix_check(&source.matrix, &error), "the matrix is sound");
    const size_t stored = (size_t)matrix_shape(&source.matrix).nonzeros;
    for (size_t k = 0; k < stored; k++)
        require(isfinite(source.matrix.values[k]), "entries are finite");
    for (size_t i = 0; role == CDLAB_ROLE_DATA && i < source.matrix.rows; i++)
        require(isfinite(source.labels[i]), "labels are finite");
}
