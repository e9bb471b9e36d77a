/* The two baselines that move every coordinate at once. A step is one product by the matrix. */
#include "linalg/symmetric.h"
#include "methods/eigen/line_search.h"
#include "methods/eigen/methods.h"

typedef struct {
    eigen_run run;
    double *gradient, *product; /* a quarter of the gradient, and A times that */
} steepest_descent;

static bool power_step(void *state, cdlab_cost *cost)
{
    eigen_run *run = state;
    eigen_iterate *it = &run->it;
    bool moves = false;
    for (size_t j = 0; j < it->n && !moves; j++)
        moves = it->z[j] + run->shift * it->x[j] != 0;
    if (!moves)
        return false;
    for (size_t j = 0; j < it->n; j++)
        it->x[j] = it->z[j] + run->shift * it->x[j];
    symmetric_multiply(it->reader, it->x, it->z);
    cost->columns += (int64_t)it->n;
    eigen_run_normalise(run);
    return true;
}

static bool steepest_step(void *state, cdlab_cost *cost)
{
    steepest_descent *w = state;
    eigen_iterate *it = &w->run.it;
    double *d = w->gradient;
    for (size_t j = 0; j < it->n; j++)
        d[j] = it->nu * it->x[j] - it->z[j];
    const double square = eigen_dot(it, d, d);
    if (square == 0)
        return false;
    symmetric_multiply(it->reader, d, w->product);
    cost->columns += (int64_t)it->n;
    const double factor =
        gradient_step(it->nu, square, eigen_dot(it, d, it->x), eigen_dot(it, d, w->product));
    eigen_add(it, factor, d, it->x);
    eigen_add(it, factor, w->product, it->z);
    const double before = it->nu;
    it->nu = eigen_dot(it, it->x, it->x);
    eigen_run_renew(&w->run, before, cost);
    eigen_run_resum(&w->run);
    return true;
}

static void *create_power(const cdlab_setup *setup, const void *variant, cdlab_error *error)
{
    (void)variant, (void)error;
    const eigen_run fresh = eigen_run_begin(setup, power_step, true);
    return pool_keep(setup->pool, &fresh, sizeof fresh);
}

static void *create_steepest(const cdlab_setup *setup, const void *variant, cdlab_error *error)
{
    (void)variant, (void)error;
    const steepest_descent fresh = {eigen_run_begin(setup, steepest_step, false),
                                    cdlab_vector(setup->pool, setup->problem->coordinates),
                                    cdlab_vector(setup->pool, setup->problem->coordinates)};
    return pool_keep(setup->pool, &fresh, sizeof fresh);
}

static const cdlab_parameter shifted[] = {{SETTING_SHIFT}, {0}};

const cdlab_method power_method = {
    "pm", "PM", "the power method", EIGEN_RUN, .parameters = shifted, .create = create_power};

const cdlab_method steepest_descent_method = {"grad-vecls", "Grad-vecLS",
                                              "gradient descent with an exact line search",
                                              EIGEN_RUN, .create = create_steepest};
