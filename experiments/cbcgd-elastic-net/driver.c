/* Li, Zhao, Arora, Liu and Hong: the example of Section 3.2, the theorems' bounds, and the lemmas
 * behind them on every pass of a run. */
#include "cdlab.h"

#include <float.h>
#include <lapacke.h>
#include <math.h>
#include <stdio.h>

/* ---- Section 3.2 --------------------------------------------------------------------------- */

static const cdlab_parameter example_parameters[] = {
    {"p", CDLAB_INTEGER, "100", "the coordinates", 3, 1e9}, {0}};

static bool example_shape(const cdlab_values *settings, cdlab_shape *shape, cdlab_error *error)
{
    (void)error;
    const size_t p = cdlab_get_count(settings, "p");
    *shape = (cdlab_shape){p, p, 3 * (double)p, 200 * (double)p};
    return true;
}

static bool example_build(const cdlab_values *settings, cdlab_pool *pool, cdlab_source *source,
                          cdlab_error *error)
{
    const size_t p = cdlab_get_count(settings, "p");
    cdlab_builder *builder = cdlab_builder_create(pool, p, p);
    double *start = cdlab_vector(pool, p);
    source->labels = cdlab_vector(pool, p);
    source->start = start;
    if (!cdlab_pool_ok(pool, error))
        return false;
    for (size_t j = 0; j < p; j++) {
        start[j] = j == 1 ? 9 / 32.0 : j == 2 ? 7 / 8.0 : 1;
        for (size_t i = j > 0 ? j - 1 : 0; i <= j + 1 && i < p; i++)
            cdlab_builder_add(builder, i, j, i == j ? 3 : 1);
    }
    return cdlab_builder_finish(builder, &source->matrix, error);
}

static const cdlab_generator example = {
    "cbcgd-example", "the tridiagonal B = (1, 3, 1) with labels 0, and the start of Section 3.2",
    CDLAB_ROLE_DATA, example_parameters,
    example_shape,   example_build};

/* ---- Theorems 3, 4, 7 and 8 ---------------------------------------------------------------- */

static bool has_constants(const cdlab_values *facts, const char *analysis, cdlab_error *error)
{
    return !isnan(cdlab_get_number(facts, "lipschitz")) ||
           cdlab_fail(error, CDLAB_BAD_INPUT, "list the analysis lipschitz before %s", analysis);
}

/* Each theorem allows ceil(C log(first gap / epsilon)) passes, and these facts are the C. A block
 * is one coordinate, and the penalty is strongly convex with mu = mu_min = 2 ridge. */
static bool compute_bounds(const cdlab_problem *problem, cdlab_pool *scratch, cdlab_values *facts,
                           cdlab_error *error)
{
    (void)scratch;
    const double whole = cdlab_get_number(facts, "lipschitz");
    const double least = cdlab_get_number(facts, "lipschitz_min");
    const double most = cdlab_get_number(facts, "lipschitz_max");
    const double p = (double)problem->coordinates, mu = 2 * problem->ridge;
    if (!has_constants(facts, "cbcgd-bounds", error))
        return false;

    const double general = p * whole * whole, quadratic = pow(whole * log(2 * p), 2);
    const bool squares = problem->kind != CDLAB_LOGISTIC, smooth = problem->lasso == 0;
    cdlab_set_flag(facts, "smooth", smooth);
    cdlab_set_number(facts, "theorem3", squares ? 1 + quadratic / (mu * (least + mu)) : NAN);
    cdlab_set_number(facts, "theorem4", squares ? 1 + 4 * quadratic / (mu * mu) : NAN);
    cdlab_set_number(facts, "theorem7",
                     smooth ? 1 + (most + fmin(general, pow(p * most, 2)) / least) / mu : NAN);
    cdlab_set_number(facts, "theorem8_cbcgd", 1 + 4 * general / (mu * (least + mu)));
    cdlab_set_number(facts, "theorem8_cbcm", 1 + general / (mu * mu));
    return true;
}

static const cdlab_analysis bounds = {
    "cbcgd-bounds", "the passes for each factor e of the gap that Theorems 3, 4, 7 and 8 allow",
    CDLAB_ELASTIC_NET | CDLAB_LOGISTIC, compute_bounds};

/* ---- Lemmas 1, 2, 5 and 6 ------------------------------------------------------------------ */

enum { MOST_PASSES = 500, POWER_STEPS = 30, WIDE_BLOCK = 5 };
#define LAST_GAP 1e-9 /* times F, if that is above 1: further down the ratios are rounding */

