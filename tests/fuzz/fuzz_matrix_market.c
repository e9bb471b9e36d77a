#include "fuzz/target.h"

void fuzz(cdlab_pool *pool, buffer input)
{
    fuzz_reader(pool, input, CDLAB_ROLE_MATRIX, NULL);
}
