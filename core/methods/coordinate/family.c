/* The general method cd, and the papers' names for its combinations of a pick rule and a step. */
#include "base/os/machine.h"
#include "methods/anderson.h"
#include "methods/catalogue.h"
#include "methods/coordinate/descent.h"
#include "methods/directions/designs.h"
#include "methods/methods.h"

static bool accepts_rule(const cdlab_outline *problem, const descent_parts *parts, size_t blocks,
                         cdlab_error *error)
{
    const cdlab_values *own = parts->of_rule;
    const bool by_row_norm = cdlab_text_is(own, "probabilities", "row-norm");
    if (parts->is.dual && (by_row_norm || cdlab_text_is(own, "order", "consistent")))
        return cdlab_fail(error, CDLAB_BAD_INPUT, "%s reads the problem's Hessian, not the dual's",
                          by_row_norm ? "probabilities: row-norm" : "order: consistent");
    if (by_row_norm &&
        !(blocks == outline_coordinates(problem)
              ? outline_gram_fits(problem, error)
              : cdlab_fail(error, CDLAB_BAD_INPUT, "row-norm needs blocks of one coordinate")))
        return cdlab_blame(error, "probabilities");
    return order_accepts(problem, own, blocks, error) && probabilities_accept(own, blocks, error);
}

static bool accepts_step(const cdlab_step *step, const cdlab_values *settings,
                         const partition *blocks, cdlab_error *error)
{
    const double widest = step == &step_exact ? (double)blocks->widest : 0;
    if (step->take && json_object_get(settings, "relaxation"))
        return cdlab_fail(error, CDLAB_BAD_INPUT,
                          "relaxation: it scales a gradient or constant step, and this is %s. On "
                          "one coordinate of a quadratic, the gradient step is exact",
                          step->name);
    return widest <= 1 || machine_has_room(8 * widest * ((double)blocks->coordinates + 3 * widest),
                                           "block: the Hessians of the blocks", error);
}

static bool check(const descent_variant *named, const cdlab_outline *problem,
                  const cdlab_values *settings, cdlab_error *error)
{
    const size_t size = cdlab_get_count(settings, "block");
    if (size > 1 && outline_is_grouped(problem))
        return cdlab_fail(error, CDLAB_BAD_INPUT,
                          "block: under a group penalty a block is a group; leave it out");
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    descent_parts parts;
    if (!descent_resolve(scratch, problem->extension, named, settings, &parts, error) ||
        !coordinate_plan_accepts(problem, settings, parts.is.dual, error))
        return false;
    const partition blocks = parts.is.dual ? partition_evenly(problem->shape.rows, size)
                                           : outline_blocks(scratch, problem, size);
    return cdlab_pool_ok(scratch, error) && accepts_rule(problem, &parts, blocks.count, error) &&
           accepts_step(parts.is.step, settings, &blocks, error);
}

static const descent_variant any = {0}, permuted_exact = {&permuted_pick, &step_exact};
static const descent_variant cyclic_exact = {&cyclic_pick, &step_exact, .scheme = &cyclic_scheme};
static const descent_variant random_exact = {&uniform_pick, &step_exact, .scheme = &random_scheme};

static bool accepts_any(const cdlab_outline *problem, const cdlab_values *settings,
                        cdlab_error *error)
{
    return check(&any, problem, settings, error);
}

/* A name has only the settings of its own rule, so in these three any rule may stand for it. */
static bool accepts(const cdlab_outline *problem, const cdlab_values *settings, cdlab_error *error)
{
    return check(&(descent_variant){&cyclic_pick, &step_gradient}, problem, settings, error);
}

static bool accepts_exact(const cdlab_outline *problem, const cdlab_values *settings,
                          cdlab_error *error)
{
    return check(&cyclic_exact, problem, settings, error);
}

static bool accepts_dual(const cdlab_outline *problem, const cdlab_values *settings,
                         cdlab_error *error)
{
    return check(&(descent_variant){&cyclic_pick, &step_exact, true}, problem, settings, error);
}

