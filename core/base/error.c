/* Errors are plain text, built from the inside out: the cause first, then each place around it. */
#include "cdlab.h"

#include <stdarg.h>
#include <stdio.h>

bool cdlab_fail(cdlab_error *error, cdlab_fault fault, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    error->fault = fault;
    vsnprintf(error->text, sizeof error->text, format, arguments);
    va_end(arguments);
    return false;
}

bool cdlab_blame(cdlab_error *error, const char *format, ...)
{
    char place[sizeof error->text / 2];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(place, sizeof place, format, arguments);
    va_end(arguments);

    const cdlab_error cause = *error;
    return cdlab_fail(error, cause.fault, "%s: %s", place, cause.text);
}
