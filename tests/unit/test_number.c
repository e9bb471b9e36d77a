#include "support/check.h"

#include "formats/input/number.h"

#include <stdlib.h>
#include <string.h>

static const char *read_start(const char *text, char mark, double *value)
{
    return number_read(text, text + strlen(text), mark, value);
}

static double read_all(const char *text, char mark)
{
    double value = NAN;
    if (read_start(text, mark, &value) != text + strlen(text))
        fail_msg("\"%s\" was not read to its end", text);
    return value;
}

static void assert_as_strtod(const char *text)
{
    const double ours = read_all(text, '.'), theirs = strtod(text, NULL);
    if (ours != theirs || signbit(ours) != signbit(theirs))
        fail_msg("\"%s\" gives %a, not %a", text, ours, theirs);
}

static void random_digits_round_as_in_the_c_library(void **state)
{
    cdlab_random random = {1};
    for (int trial = 0; trial < 200000; trial++) {
        char text[64];
        const size_t length = 2 + cdlab_random_index(&random, 23);
        for (size_t k = 0; k < length; k++)
            text[k] = (char)('0' + cdlab_random_index(&random, 10));
        text[cdlab_random_index(&random, length)] = '.';
        const int reach = trial % 8 ? 30 : 280;
        snprintf(text + length, 16, "e%d", (int)cdlab_random_index(&random, 2 * reach) - reach);
        assert_as_strtod(text);
    }
}

/* An odd 54-bit integer over a power of two lies halfway between two doubles. */
static void ties_go_to_even_and_their_neighbours_do_not(void **state)
{
    cdlab_random random = {2};
    for (int trial = 0; trial < 20000; trial++) {
        const int places = trial % 4;
        unsigned long long tie = cdlab_random_bits(&random) >> 10 | 1ULL << 53 | 1;
        for (int k = 0; k < places; k++)
            tie *= 5;
        for (int offset = -1; offset <= 1; offset++) {
            char text[64];
            snprintf(text, sizeof text, "%llue-%d", tie + offset, places);
            assert_as_strtod(text);
        }
    }
    assert_as_strtod(pool_format(*state, "9007199254740993.%01000d", 0));
    assert_as_strtod(pool_format(*state, "9007199254740993.%01000d", 1));
}

static void the_ends_of_the_range_are_exact(void **state)
{
    static const char *const texts[] = {"-0",
                                        "0e999999999999999999999",
                                        "0e-25",
                                        "4.9e-324",
                                        "2.4e-324",
                                        "1e-999",
                                        "1e23",
                                        "+.5",
                                        "5.",
                                        "1.7976931348623157e308",
                                        "2.2250738585072011e-308",
                                        "18446744073709551616",
                                        "0.00000000000000000000001234567890123456789"};
    for (size_t k = 0; k < LENGTH(texts); k++)
        assert_as_strtod(texts[k]);
}

static void other_spellings_give_the_same_value(void **state)
{
    assert_near(read_all("1.5D+02", '.'), 150, 0);
    assert_near(read_all("15d-1", '.'), 1.5, 0);
    assert_near(read_all("0.15-102", '.'), 0.15e-102, 0);
    assert_near(read_all("\u22121,25", ','), -1.25, 0);
}

static void what_is_no_finite_number_is_refused(void **state)
{
    static const char *const texts[] = {"", "-", ".", "e5", "nan", "inf", "1e309", "--1", " 1"};
    double value;
    for (size_t k = 0; k < LENGTH(texts); k++)
        assert_null(read_start(texts[k], '.', &value));
    assert_string_equal(read_start("0x10", '.', &value), "x10");
    assert_string_equal(read_start("1.5e+", '.', &value), "e+");
    assert_string_equal(read_start("2024-101", '.', &value), "-101");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(random_digits_round_as_in_the_c_library),
        TEST(ties_go_to_even_and_their_neighbours_do_not), TEST(the_ends_of_the_range_are_exact),
        TEST(other_spellings_give_the_same_value), TEST(what_is_no_finite_number_is_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
