/* What the greedy rules, the dual and extrapolation cost, each against its limit. */
#include "bench/measure.h"

static void compare(const char *work, stepping ours, const char *limit, stepping other, double most)
{
    const contender both[] = {{time_a_step, &ours}, {time_a_step, &other}};
    report_at_most(work, limit, time_in_turn(both[0], both[1], 5), most);
}

static const cdlab_problem *lasso_on_grid(cdlab_pool *pool, const char *grid)
{
    return bench_problem(pool, NULL, "composite", "poisson", grid,
                         "{\"loss\": \"quadratic\", \"rhs\": \"normal\", \"seed\": 1,"
                         " \"penalty\": {\"name\": \"elastic-net\", \"lasso\": 0.5}}");
}

int main(void)
{
    cdlab_pool *pool = cdlab_pool_create();

    /* A scan would cost 25 times more on the finer grid. */
    const cdlab_problem *coarse = lasso_on_grid(pool, "{\"side\": 30}");
    const cdlab_problem *fine = lasso_on_grid(pool, "{\"side\": 150}");
    static const char *const rules[] = {"gs-s", "gs-r", "gsl-q"};
    for (size_t k = 0; k < LENGTH(rules); k++) {
        const char *rule = pool_format(pool, "{\"rule\": \"%s\"}", rules[k]);
        compare(pool_format(pool, "%s step, Poisson lasso, n = 22500", rules[k]),
                (stepping){fine, "gcd", rule, 125000}, "the same, n = 900",
                (stepping){coarse, "gcd", rule, 5000}, 3);
    }

    /* Twenty entries a row in both. A step that read more than its row would cost ten times more.
     */
    const char *ridge = "{\"ridge\": 1e-4}";
    const cdlab_problem *small =
        bench_problem(pool, NULL, "elastic-net", "random",
                      "{\"rows\": 400, \"columns\": 100, \"density\": 0.2}", ridge);
    const cdlab_problem *large =
        bench_problem(pool, NULL, "elastic-net", "random",
                      "{\"rows\": 4000, \"columns\": 1000, \"density\": 0.02}", ridge);
    const char *nu_acdm = "{\"dual\": true, \"power\": 0.5, \"mu\": 1e-4}";
    compare("SDCA step, sparse, 4000 x 1000", (stepping){large, "sdca", NULL, 1e5},
            "the same at 400 x 100", (stepping){small, "sdca", NULL, 1e5}, 2);
    compare("NU_ACDM step on the dual, sparse, 4000 x 1000",
            (stepping){large, "arcd", nu_acdm, 1e5}, "the same at 400 x 100",
            (stepping){small, "arcd", nu_acdm, 1e5}, 2);

    /* One objective in five passes would add a fifth. */
    const cdlab_problem *dense =
        bench_problem(pool, NULL, "elastic-net", "correlated",
                      "{\"rows\": 1000, \"columns\": 500, \"rho\": 0.9}", ridge);
    compare("CD step with anderson 5, 1000 x 500",
            (stepping){dense, "cd", "{\"anderson\": 5}", 25000}, "a plain step",
            (stepping){dense, "cd", NULL, 25000}, 1.2);
    cdlab_pool_destroy(pool);
    return 0;
}
