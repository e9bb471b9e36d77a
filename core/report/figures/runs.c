/* From the runs of one method to one value and its spread. Every draw of the instance weighs the
 * same, however many runs it has, and a run that fell short never passes for a cheap one. */
#include "report/figures/figure.h"

#include <stdlib.h>

readings readings_create(cdlab_pool *pool, variant who)
{
    const size_t runs = who.method ? who.method->run_count : 0,
                 draws = who.instance->plan.instances;
    observation *all = cdlab_take(pool, runs + !runs, sizeof *all);
    if (!all)
        return (readings){NULL};
    all->weight = 1;
    for (size_t r = 0; r < runs; r++)
        all[r].unit = draws > 1 ? who.method->runs[r].draw : r;
    if (runs)
        summary_weigh_runs(who.method, draws, all);
    return (readings){all, runs + !runs};
}

static int by_unit(const void *a, const void *b)
{
    const observation *p = a, *q = b;
    return (p->unit > q->unit) - (p->unit < q->unit);
}

sample readings_summed_up(const figure *plot, double x, readings all)
{
    const json_t *settings = plot->settings;
    size_t undefined = 0;
    for (observation *run = all.runs; run < all.runs + all.count; run++) {
        undefined += isnan(run->value) != 0;
        run->value = isnan(run->value) ? INFINITY : run->value;
    }
    if (undefined == all.count)
        return (sample){x, NAN, NAN, NAN};
    statistic *centre = cdlab_text_is(settings, "centre", "mean") ? sample_mean : sample_quantile;
    const double y = centre(all.runs, all.count, 0.5);
    sample point = {x, y, y, y, all.worst};
    if (cdlab_get_length(settings, "band")) {
        point.low = sample_quantile(all.runs, all.count, cdlab_get_item(settings, "band", 0));
        point.high = sample_quantile(all.runs, all.count, cdlab_get_item(settings, "band", 1));
    } else if (cdlab_text_is(settings, "band", "stderr")) {
        qsort(all.runs, all.count, sizeof *all.runs, by_unit);
        const double half = fmax(sample_standard_error(all.runs, all.count, 0), 0);
        point.low -= half;
        point.high += half;
    }
    return point;
}

static flaw flaw_of(const quantity *wanted, const scope *where, double value)
{
    if (where->run->ending == CDLAB_DIVERGED)
        return FLAW_DIVERGED;
    return value == INFINITY || expression_falls_short(wanted->formula, where) ? FLAW_SHORT
                                                                               : FLAW_NONE;
}

readings readings_take(figure *plot, const quantity *wanted, variant who, bool judged)
{
    readings all = readings_create(plot->pool, who);
    scope where = {plot->results, who.instance, who.method};
    for (size_t r = 0; r < all.count; r++) {
        where.run = who.method && who.method->run_count ? &who.method->runs[r] : NULL;
        const double value = figure_evaluate(plot, wanted, &where);
        const flaw found = judged && where.run ? flaw_of(wanted, &where, value) : FLAW_NONE;
        all.runs[r].value = found ? INFINITY : value;
        all.worst = found > all.worst ? found : all.worst;
    }
    return all;
}
