/* A figure as numbers and words. How it looks is decided in plots/, and not here.
 *
 *   spec -> settings.c -> panels.c -> curves.c, points.c or profile.c -> ranges.c -> folder.c
 */
#ifndef CDLAB_REPORT_FIGURE_FIGURE_H
#define CDLAB_REPORT_FIGURE_FIGURE_H

#include "report/claims/published.h"
#include "report/expressions/expression.h"
#include "report/typeset/caveats.h"
#include "report/typeset/wording.h"

/* What a page can hold. A larger sweep is sampled evenly, and the figure says so. */
enum { MOST_PANELS = 24, MOST_METHODS = 48, MOST_ENTRIES = 64, MOST_CURVES = 128 };

typedef struct {
    const summary_case *instance;
    const summary_method *method; /* NULL on a case that has none */
} member;

/* `low` and `high` are the band's. A NaN for x lifts the pen. */
typedef struct {
    double x, y, low, high;
} sample;

typedef struct {
    size_t entry; /* in the legend */
    size_t owner; /* the entry whose colour it takes: for a bound, that of its method */
    sample *samples;
    size_t count;
    bool banded, diverged;
    bool each;      /* it is several runs, one after another */
    bool published; /* it is the paper's, and not ours */
} curve;

typedef struct {
    const char *text; /* of the formula */
    const expression *formula;
    const char *label;
    bool log;
    double low, high; /* NaN until ranges_fit, unless the spec gives them */
} axis;

/* An item of `lines`. */
typedef struct {
    const expression *y;
    const char *label;
    const selector *chosen;
} guide;

typedef struct {
    const char *title;
    const char *remark; /* why something is not drawn, or NULL */
    bool ends_row;
    const selector *chosen;
    const json_t *source;              /* its key `published`, or NULL */
    const published_curves *published; /* read from that, in a companion only */
    axis x, y;
    guide *guides;
    size_t guide_count;
    member *members;
    size_t member_count;
    curve *curves; /* room for MOST_CURVES */
    size_t curve_count;
} panel;

typedef struct {
    const char *label;
    const char *method;  /* the name that decides its style; NULL for a guide */
    const json_t *style; /* what the spec's `styles` say of it, or NULL */
} legend_entry;

/* An item of `styles`. */
typedef struct {
    const selector *chosen;
    const json_t *keys;
} style_rule;

/* In points. A 0 leaves it to plots/style.gp. */
typedef struct {
    double widths[2]; /* in one column, and across two */
    double height, tallest;
    int columns; /* which of the widths it is made for; 0: by its panels */
    bool single; /* there is no other width */
} figure_size;

/* A companion is a spec's figure again, with the published curves over ours. */
typedef enum { FIGURE_OF_SPEC, FIGURE_COMPANION, FIGURE_OF_AGREEMENT } figure_kind;

typedef struct {
    cdlab_pool *pool;
    const summary *results; /* NULL in the plot of agreement */
    const json_t *settings; /* every key of figure_parameters */
    const char *name;       /* safe as a file name */
    figure_kind kind;
    figure_size size;
    style_rule *styles;
    size_t style_count;

    panel panels[MOST_PANELS];
    size_t panel_count;
    legend_entry entries[MOST_ENTRIES];
    size_t entry_count;

    const char *made_with;
    const char *rows_csv; /* what each point of the plot of agreement is */
    bool abridged;        /* panels or curves were left out */
    dependencies seen;
} figure;

/* ---- figure.c ------------------------------------------------------------------------------- */

/* The spec's list, or a convergence plot if it has neither figures nor tables. */
const json_t *figures_listed(cdlab_pool *pool, const summary *results);
/* Checks an item of that list and finds its panels, but reads no run. */
figure *figure_plan(cdlab_pool *pool, const summary *results, const json_t *item,
                    cdlab_error *error);
bool figure_has_companion(const figure *plot);
figure *figure_plan_companion(cdlab_pool *pool, const summary *results, const json_t *item,
                              cdlab_error *error);
