/* The files beside a spec that its report reads, such as published curves and gnuplot scripts. The
 * plan keeps their texts, so that results can be drawn and judged again without them. */
#ifndef CDLAB_PLAN_INPUTS_H
#define CDLAB_PLAN_INPUTS_H

#include "plan/planned.h"

/* Where the file that the spec calls `name` is, or was. */
const char *input_path(cdlab_pool *pool, const spec_plan *plan, const char *name);
/* Its text as the plan has it. The first call reads the file, as formats_text does. */
const char *input_text(cdlab_pool *pool, const spec_plan *plan, const char *name,
                       cdlab_error *error);
/* Has each file that is still there read again. */
void inputs_forget(cdlab_pool *pool, const spec_plan *plan);

#endif
