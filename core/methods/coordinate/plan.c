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

bool coordinate_plan_accepts(const cdlab_outline *problem, const cdlab_values *settings,
                             cdlab_error *error)
{
    if (cdlab_text_is(settings, "keeps", "margins") && outline_loss_form(problem) == LOSS_OF_MATRIX)
        return cdlab_fail(error, CDLAB_BAD_INPUT, "keeps: a quadratic problem has no margins");
    return !cdlab_text_is(settings, "keeps", "gradient") || hessian_accepts(problem, error) ||
           cdlab_blame(error, "keeps");
}

/* A column of A'A has an entry for each coordinate. That is always less than the whole of A that a
 * greedy rule would read, but a random rule reads just one column of A. */
static bool keeps_gradient(const cdlab_setup *setup, coordinate_reads reads)
{
    const cdlab_outline outline = outline_of(setup->problem);
    const double n = (double)setup->problem->coordinates;
    cdlab_error ignored;
    if (outline_loss_form(&outline) == LOSS_OF_MATRIX ||
        cdlab_text_is(setup->settings, "keeps", "margins"))
        return false;
    return cdlab_text_is(setup->settings, "keeps", "gradient") ||
           (reads != READS_ONE_COLUMN && hessian_accepts(&outline, &ignored) &&
            (reads >= READS_GRADIENT || n * n <= matrix_shape(setup->problem->matrix).nonzeros));
}

static const model *choose_form(const cdlab_setup *setup, coordinate_reads reads,
                                cdlab_error *error)
{
    if (keeps_gradient(setup, reads))
        return gram_model(setup->pool, model_of(setup->problem), error);
    model *form = cdlab_take(setup->pool, 1, sizeof *form);
    if (!cdlab_pool_ok(setup->pool, error))
        return NULL;
    *form = *model_of(setup->problem);
    if (reads != READS_ONE_COLUMN && form->loss.form != LOSS_OF_MATRIX)
        form->matrix = layout_narrowed(setup->pool, form->matrix);
    return form;
}

const cdlab_matrix *coordinate_plan_rows(cdlab_pool *pool, const model *f, cdlab_error *error)
{
    const cdlab_matrix *a = f->matrix;
    if (f->loss.form == LOSS_OF_MATRIX)
        return a;
    cdlab_matrix *by_rows = cdlab_take(pool, 1, sizeof *by_rows);
    cdlab_builder *builder = cdlab_builder_create(pool, a->columns, a->rows);
    if (!cdlab_pool_ok(pool, error))
        return NULL;
    for (size_t j = 0; j < a->columns; j++)
        for (int64_t at = a->starts[j]; at < a->starts[j + 1]; at++)
            cdlab_builder_add(builder, j, (size_t)a->indices[at], a->values[at]);
    return cdlab_builder_finish(builder, by_rows, error) ? by_rows : NULL;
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

bool coordinate_plan_make(coordinate_plan *plan, const cdlab_setup *setup, coordinate_reads reads,
                          cdlab_error *error)
{
    const model *form = choose_form(setup, reads, error);
    if (!form)
        return false;
    const double ridge =
        form->ridge + fmax(cdlab_get_number(setup->settings, "perturbation"), 0) / 2;
    *plan = (coordinate_plan){form};
    if (!step_sizes_find(&plan->sizes, setup->pool, form, setup->problem->start,
                         cdlab_get_count(setup->settings, "block"), ridge, error))
        return false;
    if (reads < READS_GRADIENT || form->matrix->storage != CDLAB_SPARSE)
        return true;
    if (reads == READS_CHANGES && plan->sizes.blocks.widest == 1 && !form->grouped &&
        changes_are_few(form))
        return (plan->by_rows = coordinate_plan_rows(setup->pool, form, error));
    if (form->loss.form != LOSS_OF_MATRIX)
        plan->slices = layout_sliced(setup->pool, form->matrix);
    return cdlab_pool_ok(setup->pool, error);
}
