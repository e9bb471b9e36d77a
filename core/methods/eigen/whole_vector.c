/* The two baselines that move every coordinate at once. A step is one product by the matrix. */
#include "linalg/symmetric.h"
#include "methods/eigen/line_search.h"
#include "methods/eigen/methods.h"

#include <string.h>

typedef struct whole whole;

typedef struct {
    bool direction_only;
    bool (*step)(whole *w, cdlab_cost *cost); /* false if x cannot move */
} whole_rule;

struct whole {
    eigen_run run;
    const whole_rule *rule;
    double *gradient, *image; /* a quarter of the gradient, and A times that */
};

static bool power_step(whole *w, cdlab_cost *cost)
{
    eigen_iterate *it = &w->run.it;
    if (eigen_dot(it, it->z, it->z) == 0)
        return false;
    memcpy(it->x, it->z, it->n * sizeof *it->x);
    symmetric_multiply(it->reader, it->x, it->z);
    cost->columns += (int64_t)it->n;
    eigen_run_normalise(&w->run);
    return true;
}

static bool steepest_step(whole *w, cdlab_cost *cost)
{
    eigen_iterate *it = &w->run.it;
    double *d = w->gradient;
    for (size_t j = 0; j < it->n; j++)
        d[j] = it->nu * it->x[j] - it->z[j];
    const double square = eigen_dot(it, d, d);
    if (square == 0)
        return false;
    symmetric_multiply(it->reader, d, w->image);
    cost->columns += (int64_t)it->n;
    const double factor =
        gradient_step(it->nu, square, eigen_dot(it, d, it->x), eigen_dot(it, d, w->image));
    eigen_add(it, factor, d, it->x);
    eigen_add(it, factor, w->image, it->z);
    const double before = it->nu;
    it->nu = eigen_dot(it, it->x, it->x);
    eigen_run_renew(&w->run, before, cost);
    eigen_run_resum(&w->run);
    return true;
}

static void *create(const cdlab_setup *setup, const void *variant, cdlab_error *error)
{
    whole *w = cdlab_take(setup->pool, 1, sizeof *w);
    if (!cdlab_pool_ok(setup->pool, error))
        return NULL;
    w->rule = variant;
    if (!w->rule->direction_only) {
        w->gradient = cdlab_vector(setup->pool, setup->problem->coordinates);
        w->image = cdlab_vector(setup->pool, setup->problem->coordinates);
    }
    return eigen_run_begin(&w->run, setup, w->rule->direction_only) ? w : NULL;
}

static cdlab_progress advance(void *state, const cdlab_goal *goal, cdlab_cost *cost)
{
    whole *w = state;
    while (cdlab_short_of(goal, cost)) {
        if (!w->rule->step(w, cost))
            return CDLAB_STUCK;
        cost->steps++;
        if (!eigen_run_above(&w->run, goal))
            break;
    }
    return CDLAB_MOVING;
}

const cdlab_method power_method = {.name = "pm",
                                   .label = "PM",
                                   .help = "the power method",
                                   .kinds = CDLAB_EIGEN,
                                   .variant = &(const whole_rule){true, power_step},
                                   .create = create,
                                   .advance = advance,
                                   .point = eigen_run_point,
                                   .measure = eigen_run_measure,
                                   .tracks_error = true};

const cdlab_method steepest_descent_method = {.name = "grad-vecls",
                                              .label = "Grad-vecLS",
                                              .help = "gradient descent with an exact line search",
                                              .kinds = CDLAB_EIGEN,
                                              .variant = &(const whole_rule){false, steepest_step},
                                              .create = create,
                                              .advance = advance,
                                              .point = eigen_run_point,
                                              .measure = eigen_run_measure,
                                              .tracks_error = true};
