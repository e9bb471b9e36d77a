#include "support/check.h"

#include <stdlib.h>
#include <string.h>

int open_pool(void **state)
{
    *state = cdlab_pool_create();
    return *state ? 0 : -1;
}

int close_pool(void **state)
{
    cdlab_pool_destroy(*state);
    return 0;
}

void check_near(double actual, double expected, double within, const char *what, const char *file,
                int line)
{
    if (fabs(actual - expected) <= within)
        return;
    print_error("%s is %.17g, not %.17g within %.3g\n", what, actual, expected, within);
    _fail(file, line);
}

void check_failed(const char *what, const cdlab_error *error, const char *file, int line)
{
    print_error("%s failed: %s\n", what, error->text);
    _fail(file, line);
    abort();
}

void check_refused(bool failed, const cdlab_error *error, const char *words, const char *file,
                   int line)
{
    if (failed && strstr(error->text, words))
        return;
    print_error("expected a refusal with \"%s\", got: %s\n", words, failed ? error->text : "none");
    _fail(file, line);
}
