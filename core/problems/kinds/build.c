#include "problems/kinds/build.h"
#include "model/component.h"
#include "model/iterate.h"
#include "model/standardize.h"
#include "problems/named_vector.h"
#include "problems/path.h"

#include <cblas.h>

/* Of an L_j: below it, the squares that solvers form lose their digits. */
#define LEAST_CURVATURE 1e-280
#define NOTABLE_MEAN 1e-3 /* of the labels, as a share of their size */

/* ---- The labels ---------------------------------------------------------------------------- */

/* The first two label values, the lower first; they are equal if there is only one. Returns the row
 * that has a third, or else the number of rows. */
static size_t find_classes(const cdlab_source *source, double classes[2])
{
    classes[0] = classes[1] = source->labels[0];
    for (size_t i = 1; i < source->matrix.rows; i++) {
        const double label = source->labels[i];
        if (label == classes[0] || label == classes[1])
            continue;
        if (classes[0] != classes[1])
            return i;
        classes[label > classes[0]] = label;
    }
    return source->matrix.rows;
}

static bool check_labels(const cdlab_source *source, bool classifies, cdlab_error *error)
{
    for (size_t i = 0; i < source->matrix.rows; i++)
        if (!isfinite(source->labels[i]))
            return cdlab_fail(error, CDLAB_BAD_INPUT, "the label of row %zu is not finite", i + 1);
    double classes[2];
    const size_t third = find_classes(source, classes);
    return !classifies || third == source->matrix.rows ||
           cdlab_fail(error, CDLAB_BAD_INPUT,
                      "classification needs two label values, but after %.15g and %.15g row %zu "
                      "has a third, %.15g",
                      classes[0], classes[1], third + 1, source->labels[third]);
}

/* The lower class becomes -1 and the higher +1, and a lone one goes by its sign. */
static const double *labels_as_signs(cdlab_pool *pool, const cdlab_source *source,
                                     cdlab_values *facts)
{
    double classes[2], *signs = cdlab_vector(pool, source->matrix.rows);
    if (!signs)
        return NULL;
    find_classes(source, classes);
    const bool lone = classes[0] == classes[1];
    for (size_t i = 0; i < source->matrix.rows; i++)
        signs[i] = source->labels[i] > (lone ? 0 : classes[0]) ? 1 : -1;
    if (lone)
        cdlab_add_note(facts, "Every label is %.15g, which is read as %+.0f.", classes[0],
                       signs[0]);
    else if (classes[0] != -1 || classes[1] != 1)
        cdlab_add_note(facts, "The label %.15g is read as -1, and %.15g as +1.", classes[0],
                       classes[1]);
    return signs;
}

/* A program's own loss may not be known yet. Its classes are checked when the problem is built. */
bool convex_admits(const cdlab_outline *outline, const cdlab_source *source, cdlab_error *error)
{
    const cdlab_loss *loss = outline_terms(outline).loss;
    const bool on_matrix = loss && loss_kernels_of(loss).form == LOSS_OF_MATRIX;
    return named_vector_fits(source, outline->settings, "rhs", error) &&
           named_vector_fits(source, outline->settings, "start", error) &&
           (on_matrix || check_labels(source, loss && loss->classifies, error));
}

/* ---- The data ------------------------------------------------------------------------------ */

static bool take_matrix(model *f, const cdlab_problem *problem, cdlab_pool *pool,
                        cdlab_error *error)
{
    f->weight = 1;
    f->target = named_vector(pool, problem, "rhs", 1, 1);
    if (!cdlab_text_is(problem->settings, "rhs", "row-sums"))
        return cdlab_pool_ok(pool, error);
    cdlab_reader *reader = cdlab_reader_create(pool, f->matrix);
    double *sums = cdlab_vector(pool, f->matrix->rows);
    if (!cdlab_pool_ok(pool, error))
        return false;
    cdlab_multiply(reader, f->target, sums);
    f->target = sums;
    return true;
}

/* A fit leaves sparse data sparse where its intercept can do the centring. */
static scaling scaling_of(const model *f, const cdlab_values *settings, bool is_fit)
{
    if (cdlab_get_flag(settings, "standardize"))
        return is_fit && f->intercept && !matrix_is_dense(f->matrix) ? BY_SPREAD
                                                                     : CENTRED_BY_SPREAD;
    if (cdlab_text_is(settings, "standardize", "scale"))
        return BY_SIZE;
    return cdlab_text_is(settings, "standardize", "rows") ? BY_ROW_NORM : AS_GIVEN;
}

