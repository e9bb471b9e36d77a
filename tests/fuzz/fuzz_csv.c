#include "fuzz/target.h"

void fuzz(cdlab_pool *pool, buffer input)
{
    static const char *const options[] = {
        NULL,
        "{\"format\": \"csv\"}",
        "{\"header\": true, \"label\": \"y\", \"ignore\": [1]}",
        "{\"header\": false, \"label\": -2, \"decimal\": \",\"}",
        "{\"delimiter\": \" \", \"skip\": 1}",
        "{\"indicators\": true, \"missing\": \"mean\"}",
        "{\"indicators\": true, \"header\": true, \"missing\": \"drop\"}",
        "{\"indicators\": [2], \"row_names\": true, \"missing\": \"zero\"}",
        "{\"indicators\": [1]}",
        "{\"totals\": true}",
    };
    fuzz_reader(pool, input, CDLAB_ROLE_DATA, options[input.size % LENGTH(options)]);
}
