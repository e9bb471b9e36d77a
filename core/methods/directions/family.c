/* The names of the stochastic descent methods, which differ only in their schemes. */
#include "methods/directions/designs.h"
#include "methods/methods.h"

bool design_is_sampled(const cdlab_values *settings)
{
    return !cdlab_text_is(settings, "expectation", "mean") &&
           !cdlab_text_is(settings, "expectation", "second-moment");
}

/* The slowest start of a shuffled order is left to each run. */
static bool choose_start(const cdlab_setup *setup, descent_scheme *scheme, cdlab_error *error)
{
    const bool shuffled = order_is_random(setup->settings);
    scheme->isotropic = cdlab_text_is(setup->settings, "initial", "isotropic");
    if (!cdlab_text_is(setup->settings, "initial", "slowest"))
        scheme->start = setup->problem->start;
    else if (!shuffled)
        scheme->start = theory_slowest_start(setup, scheme, NULL, error);
    return scheme->start || shuffled;
}

static const void *prepare(const cdlab_setup *setup, const void *variant, cdlab_error *error)
{
    const cdlab_values *settings = setup->settings;
    const size_t n = setup->problem->coordinates, tau = cdlab_get_count(settings, "tau");
    descent_scheme *scheme = cdlab_take(setup->pool, 1, sizeof *scheme);
    if (!cdlab_pool_ok(setup->pool, error))
        return NULL;
    *scheme = (descent_scheme){
        .problem = setup->problem,
        .n = n,
        .form = gram_model(setup->pool, model_of(setup->problem), error),
        .products = model_of(setup->problem)->loss.form == LOSS_OF_MATRIX ? 0 : n, /* A'A */
        .omega = 1,
        .tau = tau ? tau : 1,
        .engine = design_is_sampled(settings) ? &sampled_engine : &expected_engine};
    if (!scheme->form || !((const descent_design *)variant)->make(setup, scheme, error) ||
        !choose_start(setup, scheme, error))
        return NULL;
    cdlab_set_number(setup->facts, "omega", scheme->omega);
    cdlab_set_number(setup->facts, "setup_products", (double)scheme->products);
    return scheme;
}

static void *create(const cdlab_setup *setup, const void *variant, cdlab_error *error)
{
    const descent_scheme *scheme = setup->shared;
    return scheme->engine->create(setup, variant, error);
}

static cdlab_progress advance(void *state, const cdlab_goal *goal, cdlab_cost *cost)
{
    return ((scheme_run *)state)->reader.scheme->engine->advance(state, goal, cost);
}

static const double *point(void *state)
{
    return ((scheme_run *)state)->x;
}

static void measure(void *state, double *values)
{
    ((scheme_run *)state)->reader.scheme->engine->measure(state, values);
}

/* ---- Settings ------------------------------------------------------------------------------ */

/* clang-format off */
#define DIRECTIONS                                                                                 \
    {"directions", CDLAB_WORD | CDLAB_LIST, "\"coordinates\"",                                     \
     "a basis; the coordinates and the k smallest or largest eigenvectors; or a list of vectors",  \
     .words = "coordinates|eigenvectors|conjugate|smallest|largest"}
#define EIGENVECTORS                                                                               \
    {"k", CDLAB_INTEGER, "10", "eigenvectors beside the coordinates; at most n - 1 are used", 0,   \
     MATRIX_LARGEST_SIDE}
#define BATCH {"tau", CDLAB_INTEGER, "4", "directions averaged in a step", 1, 1e6}
#define COMMON EXPECTATION, INITIAL
#define ANY_DIRECTIONS DIRECTIONS, EIGENVECTORS, PROBABILITIES_PARAMETER("\"uniform\""), COMMON

static const cdlab_parameter basis_parameters[] = {COMMON, {0}};
static const cdlab_parameter sscd_parameters[] = {EIGENVECTORS, COMMON, {0}};
static const cdlab_parameter msscd_parameters[] = {EIGENVECTORS, BATCH, COMMON, {0}};
static const cdlab_parameter sd_parameters[] = {
    {"omega", CDLAB_NUMBER, "1", "the step size; it converges below 2", DBL_MIN, INFINITY},
    ANY_DIRECTIONS, {0}};
