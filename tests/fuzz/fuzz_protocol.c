/* The input is all that an external solver answers. The linker puts these functions in the place of
 * those that talk to its process. */
#include "fuzz/target.h"
#include "methods/external/solver.h"

#include <math.h>
#include <string.h>

struct child {
    buffer rest;
};

bool take_question(child *process, const void *bytes, size_t size) IN_PLACE_OF(child_write);
bool give_bytes(child *process, void *bytes, size_t size) IN_PLACE_OF(child_read);
bool give_line(child *process, char *line, size_t size) IN_PLACE_OF(child_read_line);
bool take_failure(child *process, const char *format, ...) IN_PLACE_OF(child_fail);

bool take_question(child *process, const void *bytes, size_t size)
{
    return true;
}

bool give_bytes(child *process, void *bytes, size_t size)
{
    if (size > process->rest.size)
        return false;
    memcpy(bytes, process->rest.bytes, size);
    process->rest = (buffer){process->rest.bytes + size, process->rest.size - size};
    return true;
}

bool give_line(child *process, char *line, size_t size)
{
    char *const last = line + size - 1;
    for (; line < last; line++) {
        if (!give_bytes(process, line, 1))
            return false;
        if (*line == '\n')
            break;
    }
    *line = '\0';
    return true;
}

bool take_failure(child *process, const char *format, ...)
{
    return false;
}

void fuzz(cdlab_pool *pool, buffer input)
{
    static const double a[] = {1, 2, 3, 5}, b[] = {1, -1};
    const cdlab_source source = {{CDLAB_DENSE, 2, 2, .values = a}, .labels = b};
    cdlab_error error;
    const cdlab_setup setup = {
        .problem = cdlab_define(pool, "elastic-net", &source, "{\"lasso\": 0.1}", &error),
        .pool = pool,
        .facts = pool_object(pool)};
    require(setup.problem, "the target's problem is valid");
    double x[2];
    external_run run = {&setup, &error, ".", ".", &(child){input}, .x = x};
    const solver_totals *now = &run.totals;
    for (double steps = 0; !now->last && protocol_ask(&run, &(cdlab_goal){9, 9});
         steps = now->steps)
        require(now->steps >= steps + !now->last && isfinite(now->passes) && now->seconds >= 0 &&
                    !isnan(x[0]) && !isnan(x[1]),
                "an accepted answer has advanced, and holds numbers");
}
