#include "problems/loss.h"
#include "linalg/matrix.h"

bool loss_begin(kept_loss *loss, cdlab_pool *pool, const cdlab_problem *problem, const double *x)
{
    const size_t rows = problem->matrix->rows;
    *loss = (kept_loss){.problem = problem,
                        .reader = cdlab_reader_create(pool, problem->matrix),
                        .kernels = loss_kernels(isa_chosen()),
                        .image = cdlab_vector(pool, rows)};
    loss->residual = problem->kind == CDLAB_LOGISTIC ? cdlab_vector(pool, rows) : loss->image;
    if (!loss->reader || !loss->image || !loss->residual)
        return false;
    loss_reset(loss, x);
    return true;
}

void loss_image(const cdlab_problem *problem, cdlab_reader *reader, const double *x, double *image)
{
    cdlab_multiply(reader, x, image);
    for (size_t i = 0; problem->kind != CDLAB_LOGISTIC && i < problem->matrix->rows; i++)
        image[i] -= problem->target[i];
}

void loss_reset(kept_loss *loss, const double *x)
{
    loss_image(loss->problem, loss->reader, x, loss->image);
    loss_refresh(loss);
}

void loss_refresh(kept_loss *loss)
{
    const cdlab_problem *problem = loss->problem;
    if (problem->kind == CDLAB_LOGISTIC)
        loss->kernels->logistic_residuals(problem->matrix->rows, problem->target, loss->image,
                                          loss->residual);
}

void loss_move(kept_loss *loss, size_t j, double delta)
{
    if (delta == 0)
        return;
    const cdlab_column column = cdlab_read_column(loss->reader, j);
    if (loss->problem->kind == CDLAB_LOGISTIC)
        loss->kernels->logistic_move(&column, delta, loss->problem->target, loss->image,
                                     loss->residual);
    else
        loss->reader->kernels->add(&column, delta, loss->image);
}

static const void *dense_column(const cdlab_matrix *a, size_t j)
{
    return a->storage == CDLAB_SINGLE ? (const void *)(a->singles + j * a->rows)
                                      : (const void *)(a->values + j * a->rows);
}

static column_relay relay_of(const cdlab_matrix *a, pending_move move, size_t j, size_t after)
{
    return (column_relay){.rows = a->rows,
                          .single = a->storage == CDLAB_SINGLE,
                          .moved = dense_column(a, move.j),
                          .read = dense_column(a, j),
                          .after = dense_column(a, after),
                          .delta = move.delta};
}

double loss_add_and_dot(kept_loss *loss, pending_move move, double *sum, size_t j, const double *v,
                        size_t after)
{
    if (matrix_is_dense(loss->reader->matrix)) {
        const column_relay columns = relay_of(loss->reader->matrix, move, j, after);
        return loss->kernels->relay(&columns, sum, v);
    }
    if (move.delta != 0)
        cdlab_column_add(loss->reader, move.j, move.delta, sum);
    return cdlab_column_dot(loss->reader, j, v);
}

double loss_move_and_partial(kept_loss *loss, pending_move move, size_t j, size_t after)
{
    const cdlab_problem *problem = loss->problem;
    if (problem->kind == CDLAB_QUADRATIC || !matrix_is_dense(loss->reader->matrix)) {
        loss_move(loss, move.j, move.delta);
        return problem->kind == CDLAB_QUADRATIC
                   ? loss->residual[j]
                   : problem->weight * cdlab_column_dot(loss->reader, j, loss->residual);
    }
    const column_relay columns = relay_of(loss->reader->matrix, move, j, after);
    return problem->weight * (problem->kind == CDLAB_LOGISTIC
                                  ? loss->kernels->logistic_relay(&columns, problem->target,
                                                                  loss->image, loss->residual)
                                  : loss->kernels->relay(&columns, loss->image, loss->image));
}

double loss_partial(kept_loss *loss, size_t j)
{
    const size_t after = j + 1 < loss->problem->coordinates ? j + 1 : 0;
    return loss_move_and_partial(loss, (pending_move){0}, j, after);
}

void loss_gradient(kept_loss *loss, double *gradient)
{
    for (size_t j = 0; j < loss->problem->coordinates; j++)
        gradient[j] = loss_partial(loss, j);
}

double loss_value(const kept_loss *loss, const double *x)
{
    const cdlab_problem *problem = loss->problem;
    const cdlab_column image = column_of(loss->image, problem->matrix->rows);
    const column_kernel_table *kernels = loss->reader->kernels;
    if (problem->kind == CDLAB_LOGISTIC)
        return problem->weight *
               loss->kernels->logistic_total(image.count, problem->target, loss->image);
    if (problem->kind != CDLAB_QUADRATIC)
        return problem->weight / 2 * kernels->dot(&image, loss->image);
    const cdlab_column target = column_of(problem->target, image.count);
    return (kernels->dot(&image, x) - kernels->dot(&target, x)) / 2;
}

double loss_objective(const kept_loss *loss, const double *x)
{
    const cdlab_problem *problem = loss->problem;
    double penalty = 0, lost = 0;
    for (size_t j = 0; problem->ridge + problem->lasso > 0 && j < problem->coordinates; j++) {
        const double term = fabs(x[j]) * (problem->ridge * fabs(x[j]) + problem->lasso) - lost;
        const double next = penalty + term;
        lost = (next - penalty) - term;
        penalty = next;
    }
    return loss_value(loss, x) + penalty;
}

/* (x - x*)' A (x - x*) / 2 */
static double quadratic_error(const kept_loss *loss, const double *x)
{
    double sum = 0;
    for (size_t j = 0; j < loss->problem->coordinates; j++)
        sum += (x[j] - loss->problem->solution[j]) * loss->residual[j];
    return sum / 2;
}

/* The expansion about x*, which is exact and has no large terms that cancel. */
static double squares_error(const kept_loss *loss, const double *x)
{
    const cdlab_problem *problem = loss->problem;
    const loss_at_solution *best = problem->detail;
    const double squares =
        loss->kernels->squared_distance(problem->matrix->rows, loss->residual, best->residual);
    double linear = 0;
    for (size_t j = 0; j < problem->coordinates; j++) {
        const double y = problem->solution[j];
        linear += (x[j] - y) * (best->gradient[j] + problem->ridge * (x[j] + y)) +
                  problem->lasso * (fabs(x[j]) - fabs(y));
    }
    return problem->weight / 2 * squares + linear;
}

void loss_measure(const kept_loss *loss, const double *x, double *values)
{
    const cdlab_problem *problem = loss->problem;
    const double objective = loss_objective(loss, x);
    const double error = problem->kind == CDLAB_LOGISTIC    ? objective - problem->optimum
                         : problem->kind == CDLAB_QUADRATIC ? quadratic_error(loss, x)
                                                            : squares_error(loss, x);
    values[CDLAB_ERROR] = error < 0 ? 0 : error; /* within the certificate of the optimum */
    values[CDLAB_OBJECTIVE] = objective;
    values[LOSS_DISTANCE] =
        sqrt(loss->kernels->squared_distance(problem->coordinates, x, problem->solution));
}