typedef struct {
    const cdlab_problem *problem;
    cdlab_reader *reader;
    double *image; /* one for each row */
    size_t block;  /* coordinates in each but the last */
} workspace;

static size_t end_of_block(const workspace *w, size_t first)
{
    return first + w->block < w->problem->coordinates ? first + w->block : w->problem->coordinates;
}

static void clear_image(const workspace *w)
{
    for (size_t i = 0; i < w->problem->matrix->rows; i++)
        w->image[i] = 0;
}

/* L_j of the block that begins at `first`, from the data: the loss's largest second derivative
 * times the largest eigenvalue of A_j'A_j. */
static double block_lipschitz(const workspace *w, size_t first)
{
    const size_t width = end_of_block(w, first) - first;
    double gram[WIDE_BLOCK * WIDE_BLOCK], values[WIDE_BLOCK];
    for (size_t j = 0; j < width; j++) {
        clear_image(w);
        cdlab_column_add(w->reader, first + j, 1, w->image);
        for (size_t i = 0; i < width; i++)
            gram[i + j * width] = cdlab_column_dot(w->reader, first + i, w->image);
    }
    const lapack_int n = (lapack_int)width;
    if (LAPACKE_dsyev(LAPACK_COL_MAJOR, 'N', 'L', n, gram, n, values) != 0)
        return NAN;
    return w->problem->weight * values[width - 1] / (w->problem->kind == CDLAB_LOGISTIC ? 4 : 1);
}

/* v <- Hv or H'v, for the blocks H below the diagonal of a quadratic loss's Hessian. Returns |v|.
 */
static double multiply_triangle(const workspace *w, bool transposed, double scale, double *v)
{
    const size_t blocks = (w->problem->coordinates + w->block - 1) / w->block;
    double squares = 0, entries[WIDE_BLOCK];
    clear_image(w);
    for (size_t k = 0; k < blocks; k++) {
        const size_t first = w->block * (transposed ? blocks - 1 - k : k);
        for (size_t j = first; j < end_of_block(w, first); j++)
            entries[j - first] = w->problem->weight * cdlab_column_dot(w->reader, j, w->image);
        for (size_t j = first; j < end_of_block(w, first); j++) {
            cdlab_column_add(w->reader, j, scale * v[j], w->image);
            v[j] = entries[j - first];
            squares += v[j] * v[j];
        }
    }
    return sqrt(squares);
}

/* |H| by the power method. It errs low, which only makes Lemma 5 harder to meet. */
static double triangle_norm(const workspace *w, double *v)
{
    for (size_t j = 0; j < w->problem->coordinates; j++)
        v[j] = 1;
    double norm = 1;
    for (int step = 0; step < 2 * POWER_STEPS && norm > 0; step++)
        norm = multiply_triangle(w, step % 2, 1 / norm, v);
    return norm;
}

/* |grad F(x)|^2, if there is no lasso term. */
static double gradient_squares(const workspace *w, const double *x)
{
    const cdlab_problem *problem = w->problem;
    cdlab_multiply(w->reader, x, w->image);
    for (size_t i = 0; i < problem->matrix->rows; i++) {
        const double u = w->image[i], b = problem->target[i];
        w->image[i] = problem->kind == CDLAB_LOGISTIC ? -b / (1 + exp(b * u)) : u - b;
    }
    double squares = 0;
    for (size_t j = 0; j < problem->coordinates; j++) {
        const double slope = problem->weight * cdlab_column_dot(w->reader, j, w->image);
        squares += pow(slope + 2 * problem->ridge * x[j], 2);
    }
    return squares;
}

typedef struct {
    double gap_before, gap, descent; /* F - F* before and after it, and their difference */
    double move, gradient;           /* |x+ - x|^2 and |grad F(x)|^2 */
} pass;

/* Moves x by one pass of the library's CBCGD. The descent is credited with the rounding of F before
 * the pass, the larger of its two terms, because Lemma 1 is an equality on ridge regression. */
static bool take_pass(const workspace *w, double *x, pass *made, cdlab_error *error)
{
    cdlab_problem restarted = *w->problem;
    restarted.start = x;
    char settings[32];
    snprintf(settings, sizeof settings, "{\"block\": %zu}", w->block);
    cdlab_pool *pool = cdlab_pool_create();
    const cdlab_result *run =
        cdlab_solve(pool, &restarted, "cbcgd", settings, &(cdlab_stop){.max_passes = 1}, 1, error);
    if (run) {
        const double before = run->curve[3 * run->points]; /* the first of the series "error" */
        const double descent = before - run->error;
        *made = (pass){before, run->error, descent + 64 * DBL_EPSILON * (run->objective + descent),
                       .gradient = restarted.lasso == 0 ? gradient_squares(w, x) : NAN};
        for (size_t j = 0; j < restarted.coordinates; j++) {
            made->move += pow(run->x[j] - x[j], 2);
            x[j] = run->x[j];
        }
    }
    cdlab_pool_destroy(pool);
    return run != NULL;
}

