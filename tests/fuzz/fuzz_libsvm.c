#include "fuzz/target.h"

void fuzz(cdlab_pool *pool, buffer input)
{
    static const char *const options[] = {NULL, "{\"format\": \"libsvm\"}",
                                          "{\"base\": 0, \"features\": 40}"};
    fuzz_reader(pool, input, CDLAB_ROLE_DATA, options[input.size % LENGTH(options)]);
}
