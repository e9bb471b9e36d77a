/* What can be said against a method's settings before its problem is built. */
#include "base/os/machine.h"
#include "base/values.h"
#include "methods/directions/designs.h"

enum { LARGEST_MOMENT = 500 }; /* a step of the second moment costs n^3 */

static bool is_vector(const json_t *value, size_t n)
{
    bool numbers = json_array_size(value) == n;
    for (size_t i = 0; numbers && i < n; i++)
        numbers = json_is_number(json_array_get(value, i));
    return numbers;
}

static bool check_directions(const cdlab_values *settings, size_t n, cdlab_error *error)
{
    const json_t *listed = json_object_get(settings, "directions");
    const size_t stored = design_is_enriched(settings) ? design_eigenvectors(settings, n) : 0;
    const size_t count = json_is_array(listed) ? json_array_size(listed) : n + stored;

    if (count == 0)
        return cdlab_fail(error, CDLAB_BAD_INPUT, "directions: the list is empty");
    for (size_t j = 0; j < json_array_size(listed); j++)
        if (!is_vector(json_array_get(listed, j), n))
            return cdlab_fail(error, CDLAB_BAD_INPUT,
                              "directions: item %zu must be a list of %zu numbers", j + 1, n);
    return probabilities_accept(settings, count, error);
}

static bool check_modes(const cdlab_values *settings, size_t n, cdlab_error *error)
{
    if (cdlab_text_is(settings, "expectation", "second-moment") && n > LARGEST_MOMENT)
        return cdlab_fail(error, CDLAB_BAD_INPUT,
                          "expectation: the second moment is limited to %d coordinates, and there "
                          "are %zu; use \"mean\", or average sampled runs",
                          LARGEST_MOMENT, n);
    if (cdlab_text_is(settings, "expectation", "mean") &&
        cdlab_text_is(settings, "initial", "isotropic"))
        return cdlab_fail(error, CDLAB_BAD_INPUT,
                          "initial: the mean of isotropic starts is the solution itself; use the "
                          "expectation \"second-moment\"");
    if (cdlab_text_is(settings, "order", "permuted") &&
        cdlab_text_is(settings, "initial", "slowest"))
        return cdlab_fail(error, CDLAB_BAD_INPUT,
                          "initial: an order that changes each epoch has no slowest start");
    return true;
}

static bool check(const cdlab_outline *problem, const cdlab_values *settings, bool basis,
                  cdlab_error *error)
{
    const size_t n = outline_coordinates(problem);
    return outline_is_quadratic(problem, settings, error) && outline_gram_fits(problem, error) &&
           order_accepts(problem, settings, n, error) && check_directions(settings, n, error) &&
           check_modes(settings, n, error) &&
           (!basis ||
            machine_has_room(32 * (double)n * (double)n, "a dense basis of directions", error));
}

bool design_accepts_basis(const cdlab_outline *problem, const cdlab_values *settings,
                          cdlab_error *error)
{
    return check(problem, settings, true, error);
}

bool design_accepts(const cdlab_outline *problem, const cdlab_values *settings, cdlab_error *error)
{
    return check(problem, settings,
                 cdlab_text_is(settings, "directions", "eigenvectors") ||
                     cdlab_text_is(settings, "directions", "conjugate"),
                 error);
}
