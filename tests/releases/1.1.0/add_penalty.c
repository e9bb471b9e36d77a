/* The cdlab command with one more penalty: the lasso on coefficients that may not be negative. */
#include <cdlab.h>

#include <math.h>

static double value(const cdlab_block *block, const double *x)
{
    double sum = 0;
    for (size_t k = 0; k < block->count; k++)
        sum += x[k] >= 0 ? block->numbers[0] * x[k] : INFINITY;
    return sum;
}

static void prox(const cdlab_block *block, const double *steps, double *x)
{
    for (size_t k = 0; k < block->count; k++)
        x[k] = fmax(x[k] - block->numbers[0] * steps[k], 0);
}

/* The subgradients at 0 are the vectors with no entry above the weight. */
static double dual_norm(const cdlab_block *block, const double *v)
{
    double largest = 0;
    for (size_t k = 0; k < block->count; k++)
        largest = fmax(largest, v[k]);
    return largest / block->numbers[0];
}

static const cdlab_parameter parameters[] = {{"weight", CDLAB_NUMBER | CDLAB_OBJECT, NULL,
                                              "of the sum, or {\"of_max\": share}", .least = 1e-100,
                                              .most = 1e100},
                                             {0}};

static const cdlab_penalty positive_lasso = {CDLAB_SIZE(cdlab_penalty),
                                             .name = "positive-lasso",
                                             .help = "weight times the sum of x, where x >= 0",
                                             .parameters = parameters,
                                             .value = value,
                                             .prox = prox,
                                             .dual_norm = dual_norm};

int main(int argc, char **argv)
{
    const cdlab_penalty *const penalties[] = {&positive_lasso, NULL};
    const cdlab_extension mine = {CDLAB_SIZE(cdlab_extension), .penalties = penalties};
    return cdlab_main_with(&mine, argc, argv);
}