static bool take_data(model *f, const cdlab_problem *problem, const composite_terms *terms,
                      cdlab_pool *pool, const cdlab_fit_options *fit, cdlab_error *error)
{
    const cdlab_source *source = problem->source;
    f->weight = terms->weight > 0 ? terms->weight : 1 / (double)source->matrix.rows;
    f->target =
        terms->loss->classifies ? labels_as_signs(pool, source, problem->facts) : source->labels;
    f->intercept = cdlab_get_flag(problem->settings, "intercept");
    const scaling how = scaling_of(f, problem->settings, fit != NULL);
    f->needs_gradient_at_zero = fit && !f->intercept && !loss_kernels_of(terms->loss).has_kink;
    return cdlab_pool_ok(pool, error) &&
           standardize_model(f, pool, how, fit && fit->lends_matrix, problem->facts, error);
}

static bool is_zero(const cdlab_column *v)
{
    for (size_t k = 0; k < v->count; k++)
        if (column_value(v, k) != 0)
            return false;
    return true;
}

static bool check_finite(const model *f, cdlab_error *error)
{
    for (size_t j = 0; j < f->coordinates; j++)
        if (!isfinite(f->diagonal[j]))
            return cdlab_fail(error, CDLAB_BAD_INPUT,
                              "feature %zu has a value that is not finite, or too large to square",
                              j + 1);
    return true;
}

/* A ridge or a norm holds the coordinate of a tiny feature at 0, so that it does no harm. */
static bool check_sizes(const model *f, cdlab_pool *pool, cdlab_error *error)
{
    const double labels = cblas_dnrm2((blasint)f->rows.count, f->target, 1);
    if (labels > 0 && labels < sqrt(LEAST_CURVATURE))
        return cdlab_fail(error, CDLAB_BAD_INPUT,
                          "the labels are too small to square: change their unit");
    cdlab_reader *reader = cdlab_reader_create(pool, f->matrix);
    for (size_t j = 0; reader && j < f->coordinates; j++) {
        if (f->diagonal[j] >= LEAST_CURVATURE || model_is_coercive(f))
            continue;
        const cdlab_column column = cdlab_read_column(reader, j);
        if (!is_zero(&column))
            return cdlab_fail(error, CDLAB_BAD_INPUT,
                              "the values of feature %zu are too small to square: change its "
                              "unit, or set \"standardize\"",
                              j + 1);
    }
    return cdlab_pool_ok(pool, error);
}

static void note_standardizing(const model *f, const cdlab_problem *problem)
{
    double sum = 0, size = 0;
    for (size_t i = 0; i < f->rows.count; i++) {
        sum += f->target[i];
        size += fabs(f->target[i]);
    }
    if (cdlab_get_flag(problem->settings, "standardize") && !f->intercept &&
        fabs(sum) > NOTABLE_MEAN * size)
        cdlab_add_note(problem->facts,
                       "The columns were centred but not the labels, whose mean of %.3g no x can "
                       "fit. The kind composite can have an intercept.",
                       sum / (double)f->rows.count);
    if (f->scales && f->penalty && !f->penalty->dual_norm)
        cdlab_add_note(problem->facts,
                       "The %s holds x in the units of the scaled columns, not in the data's own.",
                       f->penalty->name);
}

/* ---- The penalty and the start ------------------------------------------------------------- */

/* The dual norm of the gradient at x = 0, with the intercept at its best. NaN without memory. */
static double largest_weight(const model *f)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    double *descent = cdlab_vector(scratch, f->coordinates);
    iterate it;
    if (!iterate_begin(&it, scratch, f, NULL))
        return NAN;
    iterate_fit_intercept(&it);
    for (size_t j = 0; j < f->coordinates; j++)
        descent[j] = f->gradient_at_zero ? -f->gradient_at_zero[j] : -iterate_partial(&it, j);
    return penalty_dual_norm(f, descent, it.work);
}