/* A program's own rule counts as one that draws. */
static bool rule_draws(const cdlab_values *settings)
{
    const cdlab_pick *rule = component_find(&every_pick, NULL, settings, IGNORE_ERROR);
    return (rule != &cyclic_pick && rule != &greedy_pick) || settings_draw(settings) ||
           order_is_random(json_object_get(settings, "pick"));
}

static cdlab_progress advance_dual(void *state, const cdlab_goal *goal, cdlab_cost *cost)
{
    return dual_run_advance(state, goal, cost, descent_advance);
}

#define ON_DUAL                                                                                    \
    descent_prepare, descent_create, advance_dual, dual_run_point, dual_run_measure,               \
        dual_run_measures

static const cdlab_method dual_descent = {
    "cd", .kinds = EVERY_CONVEX_KIND, .variant = &any, rule_draws, accepts_any, ON_DUAL};

/* Only a scheme has expectations and slowest starts, and only descent has a perturbation. */
static bool follows_scheme(const descent_variant *named, cdlab_kind kind,
                           const cdlab_values *settings)
{
    if (!named->scheme || cdlab_get_number(settings, "perturbation") > 0)
        return false;
    return named->scheme->kinds & kind || !design_is_sampled(settings) ||
           cdlab_text_is(settings, "initial", "slowest");
}

const cdlab_method *catalogue_engine(const cdlab_method *method, cdlab_kind kind,
                                     const cdlab_values *settings)
{
    const descent_variant *named = method->prepare == descent_prepare ? method->variant : NULL;
    if (cdlab_get_flag(settings, "dual") && (named || method == accelerated_methods))
        return named ? &dual_descent : &dual_accelerated_descent;
    return named && follows_scheme(named, kind, settings) ? named->scheme : method;
}

bool catalogue_foresees(const cdlab_method *method, const cdlab_outline *problem)
{
    return method->accepts != accepts_dual || outline_has_ridge(problem);
}

static bool accepts_either(const descent_variant *named, const cdlab_outline *problem,
                           const cdlab_values *settings, cdlab_error *error)
{
    if (follows_scheme(named, problem->kind, settings))
        return named->scheme->accepts(problem, settings, error);
    if (!design_is_sampled(settings) || cdlab_text_is(settings, "initial", "slowest"))
        return cdlab_fail(error, CDLAB_BAD_INPUT,
                          "perturbation: an expectation or a slowest start cannot have one");
    return accepts_exact(problem, settings, error);
}

static bool accepts_ccd(const cdlab_outline *problem, const cdlab_values *settings,
                        cdlab_error *error)
{
    return accepts_either(&cyclic_exact, problem, settings, error);
}

static bool accepts_rcd(const cdlab_outline *problem, const cdlab_values *settings,
                        cdlab_error *error)
{
    return accepts_either(&random_exact, problem, settings, error);
}

/* clang-format off */
#define BLOCK {"block", CDLAB_INTEGER, "1", "the consecutive coordinates in a block", 1, INFINITY}
#define ISOTROPIC                                                                                  \
    {"initial", CDLAB_WORD, "null", "the problem's start, or x* plus a normal vector",             \
     .words = "start|isotropic"}
#define SCREEN                                                                                     \
    {"screen", CDLAB_FLAG, "true",                                                                 \
     "leave a column unread if a bound keeps its coordinate in place; no iterate changes"}
#define COMMON PERTURBATION_PARAMETER("0"), SCREEN, KEEPS_PARAMETER("null")
#define OF_BLOCKS BLOCK, COMMON, ISOTROPIC, ANDERSON_PARAMETER

static const cdlab_parameter cyclic[] = {OF_BLOCKS, ORDER_PARAMETER("null"), {0}};
static const cdlab_parameter drawn[] = {OF_BLOCKS, PROBABILITIES_PARAMETER("null"), {0}};
static const cdlab_parameter permuted[] = {OF_BLOCKS, {0}};
static const cdlab_parameter of_rows[] = {BLOCK, SCREEN, ANDERSON_PARAMETER, {0}};
static const cdlab_parameter ccd[] = {ORDER_PARAMETER("\"natural\""), INITIAL, COMMON, {0}};
static const cdlab_parameter rcd[] = {PROBABILITIES_PARAMETER("\"uniform\""), EXPECTATION, INITIAL,
                                      COMMON, {0}};
