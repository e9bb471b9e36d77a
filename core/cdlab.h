/* libcdlab: coordinate descent methods, and the harness that runs and checks them.
 *
 * Conventions
 *   - A call that can fail returns false or NULL and describes the cause in a caller-owned error.
 *   - A pointer must not be NULL unless its comment says so. But the NULL that a failed call gave
 *     for a pool, or for the problem of cdlab_solve, may be passed on: that call then fails too.
 *   - What a call returns lives in the pool that it was given, and dies with that pool.
 *   - Indices start at 0 and dense matrices are stored by columns.
 *   - Nothing here prints, exits or keeps state between calls, but for cdlab_main.
 *
 * How the structs grow, so that a program built for one release runs with every later one
 *   - Those that the library hands to you (a problem, setup, outline, result, fit, rows, block or
 *     slopes) may gain members at the end. Read them through the pointer, and do not make your own.
 *   - Those that you fill and that begin with `size` may gain optional members at the end. Start
 *     each with CDLAB_SIZE(its type); the library reads no further than that size.
 *   - Every other struct never changes. What it would gain goes into cdlab_extension.
 */
#ifndef CDLAB_H
#define CDLAB_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define CDLAB_VERSION "1.2.0"

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

#define CDLAB_PRINTF(at) __attribute__((format(printf, at, (at) + 1)))
#define CDLAB_SIZE(type) .size = sizeof(type)

typedef struct cdlab_extension cdlab_extension;

/* ---- Errors -------------------------------------------------------------------------------- */

typedef enum {
    CDLAB_BAD_INPUT = 1, /* the user can mend it: a spec, a file, a size */
    CDLAB_NO_MEMORY,
    CDLAB_SYSTEM,   /* a file or a program let us down */
    CDLAB_NUMERICAL /* a factorisation or a reference solver gave up */
} cdlab_fault;

typedef struct {
    cdlab_fault fault;
    char text[1024];
} cdlab_error;

/* Fills `error`. Always false, so that `return cdlab_fail(...)` reads well. */
bool cdlab_fail(cdlab_error *error, cdlab_fault fault, const char *format, ...) CDLAB_PRINTF(3);
/* Puts "<place>: " before the text of `error`. Always false. */
bool cdlab_blame(cdlab_error *error, const char *format, ...) CDLAB_PRINTF(2);

/* ---- Pools --------------------------------------------------------------------------------- */

/* Owns memory with one lifetime; for one thread at a time. A failure is remembered, so a function
 * takes all that it needs and asks cdlab_pool_ok once. A NULL pool counts as one that failed. */
typedef struct cdlab_pool cdlab_pool;

cdlab_pool *cdlab_pool_create(void);
void cdlab_pool_destroy(cdlab_pool *pool);
bool cdlab_pool_ok(const cdlab_pool *pool, cdlab_error *error);
/* count * size zeroed bytes on a cache line, or NULL. */
void *cdlab_take(cdlab_pool *pool, size_t count, size_t size);
double *cdlab_vector(cdlab_pool *pool, size_t count);
double *cdlab_copy(cdlab_pool *pool, const double *vector, size_t count);
/* Calls release(object) when the pool dies, or at once if that cannot be arranged. Returns the
 * object, or NULL if it is gone. A NULL object counts as a failed allocation. */
void *cdlab_adopt(cdlab_pool *pool, void *object, void (*release)(void *));

/* ---- Random streams ------------------------------------------------------------------------ */

/* SplitMix64. Any state is a valid seed. */
typedef struct {
    uint64_t state;
} cdlab_random;

static inline uint64_t cdlab_random_bits(cdlab_random *random)
{
    uint64_t z = random->state += 0x9e3779b97f4a7c15U;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27)) * 0x94d049bb133111ebU;
    return z ^ (z >> 31);
}

/* Strictly between 0 and 1. */
static inline double cdlab_random_uniform(cdlab_random *random)
{
    return ((double)(cdlab_random_bits(random) >> 12) + 0.5) / 4503599627370496.0;
}

/* Uniform on 0 .. count - 1, with a bias below count / 2^64. */
static inline size_t cdlab_random_index(cdlab_random *random, size_t count)
{
    return (size_t)(__extension__((unsigned __int128)cdlab_random_bits(random) * count >> 64));
}

