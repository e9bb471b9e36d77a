#include "methods/catalogue.h"
#include "base/pool.h"
#include "base/spelling.h"
#include "methods/coordinate/strong_convexity.h"
#include "methods/methods.h"
#include "methods/picks/picks.h"
#include "methods/steps/steps.h"
#include "problems/generators/generators.h"
#include "problems/problem.h"
#include "problems/rates.h"

#include <string.h>

static const cdlab_driver instances = {
    .generators =
        (const cdlab_generator *const[]){
            &poisson_generator, &equicorrelated_generator, &spectrum_generator, &spiked_generator,
            &hubbard_generator, &correlated_generator, &classification_generator,
            &factors_generator, &documents_generator, &random_matrix_generator, NULL},
    .analyses = (const cdlab_analysis *const[]){&rates_analysis, &lipschitz_analysis,
                                                &smallest_eigenvalue_analysis,
                                                &strong_convexity_analysis, NULL}};

extern const cdlab_driver eigen_family;

/* In the order in which `all` runs them: coordinates and blocks, directions, and then the methods
 * that take whole gradients. */
static const cdlab_method *const tables[] = {
    coordinate_methods, accelerated_methods, gradient_power_methods,
    direction_methods,  gradient_methods,    cg_methods,
    fast_methods};

bool cdlab_always(const cdlab_values *settings)
{
    (void)settings;
    return true;
}

static const cdlab_driver *own_driver(catalogue drivers, size_t index)
{
    return drivers && drivers->drivers ? drivers->drivers[index] : NULL;
}

static const cdlab_driver *driver_at(catalogue drivers, size_t index)
{
    return index == 0 ? &instances : own_driver(drivers, index - 1);
}

static const cdlab_method *own_method(catalogue drivers, size_t index)
{
    const cdlab_driver *driver;
    for (size_t d = 0; (driver = own_driver(drivers, d)); d++)
        for (size_t k = 0; driver->methods && driver->methods[k]; k++)
            if (index-- == 0)
                return driver->methods[k];
    return NULL;
}

const cdlab_method *catalogue_method_at(catalogue drivers, size_t index)
{
    for (size_t k = 0; eigen_family.methods[k]; k++)
        if (index-- == 0)
            return eigen_family.methods[k];
    for (size_t t = 0; t < LENGTH(tables); t++)
        for (const cdlab_method *method = tables[t]; method->name; method++)
            if (index-- == 0)
                return method;
    return own_method(drivers, index);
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
        if (kinds & kind->kind && kind == problem_kind_of(kind->kind))
            names = names ? pool_format(pool, "%s, %s", names, kind->name) : kind->name;
    return names ? names : "";
}

static void refuse_kind(const char *name, unsigned kinds, cdlab_kind asked, bool is_method,
                        cdlab_error *error)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    cdlab_fail(error, CDLAB_BAD_INPUT, "%s is not defined for %s problems, only for: %s%s%s", name,
               catalogue_kind_names(pool, asked), catalogue_kind_names(pool, kinds),
               is_method ? ". Try " : "",
               !is_method             ? ""
               : asked == CDLAB_EIGEN ? "gcd-ls-ls or lanczos"
                                      : "cd");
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
    const cdlab_method *method, *found = NULL;
    for (size_t k = 0; (method = catalogue_method_at(drivers, k)); k++)
        if (method->kinds & kind && strcmp(method->name, name) == 0)
            found = method;
    if (found)
        return found;
    if (catalogue_knows_method(drivers, name)) {
        refuse_kind(name, kinds_of_method(drivers, name), kind, true, error);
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
        refuse_kind(name, analysis->kinds, kind, false, error);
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
    const cdlab_driver *driver;
    for (size_t d = 0; (driver = own_driver(drivers, d)); d++)
        if (holds(driver, descriptor))
            break;
    return driver;
}

static const component_list *const component_lists[] = {&every_loss, &every_penalty, &every_pick,
                                                        &every_step};

bool catalogue_extends(catalogue drivers, const cdlab_values *settings)
{
    cdlab_error ignored;
    bool own = false;
    for (size_t k = 0; k < LENGTH(component_lists); k++)
        own |= component_name(component_lists[k], settings) &&
               component_find(component_lists[k], drivers, settings, &ignored) !=
                   component_find(component_lists[k], NULL, settings, &ignored);
    return own;
}

bool catalogue_check_size(size_t size, size_t known, const char *type, cdlab_error *error)
{
    return size == known ||
           cdlab_fail(error, CDLAB_BAD_INPUT,
                      size > known ? "a %s is of a later release than this library, " CDLAB_VERSION
                                   : "every %s must begin with CDLAB_SIZE of its type",
                      type);
}

static bool check_components(catalogue own, cdlab_error *error)
{
    const bool has_steps = own->size != offsetof(cdlab_extension, steps);
    bool ok = !has_steps || catalogue_check_size(own->size, sizeof *own, "cdlab_extension", error);
    for (const cdlab_loss *const *l = ok ? own->losses : NULL; ok && l && *l; l++)
        ok = catalogue_check_size((*l)->size, sizeof **l, "cdlab_loss", error) &&
             (((*l)->name && (*l)->value && (*l)->slopes && (*l)->curvature_bound &&
               (*l)->conjugate) ||
              cdlab_fail(error, CDLAB_BAD_INPUT,
                         "every loss needs a name, value, slopes, curvature_bound and conjugate"));
    for (const cdlab_penalty *const *p = ok ? own->penalties : NULL; ok && p && *p; p++)
        ok = catalogue_check_size((*p)->size, sizeof **p, "cdlab_penalty", error) &&
             (((*p)->name && (*p)->value && (*p)->prox && ((*p)->dual_norm || (*p)->conjugate)) ||
              cdlab_fail(error, CDLAB_BAD_INPUT,
                         "every penalty needs a name, value, prox, and dual_norm or conjugate"));
    for (const cdlab_pick *const *p = ok ? own->picks : NULL; ok && p && *p; p++)
        ok = catalogue_check_size((*p)->size, sizeof **p, "cdlab_pick", error) &&
             (((*p)->name && (*p)->create && !(*p)->draw != !(*p)->choose) ||
              cdlab_fail(error, CDLAB_BAD_INPUT,
                         "every pick rule needs a name, create, and either draw or choose"));
    for (const cdlab_step *const *s = ok && has_steps ? own->steps : NULL; ok && s && *s; s++)
        ok = catalogue_check_size((*s)->size, sizeof **s, "cdlab_step", error) &&
             (((*s)->name && !(*s)->constants != !(*s)->take) ||
              cdlab_fail(error, CDLAB_BAD_INPUT,
                         "every step needs a name, and either constants or take"));
    return ok;
}

bool catalogue_check(catalogue drivers, cdlab_error *error)
{
    if (drivers && !check_components(drivers, error))
        return false;
    const cdlab_method *method;
    for (size_t k = 0; (method = own_method(drivers, k)); k++) {
        if (!method->name || !method->kinds || !method->create || !method->advance ||
            !method->point)
            return cdlab_fail(error, CDLAB_BAD_INPUT,
                              "every method needs a name, kinds, create, advance and point");
        for (size_t earlier = 0; earlier < k; earlier++) {
            const cdlab_method *other = own_method(drivers, earlier);
            if (other->kinds & method->kinds && strcmp(other->name, method->name) == 0)
                return cdlab_fail(error, CDLAB_BAD_INPUT, "two methods are called %s", other->name);
        }
    }
    return true;
}
