#include "problems/kinds/labels.h"

#include <math.h>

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

bool labels_admit(const cdlab_source *source, bool classifies, cdlab_error *error)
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

const double *labels_as_signs(cdlab_pool *pool, const cdlab_source *source, cdlab_values *facts)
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
