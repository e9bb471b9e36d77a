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

static const cdlab_driver library = {
    .generators =
        (const cdlab_generator *const[]){
            &poisson_generator, &equicorrelated_generator, &spectrum_generator, &spiked_generator,
            &hubbard_generator, &correlated_generator, &classification_generator,
            &factors_generator, &documents_generator, &random_matrix_generator, NULL},
    .analyses = (const cdlab_analysis *const[]){&rates_analysis, &lipschitz_analysis,
                                                &smallest_eigenvalue_analysis,
                                                &strong_convexity_analysis, NULL},
    .methods = eigen_methods};

/* Its other methods, in the order in which `all` runs them: coordinates and blocks, directions, and
 * then the methods that take whole gradients. */
static const cdlab_method *const tables[] = {
    coordinate_methods, accelerated_methods, gradient_power_methods,
    direction_methods,  gradient_methods,    cg_methods,
    fast_methods};

bool cdlab_always(const cdlab_values *settings)
{
    (void)settings;
    return true;
}

/* ---- Walking the lists ---------------------------------------------------------------------- */

typedef enum { METHODS, GENERATORS, ANALYSES, LISTS } list;

/* An item of any list. All is 0 past the last. */
typedef struct {
    const void *descriptor;
    const char *name;
    unsigned suits; /* a set of kinds or, for a generator, the bit of its role */
} entry;

static entry listed(const cdlab_driver *driver, list of, size_t k)
{
    if (of == METHODS && driver->methods && driver->methods[k])
        return (entry){driver->methods[k], driver->methods[k]->name, driver->methods[k]->kinds};
    if (of == ANALYSES && driver->analyses && driver->analyses[k])
        return (entry){driver->analyses[k], driver->analyses[k]->name, driver->analyses[k]->kinds};
    const cdlab_generator *g =
        of == GENERATORS && driver->generators ? driver->generators[k] : NULL;
    return g ? (entry){g, g->name, 1U << g->role} : (entry){0};
}

static entry own_entry(catalogue drivers, list of, size_t index)
{
    for (const cdlab_driver *const *d = drivers ? drivers->drivers : NULL; d && *d; d++)
        for (size_t k = 0; listed(*d, of, k).descriptor; k++)
            if (index-- == 0)
                return listed(*d, of, k);
    return (entry){0};
}

static entry entry_at(catalogue drivers, list of, size_t index)
{
    for (size_t k = 0; listed(&library, of, k).descriptor; k++)
        if (index-- == 0)
            return listed(&library, of, k);
    for (size_t t = 0; of == METHODS && t < LENGTH(tables); t++)
        for (const cdlab_method *method = tables[t]; method->name; method++)
            if (index-- == 0)
                return (entry){method, method->name, method->kinds};
    return own_entry(drivers, of, index);
}

const cdlab_method *catalogue_method_at(catalogue drivers, size_t index)
{
    return entry_at(drivers, METHODS, index).descriptor;
}

const cdlab_generator *catalogue_generator_at(catalogue drivers, size_t index)
{
    return entry_at(drivers, GENERATORS, index).descriptor;
}

const cdlab_analysis *catalogue_analysis_at(catalogue drivers, size_t index)
{
    return entry_at(drivers, ANALYSES, index).descriptor;
}

const cdlab_driver *catalogue_owner(catalogue drivers, const void *descriptor)
{
    for (const cdlab_driver *const *d = drivers ? drivers->drivers : NULL; d && *d; d++)
        for (list of = METHODS; of < LISTS; of++)
            for (size_t k = 0; listed(*d, of, k).descriptor; k++)
                if (listed(*d, of, k).descriptor == descriptor)
                    return *d;
    return NULL;
}

/* ---- Looking up a name ---------------------------------------------------------------------- */

const char *catalogue_kind_names(cdlab_pool *pool, unsigned kinds)
{
    const char *names = NULL;
    const problem_kind *kind;
    for (size_t k = 0; (kind = problem_kind_at(k)); k++)
        if (kinds & kind->kind && kind == problem_kind_of(kind->kind))
            names = names ? pool_format(pool, "%s, %s", names, kind->name) : kind->name;
    return names ? names : "";
}

