#include "model/losses/losses.h"
#include "base/pool.h"

/* clang-format off */
#define EVERY_LOSS_OF_ROWS(X) \
    X(squared_loss) \
    X(logistic_loss) \
    X(huber_loss) \
    X(squared_hinge_loss) \
    X(smoothed_hinge_loss) \
    X(hinge_loss)
/* clang-format on */

#define DECLARE(name) ISA_DECLARE(loss_kernels, name)
#define CHOOSE(name) name(set),
EVERY_LOSS_OF_ROWS(DECLARE)

static const loss_kernels quadratic_loss = {
    {CDLAB_SIZE(cdlab_loss), "quadratic", "x'Ax / 2 - b'x, with `matrix` and `rhs` for `data`"},
    LOSS_OF_MATRIX};

const loss_kernels *loss_built_in(size_t index)
{
    const isa set = isa_chosen();
    const loss_kernels *const all[] = {EVERY_LOSS_OF_ROWS(CHOOSE) & quadratic_loss};
    return index < LENGTH(all) ? all[index] : NULL;
}

loss_kernels loss_kernels_of(const cdlab_loss *loss)
{
    const loss_kernels *own;
    for (size_t k = 0; (own = loss_built_in(k)); k++)
        if (&own->functions == loss)
            return *own;
    return (loss_kernels){*loss};
}
