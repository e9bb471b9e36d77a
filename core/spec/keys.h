/* The keys of a spec that belong to no kind, generator or method, and the limits on a spec. */
#ifndef CDLAB_SPEC_KEYS_H
#define CDLAB_SPEC_KEYS_H

#include "cdlab.h"

/* A variant is one method, with one value of each setting, on one case. */
enum { MOST_CASES = 10000, MOST_INSTANCES = 100000, MOST_VARIANTS = 100000, MOST_RUNS = 1000000 };

/* At the top of a spec, in `stop`, `record` and `timing`, and beside the settings of a problem, a
 * file, a generator and a method, and in a range. */
extern const cdlab_parameter spec_parameters[], stop_parameters[], record_parameters[],
    timing_parameters[], case_parameters[], file_parameters[], generator_parameters[],
    entry_parameters[], range_parameters[];
/* At the top of a spec that extends another, and in its `add`. */
extern const cdlab_parameter variation_parameters[], add_parameters[];

enum { PROFILES = 3 };
extern const char *const profile_names[]; /* ends at NULL */

#endif