/* Box-Muller, cosine branch: two uniforms for each value. */
double cdlab_random_normal(cdlab_random *random);
void cdlab_random_shuffle(cdlab_random *random, size_t *items, size_t count);

/* ---- Settings and facts -------------------------------------------------------------------- */

/* Named values: the checked settings that come in, the facts that go out. A Jansson object. */
typedef struct json_t cdlab_values;

/* NaN if the value is absent or no number. The word "inf" is infinity, and a flag is 1 or 0. */
double cdlab_get_number(const cdlab_values *values, const char *name);
/* 0 if the value is absent or no count. A fraction is rounded down. */
size_t cdlab_get_count(const cdlab_values *values, const char *name);
bool cdlab_get_flag(const cdlab_values *values, const char *name);
/* NULL if the value is absent or no text. */
const char *cdlab_get_text(const cdlab_values *values, const char *name);
bool cdlab_text_is(const cdlab_values *values, const char *name, const char *text);
/* The length is 0 if the value is no list. */
size_t cdlab_get_length(const cdlab_values *values, const char *name);
double cdlab_get_item(const cdlab_values *values, const char *name, size_t index);

void cdlab_set_number(cdlab_values *values, const char *name, double number);
void cdlab_set_flag(cdlab_values *values, const char *name, bool flag);
void cdlab_set_text(cdlab_values *values, const char *name, const char *text);
/* A sentence that the user must see beside the results, such as how labels were mapped. */
void cdlab_add_note(cdlab_values *facts, const char *format, ...) CDLAB_PRINTF(2);

/* The forms that a setting may take; a parameter can allow several. */
enum {
    CDLAB_NUMBER = 1,
    CDLAB_INTEGER = 2,
    CDLAB_FLAG = 4,
    CDLAB_WORD = 8, /* one of `words` */
    CDLAB_TEXT = 16,
    CDLAB_NUMBERS = 32,
    CDLAB_INTEGERS = 64,
    CDLAB_LIST = 128,  /* any list, and */
    CDLAB_OBJECT = 256 /* any object: its reader checks the contents */
};

/* Validation, `cdlab list` and the JSON Schema all read these. A list ends at a NULL name. */
typedef struct {
    const char *name;
    unsigned forms;
    const char *fallback; /* the default, as JSON. NULL: required. "null": may be left out */
    const char *help;
    double least, most; /* inclusive, for numbers and items. Both 0: any. DBL_MIN: positive */
    const char *words;  /* "cyclic|permuted" */
    size_t length;      /* of a list; 0: any */
} cdlab_parameter;

/* ---- Matrices ------------------------------------------------------------------------------ */

typedef enum {
    CDLAB_DENSE,
    CDLAB_SINGLE, /* dense, stored as floats; all arithmetic stays in double */
    CDLAB_SPARSE, /* compressed columns with ascending rows */
    CDLAB_CALLBACK
} cdlab_storage;

/* A matrix that is read a column at a time. It only points at its arrays, and is never written,
 * so a caller may describe arrays of its own and any number of threads may share it. */
typedef struct {
    cdlab_storage storage;
    size_t rows, columns;

    const double *values;   /* dense: rows * columns. Sparse: starts[columns] */
    const float *singles;   /* single: rows * columns */
    const int64_t *starts;  /* sparse: columns + 1 */
    const int32_t *indices; /* sparse: the row of each value */

    /* Callback: writes the entries of column j, each row once, in any order, and returns their
     * count, which is at most `widest` (0: rows). The other two are optional short cuts. */
    size_t (*column)(const void *context, size_t j, int32_t *rows, double *values);
    double (*diagonal)(const void *context, size_t j);
    void (*multiply)(const void *context, const double *x, double *y);
    const void *context;
    size_t widest;
} cdlab_matrix;

/* Either `values` or `singles` is set. Without `rows`, the column is dense. */
typedef struct {
    size_t count;
    const int32_t *rows;
    const double *values;
    const float *singles;
} cdlab_column;

/* One thread's access to a matrix: room for a generated column, and the processor's kernels. */
typedef struct cdlab_reader cdlab_reader;

