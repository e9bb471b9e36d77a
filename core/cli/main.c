#include "cdlab.h"

int cdlab_main(int argc, char **argv, const cdlab_driver *const *drivers)
{
    return argc && argv && drivers ? 2 : 1;
}
