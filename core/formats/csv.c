#include "formats/readers.h"

bool csv_read(const reading *file)
{
    return refuse(file, NULL, "it is not a LIBSVM file");
}
