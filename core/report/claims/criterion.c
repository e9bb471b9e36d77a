/* The check that a measured value must pass: a condition, or a distance from a number. */
#include "report/claims/reader.h"

trial criterion_try(const criterion *test, double measured, scope where, dependencies *seen,
                    cdlab_error *error)
{
    if (!test->holds) {
        const double centre = test->is_ours ? test->expected : test->published;
        const double gap = fabs(measured - centre);
        const double allowed = test->within + test->tolerance * fabs(centre);
        const check_margin by = {isnan(gap) ? -INFINITY : allowed - gap,
                                 margin_between(measured, centre, true).ratio};
        return (trial){gap <= allowed, false, by, isnan(measured)};
    }
    where.variables = (const variable[]){
        {"measured", measured}, {"published", test->published}, {"expected", test->expected}, {0}};
    double truth;
    const bool broken = !expression_value(test->holds, &where, &truth, NULL, seen, error);
    if (isnan(truth) || isnan(measured))
        return (trial){false, broken, {-INFINITY, NAN}, true};
    return (trial){truth != 0, false, expression_margin(test->holds, &where)};
}

/* Tries the numbers that it names, and others of every size and sign. */
static bool can_fail(const criterion *test)
{
    const double special[] = {0, INFINITY, -INFINITY, test->published, test->expected};
    for (size_t k = 0; k < LENGTH(special); k++)
        if (!isnan(special[k]) &&
            !criterion_try(test, special[k], (scope){0}, NULL, IGNORE_ERROR).met)
            return true;
    for (int k = -1000; k <= 1000; k++)
        for (int sign = -1; sign <= 1; sign += 2)
            if (!criterion_try(test, sign * exp2(k / 16.0), (scope){0}, NULL, IGNORE_ERROR).met)
                return true;
    return false;
}

static bool read_condition(cdlab_pool *pool, const char *text, criterion *test, cdlab_error *error)
{
    test->in_words = text;
    test->holds = expression_parse(pool, text, error);
    if (!test->holds)
        return false;
    if (!expression_reads(test->holds, "measured"))
        return bad_input(error, "must be a condition on \"measured\"");
    if (isnan(test->published) && expression_reads(test->holds, "published"))
        return bad_input(error, "reads \"published\", which is no number here");
    if (isnan(test->expected) && expression_reads(test->holds, "expected"))
        return bad_input(error, "reads \"expected\", which is no number here");
    return can_fail(test) || bad_input(error, "holds whatever is measured, so it checks nothing");
}

size_t criterion_count(const json_t *keys)
{
    return (size_t) !!json_object_get(keys, "tolerance") + !!json_object_get(keys, "within") +
           !!json_object_get(keys, "holds");
}

bool criterion_read(cdlab_pool *pool, const json_t *keys, criterion *test, cdlab_error *error)
{
    if (criterion_count(keys) != 1)
        return bad_input(error, "needs exactly one check: \"tolerance\", \"within\" or \"holds\"");
    const char *condition = cdlab_get_text(keys, "holds");
    if (condition)
        return read_condition(pool, condition, test, error) || cdlab_blame(error, "holds");

    const char *key = test->is_ours ? "expected" : "published";
    const double centre = cdlab_get_number(keys, key);
    if (!isfinite(centre))
        return bad_input(error, "%s: must be a number, or else the check must be \"holds\"", key);
    test->tolerance = json_number_value(json_object_get(keys, "tolerance"));
    test->within = json_number_value(json_object_get(keys, "within"));
    if (test->tolerance * centre != 0)
        test->in_words = pool_format(pool, "within %g%% of %.12g", 100 * test->tolerance, centre);
    else if (test->within > 0)
        test->in_words = pool_format(pool, "within %g of %.12g", test->within, centre);
    else
        test->in_words = pool_format(pool, "exactly %.12g", centre);
    return true;
}
