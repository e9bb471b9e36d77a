/* The names of the eigenvalue methods. Most read type-pick-update, as in Li, Lu and Wang. */
#include "methods/eigen/methods.h"
#include "methods/methods.h"
#include "methods/picks/picks.h"
#include "problems/outline.h"

#define DRAWS "draws", CDLAB_WORD, "\"merged\"", "how k draws combine; merged moves a repeat once"

static const char readings[] = "merged|distinct|averaged";
static const cdlab_parameter greedy[] = {
    {SETTING_K},
    {"moves", CDLAB_WORD, "null", "the k searches start from one point, or run in index order",
     .words = "together|in-turn"},
    {0}};
static const cdlab_parameter stepped[] = {{SETTING_STEP}, {0}};
static const cdlab_parameter uniform[] = {{SETTING_K}, {DRAWS, .words = readings}, {0}};
static const cdlab_parameter sampled[] = {
    {SETTING_T}, {SETTING_K}, {DRAWS, .words = readings}, {0}};
static const cdlab_parameter sampled_jointly[] = {
    {SETTING_T}, {SETTING_K}, {DRAWS, .words = "merged|distinct"}, {0}};
static const cdlab_parameter sampled_stepped[] = {
    {SETTING_T}, {SETTING_K}, {DRAWS, .words = readings}, {SETTING_STEP}, {0}};
static const cdlab_parameter greedy_power[] = {{SETTING_K}, {SETTING_SHIFT}, {0}};
static const cdlab_parameter sampled_power[] = {
    {SETTING_T}, {SETTING_K}, {DRAWS, .words = readings}, {SETTING_SHIFT}, {0}};

bool eigen_t_is_finite(const cdlab_values *settings)
{
    return !isinf(cdlab_get_number(settings, "t"));
}

bool eigen_k_fits(const cdlab_outline *problem, const cdlab_values *settings, cdlab_error *error)
{
    const size_t k = cdlab_get_count(settings, "k"), n = outline_coordinates(problem);
    return k <= n || cdlab_fail(error, CDLAB_BAD_INPUT,
                                "k: is %zu, but there are only %zu coordinates", k, n);
}

/* A coordinate method; the arguments after `random` are its eigen_recipe. */
#define ROW(name, label, help, settings, random, ...)                                              \
    &(const cdlab_method)                                                                          \
    {                                                                                              \
        name, label, help, EIGEN_RUN, .parameters = (settings), .is_random = (random),             \
                                      .variant = &(const eigen_recipe){__VA_ARGS__},               \
                                      .accepts = eigen_k_fits, .create = eigen_coordinate_create   \
    }

const cdlab_method *const eigen_methods[] = {
    &power_method,
    ROW("cpm", "CPM", "the coordinate power method: x_j = z_j / rho where that changes most",
        greedy_power, NULL, UPDATE_POWER, SCORE_RESIDUAL),
    ROW("scpm", "SCPM", "the coordinate power method, drawing by the size of the change",
        sampled_power, eigen_t_is_finite, UPDATE_POWER, SCORE_RESIDUAL),
    &shift_invert_method,
    &steepest_descent_method,
    ROW("gcd-grad-ls", "GCD-Grad-LS",
        "an exact line search on the coordinate with the largest gradient", greedy, NULL,
        UPDATE_LINE_SEARCH, SCORE_GRADIENT),
    ROW("gcd-ls-ls", "GCD-LS-LS", "an exact line search on the coordinate where it gains most",
        greedy, NULL, UPDATE_LINE_SEARCH, SCORE_GAIN),
    ROW("scd-grad-ls", "SCD-Grad-LS({t})",
        "exact line searches on coordinates drawn by their gradient", sampled, eigen_t_is_finite,
        UPDATE_LINE_SEARCH, SCORE_GRADIENT),
    ROW("scd-ls-ls", "SCD-LS-LS", "exact line searches on coordinates drawn by their gain", sampled,
        eigen_t_is_finite, UPDATE_LINE_SEARCH, SCORE_GAIN),
    ROW("scd-grad-vecls", "SCD-Grad-vecLS({t})",
        "one exact line search along k drawn entries of the gradient", sampled_jointly,
        eigen_t_is_finite, UPDATE_JOINT, SCORE_GRADIENT),
    ROW("scd-grad-grad", "SCD-Grad-Grad({t})", "fixed steps on coordinates drawn by their gradient",
        sampled_stepped, eigen_t_is_finite, UPDATE_GRADIENT, SCORE_GRADIENT),
    ROW("cd-cyc-grad", "CD-Cyc-Grad", "fixed steps on the coordinates in turn", stepped, NULL,
        UPDATE_GRADIENT, .order = &cyclic_pick),
    ROW("scd-cyc-grad", "SCD-Cyc-Grad", "fixed steps, in a fresh random order on each pass",
        stepped, cdlab_always, UPDATE_GRADIENT, .order = &permuted_pick),
    ROW("cd-cyc-ls", "CD-Cyc-LS", "exact line searches on the coordinates in turn", NULL, NULL,
        UPDATE_LINE_SEARCH, .order = &cyclic_pick),
    ROW("scd-uni-grad", "SCD-Uni-Grad", "fixed steps on uniformly drawn coordinates", stepped,
        cdlab_always, UPDATE_GRADIENT, .order = &uniform_pick),
    ROW("scd-uni-ls", "SCD-Uni-LS", "exact line searches on uniformly drawn coordinates", uniform,
        cdlab_always, UPDATE_LINE_SEARCH, .order = &uniform_pick),
    ROW("cdfci", "CDFCI", "as gcd-grad-ls, but only among the rows that the last column touched",
        NULL, NULL, UPDATE_LINE_SEARCH, .picker = &neighbour_picker),
    &arpack_lanczos_method,
    &plain_lanczos_method,
    &lobpcg_method,
    NULL};

const char eigen_method_facts[] = "step";
