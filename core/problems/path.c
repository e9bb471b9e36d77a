#include "problems/path.h"
#include "model/component.h"

#include <math.h>
#include <string.h>

/* At exactly the largest weight, rounding must not let a coordinate leave 0. */
#define ABOVE_ROUNDING (1 + 1e-13)

static bool is_weight(const cdlab_parameter *p)
{
    return (p->forms & CDLAB_OBJECT) || strcmp(p->name, "ridge") == 0;
}

json_t *path_constants(cdlab_pool *pool, const cdlab_outline *problem)
{
    const cdlab_penalty *penalty = outline_terms(problem).penalty;
    json_t *all = pool_json(pool, json_deep_copy(problem->settings));
    json_t *own = problem->kind == CDLAB_COMPOSITE ? json_object_get(all, "penalty") : all;
    for (const cdlab_parameter *p = penalty->parameters; p->name; p++)
        if (is_weight(p))
            cdlab_set_flag(own, p->name, json_is_object(json_object_get(own, p->name)));
    return all;
}

double *path_numbers(cdlab_pool *pool, const cdlab_outline *problem, double largest,
                     double multiplier)
{
    const composite_terms terms = outline_terms(problem);
    const cdlab_parameter *parameters = terms.penalty ? terms.penalty->parameters : NULL;
    double *numbers =
        terms.penalty ? component_numbers(pool, parameters, terms.penalty_settings) : NULL;
    for (size_t k = 0; numbers && parameters && parameters[k].name; k++) {
        const json_t *given = json_object_get(terms.penalty_settings, parameters[k].name);
        const double share = multiplier * cdlab_get_number(given, "of_max");
        if (!isnan(share))
            numbers[k] = share * largest * (share == 1 ? ABOVE_ROUNDING : 1);
        else if (is_weight(parameters + k))
            numbers[k] *= multiplier;
    }
    return numbers;
}

double path_weight(const cdlab_penalty *penalty, const double *numbers)
{
    double sum = NAN;
    for (const cdlab_parameter *p = penalty ? penalty->parameters : NULL; p && p->name; p++)
        if (is_weight(p))
            sum = fmax(sum, 0) + fmax(numbers[p - penalty->parameters], 0);
    return sum;
}