/* From the problem's settings and its fact max_weight. */
static bool take_weights(model *f, cdlab_problem *problem, cdlab_pool *pool, cdlab_error *error)
{
    const cdlab_outline outline = outline_of(problem);
    const composite_terms terms = outline_terms(&outline);
    const cdlab_parameter *parameters = terms.penalty->parameters;
    const double *numbers =
        path_numbers(pool, &outline, cdlab_get_number(problem->facts, "max_weight"), 1);
    if (!cdlab_pool_ok(pool, error))
        return false;
    penalty_set_weights(f, terms.penalty, numbers);
    f->penalised.settings = terms.penalty_settings;
    for (size_t k = 0; parameters && parameters[k].name; k++)
        if (json_is_object(json_object_get(terms.penalty_settings, parameters[k].name)))
            cdlab_set_number(problem->facts, parameters[k].name, numbers[k]);
    problem->ridge = f->ridge;
    problem->lasso = penalty_weight(terms.penalty, numbers, "lasso");
    return true;
}

/* A weight that is given by of_max starts as 1, which makes the dual norm the largest weight. */
static bool take_penalty(model *f, cdlab_problem *problem, const composite_terms *terms,
                         cdlab_pool *pool, cdlab_error *error)
{
    const cdlab_penalty *penalty = terms->penalty;
    const json_t *settings = terms->penalty_settings;
    const double *numbers = component_numbers(pool, penalty->parameters, settings);
    penalty_set_groups(f, pool, penalty, settings);
    if (!cdlab_pool_ok(pool, error))
        return false;
    penalty_set_weights(f, penalty, numbers);
    for (const cdlab_parameter *p = penalty->parameters; p && p->name; p++) {
        if (!json_is_object(json_object_get(settings, p->name)))
            continue;
        const double largest = largest_weight(f);
        if (!isfinite(largest))
            return cdlab_fail(error, CDLAB_NUMERICAL, "penalty.%s: found no largest weight",
                              p->name);
        cdlab_set_number(problem->facts, "max_weight", largest);
    }
    return take_weights(f, problem, pool, error);
}

/* Where b = 0 the solution is 0, so the start is ones. */
static bool take_start(const model *f, cdlab_problem *problem, cdlab_pool *pool, cdlab_error *error)
{
    const cdlab_column b = column_of(f->target, f->rows.count);
    double *start = named_start(pool, problem, f->loss.form == LOSS_OF_MATRIX && is_zero(&b));
    double *work = cdlab_vector(pool, 2 * f->pieces.widest);
    if (!cdlab_pool_ok(pool, error))
        return false;
    problem->start = start;
    if (isfinite(penalty_value(f, start, work)))
        return true;
    penalty_prox(f, NULL, start, work);
    cdlab_add_note(problem->facts,
                   "The start is outside the %s, and is moved to the nearest point inside.",
                   f->penalty->name);
    return true;
}

convex_problem *convex_build(cdlab_problem *problem, cdlab_pool *pool, const cdlab_fit_options *fit,
                             cdlab_error *error)
{
    const cdlab_outline outline = outline_of(problem);
    const composite_terms terms = outline_terms(&outline);
    const bool on_data = outline_loss_form(&outline) != LOSS_OF_MATRIX;
    convex_problem *built = cdlab_take(pool, 1, sizeof *built);
    if (!cdlab_pool_ok(pool, error) || !convex_admits(&outline, problem->source, error))
        return NULL;
    model *f = &built->f;
    f->matrix = problem->matrix;
    if (!(on_data ? take_data(f, problem, &terms, pool, fit, error)
                  : take_matrix(f, problem, pool, error)))
        return NULL;
    model_set_loss(f, pool, terms.loss, terms.loss_settings);
    if (!cdlab_pool_ok(pool, error) || !check_finite(f, error) ||
        (terms.penalty && !take_penalty(f, problem, &terms, pool, error)) ||
        (on_data && !check_sizes(f, pool, error)))
        return NULL;
    note_standardizing(f, problem);
    problem->detail = built;
    problem->matrix = f->matrix;
    problem->coordinates = f->coordinates;
    problem->target = f->target;
    problem->weight = f->weight;
    problem->diagonal = f->diagonal;
    return take_start(f, problem, pool, error) ? built : NULL;
}

cdlab_problem *convex_reweigh(cdlab_pool *pool, const cdlab_problem *base,
                              const cdlab_values *settings, cdlab_error *error)
{
    cdlab_problem *problem = cdlab_take(pool, 1, sizeof *problem);
    convex_problem *built = cdlab_take(pool, 1, sizeof *built);
    json_t *facts = pool_json(pool, json_deep_copy(base->facts));
    if (!cdlab_pool_ok(pool, error))
        return NULL;
    built->f = *model_of(base);
    *problem = *base;
    problem->settings = settings;
    problem->facts = facts;
    problem->detail = built;
    return take_weights(&built->f, problem, pool, error) ? problem : NULL;
}
