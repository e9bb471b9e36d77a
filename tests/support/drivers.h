#ifndef CDLAB_TESTS_DRIVERS_H
#define CDLAB_TESTS_DRIVERS_H

#include "methods/catalogue.h"

/* A catalogue of one driver, for the length of the enclosing block. */
#define CATALOGUE_OF(driver)                                                                       \
    (&(const cdlab_extension){CDLAB_SIZE(cdlab_extension),                                         \
                              .drivers = (const cdlab_driver *const[]){driver, NULL}})

#endif
