#include "model/penalty.h"
#include "base/parameters.h"

#include <math.h>
#include <string.h>

void penalty_set_groups(model *f, cdlab_pool *pool, const cdlab_penalty *penalty,
                        const cdlab_values *settings)
{
    f->penalised.settings = settings;
    f->grouped = parameter_find(penalty->parameters, "groups");
    if (f->grouped)
        f->pieces = partition_by_groups(pool, settings, f->penalised.count, f->coordinates);
}

double penalty_weight(const cdlab_penalty *penalty, const double *numbers, const char *name)
{
    const cdlab_parameter *named = parameter_find(penalty->parameters, name);
    return named ? fmax(numbers[named - penalty->parameters], 0) : 0;
}

void penalty_set_weights(model *f, const cdlab_penalty *penalty, const double *numbers)
{
    f->ridge = penalty_weight(penalty, numbers, "ridge");
    f->penalty = penalty->vanishes && penalty->vanishes(numbers) ? NULL : penalty;
    f->penalised.numbers = numbers;
}

double penalty_value_block(const model *f, block b, const double *x)
{
    const cdlab_block part = penalty_part(f, b);
    return part.count > 0 ? f->penalty->value(&part, x) : 0;
}

void penalty_faces_block(const model *f, block b, const double *x, cdlab_face *faces)
{
    const cdlab_block part = penalty_part(f, b);
    if (part.count > 0)
        f->penalty->faces(&part, x, faces);
    for (size_t k = part.count; k < b.count; k++)
        faces[k] = (cdlab_face){-INFINITY, INFINITY};
}

typedef double block_function(const cdlab_block *part, const double *v);

/* The function's largest value over the pieces, or else its sum, with compensation. */
static double reduce(const model *f, block_function *function, bool largest, const double *v,
                     double *work)
{
    double total = 0, lost = 0;
    for (size_t p = 0; p < f->pieces.count && isfinite(total); p++) {
        const block b = partition_block(&f->pieces, p);
        const cdlab_block part = penalty_part(f, b);
        const double term = part.count > 0 ? function(&part, block_gather(b, v, work)) : 0;
        const double next = largest ? fmax(total, term) : total + (term - lost);
        lost = (next - total) - (term - lost);
        total = next;
    }
    return total;
}

double penalty_value(const model *f, const double *x, double *work)
{
    return f->penalty ? reduce(f, f->penalty->value, false, x, work) : 0;
}

double penalty_dual_norm(const model *f, const double *v, double *work)
{
    return f->penalty && f->penalty->dual_norm ? reduce(f, f->penalty->dual_norm, true, v, work)
                                               : INFINITY;
}

double penalty_conjugate(const model *f, const double *v, double *work)
{
    return f->penalty && f->penalty->conjugate ? reduce(f, f->penalty->conjugate, false, v, work)
                                               : INFINITY;
}

void penalty_prox(const model *f, const double *steps, double *x, double *work)
{
    double *own_steps = work + f->pieces.widest;
    if (f->penalty && !steps)
        memset(own_steps, 0, f->pieces.widest * sizeof *own_steps);
    for (size_t p = 0; f->penalty && p < f->pieces.count; p++) {
        const block b = partition_block(&f->pieces, p);
        block_gather(b, x, work);
        penalty_prox_block(f, b, steps ? block_gather(b, steps, own_steps) : own_steps,
                           b.members ? work : x + b.first);
        for (size_t k = 0; b.members && k < b.count; k++)
            x[b.members[k]] = work[k];
    }
}
