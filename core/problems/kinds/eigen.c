#include "problems/kinds/eigen.h"
#include "base/parameters.h"
#include "linalg/pattern.h"
#include "linalg/symmetric.h"
#include "problems/named_vector.h"
#include "solvers/leading_pair.h"

#include <float.h>
#include <math.h>

/* Relative sizes: of a gap that counts as none, of an f* that is only rounding, of a residual. */
#define MULTIPLE_WITHIN 1e-10
#define RANK_ONE_WITHIN 1e-13
#define CERTIFIED_WITHIN 1e-10
#define ORTHOGONAL_WITHIN 1e-12             /* a cosine that is only rounding */
#define CLEAR_OVERLAP 1e-6                  /* and one that is surely not */
#define LEAST_FIRST_ENTRY (4 * DBL_EPSILON) /* of A_11: less is lost in the rounding of x'x = 1 */
#define ROUNDING 1e-15                      /* as a share of a number that took a few operations */
#define NEGLIGIBLE 1e-9                     /* and of one that a long run has left */

static const cdlab_parameter parameters[] = {
    {"start", CDLAB_WORD | CDLAB_NUMBERS, "null",
     "the first iterate and the energy's reference; by default the generator's own, or else e_1 "
     "where that can work",
     .words = "first|ones|normal|sparse"},
    {"start_nonzeros", CDLAB_INTEGER, "100", "normal entries, at random places, of a sparse start",
     1, MATRIX_LARGEST_SIDE},
    {"seed", CDLAB_INTEGER, "null", "of a random start", 0, 0x1p53},
    {0}};

static bool admits(const cdlab_outline *outline, const cdlab_source *source, cdlab_error *error)
{
    return named_vector_fits(source, outline->settings, "start", error);
}

/* Apart from that of a generator with the same seed. */
static cdlab_random stream_of_start(const cdlab_problem *problem)
{
    cdlab_random mixer = {cdlab_get_count(problem->settings, "seed")};
    return (cdlab_random){cdlab_random_bits(&mixer)};
}

/* Selection sampling: every set of `wanted` places is equally likely. */
static void scatter_normals(double *x, size_t n, size_t wanted, cdlab_random random)
{
    for (size_t j = 0; j < n && wanted > 0; j++) {
        if (cdlab_random_index(&random, n - j) < wanted) {
            x[j] = cdlab_random_normal(&random);
            wanted--;
        }
    }
}

static const double *choose_start(const cdlab_problem *problem, cdlab_pool *pool)
{
    const cdlab_values *settings = problem->settings;
    const size_t n = problem->coordinates;
    const bool sparse = cdlab_text_is(settings, "start", "sparse");
    if (start_of_source(problem))
        return start_of_source(problem);
    if (cdlab_get_length(settings, "start") || cdlab_text_is(settings, "start", "ones"))
        return named_vector(pool, problem, "start", 0, 0);

    double *x = cdlab_vector(pool, n);
    if (x && (sparse || cdlab_text_is(settings, "start", "normal")))
        scatter_normals(x, n, sparse ? cdlab_get_count(settings, "start_nonzeros") : n,
                        stream_of_start(problem));
    else if (x)
        x[0] = 1;
    return x;
}

static double dot(const double *u, const double *v, size_t n)
{
    return vector_dot(column_kernels(ISA_PORTABLE), n, u, v);
}

/* |A|_F^2, unless the generator has given it as a fact. NaN if memory runs out. */
static double frobenius_squared(const cdlab_problem *problem)
{
    const double known = cdlab_get_number(problem->facts, "frobenius_squared");
    if (!isnan(known))
        return known;
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    const double *squares = matrix_column_squares(scratch, problem->matrix);
    long double sum = squares ? 0 : NAN;
    for (size_t j = 0; squares && j < problem->coordinates; j++)
        sum += squares[j];
    return (double)sum;
}

/* The memo holds the vector and then the pair's three numbers; pair->vector has room for all. */
static bool recall_pair(const cdlab_problem *problem, const memo *cache, extreme_pair *pair,
                        cdlab_error *error)
{
    const size_t n = problem->coordinates;
    double *numbers = pair->vector + n;
    if (memo_load(cache, "leading-pair", pair->vector, n + 3)) {
        *pair = (extreme_pair){numbers[0], numbers[1], numbers[2], pair->vector};
        return true;
    }
    if (!leading_pair_find(problem->source, problem->start, pair, error))
        return false;
    numbers[0] = pair->value;
    numbers[1] = pair->next;
    numbers[2] = pair->residual;
    memo_save(cache, "leading-pair", pair->vector, n + 3);
    return true;
}