cdlab_reader *cdlab_reader_create(cdlab_pool *pool, const cdlab_matrix *matrix);
/* Valid until the next call on this reader. */
cdlab_column cdlab_read_column(cdlab_reader *reader, size_t j);
double cdlab_read_entry(cdlab_reader *reader, size_t i, size_t j);
/* A_j' v, and v += alpha A_j; v has `rows` entries. */
double cdlab_column_dot(cdlab_reader *reader, size_t j, const double *v);
void cdlab_column_add(cdlab_reader *reader, size_t j, double alpha, double *v);
/* y = A x, and y = A' x. */
void cdlab_multiply(cdlab_reader *reader, const double *x, double *y);
void cdlab_multiply_transposed(cdlab_reader *reader, const double *x, double *y);

/* Collects entries in any order, summing repeats, into a sparse matrix. */
typedef struct cdlab_builder cdlab_builder;

cdlab_builder *cdlab_builder_create(cdlab_pool *pool, size_t rows, size_t columns);
void cdlab_builder_add(cdlab_builder *builder, size_t i, size_t j, double value);
bool cdlab_builder_finish(cdlab_builder *builder, cdlab_matrix *matrix, cdlab_error *error);

/* ---- Sources: what a file or a generator yields -------------------------------------------- */

typedef struct {
    cdlab_matrix matrix;
    const double *labels; /* data sets: one for each row */

    /* Optional: what a generator knows of a symmetric matrix, exactly for the entries stored. */
    const double *eigenvalues;        /* all of them, ascending */
    const cdlab_matrix *eigenvectors; /* the matching columns */
    const double *start;              /* the start that belongs to this matrix */
    cdlab_values *facts;              /* becomes part of the problem's facts */
} cdlab_source;

typedef struct {
    size_t rows, columns;
    double nonzeros; /* an estimate will do */
    double bytes;    /* the peak while it is built */
} cdlab_shape;

typedef enum { CDLAB_ROLE_MATRIX, CDLAB_ROLE_DATA } cdlab_role;

/* A parameter named "seed" that is left out takes the spec's seed. */
typedef struct {
    const char *name, *help;
    cdlab_role role;
    const cdlab_parameter *parameters;
    /* Refuses bad settings and sizes the result at once, without building it. */
    bool (*shape)(const cdlab_values *settings, cdlab_shape *shape, cdlab_error *error);
    /* `source` arrives zeroed but for its empty facts. */
    bool (*build)(const cdlab_values *settings, cdlab_pool *pool, cdlab_source *source,
                  cdlab_error *error);
} cdlab_generator;

/* ---- Losses and penalties ------------------------------------------------------------------ */

/* Some rows of the data, for a loss to work on. */
typedef struct {
    size_t count;
    const double *labels, *predictions;
    const double *numbers; /* the loss's settings, in the order of its parameters */
} cdlab_rows;

/* A convex function l(u) of a row's prediction u, bounded below and with a Lipschitz slope. */
typedef struct {
    size_t size;
    const char *name, *help;
    const cdlab_parameter *parameters;
    bool classifies; /* there are two label values, and they arrive as -1 and +1 */

    double (*value)(const cdlab_rows *rows); /* the sum of l(u) */
    void (*slopes)(const cdlab_rows *rows, double *slopes);
    double (*curvature_bound)(const double *numbers); /* no l''(u) is larger */
    /* The sum of l*(s) = sup s u - l(u), for the duality gap. Each s is between 0 and a slope. */
    double (*conjugate)(const cdlab_rows *rows, const double *slopes);
    /* Optional: l''(u), which is otherwise taken from differences of slopes. */
    void (*curvatures)(const cdlab_rows *rows, const double *slopes, double *curvatures);
} cdlab_loss;

/* Some coordinates, for a penalty to work on: one group, or else any that are consecutive. */
typedef struct {
    size_t first, count;
    const double *numbers; /* the settings, in the order of the parameters; NaN if left out */
    const cdlab_values *settings;
} cdlab_block;

/* A penalty near one coordinate of a point. It is smooth for low <= x_j <= high, which are equal at
 * a kink or a bound. On a group its Hessian is Diag(curvature) - coupling coupling'. */
typedef struct {
    double low, high, slope, curvature, coupling;
} cdlab_face;

/* A convex sum P(x) over the coordinates or, if its parameters include CDLAB_GROUP_PARAMETERS, over
 * groups of them. A parameter named "ridge" adds ridge |x|^2, which the library treats as part of
 * the smooth term: the functions leave it out. */