static const cdlab_parameter msd_parameters[] = {
    BATCH,
    {"omega", CDLAB_NUMBER, "null", "the step size; by default the best, 1 / xi", DBL_MIN, INFINITY},
    ANY_DIRECTIONS, {0}};
static const cdlab_parameter iscond_parameters[] = {
    {"overlap", CDLAB_NUMBER, "0.3", "v_i'A v_j = -overlap / (n - 1), the worst case", 0, 0.999},
    {"epsilon", CDLAB_NUMBER, "null",
     "instead of overlap: v_i'A v_j at random from the problem's seed, and at most this in size",
     0, 1},
    COMMON, {0}};
static const cdlab_parameter issd_parameters[] = {
    {"epsilon", CDLAB_NUMBER, "1e-8", "the directions lie along u_i + epsilon e_i", 0, 0.5},
    {"eigenvalue_error", CDLAB_NUMBER, "null",
     "the eigenvalues are w'Aw times 1 plus this; by default 0", -0.5, 1},
    COMMON, {0}};

/* ---- Methods ------------------------------------------------------------------------------- */

#define SMOOTH_QUADRATIC (EVERY_CONVEX_KIND & ~CDLAB_LOGISTIC)
#define FOLLOWS_SCHEME prepare, create, advance, point, measure, .tracks_error = true

const cdlab_method cyclic_scheme = {
    "ccd", .kinds = CDLAB_QUADRATIC, .variant = &cyclic_design,
    .accepts = design_accepts, FOLLOWS_SCHEME};
const cdlab_method random_scheme = {
    "rcd", .kinds = CDLAB_QUADRATIC, .variant = &general_design,
    .accepts = design_accepts, FOLLOWS_SCHEME};

const cdlab_method direction_methods[] = {
    {"sd", "SD", "stochastic descent, with any directions, probabilities and step size",
     SMOOTH_QUADRATIC, sd_parameters, &general_design, design_is_sampled,
     design_accepts, FOLLOWS_SCHEME},
    {"ssd", "SSD", "stochastic spectral descent: uniform on all eigenvectors",
     SMOOTH_QUADRATIC, basis_parameters, &spectral_design, design_is_sampled,
     design_accepts_basis, FOLLOWS_SCHEME},
    {"scond", "SconD", "stochastic conjugate descent: uniform on a conjugate basis",
     SMOOTH_QUADRATIC, basis_parameters, &conjugate_design, design_is_sampled,
     design_accepts_basis, FOLLOWS_SCHEME},
    {"sscd", "SSCD, k = {k}", "the coordinates and the k smallest eigenvectors, optimally weighted",
     SMOOTH_QUADRATIC, sscd_parameters, &spectral_coordinate_design, design_is_sampled,
     design_accepts, FOLLOWS_SCHEME},
    {"msd", "mSD, tau = {tau}", "mini-batch stochastic descent",
     SMOOTH_QUADRATIC, msd_parameters, &general_design, design_is_sampled,
     design_accepts, FOLLOWS_SCHEME},
    {"msscd", "mSSCD, k = {k}, tau = {tau}", "mini-batch SSCD, with its best step size",
     SMOOTH_QUADRATIC, msscd_parameters, &spectral_coordinate_design, design_is_sampled,
     design_accepts, FOLLOWS_SCHEME},
    {"iscond", "iSconD", "SconD with directions that are only nearly conjugate",
     SMOOTH_QUADRATIC, iscond_parameters, &conjugate_design, design_is_sampled,
     design_accepts_basis, FOLLOWS_SCHEME},
    {"issd", "iSSD", "SSD's formula with inexact eigenpairs; it ends near x*, not at it",
     SMOOTH_QUADRATIC, issd_parameters, &spectral_design, design_is_sampled,
     design_accepts_basis, FOLLOWS_SCHEME},
    {0}};
/* clang-format on */

const char direction_facts[] =
    "omega|setup_products|eigenpairs_from|eigenvectors|complexity|rho|lambda_min_w|lambda_max_w|"
    "coherence|assembled_error|residual|floor_q|floor_bound";
