/* Everything that a spec can name: the library's own, and then what a program adds. */
#ifndef CDLAB_METHODS_CATALOGUE_H
#define CDLAB_METHODS_CATALOGUE_H

#include "cdlab.h"

/* May be NULL. Each walk gives NULL past its last item. */
typedef const cdlab_extension *catalogue;

const cdlab_method *catalogue_method_at(catalogue drivers, size_t index);
const cdlab_generator *catalogue_generator_at(catalogue drivers, size_t index);
const cdlab_analysis *catalogue_analysis_at(catalogue drivers, size_t index);

/* A program's item hides a built-in one of its name. The error suggests a near name, or says where
 * the item does apply. */
const cdlab_method *catalogue_method(catalogue drivers, const char *name, cdlab_kind kind,
                                     cdlab_error *error);
const cdlab_generator *catalogue_generator(catalogue drivers, const char *name, cdlab_role role,
                                           cdlab_error *error);
const cdlab_analysis *catalogue_analysis(catalogue drivers, const char *name, cdlab_kind kind,
                                         cdlab_error *error);
/* The descriptor whose functions run the method with these settings. Mostly that is its own. */
const cdlab_method *catalogue_engine(const cdlab_method *method, cdlab_kind kind,
                                     const cdlab_values *settings);
/* Whether the method's `accepts` has the last word on this problem, and not its labels. */
bool catalogue_foresees(const cdlab_method *method, const cdlab_outline *problem);
/* Whether any kind has a method of this name. */
bool catalogue_knows_method(catalogue drivers, const char *name);
/* The program's driver that holds this descriptor; NULL if it is built in. */
const cdlab_driver *catalogue_owner(catalogue drivers, const void *descriptor);
/* Whether the settings of a problem or a method name a loss, penalty or pick of the program's. */
bool catalogue_extends(catalogue drivers, const cdlab_values *settings);
/* Refuses a descriptor that lacks a function or its size, and two methods of one name and kind. */
bool catalogue_check(catalogue drivers, cdlab_error *error);
/* Of a struct that the caller fills. Only the extension has grown, so each of the others has one
 * right size. */
bool catalogue_check_size(size_t size, size_t known, const char *type, cdlab_error *error);
/* "quadratic, logistic" */
const char *catalogue_kind_names(cdlab_pool *pool, unsigned kinds);

typedef struct fact_names {
    const char *names; /* "a|b|c" */
    const char *cases; /* a selector of those that can have them, or NULL for any */
    /* If one of these is set, they come only from it. */
    const char *analysis, *generator, *methods;
} fact_names;

/* The library's facts, ending at NULL names. */
extern const fact_names catalogue_facts[];

#endif
