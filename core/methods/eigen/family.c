/* The names of the eigenvalue methods. Most read type-pick-update, as in Li, Lu and Wang. */
#include "methods/eigen/methods.h"
#include "problems/problem.h"

#include <float.h>
#include <math.h>

/* The fields of the settings that several methods share. */
#define POWER                                                                                      \
    "t", CDLAB_NUMBER | CDLAB_WORD, "1", "draws go by this power of the score", 0, 1e9, "inf"
#define COUNT "k", CDLAB_INTEGER, "1", "coordinates an iteration", 1, 2e9
#define DRAWS "draws", CDLAB_WORD, "\"merged\"", "how k draws combine; merged moves a repeat once"
#define STEP "step", CDLAB_NUMBER, "null", "times the gradient; by default safe", DBL_MIN, DBL_MAX

static const char readings[] = "merged|distinct|averaged";
static const cdlab_parameter greedy[] = {{COUNT}, {0}}, stepped[] = {{STEP}, {0}};
static const cdlab_parameter uniform[] = {{COUNT}, {DRAWS, .words = readings}, {0}};
static const cdlab_parameter sampled[] = {{POWER}, {COUNT}, {DRAWS, .words = readings}, {0}};
static const cdlab_parameter sampled_jointly[] = {
    {POWER}, {COUNT}, {DRAWS, .words = "merged|distinct"}, {0}};
static const cdlab_parameter sampled_stepped[] = {
    {POWER}, {COUNT}, {DRAWS, .words = readings}, {STEP}, {0}};

static bool draws_at_random(const cdlab_values *settings)
{
    return !isinf(cdlab_get_number(settings, "t"));
}

static bool accepts(const cdlab_outline *problem, const cdlab_values *settings, cdlab_error *error)
{
    const size_t k = cdlab_get_count(settings, "k");
    return k <= problem->shape.columns ||
           cdlab_fail(error, CDLAB_BAD_INPUT, "k: is %zu, but there are only %zu coordinates", k,
                      problem->shape.columns);
}

/* The rest of a coordinate method's descriptor. */
#define RECIPE(pick, score, update)                                                                \
    .kinds = CDLAB_EIGEN, .variant = &(const eigen_recipe){pick, score, update},                   \
    .accepts = accepts, .create = eigen_coordinate_create, .advance = eigen_coordinate_advance,    \
    .point = eigen_run_point, .measure = eigen_run_measure, .tracks_error = true

static const cdlab_method cpm = {
    "cpm", "CPM", "the coordinate power method: x_j = z_j / rho where that changes most",
    RECIPE(PICK_GREEDY, SCORE_RESIDUAL, UPDATE_POWER), .parameters = greedy};

static const cdlab_method scpm = {"scpm",
                                  "SCPM",
                                  "the coordinate power method, drawing by the size of the change",
                                  RECIPE(PICK_SAMPLED, SCORE_RESIDUAL, UPDATE_POWER),
                                  .parameters = sampled,
                                  .is_random = draws_at_random};

static const cdlab_method gcd_grad_ls = {
    "gcd-grad-ls", "GCD-Grad-LS",
    "an exact line search on the coordinate with the largest gradient",
    RECIPE(PICK_GREEDY, SCORE_GRADIENT, UPDATE_LINE_SEARCH), .parameters = greedy};

static const cdlab_method gcd_ls_ls = {
    "gcd-ls-ls", "GCD-LS-LS", "an exact line search on the coordinate where it gains most",
    RECIPE(PICK_GREEDY, SCORE_GAIN, UPDATE_LINE_SEARCH), .parameters = greedy};

static const cdlab_method scd_grad_ls = {
    "scd-grad-ls",
    "SCD-Grad-LS({t})",
    "exact line searches on coordinates drawn by their gradient",
    RECIPE(PICK_SAMPLED, SCORE_GRADIENT, UPDATE_LINE_SEARCH),
    .parameters = sampled,
    .is_random = draws_at_random};

static const cdlab_method scd_ls_ls = {"scd-ls-ls",
                                       "SCD-LS-LS",
                                       "exact line searches on coordinates drawn by their gain",
                                       RECIPE(PICK_SAMPLED, SCORE_GAIN, UPDATE_LINE_SEARCH),
                                       .parameters = sampled,
                                       .is_random = draws_at_random};

