/* The kinds of problem. Each is one constant descriptor. */
#ifndef CDLAB_PROBLEMS_PROBLEM_H
#define CDLAB_PROBLEMS_PROBLEM_H

#include "cdlab.h"

/* Keeps an instance's costly vectors (a reference eigenpair, a minimiser) from one command to the
 * next. What comes back is whole and belongs to the same instance and code. */
typedef struct memo {
    bool (*load)(const struct memo *self, const char *name, double *values, size_t count);
    void (*save)(const struct memo *self, const char *name, const double *values, size_t count);
} memo;

/* Both do nothing when there is no memo. */
bool memo_load(const memo *cache, const char *name, double *values, size_t count);
void memo_save(const memo *cache, const char *name, const double *values, size_t count);

/* The composite problem that an older kind is short for: the library's loss and penalty of these
 * names, and the weight of a row's loss if that is not the mean's. */
typedef struct {
    const char *loss, *penalty;
    double weight;
} problem_shorthand;

typedef struct {
    const char *name, *help;
    cdlab_kind kind;
    cdlab_role role;
    /* Besides "kind" and the source. A "seed" that is left out takes the spec's. */
    const cdlab_parameter *parameters;
    const char *const *measures; /* "error", "objective", then its own; ends at NULL */
    const char *error_label;     /* for axes: "f - f*" */
    double below;                /* the target when a spec has no `stop` */
    double vectors;              /* of length rows + columns that `define` holds at its peak */

    /* Optional: refuses a user's source, as far as that is quick, before anything runs. */
    bool (*admits)(const cdlab_outline *outline, const cdlab_source *source, cdlab_error *error);
    /* Completes a problem that has its kind, coordinates, matrix, source, settings and facts. */
    bool (*define)(cdlab_problem *problem, cdlab_pool *pool, const memo *cache, cdlab_error *error);
    /* The measures at x, from scratch. `work` has room for problem_work values. */
    void (*measure)(const cdlab_problem *problem, cdlab_reader *reader, const double *x,
                    double *work, double *values);
    /* Optional: checks the settings that are objects, and writes their defaults into them. */
    bool (*resolve)(cdlab_pool *pool, const cdlab_outline *outline, cdlab_values *settings,
                    cdlab_error *error);
    /* Optional: sets the fact why_stalled, if it knows why a run stalled at x. */
    void (*explain_stall)(const cdlab_problem *problem, const cdlab_method *method, const double *x,
                          cdlab_values *facts);
    problem_shorthand stands_for;
} problem_kind;

extern const cdlab_analysis lipschitz_analysis, smallest_eigenvalue_analysis;

static inline size_t problem_work(const cdlab_problem *problem)
{
    return problem->matrix->rows + 2 * problem->coordinates;
}

/* NULL past the last. Two kinds are called composite: one on data, and then one on a matrix. */
const problem_kind *problem_kind_at(size_t index);
/* `settings`, which may be NULL, tell those two apart. */
const problem_kind *problem_kind_named(const char *name, const cdlab_values *settings,
                                       cdlab_error *error);
const problem_kind *problem_kind_of(cdlab_kind kind);
/* The key of a spec that holds the source: "matrix" or "data". */
const char *problem_source_key(cdlab_role role);
/* The checks on a source that came from outside, the kind's `admits` among them. */
bool problem_admits(const problem_kind *kind, const cdlab_source *source,
                    const cdlab_values *settings, cdlab_error *error);
/* What a kind's `define` starts from. The caller asks the pool whether it worked. */
void problem_begin(cdlab_problem *problem, cdlab_pool *pool, const problem_kind *kind,
                   const cdlab_source *source, const cdlab_values *settings,
                   const cdlab_extension *extension);
/* Adds the facts rows, coordinates and optimum. */
void problem_finish(const cdlab_problem *problem);
/* Those two, with `define` between them. `source` and `settings` must outlive the result. */
const cdlab_problem *problem_define(cdlab_pool *pool, const problem_kind *kind,
                                    const cdlab_source *source, const cdlab_values *settings,
                                    const cdlab_extension *extension, const memo *cache,
                                    cdlab_error *error);

#endif
