#include "methods/coordinate/plan.h"

/* Following one changed entry of the gradient costs as much as scanning about this many. */
#define COST_OF_A_CHANGE 64

/* The Hessian leaves the penalty out, so that is no obstacle. */
static bool hessian_accepts(const cdlab_outline *problem, cdlab_error *error)
{
    return outline_loss_form(problem) != LOSS_OF_ROWS
               ? outline_gram_fits(problem, error)
               : cdlab_fail(error, CDLAB_BAD_INPUT, "the %s loss has no constant Hessian",
                            outline_terms(problem).loss->name);
}

/* In the dual it is the other way round. */
static bool dual_hessian_accepts(const cdlab_outline *problem, cdlab_error *error)
{
    if (outline_has_penalty(problem))
        return cdlab_fail(error, CDLAB_BAD_INPUT,
                          "under a penalty the dual has no constant Hessian");
    return problem->shape.rows <= WIDEST_GRAM ||
           cdlab_fail(error, CDLAB_BAD_INPUT,
                      "it stores AA', which is limited to %d rows; the data has %zu", WIDEST_GRAM,
                      problem->shape.rows);
}

bool coordinate_plan_accepts(const cdlab_outline *problem, const cdlab_values *settings, bool dual,
                             cdlab_error *error)
{
    if (!(dual ? dual_accepts : outline_has_gradient)(problem, settings, error))
        return false;
    if (cdlab_text_is(settings, "keeps", "margins") && outline_loss_form(problem) == LOSS_OF_MATRIX)
        return cdlab_fail(error, CDLAB_BAD_INPUT, "keeps: a quadratic problem has no margins");
    return !cdlab_text_is(settings, "keeps", "gradient") ||
           (dual ? dual_hessian_accepts : hessian_accepts)(problem, error) ||
           cdlab_blame(error, "keeps");
}

/* A column of A'A has an entry for each coordinate. That is always less than the whole of A that a
 * greedy rule would read, but a random rule reads just one column of A. */
static bool keeps_gradient(const model *f, const cdlab_values *settings, coordinate_reads reads)
{
    const double n = (double)f->coordinates;
    if (f->loss.form != LOSS_SQUARED || cdlab_text_is(settings, "keeps", "margins"))
        return false;
    return cdlab_text_is(settings, "keeps", "gradient") ||
           (reads != READS_ONE_COLUMN && f->penalised.count <= WIDEST_GRAM &&
            (reads >= READS_GRADIENT || n * n <= matrix_shape(f->matrix).nonzeros));
}

static const model *choose_form(const cdlab_setup *setup, const model *f, coordinate_reads reads,
                                cdlab_error *error)
{
    if (keeps_gradient(f, setup->settings, reads))
        return gram_model(setup->pool, f, error);
    model *form = cdlab_take(setup->pool, 1, sizeof *form);
    if (!cdlab_pool_ok(setup->pool, error))
        return NULL;
    *form = *f;
    if (reads != READS_ONE_COLUMN && form->loss.form != LOSS_OF_MATRIX)
        form->matrix = layout_narrowed(setup->pool, form->matrix);
    return form;
}

const cdlab_matrix *coordinate_plan_rows(cdlab_pool *pool, const model *f, cdlab_error *error)
{
    const cdlab_matrix *by_rows =
        f->loss.form == LOSS_OF_MATRIX ? f->matrix : matrix_transpose(pool, f->matrix);
    return cdlab_pool_ok(pool, error) ? by_rows : NULL;
}

/* A move changes the residual on one column's rows. On data, every column that meets them follows.
 */
static bool changes_are_few(const model *form)
{
    const cdlab_shape shape = matrix_shape(form->matrix);
    const bool square = form->loss.form == LOSS_OF_MATRIX;
    const double changes =
        shape.nonzeros / (double)shape.columns * (square ? 1 : shape.nonzeros / (double)shape.rows);
    return COST_OF_A_CHANGE * (1 + changes) < (double)shape.columns;
}

/* Rates are stated in these. */
static void state_constants(const step_sizes *sizes, cdlab_values *facts)
{
    double sum = 0, largest = 0;
    for (size_t index = 0; index < sizes->blocks.count; index++) {
        const double constant = step_sizes_constant(sizes, index);
        sum += constant;
        largest = constant > largest ? constant : largest;
    }
    cdlab_set_number(facts, "constants_sum", sum);
    cdlab_set_number(facts, "constants_max", largest);
}

bool coordinate_plan_make(coordinate_plan *plan, const cdlab_setup *setup, coordinate_reads reads,
                          bool on_dual, cdlab_error *error)
{
    const dual_model *dual = on_dual ? dual_prepare(setup, error) : NULL;
    if (on_dual && !dual)
        return false;
    const model *form =
        choose_form(setup, dual ? &dual->f : model_of(setup->problem), reads, error);
    if (!form)
        return false;
    const double ridge =
        form->ridge + fmax(cdlab_get_number(setup->settings, "perturbation"), 0) / 2;
    *plan = (coordinate_plan){form, dual};
    if (!step_sizes_find(&plan->sizes, setup->pool, form, dual ? NULL : setup->problem->start,
                         cdlab_get_count(setup->settings, "block"), ridge, error))
        return false;
    state_constants(&plan->sizes, setup->facts);
    if (reads < READS_GRADIENT || form->matrix->storage != CDLAB_SPARSE)
        return true;
    if (reads == READS_CHANGES && plan->sizes.blocks.widest == 1 && !form->grouped &&
        changes_are_few(form))
        return (plan->by_rows = coordinate_plan_rows(setup->pool, form, error));
    if (form->loss.form != LOSS_OF_MATRIX)
        plan->slices = layout_sliced(setup->pool, form->matrix);
    return cdlab_pool_ok(setup->pool, error);
}

void *coordinate_run_create(const cdlab_setup *setup, const coordinate_plan *plan, size_t size)
{
    return plan->dual ? dual_run_create(setup, plan->dual, plan->form, size)
                      : convex_run_create(setup, plan->form, size);
}

const char coordinate_facts[] = "constants_max|constants_sum|dual_coordinates";
