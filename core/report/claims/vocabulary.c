/* The words that specs and claims.json use for claims. */
#include "report/claims/claims.h"

const char *const verdict_names[VERDICTS] = {"reproduced", "differs", "not run", "failed"};

/* None is marked as required, because a row may supply it. */
const cdlab_parameter claim_parameters[] = {
    {"id", CDLAB_TEXT, "null", "lets a table show its published values"},
    {"where", CDLAB_TEXT, "null", "the place in the paper"},
    {"says", CDLAB_TEXT, "null", "the statement"},
    {"for", CDLAB_TEXT, "null", "a selector; the claim must hold at each match"},
    {"whenever", CDLAB_TEXT, "null",
     "a theorem's hypotheses; it is judged at every match that meets them, edited or not"},
    {"mostly", CDLAB_FLAG, "null", "it need only hold at more than half of the matches"},
    {"measure", CDLAB_TEXT, "null", "our value, as an expression"},
    {"published", CDLAB_NUMBER | CDLAB_TEXT, "null", "the paper's number, or its words"},
    {"tolerance", CDLAB_NUMBER, "null", "the relative distance allowed", 0, INFINITY},
    {"within", CDLAB_NUMBER, "null", "the absolute distance allowed", 0, INFINITY},
    {"holds", CDLAB_TEXT, "null", "a condition on measured and published"},
    {"draws", CDLAB_WORD, "null",
     "whether the published value is a plausible draw, or the check holds on each draw, or on "
     "their median",
     .words = "plausible|each|median"},
    {"curves", CDLAB_OBJECT, "null", "published curves in a CSV file, each of which is one claim"},
    {"against", CDLAB_TEXT, "null",
     "a selector of the other rows, or curves of the panel, that came from the same instance"},
    {"ratio_noise", CDLAB_NUMBER, "null",
     "the relative standard deviation of the published ratio to those, if it is not a draw's", 0,
     INFINITY},
    {"noise", CDLAB_NUMBER | CDLAB_TEXT, "null",
     "the relative standard deviation of the published value's own sampling", 0, INFINITY},
    {"reading", CDLAB_NUMBER, "null",
     "the relative error of reading or rounding it; 0.02 if left out", 0, 0.5},
    {"evidence", CDLAB_WORD, "null", "what kind of support a match gives the paper",
     .words = "number|curve|ordering|theorem|formula|ours"},
    {"inferred", CDLAB_FLAG, "null", "the settings were fitted to the published result"},
    {"why", CDLAB_TEXT, "null", "what justifies the tolerance or the condition"},
    {"differs", CDLAB_OBJECT, "null", "why we get something else, and the check on our value"},
    {"pinned", CDLAB_FLAG, "null", "false if it is for the spec's settings, whatever its pins say"},
    {"profiles", CDLAB_LIST, "null", "the profiles whose sizes can test it"},
    {"rows", CDLAB_LIST, "null", "one claim for each row, with the row's keys over these"},
    {"panel", CDLAB_TEXT, "null", "in a row beside curves: the panels that it is for, joined by |"},
    {"curve", CDLAB_TEXT, "null", "likewise, the curves"},
    {0},
};

const cdlab_parameter differs_parameters[] = {
    {"reason", CDLAB_TEXT, NULL, "why we get something else"},
    {"cause", CDLAB_WORD, "null", "how the reason is demonstrated",
     .words = "proof|counterexample|switch|timing|withheld|fit"},
    {"shown_by", CDLAB_TEXT, "null",
     "the id of the claim that does so, after \"other.json#\" if it is in another spec"},
    {"expected", CDLAB_NUMBER, "null", "our own value"},
    {"tolerance", CDLAB_NUMBER, "null", "the relative distance allowed", 0, INFINITY},
    {"within", CDLAB_NUMBER, "null", "the absolute distance allowed", 0, INFINITY},
    {"holds", CDLAB_TEXT, "null", "a condition on measured, expected and published"},
    {0},
};