/* Keeps the greatest ratio of an inequality's smaller side to its larger one. */
static void keep_worst(cdlab_values *facts, const char *lemma, double smaller, double larger)
{
    const double ratio = larger <= 0 && smaller > 0 ? INFINITY : smaller / larger;
    cdlab_set_number(facts, lemma, fmax(cdlab_get_number(facts, lemma), ratio));
}

/* The logistic loss has Lemma 5's H at unknown points, so there the bound on |H| from the proof of
 * Theorem 7 stands in. A lemma that does not apply is NaN. */
static bool test_lemmas(const cdlab_problem *problem, size_t block, cdlab_pool *scratch,
                        cdlab_values *facts, cdlab_error *error)
{
    const workspace w = {problem, cdlab_reader_create(scratch, problem->matrix),
                         cdlab_vector(scratch, problem->matrix->rows), block};
    double *x = cdlab_copy(scratch, problem->start, problem->coordinates);
    double *v = cdlab_vector(scratch, problem->coordinates);
    if (!cdlab_pool_ok(scratch, error) || !has_constants(facts, "cbcgd-lemmas", error))
        return false;
    const bool squares = problem->kind != CDLAB_LOGISTIC;
    const double mu = 2 * problem->ridge, whole = cdlab_get_number(facts, "lipschitz");
    double p = 0, least = INFINITY, most = 0;
    for (size_t first = 0; first < problem->coordinates; first += block) {
        const double constant = block_lipschitz(&w, first) + mu;
        least = fmin(least, constant);
        most = fmax(most, constant);
        p++;
    }
    const double h = squares ? triangle_norm(&w, v) : fmin(sqrt(p) * whole, p * (most - mu));
    const double lemma2 = squares ? pow(whole * log(2 * p * (double)block), 2) / (2 * mu) : NAN;
    const double last_gap = LAST_GAP * fmax(1, fabs(problem->optimum));

    pass made = {.gap = INFINITY};
    int passes = 0;
    for (; passes < MOST_PASSES && made.gap > last_gap; passes++) {
        if (!take_pass(&w, x, &made, error))
            return false;
        if (made.gap_before <= last_gap)
            break;
        keep_worst(facts, "lemma1", least / 2 * made.move, made.descent);
        keep_worst(facts, "lemma2", made.gap, lemma2 * made.move);
        keep_worst(facts, "lemma5", made.gradient / (2 * (most + h * h / least)), made.descent);
        keep_worst(facts, "lemma6", made.gap_before, made.gradient / (2 * mu));
    }
    cdlab_set_number(facts, "lemma_block", (double)block);
    cdlab_set_number(facts, "lemma_passes", passes);
    cdlab_set_number(facts, "triangle_norm", squares ? h : NAN);
    return true;
}

static bool compute_lemmas(const cdlab_problem *problem, cdlab_pool *scratch, cdlab_values *facts,
                           cdlab_error *error)
{
    return test_lemmas(problem, 1, scratch, facts, error);
}

static bool compute_block_lemmas(const cdlab_problem *problem, cdlab_pool *scratch,
                                 cdlab_values *facts, cdlab_error *error)
{
    return test_lemmas(problem, WIDE_BLOCK, scratch, facts, error);
}

static const cdlab_analysis lemmas = {
    "cbcgd-lemmas", "how near a run of CBCGD comes, on any pass, to breaking Lemmas 1, 2, 5 and 6",
    CDLAB_ELASTIC_NET | CDLAB_LOGISTIC, compute_lemmas};

static const cdlab_analysis block_lemmas = {
    "cbcgd-block-lemmas", "the same with blocks of five coordinates",
    CDLAB_ELASTIC_NET | CDLAB_LOGISTIC, compute_block_lemmas};

extern const cdlab_analysis moments_analysis;

const cdlab_driver cbcgd_elastic_net_driver = {
    .name = "cbcgd-elastic-net",
    .revision = DRIVER_REVISION,
    .generators = (const cdlab_generator *const[]){&example, NULL},
    .analyses =
        (const cdlab_analysis *const[]){&bounds, &lemmas, &block_lemmas, &moments_analysis, NULL}};
