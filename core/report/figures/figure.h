/* A figure as numbers and words. How it looks is decided in plots/, and not here.
 *
 *   spec -> settings.c -> panels.c -> curves.c, points.c or profile.c -> ranges.c -> folder.c
 *
 * Those three take their labels from entries.c, and their numbers from trace.c and runs.c.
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

/* Why a run has no value: it ended short of its target, or it diverged. */
typedef enum { FLAW_NONE, FLAW_SHORT, FLAW_DIVERGED } flaw;

/* `low` and `high` are the band's. A NaN for x lifts the pen. */
typedef struct {
    double x, y, low, high;
    flaw flaw; /* the worst among its runs */
} sample;

typedef struct {
    size_t entry; /* in the legend */
    sample *samples;
    size_t count;
    bool banded, diverged;
    bool each;      /* it is several runs, one after another */
    bool level;     /* it holds for every x */
    bool published; /* it is the paper's, and not ours */
} curve;

typedef struct {
    const char *text; /* of the formula */
    const expression *formula;
    const char *label;
    const char *format; /* of the ticks, or NULL */
    bool log;
    double low, high; /* NaN until ranges_fit, unless the spec gives them */
    json_t *ticks;    /* each is [value, label]; with no label, the number is shown */
    bool nominal;     /* it has named places 1, 2, ..., and no scale */
} axis;

/* An item of `lines`. */
typedef struct {
    const expression *y;
    const char *label;
    const selector *chosen;
    const json_t *keys;
} guide;

