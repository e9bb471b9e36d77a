#include "formats/input/number.h"
#include "fuzz/target.h"

#include <stdlib.h>

/* Wherever both read the same characters, the C library is the reference. */
void fuzz(cdlab_pool *pool, buffer input)
{
    double ours;
    char *their_end;
    const char *end = number_read(input.bytes, input.bytes + input.size, '.', &ours);
    const double theirs = strtod(input.bytes, &their_end);
    require(end != their_end || ours == theirs, "the number is rounded as strtod rounds it");
}
