#include "methods/accelerated/accelerated.h"
#include "problems/classification.h"

const cdlab_driver accelerated_family = {
    .name = "accelerated",
    .generators = (const cdlab_generator *const[]){&classification_generator, NULL},
    .methods =
        (const cdlab_method *const[]){&gcd_method, &arcd_method, &ascd_method, &agcd_method, NULL}};
