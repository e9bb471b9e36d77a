/* A figure as numbers and words. How it looks is decided in plots/, and not here.
 *
 *   settings.c -> panels.c -> series.c -> curves.c, points.c or profile.c -> ranges.c -> folder.c
 */
#ifndef CDLAB_REPORT_FIGURES_FIGURE_H
#define CDLAB_REPORT_FIGURES_FIGURE_H

#include "report/claims/published.h"
#include "report/figures/figures.h"
#include "report/typeset/caveats.h"

/* What a page can hold. A larger sweep is sampled evenly, and the figure says so. */
enum { MOST_PANELS = 24, MOST_METHODS = 48, MOST_ENTRIES = 64, MOST_CURVES = 128 };

/* One method on one case. */
typedef struct {
    const summary_case *instance;
    const summary_method *method; /* NULL on a case that has none */
    /* Where it stands, if it has one place: a number, "inf", a word such as "cyclic", or null. */
    const json_t *x, *y;
} variant;

/* Why a run has no value: it ended short of its target, or it diverged. */
typedef enum { FLAW_NONE, FLAW_SHORT, FLAW_DIVERGED, FLAWS } flaw;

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

/* An expression that is drawn, and its key in the figure, such as "lines[0].y". */
typedef struct {
    const char *key, *text;
    const expression *formula;
} quantity;

typedef struct {
    quantity shows;
    const char *label;
    const char *format; /* of the ticks, or NULL */
    bool log;
    double low, high; /* NaN until ranges_fit, unless the spec gives them */
    json_t *ticks;    /* each is [value, label]; with no label, the number is shown */
    bool nominal;     /* it has named places 1, 2, ..., and no scale */
} axis;

/* An item of `styles`, or a guide: an item of `lines`. A list ends at a NULL selector. */
typedef struct {
    const selector *chosen;
    const json_t *keys;
    quantity y; /* of a guide */
} rule;

typedef struct {
    const char *title;
    const char *remark; /* why something is not drawn, or NULL */
    json_t *absent;     /* the set of the labels that have no values */
    bool ends_row;
    const selector *chosen;
    const published_curves *published; /* in a companion only */
    axis x, y;
    rule *guides;
    variant *members; /* in the order of the plan */
    size_t member_count;
    curve curves[MOST_CURVES];
    size_t curve_count;
} panel;

#define NO_ENTRY SIZE_MAX

typedef struct {
    const char *label, *markup; /* the same, with its settings as mathematics */
    const char *method;         /* the name that decides its style; NULL for a guide */
    const json_t *style;        /* the spec's own colour, dash and so on, or NULL */
    size_t owner;               /* the entry whose colour a guide takes, or NO_ENTRY */
    variant who;                /* the first that it stands for */
    size_t look;                /* among those of the study, from 1; 0 for a guide */
    size_t hue;                 /* in the spec's own palette, from 0 */
} legend_entry;

/* The members of a panel that share an entry. A list ends at one that has none. */
typedef struct {
    legend_entry entry;
    variant *members;
    size_t count;
    size_t number; /* of the entry, once it is in the legend; or NO_ENTRY */
} series;

/* In points. A 0 leaves it to plots/style.gp. */
typedef struct {
    double widths[2]; /* in one column, and across two; if only one is given, there is no other */
    double height, tallest;
    int columns, other_columns; /* 1 or 2: of its own width, and of the other; 0 if it has none */
} figure_size;

/* A companion is a spec's figure again, with the published curves over ours. */
typedef enum { FIGURE_OF_SPEC, FIGURE_COMPANION, FIGURE_OF_AGREEMENT } figure_kind;
typedef enum { TYPE_CURVES, TYPE_POINTS, TYPE_PROFILE, TYPE_BOX, TYPE_HEATMAP } figure_type;

typedef struct {
    cdlab_pool *pool;
    cdlab_error *error;
    bool failed;            /* see figure_evaluate */
    const summary *results; /* NULL in the plot of agreement */
    const json_t *settings; /* every key of figure_parameters */
    const char *name;       /* safe as a file name */
    figure_kind kind;
    figure_type type;
    figure_size size;
    axis value; /* the colours of a heat map */
    rule *styles;
    const json_t *copy_style; /* {NAME: keys}, if it is a copy in another style */

    panel panels[MOST_PANELS];
    size_t panel_count;
    legend_entry entries[MOST_ENTRIES];
    size_t entry_count;
    json_t *looks; /* of the study so far: {method, ramp} */

    bool has_companion;
    bool banded, flawed[FLAWS]; /* some curve is */
    bool abridged;              /* panels or curves were left out */
    caveats found;
    dependencies seen;
    const char *made_with;
    const char *rows_csv; /* what each point of the plot of agreement is */
} figure;

/* One entry stands for several cases, or values of a setting. */
static inline bool figure_gathers(const figure *plot)
{
    return plot->type != TYPE_CURVES && plot->type != TYPE_BOX;
}

/* One of its settings or facts, or NULL. */
static inline const json_t *member_value(variant who, const char *key)
{
    const json_t *setting = setting_of(who.instance, who.method, key);
    return setting ? setting : json_object_get(who.instance->facts, key);
}

/* ---- Reading: settings.c, size.c and style_file.c ------------------------------------------- */

