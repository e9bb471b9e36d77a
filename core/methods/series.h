/* The series that a run of a method records, which the plan and the summary must know too. */
#ifndef CDLAB_METHODS_SERIES_H
#define CDLAB_METHODS_SERIES_H

#include "cdlab.h"

/* The series before the measures. */
enum { SERIES_STEPS, SERIES_COLUMNS, SERIES_SECONDS, SERIES_MEASURES };

/* The names of a run's series, ending at NULL. */
const char **series_of_method(cdlab_pool *pool, const cdlab_method *method, cdlab_kind kind);

/* Whether the runner, and not the method, measures the series duality_gap. */
bool series_gap_is_added(const cdlab_method *method, cdlab_kind kind);

/* Of a list that ends at NULL, or is NULL. */
size_t count_names(const char *const *names);
/* 0 if it is not there. */
size_t find_name(const char *const *names, size_t first, const char *name);

#endif
