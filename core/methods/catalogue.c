#include "methods/catalogue.h"
#include "base/pool.h"
#include "base/spelling.h"
#include "problems/curvature.h"
#include "problems/generators/generators.h"
#include "problems/leading_pair.h"
#include "problems/problem.h"
#include "problems/rates.h"

#include <string.h>

static const cdlab_driver instances = {
    .generators =
        (const cdlab_generator *const[]){&poisson_generator, &equicorrelated_generator,
                                         &spectrum_generator, &hubbard_generator,
                                         &correlated_generator, &classification_generator, NULL},
    .analyses = (const cdlab_analysis *const[]){&rates_analysis, &lipschitz_analysis,
                                                &smallest_eigenvalue_analysis, NULL}};

extern const cdlab_driver eigen_family, descent_family, proximal_family, accelerated_family;
static const cdlab_driver *const families[] = {&instances, &eigen_family, &descent_family,
                                               &proximal_family, &accelerated_family};

bool cdlab_always(const cdlab_values *settings)
{
    (void)settings;
    return true;
}

static const cdlab_driver *driver_at(catalogue drivers, size_t index)
{
    if (index < LENGTH(families))
        return families[index];
    return drivers ? drivers[index - LENGTH(families)] : NULL;
}

const cdlab_method *catalogue_method_at(catalogue drivers, size_t index)
{
    const cdlab_driver *driver;
    for (size_t d = 0; (driver = driver_at(drivers, d)); d++)
        for (size_t k = 0; driver->methods && driver->methods[k]; k++)
            if (index-- == 0)
                return driver->methods[k];
    return NULL;
}

const cdlab_generator *catalogue_generator_at(catalogue drivers, size_t index)
{
    const cdlab_driver *driver;
    for (size_t d = 0; (driver = driver_at(drivers, d)); d++)
        for (size_t k = 0; driver->generators && driver->generators[k]; k++)
            if (index-- == 0)
                return driver->generators[k];
    return NULL;
}

const cdlab_analysis *catalogue_analysis_at(catalogue drivers, size_t index)
{
    const cdlab_driver *driver;
    for (size_t d = 0; (driver = driver_at(drivers, d)); d++)
        for (size_t k = 0; driver->analyses && driver->analyses[k]; k++)
            if (index-- == 0)
                return driver->analyses[k];
    return NULL;
}

const char *catalogue_kind_names(cdlab_pool *pool, unsigned kinds)
{
    const char *names = NULL;
    const problem_kind *kind;
    for (size_t k = 0; (kind = problem_kind_at(k)); k++)
        if (kinds & kind->kind)
            names = names ? pool_format(pool, "%s, %s", names, kind->name) : kind->name;
    return names ? names : "";
}

static void refuse_kind(const char *name, unsigned kinds, cdlab_kind asked, cdlab_error *error)
{
    cdlab_pool *pool = cdlab_pool_create();
    cdlab_fail(error, CDLAB_BAD_INPUT, "%s is not defined for %s problems, only for: %s", name,
               catalogue_kind_names(pool, asked), catalogue_kind_names(pool, kinds));
    cdlab_pool_destroy(pool);
}

/* The kinds of all methods of this name. */
static unsigned kinds_of_method(catalogue drivers, const char *name)
{
    unsigned kinds = 0;
    const cdlab_method *method;
    for (size_t k = 0; (method = catalogue_method_at(drivers, k)); k++)
        kinds |= strcmp(method->name, name) == 0 ? method->kinds : 0;
    return kinds;
}

bool catalogue_knows_method(catalogue drivers, const char *name)
{
    return kinds_of_method(drivers, name) != 0;
}

const cdlab_method *catalogue_method(catalogue drivers, const char *name, cdlab_kind kind,
                                     cdlab_error *error)
{
    const cdlab_method *method;
    for (size_t k = 0; (method = catalogue_method_at(drivers, k)); k++)
        if (method->kinds & kind && strcmp(method->name, name) == 0)
            return method;
    if (catalogue_knows_method(drivers, name)) {
        refuse_kind(name, kinds_of_method(drivers, name), kind, error);
        return NULL;
    }
    spelling guess = {.typed = name};
    for (size_t k = 0; (method = catalogue_method_at(drivers, k)); k++)
        if (method->kinds & kind)
            spelling_offer(&guess, method->name);
    spelling_refuse(&guess, "method", error);
    return NULL;
}

const cdlab_generator *catalogue_generator(catalogue drivers, const char *name, cdlab_role role,
                                           cdlab_error *error)
{
    spelling guess = {.typed = name};
    const cdlab_generator *generator;
    for (size_t k = 0; (generator = catalogue_generator_at(drivers, k)); k++) {
        if (generator->role != role)
            continue;
        if (strcmp(generator->name, name) == 0)
            return generator;
        spelling_offer(&guess, generator->name);
    }
    spelling_refuse(&guess, role == CDLAB_ROLE_DATA ? "data generator" : "matrix generator", error);
    return NULL;
}

const cdlab_analysis *catalogue_analysis(catalogue drivers, const char *name, cdlab_kind kind,
                                         cdlab_error *error)
{
    spelling guess = {.typed = name};
    const cdlab_analysis *analysis;
    for (size_t k = 0; (analysis = catalogue_analysis_at(drivers, k)); k++) {
        spelling_offer(&guess, analysis->name);
        if (strcmp(analysis->name, name) != 0)
            continue;
        if (analysis->kinds & kind)
            return analysis;
        refuse_kind(name, analysis->kinds, kind, error);
        return NULL;
    }
    spelling_refuse(&guess, "analysis", error);
    return NULL;
}

static bool holds(const cdlab_driver *driver, const void *descriptor)
{
    bool found = false;
    for (size_t k = 0; driver->methods && driver->methods[k]; k++)
        found |= driver->methods[k] == descriptor;
    for (size_t k = 0; driver->generators && driver->generators[k]; k++)
        found |= driver->generators[k] == descriptor;
    for (size_t k = 0; driver->analyses && driver->analyses[k]; k++)
        found |= driver->analyses[k] == descriptor;
    return found;
}

const cdlab_driver *catalogue_owner(catalogue drivers, const void *descriptor)
{
    for (size_t d = 0; drivers && drivers[d]; d++)
        if (holds(drivers[d], descriptor))
            return drivers[d];
    return NULL;
}

bool catalogue_check(catalogue drivers, cdlab_error *error)
{
    const cdlab_method *method;
    for (size_t k = 0; (method = catalogue_method_at(drivers, k)); k++) {
        if (!method->name || !method->kinds || !method->create || !method->advance ||
            !method->point)
            return cdlab_fail(error, CDLAB_BAD_INPUT,
                              "every method needs a name, kinds, create, advance and point");
        for (size_t earlier = 0; earlier < k; earlier++) {
            const cdlab_method *other = catalogue_method_at(drivers, earlier);
            if (other->kinds & method->kinds && strcmp(other->name, method->name) == 0)
                return cdlab_fail(error, CDLAB_BAD_INPUT, "two methods are called %s", other->name);
        }
    }
    return true;
}
