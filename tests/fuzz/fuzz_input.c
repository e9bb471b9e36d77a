#include "fuzz/target.h"

#include <string.h>

void fuzz(cdlab_pool *pool, buffer input)
{
    cdlab_error error;
    if (input_unpack(pool, &input, &error) && input_decode(pool, &input, &error))
        require(strcspn(input.bytes, "\r") == input.size && !input.bytes[input.size],
                "the text has no NUL and no CR");
}
