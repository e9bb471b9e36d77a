/* The library's analyses that are one call each. */
#include "linalg/eigen/extreme.h"
#include "model/curvature.h"
#include "problems/optimum.h"
#include "problems/outline.h"
#include "problems/problem.h"

static bool find_lipschitz(const cdlab_problem *problem, cdlab_pool *scratch, cdlab_values *facts,
                           cdlab_error *error)
{
    (void)scratch;
    double whole = 0, least = INFINITY, most = 0, sum = 0;
    if (!curvature_lipschitz(model_of(problem), &whole, error))
        return false;
    for (size_t j = 0; j < problem->coordinates; j++) {
        least = fmin(least, problem->diagonal[j]);
        most = fmax(most, problem->diagonal[j]);
        sum += problem->diagonal[j];
    }
    cdlab_set_number(facts, "lipschitz", whole);
    cdlab_set_number(facts, "lipschitz_min", least);
    cdlab_set_number(facts, "lipschitz_max", most);
    cdlab_set_number(facts, "lipschitz_sum", sum);
    return true;
}

const cdlab_analysis lipschitz_analysis = {
    "lipschitz",
    "of the loss alone: the Lipschitz constant L, and the least, largest and sum of the L_j",
    EVERY_CONVEX_KIND, find_lipschitz};

static bool find_smallest(const cdlab_problem *problem, cdlab_pool *scratch, cdlab_values *facts,
                          cdlab_error *error)
{
    (void)scratch;
    extreme_pair found = {0};
    if (!extreme_find(&(extreme_request){problem->matrix, .value_only = true}, &found, error))
        return false;
    cdlab_set_number(facts, "smallest_eigenvalue", found.value);
    return true;
}

const cdlab_analysis smallest_eigenvalue_analysis = {
    "smallest-eigenvalue", "the other end of the spectrum: the fact smallest_eigenvalue",
    CDLAB_EIGEN, find_smallest};

const char lipschitz_facts[] = "lipschitz|lipschitz_min|lipschitz_max|lipschitz_sum";
const char smallest_eigenvalue_facts[] = "smallest_eigenvalue";
