#include "methods/accelerated/accelerated.h"

const cdlab_driver accelerated_family = {
    .name = "accelerated",
    .methods =
        (const cdlab_method *const[]){&gcd_method, &arcd_method, &ascd_method, &agcd_method, NULL}};