typedef struct {
    const char *title;
    const char *remark; /* why something is not drawn, or NULL */
    json_t *absent;     /* the set of the labels that have no values */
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

#define NO_ENTRY SIZE_MAX

typedef struct {
    const char *label, *markup; /* the same, with its settings as mathematics */
    const char *method;         /* the name that decides its style; NULL for a guide */
    const json_t *style;        /* the spec's own colour, dash and so on, or NULL */
    size_t owner;               /* the entry whose colour a guide takes, or NO_ENTRY */
    member who;                 /* the first that it stands for */
    size_t look;                /* among those of the study, from 1; 0 for a guide */
    size_t hue;                 /* in the spec's own palette, from 0 */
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
typedef enum { TYPE_CURVES, TYPE_POINTS, TYPE_PROFILE, TYPE_BOX, TYPE_HEATMAP } figure_type;

typedef struct {
    cdlab_pool *pool;
    const summary *results; /* NULL in the plot of agreement */
    const json_t *settings; /* every key of figure_parameters */
    const char *name;       /* safe as a file name */
    figure_kind kind;
    figure_type type;
    figure_size size;
    axis value; /* the colours of a heat map */
    style_rule *styles;
    size_t style_count;

    panel panels[MOST_PANELS];
    size_t panel_count;
    legend_entry entries[MOST_ENTRIES];
    size_t entry_count;
    const json_t *looks; /* of the study so far: {method, ramp} */

    const json_t *copy_style; /* {NAME: keys}, if it is a copy in another style */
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
extern const cdlab_parameter style_parameters[];
/* Reads `styles`, and checks `palette`. */
bool styles_read(figure *plot, cdlab_error *error);
/* Checks the colour of an item of `styles` or `lines`, in either spelling. */
bool style_check_colour(json_t *keys, cdlab_error *error);
/* What the figure's `styles` say of a member. */
json_t *style_of(const figure *plot, member who);
/* The first item of `legend_order` that names the entry, or else their number. */
size_t legend_rank(const figure *plot, const legend_entry *entry);

/* ---- settings.c ----------------------------------------------------------------------------- */

const char *figure_safe_name(cdlab_pool *pool, const char *name, cdlab_error *error);
/* A figure with all that an item of `figures` says, but no panels. */
figure *figure_of_item(cdlab_pool *pool, const json_t *item, cdlab_error *error);
/* Fills the title, selector, axes and guides. `overrides` is an object in the list `panels`, or
 * NULL. */
bool settings_of_panel(const figure *plot, const json_t *overrides, panel *frame,
                       cdlab_error *error);

/* ---- panels.c ------------------------------------------------------------------------------- */

bool panels_plan(figure *plot, cdlab_error *error);
/* Its settings and facts, or one of them. */
json_t *member_values(cdlab_pool *pool, member who);
const json_t *member_value(member who, const char *key);
/* As in the plan; for qsort. */
int member_order(const void *a, const void *b);
/* Replaces each {key} that `who` has a value for. */
const char *label_expand(cdlab_pool *pool, const char *text, member who);
/* The first in the panel that a published curve belongs to, or NULL. */
const member *member_of_published(const panel *frame, const published_curve *line);
bool method_measures(const summary_method *method, const char *name);
bool panel_mixes_cases(const panel *frame);
bool panel_holds(const panel *frame, member who);
bool panels_hold(const figure *plot, member who);

/* ---- entries.c and legend.c ----------------------------------------------------------------- */

/* The legend's entry for each member of the panel. Members share one only if they are one method,
 * and each has a place of its own in the list `places`. With that NULL, none do. `other_places`, or
 * NULL, is tried if no two have the same place. NULL if memory runs out. */
legend_entry *entries_of(const figure *plot, const panel *frame, const json_t *places,
                         const json_t *other_places);
/* For each distinct entry, the indices of its members. */
json_t *entries_grouped(cdlab_pool *pool, const legend_entry *entries, size_t count);
/* Adds a curve to the panel. Returns its entry, or NO_ENTRY if the curve has nothing to show or
 * there is no room. */
size_t legend_add(figure *plot, panel *frame, curve line, legend_entry entry);

/* A guide, as it comes out for one method. */
typedef struct {
    curve line;
    const char *label;
    size_t owner;
} guide_trace;

/* `measured` is the method's own curve, on the same points, for the guide's anchor. */
guide_trace guide_traced(const figure *plot, const panel *frame, const guide *bound, member who,
                         curve line, const curve *measured);
/* Traces that coincide are drawn once, and those that differ get an entry each. */
void legend_add_guide(figure *plot, panel *frame, const guide *bound, guide_trace *traces,
                      size_t count);
/* Gives each method the look that it had in earlier figures, or else a new one. `study` is an
 * object that remembers them. */
void legend_choose_looks(figure *plot, json_t *study);

/* ---- One for each type ---------------------------------------------------------------------- */

bool curves_compute(figure *plot, panel *frame, cdlab_error *error);
/* Each takes the entry of the member that it belongs to. */
void curves_add_published(figure *plot, panel *frame, const legend_entry *entries);
bool points_compute(figure *plot, panel *frame, cdlab_error *error);
bool profile_compute(figure *plot, panel *frame, cdlab_error *error);
bool box_compute(figure *plot, panel *frame, cdlab_error *error);
bool heatmap_compute(figure *plot, panel *frame, cdlab_error *error);
/* Splits the panels until no two members of one share a cell. */
bool heatmap_split(figure *plot, cdlab_error *error);
/* Computed from claims alone. It has no panels if none of them compares numbers. */
figure *agreement_figure(cdlab_pool *pool, const json_t *claims, const json_t *item,
                         cdlab_error *error);

/* ---- trace.c and runs.c --------------------------------------------------------------------- */

/* `y` against the panel's x along the runs of one method: `each` run, or their centre. */
bool trace_runs(figure *plot, const panel *frame, const expression *y, member who, bool each,
                curve *line, cdlab_error *error);

/* A value of each run of one method, or a single one if it has none. */
typedef struct {
    observation *runs;
    size_t count;
    flaw worst;
} readings;

/* With their weights, but no values yet. `runs` is NULL if memory runs out. */
readings readings_create(cdlab_pool *pool, member who);
/* The formula's value at each run's end. If `judged`, that of a flawed run is infinite. */
bool readings_take(figure *plot, const expression *formula, member who, bool judged,
                   readings *taken, cdlab_error *error);
/* Their centre and band, as the figure asks. It reorders them, and counts NaN as infinite. */
sample readings_summed_up(const figure *plot, double x, readings all);

/* ---- ranges.c ------------------------------------------------------------------------------- */

void ranges_fit(figure *plot);
/* Adds a named place to the axis, which makes it nominal. */
void axis_name_next(axis *scale, const char *label);
/* The y of the mark of a flaw at x, along the top of the panel. */
double flaw_height(const panel *frame, const curve *line, double x);
/* From 0 at the low end to 1 at the high end. */
double axis_position(const axis *scale, double value);
double axis_value(const axis *scale, double position);
bool panel_contains(const panel *frame, const sample *point);

#endif
