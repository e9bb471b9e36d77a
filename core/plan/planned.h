/* A plan is a spec with every sweep expanded, every default filled in, and the key under which each
 * result is stored. The planner writes it as JSON (docs/store.md), which is kept beside the results
 * so that any later program can draw them without knowing their methods. All that comes after the
 * planner works on these structs, which point into that JSON.
 *
 * A text is never NULL, unless its comment says "or NULL". */
#ifndef CDLAB_PLAN_PLANNED_H
#define CDLAB_PLAN_PLANNED_H

#include "base/members.h"
#include "methods/series.h"

/* Which points of a run are kept. */
typedef struct {
    size_t points;   /* the most that the grid contributes; 0: 128 */
    bool geometric;  /* or else even */
    double every;    /* steps between samples; 0: automatic */
    int duality_gap; /* at every point (1), only at the last (-1), or as its cost suggests (0) */
} recording;

/* One method, with one value of each setting, on one case. */
typedef struct {
    const char *name;
    const char *id;         /* the spec's own name for it, or NULL */
    const char *label;      /* "SCD-Grad-LS(2), k = 4" */
    const json_t *parts;    /* of that label; see labels.h */
    const json_t *settings; /* every one, defaults included */
    const json_t *stop;     /* likewise */
    const json_t *axes;     /* the swept keys, with the values that they have here */
    bool random;
    bool edited;    /* it is not a run that the claims were written for */
    size_t repeats; /* over all draws: run r is on draw r mod their number */

    cdlab_stop limits;
    bool default_target;  /* the runner chooses limits.below, to suit the problem's scale */
    double relative, gap; /* the two other targets; 0 is none */
    recording record;
    size_t series;
    const char *const *names; /* steps, columns, seconds, error, objective, other measures */

    const char *contest; /* the item of the spec whose best variant is asked for, or NULL */
    size_t best_by;      /* the series of the cost that decides */

    const char *key, *stream; /* name its runs in the store, and seed them */
    const char *folder;       /* where an external solver starts, or NULL */
    const json_t *sources;    /* the checksum of that solver's files */

    const json_t *written; /* in a sketch: the spec's own object, with one value of each sweep */
    size_t entry;          /* and which variant of the spec's `methods` that is */
} planned_method;

/* A problem's `matrix` or `data`. */
typedef struct {
    const char *name;      /* of the file, without its folder, or of the generator */
    const char *generator; /* or NULL, for a file */
    const char *path;      /* or NULL, for a generator */
    const char *checksum;  /* of the file */
    const char *stand_in;  /* the missing data set that a generated one replaces, or NULL */
    const json_t *settings, *notes;
    cdlab_shape shape;
} planned_source;

/* One random instance of a case, with its own seeds. */
typedef struct {
    const struct planned_case *of;
    size_t number;
    const char *key, *facts_key;
    const json_t *settings; /* the problem's, with a loss or a penalty as an object */
    planned_source source;
} planned_draw;

typedef struct planned_case {
    const char *kind;
    const char *id;         /* or NULL */
    const char *label;      /* the spec's, or else made from the axes or the source */
    const json_t *parts;    /* of that label */
    const char *error_name; /* what `error` is: "f - f*" */
    const json_t *settings; /* the problem's and its source's, in one flat object */
    const json_t *axes, *analyses;
    size_t rows, coordinates; /* an intercept is a coordinate */
    double bytes;             /* that one instance needs */
    const char *stand_in;     /* as its source's */
    bool edited;

    size_t instances; /* at least 1 */
    const planned_draw *draws;
    size_t method_count;
    const planned_method *methods;
    const json_t *written; /* as a method's; also in a plan that has read no data */
} planned_case;

typedef struct spec_plan {
    struct spec_plan *next; /* in a command's list */
    json_t *document;

    const char *name;       /* the spec's file name without .json */
    const char *path;       /* of the spec, which may be gone */
    const char *folder;     /* of its results, under OUT */
    const char *experiment; /* or NULL */
    const char *study;      /* the folder of that, or NULL */
    const json_t *chapter;  /* that experiment's experiment.json */
    size_t position;        /* among the specs of all experiments */
    const char *profile;
    const char *title;
    bool changed;    /* by --set */
    bool shipped;    /* its experiment comes with cdlab */
    bool as_shipped; /* a spec of this release's experiments, on its data, without --set: its pins
                            must match */
    bool narrowed;   /* by `only` */
    bool keeps_x, keeps_solution;
    /* From the spec that it varies: "spectrum = three-clusters, cg added"; or NULL. */
    const char *differences;
    const json_t *parents; /* their paths, the nearest first */

    /* The whole spec with its profile and --set applied: notes, figures, tables, claims, seed. */
    const json_t *spec;
    json_t *warnings;         /* likely mistakes in the spec */
    const json_t *overrides;  /* on values that the profile replaced, and that are no mistakes */
    const json_t *provenance; /* of the program that planned the runs; each value is text */
    const char *own_facts;    /* the names that it declares, until the plan is stored; or NULL */
    const struct fact_names *papers_facts; /* likewise, those of the shipped drivers */

    size_t case_count;
    const planned_case *cases;
    json_t *index; /* for selectors, filled as they need it; with NULL they try every place */
} spec_plan;

/* The document may come from a file. It is refused as damaged unless it names each of its results,
 * by keys that are safe in a path. */
spec_plan *plan_read(cdlab_pool *pool, json_t *document, cdlab_error *error);
planned_source plan_read_source(const json_t *source);
bool plan_is_of_this_release(const json_t *document);
/* A copy of the settings with a draw's seed; without one, they themselves. */
const json_t *settings_seeded(cdlab_pool *pool, const json_t *settings, json_t *seed);
/* Whether the text begins with a key, which `next` follows. */
bool starts_with_key(const char *text, char next);

/* ---- timed.c ---- */

typedef struct {
    bool **timed; /* by case and method */
    bool any;
    size_t rounds;      /* 0: as many as are needed */
    double max_seconds; /* for each case; 0: not given */
} timing_request;

timing_request timing_requested(cdlab_pool *pool, const spec_plan *plan);

/* ---- inputs.c ----
 * The files beside a spec that its report reads, such as published curves and gnuplot scripts. The
 * plan keeps their texts, so that results can be drawn and judged again without them. */

/* Where the file that the spec calls `name` is, or was. */
const char *input_path(cdlab_pool *pool, const spec_plan *plan, const char *name);
/* Its text as the plan has it. The first call reads the file, as formats_text does. */
const char *input_text(cdlab_pool *pool, const spec_plan *plan, const char *name,
                       cdlab_error *error);
/* Has each file that is still there read again. */
void inputs_forget(cdlab_pool *pool, const spec_plan *plan);

#endif
