/* A name that a program has taken stays its own when a later release takes it too. */
#include "support/check.h"
#include "support/drivers.h"

static const cdlab_generator generator = {"random", "a program's", CDLAB_ROLE_DATA};
static const cdlab_analysis analysis = {"lipschitz", "a program's", CDLAB_LOGISTIC};
static const cdlab_method method = {"gd", .kinds = CDLAB_LOGISTIC};
static const cdlab_driver driver = {.generators =
                                        (const cdlab_generator *const[]){&generator, NULL},
                                    .analyses = (const cdlab_analysis *const[]){&analysis, NULL},
                                    .methods = (const cdlab_method *const[]){&method, NULL}};

static void a_programs_name_hides_the_librarys(void **state)
{
    cdlab_error error;
    catalogue own = CATALOGUE_OF(&driver);
    assert_ptr_equal(catalogue_generator(own, "random", CDLAB_ROLE_DATA, &error), &generator);
    assert_ptr_equal(catalogue_analysis(own, "lipschitz", CDLAB_LOGISTIC, &error), &analysis);
    assert_ptr_equal(catalogue_method(own, "gd", CDLAB_LOGISTIC, &error), &method);
}

static void it_hides_nothing_on_other_kinds(void **state)
{
    cdlab_error error;
    const cdlab_analysis *found =
        catalogue_analysis(CATALOGUE_OF(&driver), "lipschitz", CDLAB_QUADRATIC, &error);
    assert_ok(found, &error);
    assert_ptr_equal(found, catalogue_analysis(NULL, "lipschitz", CDLAB_QUADRATIC, &error));
}

int main(void)
{
    const struct CMUnitTest tests[] = {TEST(a_programs_name_hides_the_librarys),
                                       TEST(it_hides_nothing_on_other_kinds)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