/* From e_1 a line search falls to the saddle at 0 unless A_11 is positive beyond the rounding of
 * x'x = 1, and most methods never leave the diagonal block that holds the first row, nor a
 * subspace that symmetry keeps orthogonal to the leading eigenvector. */
static bool first_can_work(const cdlab_problem *problem, const extreme_pair *pair)
{
    if (!(problem->diagonal[0] > LEAST_FIRST_ENTRY))
        return false;
    if (fabs(pair->vector[0]) > CLEAR_OVERLAP)
        return true;
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    pattern graph = {0};
    pattern_of(scratch, problem->matrix, NULL, &graph, IGNORE_ERROR);
    const double *joined = graph.first_component;
    double weight = 0;
    for (size_t j = 0; joined && j < problem->coordinates; j++)
        weight += joined[j] * pair->vector[j] * pair->vector[j];
    const double gap = pair->value - pair->next;
    if (weight >= 0.5) /* the eigenvector is off by residual / gap: Davis and Kahan */
        return fabs(pair->vector[0]) > fmax(ORTHOGONAL_WITHIN, pair->residual / gap);

    /* It lies in another block, so the first one needs a copy of the eigenvalue. */
    extreme_pair block = {0};
    if (joined && gap <= MULTIPLE_WITHIN * pair->value)
        extreme_find(&(extreme_request){problem->matrix, joined, true}, &block, IGNORE_ERROR);
    return pair->value - block.value <= MULTIPLE_WITHIN * pair->value;
}

/* Positive entries suit a graph, and random ones any matrix. x'x is in the matrix's own units. */
static void replace_default_start(cdlab_problem *problem, cdlab_pool *pool,
                                  const extreme_pair *pair, double frobenius)
{
    const size_t n = problem->coordinates;
    if (json_object_get(problem->settings, "start") || problem->source->start ||
        first_can_work(problem, pair))
        return;
    double *x = cdlab_vector(pool, n);
    if (!x)
        return;
    cdlab_random random = stream_of_start(problem);
    for (size_t j = 0; j < n; j++)
        x[j] = cdlab_random_uniform(&random);
    const double scale = sqrt(sqrt(frobenius / (double)n) / dot(x, x, n));
    for (size_t j = 0; j < n; j++)
        x[j] *= scale;
    problem->start = x;
    cdlab_add_note(problem->facts,
                   "The start has random positive entries, because methods stall from e_1 when %s. "
                   "\"start\": \"first\" asks for e_1.",
                   problem->diagonal[0] > LEAST_FIRST_ENTRY
                       ? "it is orthogonal to the leading eigenvector"
                       : "A_11 is not above rounding");
}

static bool check_scales(const cdlab_problem *problem, double frobenius, cdlab_error *error)
{
    const double nu = dot(problem->start, problem->start, problem->coordinates);
    /* A line search takes the cube of nu, and nu runs from the start's value to the eigenvalue. */
    if (!(nu > 1e-50 && nu < 1e50))
        return cdlab_fail(error, CDLAB_BAD_INPUT,
                          "start: its length is %g; it must lie between 1e-25 and 1e25", sqrt(nu));
    return (frobenius > 1e-100 && frobenius < 1e100) ||
           cdlab_fail(error, CDLAB_BAD_INPUT,
                      "the matrix has the norm %g; it must lie between 1e-50 and 1e50",
                      sqrt(frobenius));
}

static bool check_pair(const extreme_pair *pair, double frobenius, cdlab_error *error)
{
    if (!(pair->residual <= CERTIFIED_WITHIN * sqrt(frobenius)))
        return cdlab_fail(error, CDLAB_NUMERICAL, "the reference eigenpair has the residual %g",
                          pair->residual);
    return pair->value > fmax(pair->residual, ROUNDING * sqrt(frobenius)) ||
           cdlab_fail(error, CDLAB_BAD_INPUT,
                      "the leading eigenvalue is %.6g, and must be positive beyond rounding; add a "
                      "multiple of the identity to the matrix",
                      pair->value);
}

/* In the units of the measure `error`. The eigenvalue is off by at most the residual, and by its
 * square over the gap. The same amount, times 2 lambda, is the f - f* of the reference vector. */
static double error_bar(const eigen_detail *detail, const extreme_pair *pair)
{
    const double lambda = pair->value, r = pair->residual;
    const double off =
        fmin(r, detail->separation > 0 ? r * r / detail->separation
                                       : fmax(lambda - pair->next, DBL_EPSILON * lambda));
    return sqrt((pow(off + DBL_EPSILON * lambda, 2) + 2 * lambda * off) / detail->unit);
}