typedef struct {
    size_t size;
    const char *name, *help;
    const cdlab_parameter *parameters;

    double (*value)(const cdlab_block *block, const double *x);
    /* Replaces x by the y that minimises P(y) + sum (y_k - x_k)^2 / (2 steps_k). The steps of a
     * group are equal. A step of 0 projects x on the points where P is finite. */
    void (*prox)(const cdlab_block *block, const double *steps, double *x);
    /* The duality gap needs at least one of these. The first is the least t for which v / t is a
     * subgradient at 0, where P is 0; it also lets a weight that has the form CDLAB_OBJECT be given
     * as {"of_max": share}. The second is P*(v) = sup v'x - P(x), and may be infinite. */
    double (*dual_norm)(const cdlab_block *block, const double *v);
    double (*conjugate)(const cdlab_block *block, const double *v);

    /* Optional: with it, Newton's method finishes optima and exact steps, which is far quicker. */
    void (*faces)(const cdlab_block *block, const double *x, cdlab_face *faces);
    /* Optional: refuses settings that do not go together. */
    bool (*accepts)(const double *numbers, cdlab_error *error);
    /* Optional: whether these settings make P zero, so that methods for smooth problems apply. */
    bool (*vanishes)(const double *numbers);
} cdlab_penalty;

/* clang-format off */
#define CDLAB_GROUP_PARAMETERS                                                                     \
    {"size", CDLAB_INTEGER, "null", "consecutive columns in a group; the last may have fewer",     \
     1, 2e9, NULL, 0},                                                                             \
    {"groups", CDLAB_INTEGERS, "null", "instead, a group number for each column", 0, 0, NULL, 0}
/* clang-format on */

/* ---- Problems ------------------------------------------------------------------------------ */

/* The kinds in CDLAB_CONVEX minimise  loss(x) + ridge |x|^2 + lasso |x|_1.  A composite problem has
 * any loss and penalty, which its settings name. A method or an analysis gets one only if its kinds
 * hold CDLAB_COMPOSITE and no bit that is not listed here, so ~0 does not ask for it. */
typedef enum {
    CDLAB_EIGEN = 1,         /* |A - xx'|_F^2 */
    CDLAB_QUADRATIC = 2,     /* loss x'Ax / 2 - b'x */
    CDLAB_LEAST_SQUARES = 4, /* loss weight |Ax - b|^2 / 2, with weight 2 */
    CDLAB_ELASTIC_NET = 8,   /* the same with weight 1 / rows */
    CDLAB_LOGISTIC = 16,     /* loss weight sum log(1 + exp(-b_i (Ax)_i)), with weight 1 / rows */
    CDLAB_CONVEX = CDLAB_QUADRATIC | CDLAB_LEAST_SQUARES | CDLAB_ELASTIC_NET | CDLAB_LOGISTIC,
    CDLAB_COMPOSITE = 32
} cdlab_kind;

/* An instance with its certified optimum. Read-only once defined, and shared by its runs. */
typedef struct {
    cdlab_kind kind;
    size_t coordinates;
    const cdlab_matrix *matrix; /* A, as standardised; an intercept is a last column of ones */
    const double *target;       /* b, one for each row; -1 or +1 for the logistic loss */
    double weight, ridge, lasso;
    const double *diagonal; /* the loss's coordinate Lipschitz constants L_j; eigen: A_jj */
    const double *start;
    double optimum;
    const double *solution; /* a minimiser, or the best stand-in where there is none */

    const cdlab_source *source;
    const cdlab_values *settings;
    cdlab_values *facts;
    const void *detail;               /* the kind's own */
    const cdlab_extension *extension; /* the program's; may be NULL */
} cdlab_problem;

/* A problem on the caller's arrays, which must outlive it. `kind` and `settings` (a JSON object, or
 * NULL) are as in a spec. */
const cdlab_problem *cdlab_define(cdlab_pool *pool, const char *kind, const cdlab_source *source,
                                  const char *settings, cdlab_error *error);
/* The same with the program's own losses and penalties. cdlab_solve then knows its pick rules and
 * methods too. The extension must outlive the problem. */
const cdlab_problem *cdlab_define_with(const cdlab_extension *extension, cdlab_pool *pool,
                                       const char *kind, const cdlab_source *source,
                                       const char *settings, cdlab_error *error);