static const cdlab_method scd_grad_vecls = {
    "scd-grad-vecls",
    "SCD-Grad-vecLS({t})",
    "one exact line search along k drawn entries of the gradient",
    RECIPE(PICK_SAMPLED, SCORE_GRADIENT, UPDATE_JOINT),
    .parameters = sampled_jointly,
    .is_random = draws_at_random};

static const cdlab_method scd_grad_grad = {"scd-grad-grad",
                                           "SCD-Grad-Grad({t})",
                                           "fixed steps on coordinates drawn by their gradient",
                                           RECIPE(PICK_SAMPLED, SCORE_GRADIENT, UPDATE_GRADIENT),
                                           .parameters = sampled_stepped,
                                           .is_random = draws_at_random};

static const cdlab_method cd_cyc_grad = {
    "cd-cyc-grad", "CD-Cyc-Grad", "fixed steps on the coordinates in turn",
    RECIPE(PICK_CYCLIC, SCORE_GRADIENT, UPDATE_GRADIENT), .parameters = stepped};

static const cdlab_method cd_cyc_ls = {"cd-cyc-ls", "CD-Cyc-LS",
                                       "exact line searches on the coordinates in turn",
                                       RECIPE(PICK_CYCLIC, SCORE_GRADIENT, UPDATE_LINE_SEARCH)};

static const cdlab_method scd_uni_grad = {"scd-uni-grad",
                                          "SCD-Uni-Grad",
                                          "fixed steps on uniformly drawn coordinates",
                                          RECIPE(PICK_UNIFORM, SCORE_GRADIENT, UPDATE_GRADIENT),
                                          .parameters = stepped,
                                          .is_random = cdlab_always};

static const cdlab_method scd_uni_ls = {"scd-uni-ls",
                                        "SCD-Uni-LS",
                                        "exact line searches on uniformly drawn coordinates",
                                        RECIPE(PICK_UNIFORM, SCORE_GRADIENT, UPDATE_LINE_SEARCH),
                                        .parameters = uniform,
                                        .is_random = cdlab_always};

static const cdlab_method cdfci = {
    "cdfci", "CDFCI", "as gcd-grad-ls, but looking only at the rows that the last column touched",
    RECIPE(PICK_NEIGHBOUR, SCORE_GRADIENT, UPDATE_LINE_SEARCH)};

static bool accepts_smooth(const cdlab_outline *problem, const cdlab_values *settings,
                           cdlab_error *error)
{
    if (!problem_is_smooth(problem, settings, error))
        return false;
    return accepts(problem, settings, error);
}

static const cdlab_method convex_scd_grad_grad = {
    "scd-grad-grad",
    "SCD-Grad-Grad({t})",
    "fixed steps on coordinates drawn by their gradient",
    .kinds = CDLAB_CONVEX,
    .parameters = (const cdlab_parameter[]){{POWER}, {COUNT}, {STEP}, {0}},
    .is_random = draws_at_random,
    .accepts = accepts_smooth,
    .prepare = gradient_power_prepare,
    .create = gradient_power_create,
    .advance = gradient_power_advance,
    .point = gradient_power_point,
    .measure = gradient_power_measure};

static const cdlab_method *const methods[] = {&power_method,
                                              &cpm,
                                              &scpm,
                                              &shift_invert_method,
                                              &steepest_descent_method,
                                              &gcd_grad_ls,
                                              &gcd_ls_ls,
                                              &scd_grad_ls,
                                              &scd_ls_ls,
                                              &scd_grad_vecls,
                                              &scd_grad_grad,
                                              &convex_scd_grad_grad,
                                              &cd_cyc_grad,
                                              &cd_cyc_ls,
                                              &scd_uni_grad,
                                              &scd_uni_ls,
                                              &cdfci,
                                              &arpack_lanczos_method,
                                              &plain_lanczos_method,
                                              &lobpcg_method,
                                              NULL};

const cdlab_driver eigen_family = {.name = "eigen", .methods = methods};
