#include "formats/input/capacity.h"

#include "base/os/machine.h"

#include <stdio.h>

/* An entry is held twice while it is sorted into its column. A problem and one run of a method keep
 * about a dozen vectors, however few the entries are. */
static const double bytes_an_entry = 24, vectors = 12;

bool check_capacity(const reading *file, const char *at, double rows, double columns,
                    double entries)
{
    char what[128];
    snprintf(what, sizeof what, "a %.15g x %.15g matrix of %.15g entries", rows, columns, entries);
    if (rows > LARGEST_SIDE || columns > LARGEST_SIDE || entries > MOST_ENTRIES)
        return refuse(file, at, "%s is too large: the limits are %.0f a side and %.0f entries",
                      what, LARGEST_SIDE, MOST_ENTRIES);
    cdlab_error cause;
    const double bytes = bytes_an_entry * entries + vectors * sizeof(double) * (rows + columns);
    return machine_has_room(bytes, what, &cause) || refuse(file, at, "%s", cause.text);
}