/* Facts that only some specs want; they ask with "analyses": [name] in their problem. */
typedef struct {
    const char *name, *help;
    unsigned kinds;
    /* `facts` holds the problem's facts and those of the analyses listed before this one. */
    bool (*compute)(const cdlab_problem *problem, cdlab_pool *scratch, cdlab_values *facts,
                    cdlab_error *error);
} cdlab_analysis;

/* ---- Iterates ------------------------------------------------------------------------------ */

/* A point x of any convex problem, for a method or a step that should know no formula. It keeps Ax,
 * so a partial derivative or a move reads one column. It belongs to one thread. */
typedef struct cdlab_iterate cdlab_iterate;

/* At the problem's start. Its blocks are the penalty's groups, or else the coordinates. */
cdlab_iterate *cdlab_iterate_create(cdlab_pool *pool, const cdlab_problem *problem,
                                    cdlab_error *error);
/* The array stays where it is, and follows the moves. */
const double *cdlab_point(const cdlab_iterate *at);
void cdlab_move(cdlab_iterate *at, size_t j, double value); /* x_j = value */
void cdlab_move_all(cdlab_iterate *at, const double *x);
/* All of it, with the penalty. This reads no column. */
double cdlab_objective(const cdlab_iterate *at);
/* Of the smooth part, which is the loss and the ridge. */
double cdlab_partial(cdlab_iterate *at, size_t j);

size_t cdlab_block_count(const cdlab_iterate *at);
/* The block's coordinates, valid until the next such call. */
const size_t *cdlab_block_members(cdlab_iterate *at, size_t index, size_t *count);
/* Of the smooth part's gradient on the block; 0 if its columns are empty and have no ridge. */
double cdlab_block_lipschitz(const cdlab_iterate *at, size_t index);
/* Replaces `values`, one for each member, by the y that minimises the block's penalty plus
 * |y - values|^2 / (2 step). */
void cdlab_prox(cdlab_iterate *at, size_t index, double step, double *values);

/* ---- Pick rules ---------------------------------------------------------------------------- */

typedef struct {
    size_t count; /* of blocks; a block is one coordinate unless the spec asks for more */
    const double *lipschitz; /* of each block's gradient */
    const cdlab_values *settings;
    const cdlab_problem *problem;
    cdlab_pool *pool;
    const void *shared;   /* what `prepare` returned */
    cdlab_random *random; /* this run's stream; NULL in `prepare` */
} cdlab_pick_setup;

/* For each block, L_b times the length of its proximal gradient step: without a penalty, the norm
 * of its gradient. A value may have either sign. */
typedef struct {
    const double *values;
    const size_t *changed; /* if not NULL, only these blocks' values are new since the last call */
    size_t changed_count;
} cdlab_slopes;

/* Which block the method `cd` updates next. A rule has either `draw` or `choose`. */
typedef struct {
    size_t size;
    const char *name, *help;
    const cdlab_parameter *parameters;

    /* Optional: work that all repeats share read-only. */
    const void *(*prepare)(const cdlab_pick_setup *setup, cdlab_error *error);
    void *(*create)(const cdlab_pick_setup *setup, cdlab_error *error);
    /* The next picks of a rule that ignores the iterate. They are asked for ahead of their steps,
     * so that memory can be fetched early. */
    void (*draw)(void *state, size_t count, size_t *picks);
    /* The next pick of a rule that follows the gradient. */
    size_t (*choose)(void *state, const cdlab_slopes *slopes);
} cdlab_pick;

/* ---- Steps --------------------------------------------------------------------------------- */

typedef struct {
    size_t count, widest; /* of the blocks */
    const cdlab_values *settings;
    cdlab_pool *pool;
    const void *shared; /* what `prepare` returned */
    cdlab_iterate *at;  /* this run's; NULL but in `create` */
    const void *detail; /* the library's own */
} cdlab_step_setup;

/* How the method `cd` moves the block that was picked. A step has either `constants` or `take`. */
typedef struct {
    size_t size;
    const char *name, *help;
    const cdlab_parameter *parameters;

    /* For the step x_b <- prox(x_b - g_b / M_b): turns each block's Lipschitz constant into M_b. */
    void (*constants)(const cdlab_step_setup *setup, double *constants);

    /* For any other step. Optional: work that all repeats share read-only, and a run's state. */
    const void *(*prepare)(const cdlab_step_setup *setup, cdlab_error *error);
    void *(*create)(const cdlab_step_setup *setup, cdlab_error *error);
    /* Moves this block, and no other. */
    void (*take)(void *state, cdlab_iterate *at, size_t block);
} cdlab_step;

