#include "cli/progress.h"
#include "base/os/machine.h"
#include "cli/command.h"
#include "report/typeset/markup.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define CLEAR_LINE "\r\033[K"

static machine_words duration(double seconds)
{
    machine_words words;
    const long whole = lround(fmin(seconds, 1e9));
    if (seconds < 60)
        snprintf(words.text, sizeof words.text, "%.*f s", seconds < 10, seconds);
    else if (seconds < 3600)
        snprintf(words.text, sizeof words.text, "%ld min %02ld s", whole / 60, whole % 60);
    else
        snprintf(words.text, sizeof words.text, "%ld h %02ld min", whole / 3600, whole / 60 % 60);
    return words;
}

progress progress_begin(cdlab_pool *pool, workload total)
{
    const double now = machine_wall_seconds();
    return (progress){total, isatty(STDERR_FILENO), now, now, pool_json(pool, json_object())};
}

/* Of the time, as now estimated. It is 100 only at the end. */
static double percent_done(const progress *meter, workload done, double elapsed)
{
    if (done.instances == meter->total.instances)
        return 100;
    return fmin(floor(100 * elapsed / (elapsed + done.seconds_left)), 99);
}

/* A line that wraps cannot be cleared, so the label is cut short. */
static void show_building(const char *label)
{
    enum { WIDEST = 24 };
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    const char *plain = markup_plain(pool, label);
    int length = plain ? (int)strnlen(plain, WIDEST) : 0;
    while (length && ((unsigned char)plain[length] & 0xc0) == 0x80)
        length--;
    print_plain(stderr, pool_format(pool, "; solving for the optimum of %.*s%s", length,
                                    length ? plain : "", length && plain[length] ? "..." : ""));
}

/* Begins a line, if it is time for one. */
static bool is_due(progress *meter, double now)
{
    const double pause = meter->terminal ? 0.1 : fmax(10, (now - meter->began) / 10);
    if (now - meter->shown < pause)
        return false;
    meter->shown = now;
    fputs(meter->terminal ? CLEAR_LINE : "", stderr);
    return true;
}

void progress_show(void *observer, workload done)
{
    progress *meter = observer;
    const double now = machine_wall_seconds(), elapsed = now - meter->began;
    if (!is_due(meter, now))
        return;
    if (done.seconds_left >= 0)
        fprintf(stderr, "%3.0f%%  ", percent_done(meter, done, elapsed));
    fprintf(stderr, "%zu of %zu runs  %s", done.runs, meter->total.runs, duration(elapsed).text);
    const bool estimated = done.seconds_left >= 0 && elapsed > 1;
    if (estimated)
        fprintf(stderr, ", about %s left", duration(done.seconds_left).text);
    if (done.building && !(estimated && meter->terminal))
        show_building(done.building);
    if (!meter->terminal)
        fputc('\n', stderr);
}

void progress_broke(void *observer, const cdlab_error *cause)
{
    progress *meter = observer;
    if (json_object_get(meter->complaints, cause->text))
        return;
    json_object_set_new_nocheck(meter->complaints, cause->text, json_true());
    if (meter->terminal)
        fputs(CLEAR_LINE, stderr);
    meter->status = worse_status(meter->status, complain(cause));
}

void progress_end(const progress *meter)
{
    if (meter->terminal)
        fputs(CLEAR_LINE, stderr);
    if (meter->total.instances)
        printf("Computed in %s.\n", duration(machine_wall_seconds() - meter->began).text);
}

void progress_show_timing(void *observer, const spec_plan *plan, timing_tally done)
{
    progress *meter = observer;
    const double now = machine_wall_seconds();
    if (!is_due(meter, now))
        return;
    fputs("Timing ", stderr);
    print_plain(stderr, plan->name);
    fprintf(stderr, ": case %zu of %zu, round %zu  %s%s", done.next_case + 1, plan->case_count,
            done.round + 1, duration(now - meter->began).text, meter->terminal ? "" : "\n");
}

void progress_end_timing(const progress *meter, timing_tally done)
{
    if (meter->terminal)
        fputs(CLEAR_LINE, stderr);
    if (done.cases)
        printf("Timed %zu case%s in %s.\n", done.cases, done.cases > 1 ? "s" : "",
               duration(machine_wall_seconds() - meter->began).text);
    if (done.too_long)
        printf("note: %zu case%s too long to time within the budget, so the seconds are rough. "
               "To spend more, set timing.max_seconds.\n",
               done.too_long, done.too_long > 1 ? "s take" : " takes");
}
