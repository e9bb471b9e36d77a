/* From a method's settings to its scheme. */
#ifndef CDLAB_METHODS_DIRECTIONS_DESIGNS_H
#define CDLAB_METHODS_DIRECTIONS_DESIGNS_H

#include "methods/directions/scheme.h"

/* A method's `variant`. */
typedef struct {
    /* Chooses the directions and the pick rule, and omega unless the settings do. */
    bool (*make)(const cdlab_setup *setup, descent_scheme *scheme, cdlab_error *error);
} descent_design;

extern const descent_design cyclic_design, general_design, spectral_design, conjugate_design,
    spectral_coordinate_design;

/* ccd and rcd as schemes. Their `kinds` are those on which that is the quicker way to run them. */
extern const cdlab_method cyclic_scheme, random_scheme;

/* clang-format off */
#define INITIAL                                                                                    \
    {"initial", CDLAB_WORD, "\"start\"",                                                           \
     "the problem's start; x* plus a normal vector; or the slowest direction from x*",             \
     .words = "start|isotropic|slowest"}
#define EXPECTATION                                                                                \
    {"expectation", CDLAB_WORD, "\"none\"",                                                        \
     "instead of sampling, the exact measures of E x, or the exact expected error",                \
     .words = "none|mean|second-moment"}
/* clang-format on */

/* A method's `is_random`. */
bool design_is_sampled(const cdlab_values *settings);
/* The `accepts` of a method that keeps n dense directions, and that of every other. */
bool design_accepts_basis(const cdlab_outline *problem, const cdlab_values *settings,
                          cdlab_error *error);
bool design_accepts(const cdlab_outline *problem, const cdlab_values *settings, cdlab_error *error);

/* The eigenvectors that the setting k asks for, of which at most n - 1 can be used. */
static inline size_t design_eigenvectors(const cdlab_values *settings, size_t n)
{
    const size_t k = cdlab_get_count(settings, "k");
    return k < n ? k : n - 1;
}

static inline bool design_is_enriched(const cdlab_values *settings)
{
    return cdlab_text_is(settings, "directions", "smallest") ||
           cdlab_text_is(settings, "directions", "largest");
}

#endif
