#include "cli/progress.h"
#include "base/machine.h"
#include "cli/command.h"

#include <math.h>
#include <stdio.h>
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

void progress_show(void *observer, workload done)
{
    progress *meter = observer;
    const double now = machine_wall_seconds(), elapsed = now - meter->began;
    if (!meter->terminal && now - meter->shown < fmax(10, elapsed / 10))
        return;
    meter->shown = now;
    const double share = fmin(done.cost / meter->total.cost, 1);
    fprintf(stderr, "%s%3.0f%%  %zu of %zu runs  %s", meter->terminal ? CLEAR_LINE : "",
            100 * share, done.runs, meter->total.runs, duration(elapsed).text);
    if (share > 0 && elapsed > 1)
        fprintf(stderr, ", about %s left", duration(elapsed * (1 - share) / share).text);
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
