#include "support/check.h"

#include "base/os/machine.h"
#include "run/forecast.h"

#include <math.h>

static void each_spec_goes_on_at_its_own_pace(void **state)
{
    forecast *list = NULL;
    forecast *slow = forecast_add(*state, &list, "slow.json", 1);
    forecast *quick = forecast_add(*state, &list, "quick.json", 2000);
    assert_ptr_equal(forecast_add(*state, &list, "slow.json", 3), slow);

    forecast_finish(slow, 1, machine_wall_seconds() - 1e6);
    assert_true(isnan(forecast_seconds_left(list, 2)));
    forecast_finish(quick, 1000, machine_wall_seconds() - 5e6);
    assert_in_range(forecast_seconds_left(list, 2), 3999000, 4001000); /* (3e6 + 5e6) / 2 */
}

int main(void)
{
    const struct CMUnitTest tests[] = {TEST(each_spec_goes_on_at_its_own_pace)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
