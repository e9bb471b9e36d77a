/* From summaries to claims, tables, figures and pages. Nothing here runs a method. */
#ifndef CDLAB_REPORT_REPORT_H
#define CDLAB_REPORT_REPORT_H

#include "report/claims/claims.h"
#include "report/figures/figures.h"
#include "report/tables/table.h"

/* Refuses bad figures, tables, claims or notes in an outline, before anything runs. */
bool report_check(const summary *outline, cdlab_error *error);

typedef struct report report;

/* `home` holds plots/. `jobs` is how many gnuplots may run at once. Each figure is drawn once more
 * in each of `styles`, which may be NULL. */
report *report_create(cdlab_pool *pool, const char *out, const char *home, size_t jobs,
                      const json_t *styles);
/* Starts a chapter: `experiment` is its experiment.json, and its specs follow. */
void report_chapter(report *whole, const char *name, const json_t *experiment);
/* Writes the plan's results to `folder`: summary.json, claims.json, curves.csv, the spec, tables,
 * figure data and scripts, and index.html. Nothing of `results` is needed afterwards. A figure that
 * cannot be made does not fail this call: the page says why, and report_draw fails with it. */
bool report_add(report *whole, const summary *results, const char *folder, cdlab_error *error);
/* The same for results that are only to join the index: nothing is drawn, or warned of. */
bool report_mention(report *whole, const summary *results, const char *folder, cdlab_error *error);
/* The same, quickly, for the folder `name` of OUT. False unless this build wrote that. */
bool report_recall(report *whole, const char *name);
/* Writes OUT/index.html, claims.json and scoreboard.md, and the page of each chapter. `command`
 * makes them again. */
bool report_write_index(report *whole, const char *command, cdlab_error *error);
/* Runs gnuplot on each figure added since the last call, if it is new or changed. All else is
 * already written if this fails. */
bool report_draw(report *whole, cdlab_error *error);

/* Every claim so far, as in claims.json. */
const json_t *report_claims(const report *whole);
/* Sentences that the command should print: stand-ins, mapped labels, mixed processors. */
const json_t *report_warnings(const report *whole);

#endif
