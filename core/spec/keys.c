#include "spec/keys.h"

#include <float.h>
#include <math.h>

const char *const profile_names[PROFILES + 1] = {"smoke", "standard", "paper"};

/* `repeats` and `seed` may be sweeps here; each value is checked once they are expanded. */
const cdlab_parameter spec_parameters[] = {
    {"problem", CDLAB_OBJECT, NULL, "what to minimise, with its `kind`"},
    {"methods", CDLAB_LIST | CDLAB_TEXT | CDLAB_OBJECT, NULL,
     "the methods to run; `cdlab fit` needs none"},
    {"stop", CDLAB_OBJECT, "null", "when a run ends"},
    {"record", CDLAB_OBJECT, "null", "which points of a run are kept"},
    {"repeats", CDLAB_INTEGER | CDLAB_OBJECT, "1", "runs of each random method", 1, MOST_RUNS},
    {"seed", CDLAB_INTEGER | CDLAB_OBJECT, "1", "the root of every random stream", 0, INFINITY},
    {"timing", CDLAB_FLAG | CDLAB_OBJECT, "null",
     "the effort spent on seconds; true times every method, and false none"},
    {"keep", CDLAB_LIST, "null", "vectors to write as .npy: \"x\", \"solution\" or both"},
    {"title", CDLAB_TEXT, "null", "the page's heading"},
    {"notes", CDLAB_LIST, "null", "sentences shown on the page"},
    {"let", CDLAB_OBJECT, "null", "names for expressions"},
    {"figures", CDLAB_LIST, "null", "what to draw"},
    {"style", CDLAB_TEXT, "null", "a file of figure keys, laid over every figure"},
    {"tables", CDLAB_LIST, "null", "what to tabulate"},
    {"claims", CDLAB_LIST, "null", "statements to check against the runs"},
    {"pinned", CDLAB_TEXT, "null", "the settings that the claims are for; see `check --pin`"},
    {"profiles", CDLAB_OBJECT, "null", "changes for each --profile"},
    {"folders", CDLAB_OBJECT, "null", "the folder of each named file that is not beside the spec"},
    {"format", CDLAB_INTEGER, "1", "the version of the spec language", 1, INFINITY},
    {"$schema", CDLAB_TEXT, "null", "for editors"},
    {0}};

const cdlab_parameter variation_parameters[] = {
    {"extends", CDLAB_TEXT, NULL, "a shipped spec, or a path; other keys are changes to it"},
    {"only", CDLAB_TEXT, "null", "a selector of its cases and methods to keep"},
    {"add", CDLAB_OBJECT, "null", "what to append to its lists"},
    {0}};

const cdlab_parameter add_parameters[] = {{"methods", CDLAB_LIST, "null", "more methods"},
                                          {"figures", CDLAB_LIST, "null", "more figures"},
                                          {"tables", CDLAB_LIST, "null", "more tables"},
                                          {"claims", CDLAB_LIST, "null", "more claims"},
                                          {"notes", CDLAB_LIST, "null", "more notes"},
                                          {0}};

const cdlab_parameter stop_parameters[] = {
    {"below", CDLAB_NUMBER, "null", "the error that counts as converged", 0, INFINITY},
    {"relative", CDLAB_NUMBER, "null", "the same, as a share of the first error", DBL_MIN, 1},
    {"gap", CDLAB_NUMBER, "null",
     "the duality gap that counts as converged, as a share of the objective at 0", DBL_MIN, 1},
    {"max_steps", CDLAB_INTEGER, "null", "a budget of steps", 1, INFINITY},
    {"max_passes", CDLAB_NUMBER, "null", "a budget of passes", DBL_MIN, INFINITY},
    {"max_seconds", CDLAB_NUMBER, "null", "a budget of CPU seconds", DBL_MIN, INFINITY},
    {"patience", CDLAB_NUMBER, "null", "passes without progress that count as a stall", DBL_MIN,
     INFINITY},
    {0}};

const cdlab_parameter record_parameters[] = {
    {"points", CDLAB_INTEGER, "128", "the most points on a curve's grid", 2, 100000},
    {"spacing", CDLAB_WORD, "\"even\"", "of that grid", .words = "even|geometric"},
    {"every", CDLAB_INTEGER, "null", "steps between measurements of the error", 1, INFINITY},
    {"duality_gap", CDLAB_FLAG, "null",
     "at every point, or only at the last; unless given, by the size of the data"},
    {0}};

const cdlab_parameter timing_parameters[] = {
    {"rounds", CDLAB_INTEGER, "null", "by default, until ratios are known to about 3%", 1, 10000},
    {"max_seconds", CDLAB_NUMBER, "null", "a budget for each case, on the wall's clock", DBL_MIN,
     INFINITY},
    {0}};

const cdlab_parameter case_parameters[] = {
    {"kind", CDLAB_TEXT, NULL, "the objective"},
    {"id", CDLAB_TEXT, "null", "a word by which selectors name this case"},
    {"label", CDLAB_TEXT, "null", "its title; {key} stands for a setting"},
    {"analyses", CDLAB_LIST, "null", "extra facts to compute"},
    {"instances", CDLAB_INTEGER, "null", "random draws of it that the runs are spread over", 1,
     MOST_INSTANCES},
    {"stop", CDLAB_OBJECT, "null", "overrides the spec's"},
    {"record", CDLAB_OBJECT, "null", "overrides the spec's"},
    {"repeats", CDLAB_INTEGER, "null", "overrides the spec's", 1, MOST_RUNS},
    {0}};

const cdlab_parameter file_parameters[] = {
    {"file", CDLAB_TEXT, NULL, "a file name, unless a `generator` is given"},
    {"stand_in", CDLAB_OBJECT, "null", "a generator to use when the file is missing"},
    {"standardize", CDLAB_FLAG | CDLAB_WORD, "null",
     "data only: the same as the problem's `standardize`", .words = "scale|rows"},
    {0}};

const cdlab_parameter generator_parameters[] = {
    {"generator", CDLAB_TEXT, NULL, "a generator's name"}, {0}};

const cdlab_parameter range_parameters[] = {
    {"from", CDLAB_NUMBER, NULL, "the first value"},
    {"to", CDLAB_NUMBER, NULL, "the last value"},
    {"count", CDLAB_INTEGER, NULL, "how many values, with both ends", 2, MOST_CASES},
    {"spacing", CDLAB_WORD, "\"linear\"", "equal differences, or equal ratios",
     .words = "linear|geometric"},
    {0}};

const cdlab_parameter entry_parameters[] = {
    {"name", CDLAB_TEXT, NULL, "a method's name, or all"},
    {"id", CDLAB_TEXT, "null", "a word by which selectors name this method"},
    {"label", CDLAB_TEXT, "null", "its name in legends; {key} stands for a setting"},
    {"stop", CDLAB_OBJECT, "null", "overrides the problem's"},
    {"record", CDLAB_OBJECT, "null", "overrides the problem's"},
    {"repeats", CDLAB_INTEGER, "null", "overrides the problem's", 1, MOST_RUNS},
    {"cases", CDLAB_LIST, "null", "the ids of the cases to run on"},
    {"best", CDLAB_FLAG | CDLAB_WORD, "null", "draw only the best of its sweep, by this cost",
     .words = "steps|passes|seconds"},
    {"optional", CDLAB_FLAG, "false", "leave it out where it cannot run"},
    {0}};