static const cdlab_parameter greedy[] = {KEEPS_PARAMETER("\"auto\""), PERTURBATION_PARAMETER("null"),
                                         ISOTROPIC, RULE_PARAMETER("null"), {0}};
static const cdlab_parameter general[] = {
    {"pick", CDLAB_TEXT | CDLAB_OBJECT, "\"cyclic\"",
     "cyclic, permuted, uniform, importance or greedy; or an object with a rule's settings"},
    {"step", CDLAB_TEXT | CDLAB_OBJECT, "\"gradient\"",
     "gradient, constant or exact; or an object with a step's settings"},
    {"relaxation", CDLAB_NUMBER, "null", "omega: a gradient or constant step is so many times as long",
     DBL_MIN, 1e100},
    ORDER_PARAMETER("null"), PROBABILITIES_PARAMETER("null"), POWER_PARAMETER,
    RULE_PARAMETER("null"), DUAL_PARAMETER, OF_BLOCKS, {0}};

#define ANY EVERY_CONVEX_KIND
#define GRADIENT(rule, draws) &(const descent_variant){rule, &step_gradient}, draws, accepts, DESCENT
#define EXACT(rule, draws) &(const descent_variant){rule, &step_exact}, draws, accepts_exact, DESCENT
#define DUAL(rule) &(const descent_variant){rule, &step_exact, true}, cdlab_always, accepts_dual, ON_DUAL
#define DESCENT descent_prepare, descent_create, descent_advance, CONVEX_RUN

const cdlab_method coordinate_methods[] = {
    {"cd", "CD", "coordinate descent with any pick rule, step and block size",
     ANY, general, &any, rule_draws, accepts_any, DESCENT},
    {"cbcgd", "CBCGD", "cyclic block coordinate gradient descent",
     ANY, cyclic, GRADIENT(&cyclic_pick, settings_draw)},
    {"rbcgd", "RBCGD", "CBCGD with blocks drawn uniformly, with replacement",
     ANY, drawn, GRADIENT(&uniform_pick, cdlab_always)},
    {"pbcgd", "PBCGD", "CBCGD with the blocks in a fresh permutation in each pass",
     ANY, permuted, GRADIENT(&permuted_pick, cdlab_always)},
    {"cbcm", "CBCM", "cyclic block coordinate minimisation",
     ANY, cyclic, EXACT(&cyclic_pick, settings_draw)},
    {"pbcm", "PBCM", "CBCM with the blocks in a fresh permutation in each pass",
     ANY, permuted, EXACT(&permuted_pick, cdlab_always)},
    {"ccd", "CCD", "exact minimisation over one coordinate after another, which is Gauss-Seidel",
     ANY, ccd, &cyclic_exact, settings_draw, accepts_ccd, DESCENT},
    {"rcd", "RCD", "exact minimisation over a coordinate that is drawn at random",
     ANY, rcd, &random_exact, design_is_sampled, accepts_rcd, DESCENT},
    {"rpcd", "RPCD", "exact minimisation over the coordinates, in a fresh permutation in each pass",
     ANY, permuted, &permuted_exact, cdlab_always, accepts_exact, DESCENT},
    {"gcd", "GCD", "greedy coordinate descent: the largest g_j^2 / L_j moves by -g_j / L_j",
     ANY, greedy, GRADIENT(&greedy_pick, settings_draw)},
    {"sdca", "SDCA", "stochastic dual coordinate ascent: exact steps on uniformly drawn rows",
     ANY & ~CDLAB_QUADRATIC, of_rows, DUAL(&uniform_pick)},
    {"kaczmarz", "Randomized Kaczmarz",
     "exact steps on the dual, on rows drawn by their squared norms",
     ANY & ~CDLAB_QUADRATIC, of_rows, DUAL(&importance_pick)},
    {0}};
/* clang-format on */
