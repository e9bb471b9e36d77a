#include "fuzz/target.h"

#include <string.h>

void fuzz(cdlab_pool *pool, buffer input)
{
    cdlab_error error;
    reading file = {"file", .scratch = pool, .error = &error, input};
    if (input_unpack(&file) && input_decode(&file))
        require(strcspn(file.text, "\r") == file.content.size && !*file.end,
                "the text has no NUL and no CR");
}
