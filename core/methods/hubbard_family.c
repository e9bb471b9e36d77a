/* What came with the many-body problems, and serves any spec. */
#include "linalg/spectrum.h"
#include "methods/eigen/lobpcg.h"
#include "problems/hubbard.h"

/* An eigenvalue's error is about the square of its residual, so a loose tolerance will do, and a
 * short basis keeps the memory below that of the leading pair's search. */
static bool find_smallest(const cdlab_problem *problem, cdlab_pool *scratch, cdlab_values *facts,
                          cdlab_error *error)
{
    const spectrum_request request = {.count = 1, .tolerance = 1e-6, .basis = 14};
    eigenpairs found;
    if (!spectrum_ends(scratch, problem->matrix, &request, &found, error))
        return false;
    cdlab_set_number(facts, "smallest_eigenvalue", found.values[0]);
    return true;
}

static const cdlab_analysis smallest_eigenvalue = {
    "smallest-eigenvalue", "the other end of the spectrum: the fact smallest_eigenvalue",
    CDLAB_EIGEN, find_smallest};

const cdlab_driver hubbard_family = {
    .name = "hubbard",
    .generators = (const cdlab_generator *const[]){&hubbard_generator, NULL},
    .analyses = (const cdlab_analysis *const[]){&smallest_eigenvalue, NULL},
    .methods = (const cdlab_method *const[]){&lobpcg_method, NULL}};