/* ---- Methods ------------------------------------------------------------------------------- */

/* A pass is as many columns as there are coordinates. Methods count; the runner times. */
typedef struct {
    int64_t steps, columns;
    double seconds;
} cdlab_cost;

/* Where the runner next wants to measure. */
typedef struct {
    int64_t steps, columns;
    double error;
} cdlab_goal;

static inline bool cdlab_short_of(const cdlab_goal *goal, const cdlab_cost *cost)
{
    return cost->steps < goal->steps && cost->columns < goal->columns;
}

typedef enum {
    CDLAB_MOVING,
    CDLAB_STUCK, /* no later step can change the point */
    CDLAB_BROKE  /* the method itself failed; the error given to `create` says why */
} cdlab_progress;

/* The first two measures of every kind. */
enum { CDLAB_ERROR, CDLAB_OBJECTIVE };

/* A budget of 0 is none. With no budget at all, a run gets 100000 passes. */
typedef struct {
    double below;
    double max_steps, max_passes, max_seconds;
    double patience; /* passes without a new least error that count as a stall; 0: automatic */
} cdlab_stop;

typedef struct {
    const cdlab_problem *problem;
    const cdlab_values *settings;
    const void *shared;     /* what `prepare` returned */
    cdlab_random *random;   /* this run's stream */
    cdlab_pool *pool;       /* lives as long as the state; there is no destructor to write */
    cdlab_values *facts;    /* stored with the run; may be written until the run ends */
    double below;           /* the error at which the run will end */
    const cdlab_stop *stop; /* for a method that cannot pause; NULL in `prepare` */
} cdlab_setup;

/* What is known of a problem before it is built. */
typedef struct {
    cdlab_kind kind;
    const cdlab_values *settings;
    cdlab_shape shape;                /* of the source, so without an intercept */
    const cdlab_extension *extension; /* the program's; may be NULL */
    const cdlab_matrix *matrix;       /* the source's, if it is at hand; otherwise NULL */
} cdlab_outline;

/* Several descriptors may share a name if they share no kind. The iterates must depend neither on
 * how `advance` is cut into calls nor on calls of `point` and `measure`. */
typedef struct {
    const char *name;
    const char *label; /* for legends; "{t}" stands for the setting t */
    const char *help;
    unsigned kinds;
    const cdlab_parameter *parameters;
    const void *variant; /* tells descriptors that share their functions apart */

    /* Optional. Without it, the method is deterministic and runs once whatever `repeats` is. */
    bool (*is_random)(const cdlab_values *settings);
    /* Optional: says why these settings or this problem are out of the method's reach. */
    bool (*accepts)(const cdlab_outline *problem, const cdlab_values *settings, cdlab_error *error);
    /* Optional: work that all repeats share read-only, reported as the fact setup_seconds. */
    const void *(*prepare)(const cdlab_setup *setup, const void *variant, cdlab_error *error);

    void *(*create)(const cdlab_setup *setup, const void *variant, cdlab_error *error);
    /* Takes steps, adding them to `cost`, while cdlab_short_of(goal, cost). */
    cdlab_progress (*advance)(void *state, const cdlab_goal *goal, cdlab_cost *cost);
    const double *(*point)(void *state);

    /* Optional: the kind's measures and then the method's own, from what the state already holds.
     * Without it, the runner measures `point` from scratch. NaN stands for "does not apply". */
    void (*measure)(void *state, double *values);
    const char *const *measures; /* the names of the method's own, ending at NULL */
    /* `advance` knows its error after each step, and returns once that is not above the goal's. */
    bool tracks_error;
} cdlab_method;

/* The `is_random` of a method that always draws. */
bool cdlab_always(const cdlab_values *settings);

/* ---- Solving ------------------------------------------------------------------------------- */

/* Why a run ended. All of these are results; none is a failure. */
typedef enum { CDLAB_CONVERGED, CDLAB_BUDGET, CDLAB_STALLED, CDLAB_DIVERGED } cdlab_ending;

