/* What came with the many-body problems, and serves any spec. */
#include "problems/hubbard.h"

static const cdlab_generator *const generators[] = {&hubbard_generator, NULL};

const cdlab_driver hubbard_family = {.name = "hubbard", .generators = generators};
