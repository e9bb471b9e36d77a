/* The general method cd, and the papers' names for its combinations of a pick rule and a step. */
#include "base/os/machine.h"
#include "methods/catalogue.h"
#include "methods/coordinate/descent.h"
#include "methods/directions/designs.h"
#include "methods/methods.h"

static bool accepts_rule(cdlab_pool *scratch, const cdlab_outline *problem,
                         const cdlab_values *settings, size_t blocks, cdlab_error *error)
{
    const cdlab_values *own = settings;
    if (json_object_get(settings, "pick") &&
        !descent_rule(scratch, problem->extension, NULL, settings, &own, error))
        return false;
    if (cdlab_text_is(own, "probabilities", "row-norm") &&
        !(blocks == outline_coordinates(problem)
              ? outline_gram_fits(problem, error)
              : cdlab_fail(error, CDLAB_BAD_INPUT, "row-norm needs blocks of one coordinate")))
        return cdlab_blame(error, "probabilities");
    return order_accepts(problem, own, blocks, error) && probabilities_accept(own, blocks, error);
}

static bool check(const cdlab_outline *problem, const cdlab_values *settings, bool exact,
                  cdlab_error *error)
{
    const size_t size = cdlab_get_count(settings, "block");
    if (size > 1 && outline_is_grouped(problem))
        return cdlab_fail(error, CDLAB_BAD_INPUT,
                          "block: under a group penalty a block is a group; leave it out");
    cdlab_pool *scratch = cdlab_pool_create();
    const partition blocks = outline_blocks(scratch, problem, size);
    const double widest = exact ? (double)blocks.widest : 0;
    const bool ok =
        cdlab_pool_ok(scratch, error) &&
        accepts_rule(scratch, problem, settings, blocks.count, error) &&
        coordinate_plan_accepts(problem, settings, error) &&
        (widest <= 1 || machine_has_room(8 * widest * ((double)blocks.coordinates + 3 * widest),
                                         "block: the Hessians of the blocks", error));
    cdlab_pool_destroy(scratch);
    return ok;
}

static bool accepts(const cdlab_outline *problem, const cdlab_values *settings, cdlab_error *error)
{
    return check(problem, settings, cdlab_text_is(settings, "step", "exact"), error);
}

static bool accepts_exact(const cdlab_outline *problem, const cdlab_values *settings,
                          cdlab_error *error)
{
    return check(problem, settings, true, error);
}

static const descent_variant cyclic_exact = {&cyclic_pick, true, &cyclic_scheme};
static const descent_variant random_exact = {&uniform_pick, true, &random_scheme};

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
    return named && follows_scheme(named, kind, settings) ? named->scheme : method;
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

/* A program's own rule counts as one that draws. */
static bool rule_draws(const cdlab_values *settings)
{
    cdlab_error ignored;
    const cdlab_pick *rule = component_find(&every_pick, NULL, settings, &ignored);
    return (rule != &cyclic_pick && rule != &greedy_pick) || settings_draw(settings) ||
           order_is_random(json_object_get(settings, "pick"));
}

/* clang-format off */
#define BLOCK {"block", CDLAB_INTEGER, "1", "the consecutive coordinates in a block", 1, INFINITY}
#define ISOTROPIC                                                                                  \
    {"initial", CDLAB_WORD, "null", "the problem's start, or x* plus a normal vector",             \
     .words = "start|isotropic"}
#define COMMON                                                                                     \
    PERTURBATION_PARAMETER("0"),                                                                   \
    {"screen", CDLAB_FLAG, "true",                                                                 \
     "leave a column unread if a bound keeps its coordinate at 0; no iterate changes"},            \
    KEEPS_PARAMETER("null")

static const cdlab_parameter cyclic[] = {BLOCK, COMMON, ISOTROPIC, ORDER_PARAMETER("null"), {0}};
static const cdlab_parameter drawn[] = {BLOCK, COMMON, ISOTROPIC, PROBABILITIES_PARAMETER("null"),
                                        {0}};
static const cdlab_parameter permuted[] = {BLOCK, COMMON, ISOTROPIC, {0}};
static const cdlab_parameter ccd[] = {ORDER_PARAMETER("\"natural\""), INITIAL, COMMON, {0}};
static const cdlab_parameter rcd[] = {PROBABILITIES_PARAMETER("\"uniform\""), EXPECTATION, INITIAL,
                                      COMMON, {0}};
static const cdlab_parameter greedy[] = {KEEPS_PARAMETER("\"auto\""), PERTURBATION_PARAMETER("null"),
                                         ISOTROPIC, {0}};
static const cdlab_parameter general[] = {
    {"pick", CDLAB_TEXT | CDLAB_OBJECT, "\"cyclic\"",
     "cyclic, permuted, uniform, importance or greedy; or an object with a rule's settings"},
    {"step", CDLAB_WORD, "\"gradient\"", "one proximal gradient step, or exact minimisation",
     .words = "gradient|exact"},
    BLOCK, ORDER_PARAMETER("null"), PROBABILITIES_PARAMETER("null"), COMMON, ISOTROPIC, {0}};

#define ANY EVERY_CONVEX_KIND
#define GRADIENT(rule, draws) &(const descent_variant){rule, false}, draws, accepts, DESCENT
#define EXACT(rule, draws) &(const descent_variant){rule, true}, draws, accepts_exact, DESCENT
#define DESCENT descent_prepare, descent_create, descent_advance, CONVEX_RUN

const cdlab_method coordinate_methods[] = {
    {"cd", "CD", "coordinate descent with any pick rule, step and block size",
     ANY, general, GRADIENT(NULL, rule_draws)},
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
    {"gcd", "GCD", "greedy coordinate descent: the largest g_j^2 / L_j moves by -g_j / L_j",
     ANY, greedy, GRADIENT(&greedy_pick, settings_draw)},
    {0}};
/* clang-format on */