typedef struct {
    cdlab_ending ending;
    cdlab_cost cost;
    double error, objective;
    const double *x; /* one for each coordinate */
    const cdlab_values *facts;

    /* The recorded curve: series s at point p is curve[s * points + p]. */
    size_t points, series;
    const char *const *names; /* steps, columns, seconds, error, objective, other measures */
    const double *curve;
} cdlab_result;

/* Runs a method of the library or of the problem's extension. `method` and `settings` (a JSON
 * object, or NULL) are as in a spec. With `stop` NULL, the target suits the problem's scale. */
const cdlab_result *cdlab_solve(cdlab_pool *pool, const cdlab_problem *problem, const char *method,
                                const char *settings, const cdlab_stop *stop, uint64_t seed,
                                cdlab_error *error);
const char *cdlab_ending_name(cdlab_ending ending);

/* ---- Fitting ------------------------------------------------------------------------------- */

/* What a fit's `gap` is: the duality gap, which bounds its error; where there is no useful one, an
 * estimate from the proximal gradient; or an eigenpair's |Av - value v|. */
typedef enum { CDLAB_BY_GAP, CDLAB_BY_STATIONARITY, CDLAB_BY_RESIDUAL } cdlab_test;

typedef struct {
    cdlab_ending ending; /* only CDLAB_CONVERGED has gap <= target */
    cdlab_test test;
    size_t index; /* on the path */
    double multiplier;

    /* In the data's own units, whatever `standardize` is. For eigen, a unit eigenvector. */
    size_t count;
    const double *coefficients; /* NULL in `progress` */
    double intercept;

    double objective; /* for eigen, the eigenvalue */
    double gap, target;
    double seconds, passes;
    const char *notes; /* sentences that the user must see, each ending in a newline */
} cdlab_fitted;

/* Every member but the size may be 0. */
typedef struct {
    size_t size;
    /* The target, as a share of the objective's size at the feasible point nearest 0 with no
     * intercept; or of the eigenvalue. By default 1e-6. */
    double gap;
    const double *start; /* one for each column, in the data's units */
    /* A path: a fit for each of `count` multipliers of the penalty's weights, ridge included. Each
     * starts from the one before, which is quickest if they descend. */
    size_t count;
    const double *multipliers;
    /* Called between steps. False ends this fit as it stands, and the path with it. */
    bool (*progress)(void *context, const cdlab_fitted *so_far);
    void *context;
    double max_passes, max_seconds; /* of each fit; by default 100000 passes */
    const cdlab_extension *extension;
    /* The matrix's arrays go on with a column of ones, and its values may be overwritten. That
     * saves the copy which an intercept takes, or `standardize` on doubles. */
    bool lends_matrix;
} cdlab_fit_options;

/* Solves what cdlab_define would define, but only to a tolerance, and certifies no optimum. Gives a
 * list of fits that ends at NULL. `options` may be NULL. */
const cdlab_fitted *const *cdlab_fit(cdlab_pool *pool, const char *kind, const cdlab_source *source,
                                     const char *settings, const cdlab_fit_options *options,
                                     cdlab_error *error);

/* ---- Drivers ------------------------------------------------------------------------------- */

/* What a paper or a user adds to the library. Each list is optional and ends at NULL. */
typedef struct {
    const char *name; /* an experiment's specs are in the folder of this name */
    /* Stored runs are reused while this text stays the same. NULL: while the program does. */
    const char *revision;
    const cdlab_generator *const *generators;
    const cdlab_analysis *const *analyses;
    const cdlab_method *const *methods;
} cdlab_driver;

/* All that a program adds. Each list is optional and ends at NULL. A name in it hides the same name
 * in the library, so no later release can take it. */
struct cdlab_extension {
    size_t size;
    const cdlab_driver *const *drivers;
    const cdlab_loss *const *losses;
    const cdlab_penalty *const *penalties;
    const cdlab_pick *const *picks;
    const char *revision; /* of all but the drivers, as a driver's */
    const cdlab_step *const *steps;
    const char *facts; /* the names that it all sets, as "a|b": a spec is warned of any other */
};

/* The whole command line, with `drivers` (ending at NULL) or an extension added. Both return the
 * exit status. */
int cdlab_main(int argc, char **argv, const cdlab_driver *const *drivers);
int cdlab_main_with(const cdlab_extension *extension, int argc, char **argv);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif
#endif
