/* Losses, penalties and pick rules: what a spec names inside a problem or a method, either as a
 * word or as an object with "name" and settings. */
#ifndef CDLAB_MODEL_COMPONENT_H
#define CDLAB_MODEL_COMPONENT_H

#include "base/pool.h"

/* The members that each of their descriptors begins with. */
typedef struct {
    size_t size;
    const char *name, *help;
    const cdlab_parameter *parameters;
} component;

typedef struct {
    const char *key; /* the setting that names one */
    /* The extension's descriptors, then the library's; NULL past the last. */
    const void *(*at)(const cdlab_extension *extension, size_t index);
} component_list;

extern const component_list every_loss, every_penalty;

component component_of(const void *descriptor);
/* The name in the list's setting; NULL if there is none. */
const char *component_name(const component_list *list, const cdlab_values *settings);
/* NULL if there is none, or no name. */
const void *component_named(const component_list *list, const cdlab_extension *extension,
                            const char *name);
/* The descriptor that the list's setting names. */
const void *component_find(const component_list *list, const cdlab_extension *extension,
                           const cdlab_values *settings, cdlab_error *error);
/* That setting as an object, checked and with its defaults. */
json_t *component_resolve(cdlab_pool *pool, const component_list *list, const void *descriptor,
                          const cdlab_values *settings, cdlab_error *error);
/* The settings in the order of the parameters. A weight given as an object counts as 1, and a
 * setting that is left out as its default. */
double *component_numbers(cdlab_pool *pool, const cdlab_parameter *parameters,
                          const cdlab_values *settings);

#endif
