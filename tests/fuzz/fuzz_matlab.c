#include "formats/readers.h"
#include "fuzz/target.h"

void fuzz(cdlab_pool *pool, buffer input)
{
    if (mat4_recognise(input) || mat_version(input))
        fuzz_file(pool, input, NULL);
}