extern const cdlab_parameter style_parameters[];
const char *figure_safe_name(cdlab_pool *pool, const char *name, cdlab_error *error);
/* A figure with all that an item of `figures` says, but no panels. It keeps `error` for later. */
figure *figure_of_item(cdlab_pool *pool, const json_t *item, cdlab_error *error);
/* Fills the title, selector, axes and guides. `own` is an object in the list `panels`, or NULL. */
bool settings_of_panel(figure *plot, const json_t *own, panel *frame);
bool size_read(figure *plot);
/* Chooses the widths that the spec left open, once the panels and the legend are known. */
void size_settle(figure *plot);

/* The keys of the spec's own style, or else its experiment's; empty if it has none. */
const json_t *style_of_spec(cdlab_pool *pool, const spec_plan *plan, cdlab_error *error);
/* Those that were `asked` for, and those of the copies in `folder`, which stay up to date. */
json_t *styles_in_use(cdlab_pool *pool, const char *folder, const json_t *asked);
/* The item of `figures` with the style's keys in place of its own. Their `styles` add up. */
const json_t *style_laid_over(cdlab_pool *pool, const json_t *item, const json_t *style);

/* ---- Planning: panels.c and series.c -------------------------------------------------------- */

bool panels_plan(figure *plot);
/* Replaces each {key} that `who` has a value for. */
const char *label_expand(cdlab_pool *pool, const char *text, variant who);
/* As in the plan; for qsort. */
int member_order(const void *a, const void *b);
/* NULL if the panel does not hold it. */
const variant *panel_find(const panel *frame, variant who);
bool panel_mixes_cases(const panel *frame);
/* Splits the panels until no two members of one share a cell. */
void heatmap_split(figure *plot);

/* Members share an entry only if they are one method, and each has a place of its own. NULL if
 * memory runs out. */
series *panel_series(const figure *plot, const panel *frame);

/* ---- Computing ------------------------------------------------------------------------------ */

/* An item of `figures`, as far as there are runs for it. */
figure *figure_compute(cdlab_pool *pool, const summary *results, const json_t *item,
                       figure_kind kind, cdlab_error *error);
/* Computed from claims alone. It has no panels if none of them compares numbers. */
figure *agreement_figure(cdlab_pool *pool, const json_t *claims, const json_t *item,
                         cdlab_error *error);
/* Like a pool, a figure remembers a failure: every value is then NaN, and figure_compute fails. */
double figure_evaluate(figure *plot, const quantity *wanted, const scope *where);

typedef void panel_filler(figure *plot, panel *frame);
panel_filler curves_fill, points_fill, profile_fill, box_fill, heatmap_fill;

/* `y` against the panel's x: `each` run of the series, or their centre. */
typedef curve tracer(figure *plot, const panel *frame, const series *of, const quantity *y,
                     bool each);
/* Adds a line for each series, and then the guides and the published curves. */
void lines_add(figure *plot, panel *frame, tracer *trace);
/* Adds a curve to the panel. Returns its entry, or NO_ENTRY if the curve has nothing to show or
 * there is no room. */
size_t legend_add(figure *plot, panel *frame, curve line, legend_entry entry);
bool curve_shows_anything(const curve *line);
/* Gives each method the look that it had in earlier figures, or else a new one. `study` is an
 * object that remembers them. */
void legend_choose_looks(figure *plot, json_t *study);

/* A value of each run of one method, or a single one if it has no runs. */
typedef struct {
    observation *runs;
    size_t count; /* 0 if memory ran out */
    flaw worst;
} readings;

/* With their weights, but no values yet. */
readings readings_create(cdlab_pool *pool, variant who);
/* The value at each run's end. If `judged`, that of a flawed run is infinite. */
readings readings_take(figure *plot, const quantity *wanted, variant who, bool judged);
/* Their centre and band, as the figure asks. It reorders them, and counts NaN as infinite. */
sample readings_summed_up(const figure *plot, double x, readings all);

void ranges_fit(figure *plot);
/* Adds a named place to the axis, which makes it nominal. */
void axis_name_next(axis *scale, const char *label);
/* From 0 at the low end to 1 at the high end. */
double axis_position(const axis *scale, double value);
double axis_value(const axis *scale, double position);
bool panel_contains(const panel *frame, const sample *point);

/* ---- Writing: words.c, variables.c, data.c and folder.c ------------------------------------- */

/* Gives the axes their labels, and the title its letter. */
void panel_label(figure *plot, panel *frame);
/* Names what the reader would look for in vain; or NULL. */
const char *panel_remark(const figure *plot, const panel *frame);
/* "Figure 1: its title". */
const char *figure_heading(const figure *plot);
const char *figure_band_label(const figure *plot);
/* Sentences that must be seen with it: stand-ins, mixed processors, what was left out. */
json_t *figure_warnings(const figure *plot);
/* The LaTeX that puts it in a paper. */
const char *figure_snippet(const figure *plot);
/* On one line, and cut short if no page could hold it. NULL is the empty text. */
const char *label_flattened(cdlab_pool *pool, const char *text);

/* variables.gp, and the data file of one panel. */
const char *variables_text(const figure *plot);
const char *data_text(const figure *plot, const panel *frame);
/* Where the curve gets its cross; NaN unless it diverged. */
sample divergence_mark(const panel *frame, const curve *line);

/* In a figure's folder: the checksum of what its pictures were drawn from, and its `copy_style`. */
#define DRAWN_STAMP ".drawn"
#define KEPT_STYLE "kept-style.json"
/* Writes all but the pictures, and adds the job of drawing those. */
bool folder_write(const figure *plot, const figure_destination *to);
/* Gives the figure's item a link to each of its files. */
void folder_describe(const figure *plot, json_t *item);

#endif