bool figure_compute(figure *plot, cdlab_error *error);
caveats figure_caveats(const figure *plot);
/* Sentences that must be seen with it: stand-ins, mixed processors, what was left out. */
json_t *figure_warnings(const figure *plot);
/* "Figure 1: its title", or NULL. */
const char *figure_heading(const figure *plot);
/* The LaTeX that puts it in a paper. */
const char *figure_snippet(const figure *plot);

/* ---- size.c and styles.c -------------------------------------------------------------------- */

bool size_read(const json_t *settings, figure_size *size, cdlab_error *error);
/* 1 or 2: the columns of a paper that it is made for, and the other width, or 0 if that would be
 * unreadable. */
int figure_width(const figure *plot);
int figure_other_width(const figure *plot);
bool styles_read(figure *plot, cdlab_error *error);
/* The legend's entry for a method, under `label` unless a style gives another. */
legend_entry styled_entry(const figure *plot, member who, const char *label);

/* ---- settings.c ----------------------------------------------------------------------------- */

json_t *settings_of_figure(cdlab_pool *pool, const json_t *item, cdlab_error *error);
/* Fills the title, selector, axes and guides. `overrides` is an object in the list `panels`, or
 * NULL. */
bool settings_of_panel(const figure *plot, const json_t *overrides, panel *frame,
                       cdlab_error *error);

/* ---- panels.c ------------------------------------------------------------------------------- */

bool panels_plan(figure *plot, cdlab_error *error);
/* Replaces each {key} that `who` has a value for. */
const char *label_expand(cdlab_pool *pool, const char *text, member who);
/* The first in the panel that a published curve belongs to, or NULL. */
const member *member_of_published(const panel *frame, const published_curve *line);
bool method_measures(const summary_method *method, const char *name);
bool panel_mixes_cases(const panel *frame);
bool panel_holds(const panel *frame, member who);
bool panels_hold(const figure *plot, member who);

/* ---- legend.c ------------------------------------------------------------------------------- */

/* "SSCD, k = 4, t = 1" without "k" is "SSCD, t = 1". */
const char *label_without(cdlab_pool *pool, const char *label, const char *key);
/* On one line, and cut short if no page could hold it. NULL is the empty text. */
const char *label_flattened(cdlab_pool *pool, const char *text);
/* Adds a curve under the legend's entry for `label`. `method` is NULL for a guide, which takes the
 * colour of entry `owner` unless that is SIZE_MAX. Returns the entry, or SIZE_MAX if the curve has
 * nothing to show or there is no room. */
size_t legend_add(figure *plot, panel *frame, curve line, legend_entry entry, size_t owner);

/* ---- One for each type ---------------------------------------------------------------------- */

bool curves_compute(figure *plot, panel *frame, cdlab_error *error);
bool points_compute(figure *plot, panel *frame, cdlab_error *error);
bool profile_compute(figure *plot, panel *frame, cdlab_error *error);
/* Computed from claims alone. It has no panels if none of them compares numbers. */
figure *agreement_figure(cdlab_pool *pool, const json_t *claims, const char *name,
                         cdlab_error *error);

/* ---- trace.c -------------------------------------------------------------------------------- */

/* `y` against the panel's x along the runs of one method. `centre` is median, mean or each. */
bool trace_runs(figure *plot, const panel *frame, const expression *y, member who,
                const char *centre, curve *line, cdlab_error *error);
/* The centre and the band of `values`, which it reorders. */
sample trace_spread(const figure *plot, const char *centre, double x, double *values, size_t count);

/* ---- ranges.c ------------------------------------------------------------------------------- */

void ranges_fit(const figure *plot, panel *frame);
/* From 0 at the low end to 1 at the high end. */
double axis_position(const axis *scale, double value);
double axis_value(const axis *scale, double position);
bool panel_contains(const panel *frame, const sample *point);

#endif
