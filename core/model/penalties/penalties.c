#include "model/penalties/penalties.h"
#include "base/pool.h"
#include "linalg/kernels/isa.h"

/* clang-format off */
#define EVERY_PENALTY(X) \
    X(elastic_net_penalty) \
    X(group_lasso_penalty) \
    X(box_penalty)

/* clang-format on */

#define DECLARE(name) ISA_DECLARE(cdlab_penalty, name)
#define CHOOSE(name) name(set),
EVERY_PENALTY(DECLARE)

const cdlab_penalty *penalty_built_in(size_t index)
{
    const isa set = isa_chosen();
    const cdlab_penalty *const all[] = {EVERY_PENALTY(CHOOSE)};
    return index < LENGTH(all) ? all[index] : NULL;
}

double penalty_euclidean_weight(const cdlab_penalty *penalty, const double *numbers)
{
    return penalty == group_lasso_penalty(isa_chosen()) ? numbers[0] : 0;
}
