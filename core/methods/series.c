#include "methods/series.h"
#include "base/parameters.h"
#include "problems/problem.h"

#include <string.h>

/* The runner's own series, which follow the method's unless it has one of the name. */
static const char *const added_series[] = {"duality_gap", "support", NULL};

static bool can_have_penalty(const problem_kind *kind)
{
    return kind->stands_for.penalty || parameter_find(kind->parameters, "penalty");
}

size_t count_names(const char *const *names)
{
    size_t count = 0;
    while (names && names[count])
        count++;
    return count;
}

size_t find_name(const char *const *names, size_t first, const char *name)
{
    for (size_t s = first; names[s]; s++)
        if (strcmp(names[s], name) == 0)
            return s;
    return 0;
}

const char **series_of_method(cdlab_pool *pool, const cdlab_method *method, cdlab_kind kind)
{
    static const char *const costs[] = {"steps", "columns", "seconds", NULL};
    const char *const *parts[] = {costs, problem_kind_of(kind)->measures, method->measures,
                                  can_have_penalty(problem_kind_of(kind)) ? added_series : NULL};
    const size_t count = SERIES_MEASURES + count_names(parts[1]) + count_names(parts[2]);
    const char **names = cdlab_take(pool, count + LENGTH(added_series), sizeof *names);
    for (size_t part = 0, s = 0; names && part < LENGTH(parts); part++)
        for (size_t k = 0; parts[part] && parts[part][k]; k++)
            if (s < count || !find_name(names, 0, parts[part][k]))
                names[s++] = parts[part][k];
    return names;
}

bool series_gap_is_added(const cdlab_method *method, cdlab_kind kind)
{
    bool own = false;
    for (size_t k = 0; k < count_names(method->measures); k++)
        own |= strcmp(method->measures[k], "duality_gap") == 0;
    return can_have_penalty(problem_kind_of(kind)) && !own;
}