static void describe(const cdlab_problem *problem, eigen_detail *detail, const extreme_pair *pair,
                     double frobenius)
{
    const size_t n = problem->coordinates;
    const double overlap = fabs(dot(problem->start, problem->solution, n)) /
                           sqrt(pair->value * dot(problem->start, problem->start, n));
    detail->orthogonal = detail->separation > 0 && overlap < ORTHOGONAL_WITHIN;
    cdlab_values *facts = problem->facts;
    cdlab_set_number(facts, "eigenvalue", pair->value);
    cdlab_set_number(facts, "second_eigenvalue", pair->next);
    cdlab_set_number(facts, "residual", pair->residual);
    cdlab_set_number(facts, "optimum_error", error_bar(detail, pair));
    cdlab_set_number(facts, "frobenius_squared", frobenius);
    cdlab_set_flag(facts, "simple", detail->separation > 0);
    cdlab_set_number(facts, "overlap", detail->separation > 0 ? overlap : NAN);
    if (detail->separation == 0)
        cdlab_add_note(facts,
                       "The leading eigenvalue, %.10g, is multiple. The convergence theory assumes "
                       "a simple one, and no angle to an eigenvector is reported.",
                       pair->value);
    else if (detail->orthogonal)
        cdlab_add_note(
            facts,
            "The start is orthogonal to the leading eigenvector, so a method may "
            "stall at a lower eigenvalue, and no energy is reported. Try \"start\": \"normal\".");
    if (problem->optimum == 0)
        cdlab_add_note(facts, "The matrix has rank one, so f* = 0 and the error is relative to the "
                              "squared eigenvalue instead.");
}

static bool define(cdlab_problem *problem, cdlab_pool *pool, const memo *cache, cdlab_error *error)
{
    const size_t n = problem->coordinates;
    eigen_detail *detail = cdlab_take(pool, 1, sizeof *detail);
    extreme_pair pair = {.vector = cdlab_vector(pool, n + 3)};
    problem->start = choose_start(problem, pool);
    problem->diagonal = matrix_diagonal(pool, problem->matrix);
    if (!cdlab_pool_ok(pool, error) ||
        !named_vector_fits(problem->source, problem->settings, "start", error))
        return false;
    const double frobenius = frobenius_squared(problem);
    if (!check_scales(problem, frobenius, error) || !recall_pair(problem, cache, &pair, error) ||
        !check_pair(&pair, frobenius, error))
        return false;

    replace_default_start(problem, pool, &pair, frobenius);
    const double lambda = pair.value, rest = frobenius - lambda * lambda;
    const double separation = n > 1 ? lambda - pair.next : lambda;
    problem->optimum = rest > RANK_ONE_WITHIN * frobenius ? rest : 0;
    *detail = (eigen_detail){lambda, separation > MULTIPLE_WITHIN * lambda ? separation : 0,
                             problem->optimum > 0 ? rest : lambda * lambda};
    for (size_t j = 0; j < n; j++)
        pair.vector[j] *= sqrt(lambda);
    problem->solution = pair.vector;
    problem->detail = detail;
    describe(problem, detail, &pair, frobenius);
    return cdlab_pool_ok(pool, error);
}

/* lambda nu - x'z is a difference of large numbers. With e the part of x across v it equals
 * e'(lambda x - z), a product of two small vectors, which keeps its digits. */
double eigen_measure(const cdlab_problem *problem, const double *x, const double *z, bool rescaled,
                     double *values)
{
    const eigen_detail *detail = problem->detail;
    const size_t n = problem->coordinates;
    const double lambda = detail->eigenvalue, along = dot(problem->solution, x, n) / lambda;
    double deficit = 0, across = 0;
    for (size_t j = 0; j < n; j++) {
        const double e = x[j] - along * problem->solution[j];
        deficit += e * (lambda * x[j] - z[j]);
        across += e * e;
    }
    const double nu = dot(x, x, n);
    /* A deficit that is negative beyond rounding disproves the reference. */
    if (deficit > -NEGLIGIBLE * lambda * sqrt(across * nu))
        deficit = fabs(deficit);
    const double gap = eigen_gap(lambda, nu, deficit, rescaled);
    const double energy = dot(problem->start, z, n) / dot(problem->start, x, n);
    values[CDLAB_ERROR] = copysign(sqrt(fabs(gap) / detail->unit), gap);
    values[CDLAB_OBJECTIVE] = problem->optimum + gap;
    values[EIGEN_ENERGY] = detail->orthogonal ? NAN : fabs(energy - lambda) / lambda;
    values[EIGEN_TANGENT] = detail->separation > 0 ? sqrt(across / lambda) / fabs(along) : NAN;
    return deficit;
}