/* All that the entries of this name suit. */
static unsigned suited_by(catalogue drivers, list of, const char *name)
{
    unsigned suits = 0;
    entry e;
    for (size_t k = 0; (e = entry_at(drivers, of, k)).descriptor; k++)
        suits |= strcmp(e.name, name) == 0 ? e.suits : 0;
    return suits;
}

static void refuse_kind(list of, const char *name, unsigned kinds, unsigned asked,
                        cdlab_error *error)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    const char *advice = asked == CDLAB_EIGEN ? ". Try gcd-ls-ls or lanczos" : ". Try cd";
    cdlab_fail(error, CDLAB_BAD_INPUT, "%s is not defined for %s problems, only for: %s%s", name,
               catalogue_kind_names(pool, asked), catalogue_kind_names(pool, kinds),
               of == METHODS ? advice : "");
}

static const void *look_up(catalogue drivers, list of, const char *name, unsigned asked,
                           const char *what, cdlab_error *error)
{
    const void *found = NULL;
    entry e;
    for (size_t k = 0; (e = entry_at(drivers, of, k)).descriptor; k++)
        if (e.suits & asked && strcmp(e.name, name) == 0 && !catalogue_owner(drivers, found))
            found = e.descriptor;
    if (found)
        return found;
    if (of != GENERATORS && suited_by(drivers, of, name)) {
        refuse_kind(of, name, suited_by(drivers, of, name), asked, error);
        return NULL;
    }
    spelling guess = {.typed = name};
    for (size_t k = 0; (e = entry_at(drivers, of, k)).descriptor; k++)
        if (e.suits & asked)
            spelling_offer(&guess, e.name);
    spelling_refuse(&guess, what, error);
    return NULL;
}

bool catalogue_knows_method(catalogue drivers, const char *name)
{
    return suited_by(drivers, METHODS, name) != 0;
}

const cdlab_method *catalogue_method(catalogue drivers, const char *name, cdlab_kind kind,
                                     cdlab_error *error)
{
    return look_up(drivers, METHODS, name, kind, "method", error);
}

const cdlab_generator *catalogue_generator(catalogue drivers, const char *name, cdlab_role role,
                                           cdlab_error *error)
{
    const char *what = role == CDLAB_ROLE_DATA ? "data generator" : "matrix generator";
    return look_up(drivers, GENERATORS, name, 1U << role, what, error);
}

const cdlab_analysis *catalogue_analysis(catalogue drivers, const char *name, cdlab_kind kind,
                                         cdlab_error *error)
{
    return look_up(drivers, ANALYSES, name, kind, "analysis", error);
}

/* ---- What a program adds -------------------------------------------------------------------- */

static const component_list *const component_lists[] = {&every_loss, &every_penalty, &every_pick,
                                                        &every_step};

bool catalogue_extends(catalogue drivers, const cdlab_values *settings)
{
    bool own = false;
    for (size_t k = 0; k < LENGTH(component_lists); k++)
        own |= component_name(component_lists[k], settings) &&
               component_find(component_lists[k], drivers, settings, IGNORE_ERROR) !=
                   component_find(component_lists[k], NULL, settings, IGNORE_ERROR);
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
    for (size_t k = 0; (method = own_entry(drivers, METHODS, k).descriptor); k++) {
        if (!method->name || !method->kinds || !method->create || !method->advance ||
            !method->point)
            return cdlab_fail(error, CDLAB_BAD_INPUT,
                              "every method needs a name, kinds, create, advance and point");
        for (size_t earlier = 0; earlier < k; earlier++) {
            const entry other = own_entry(drivers, METHODS, earlier);
            if (other.suits & method->kinds && strcmp(other.name, method->name) == 0)
                return cdlab_fail(error, CDLAB_BAD_INPUT, "two methods are called %s", other.name);
        }
    }
    return true;
}