static void measure(const cdlab_problem *problem, cdlab_reader *reader, const double *x,
                    double *work, double *values)
{
    symmetric_multiply(reader, x, work);
    eigen_measure(problem, x, work, false, values);
}

/* ---- Why a run stalled ---------------------------------------------------------------------- */

#define SADDLE_WITHIN 1e-6 /* of a squared residual, as a share of (lambda - rho)^2 */
#define SOLVED_WITHIN 1e-7 /* of sqrt(f - f*), as a share of lambda: about the root of rounding */
#define RIVAL_SHARE 0.999  /* of lambda: a negative eigenvalue so large stalls a power method */

/* The power methods go to the eigenvalue of largest magnitude. */
static const char *blame_negative_eigenvalue(cdlab_pool *pool, const cdlab_problem *problem)
{
    const eigen_detail *detail = problem->detail;
    extreme_pair least = {0};
    if (!extreme_find(&(extreme_request){problem->matrix, .value_only = true}, &least,
                      IGNORE_ERROR) ||
        -least.value < RIVAL_SHARE * detail->eigenvalue)
        return NULL;
    return pool_format(
        pool,
        "the eigenvalue %.6g is as large in magnitude as the leading one, %.6g, or larger, so "
        "a power method cannot converge. Give the method \"shift\": %.3g, which runs it on "
        "A + shift I",
        least.value, detail->eigenvalue, -least.value);
}

/* The stationary points other than the minimisers: 0, and the lower eigenvectors. */
static const char *blame_saddle(cdlab_pool *pool, const cdlab_problem *problem, const double *x,
                                const double *z)
{
    const size_t n = problem->coordinates;
    const double lambda = ((const eigen_detail *)problem->detail)->eigenvalue;
    const double nu = dot(x, x, n), rho = dot(x, z, n) / nu;
    if (nu < NEGLIGIBLE * lambda)
        return "x fell to the saddle point 0, where the gradient vanishes. Try \"start\": "
               "\"normal\", or gcd-ls-ls";
    const double squared_residual = dot(z, z, n) / nu - rho * rho;
    const double small = SADDLE_WITHIN * (lambda - rho) * (lambda - rho) + ROUNDING * rho * rho;
    if (!(rho < (1 - NEGLIGIBLE) * lambda && squared_residual < small))
        return NULL;
    return pool_format(pool,
                       "x is an eigenvector of %.10g, below the leading eigenvalue %.10g, and so a "
                       "saddle point. Try \"start\": \"normal\"",
                       rho, lambda);
}

static void explain_stall(const cdlab_problem *problem, const cdlab_method *method, const double *x,
                          cdlab_values *facts)
{
    const eigen_detail *detail = problem->detail;
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    cdlab_reader *reader = cdlab_reader_create(scratch, problem->matrix);
    double *z = cdlab_vector(scratch, problem->coordinates), values[EIGEN_TANGENT + 1];
    if (!reader || !z)
        return;
    measure(problem, reader, x, z, values);
    const char *why = NULL;
    if (values[CDLAB_ERROR] * sqrt(detail->unit) < SOLVED_WITHIN * detail->eigenvalue)
        why = pool_format(scratch,
                          "the error, %.2g, is at the level of rounding, or of the method's own "
                          "tolerance. Raise stop.below",
                          values[CDLAB_ERROR]);
    else if (parameter_find(method->parameters, "shift"))
        why = blame_negative_eigenvalue(scratch, problem);
    cdlab_set_text(facts, "why_stalled", why ? why : blame_saddle(scratch, problem, x, z));
}

const problem_kind eigen_kind = {
    .name = "eigen",
    .help = "the leading eigenpair of a symmetric matrix, as the minimiser of |A - xx'|_F^2",
    .kind = CDLAB_EIGEN,
    .role = CDLAB_ROLE_MATRIX,
    .parameters = parameters,
    .measures = (const char *const[]){"error", "objective", "energy", "tangent", NULL},
    .error_label = "sqrt((f - f*) / f*)",
    .below = 1e-6,
    .vectors = 12,
    .admits = admits,
    .define = define,
    .measure = measure,
    .explain_stall = explain_stall};

const char eigen_facts[] = "eigenvalue|second_eigenvalue|residual|frobenius_squared|simple|overlap";
