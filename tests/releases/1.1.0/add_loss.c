/* The cdlab command with one more loss: the asymmetric squares of expectile regression. */
#include <cdlab.h>

/* l(u) = w (u - b)^2 / 2, where w is tau below the label and 1 - tau above it. */
static double weight(const cdlab_rows *rows, double side)
{
    return side < 0 ? rows->numbers[0] : 1 - rows->numbers[0];
}

static double value(const cdlab_rows *rows)
{
    double sum = 0;
    for (size_t i = 0; i < rows->count; i++) {
        const double r = rows->predictions[i] - rows->labels[i];
        sum += weight(rows, r) * r * r / 2;
    }
    return sum;
}

static void slopes(const cdlab_rows *rows, double *s)
{
    for (size_t i = 0; i < rows->count; i++) {
        const double r = rows->predictions[i] - rows->labels[i];
        s[i] = weight(rows, r) * r;
    }
}

static double curvature_bound(const double *numbers)
{
    return numbers[0] > 0.5 ? numbers[0] : 1 - numbers[0];
}

/* l*(s) = s b + s^2 / (2 w) */
static double conjugate(const cdlab_rows *rows, const double *s)
{
    double sum = 0;
    for (size_t i = 0; i < rows->count; i++)
        sum += s[i] * (rows->labels[i] + s[i] / (2 * weight(rows, s[i])));
    return sum;
}

static const cdlab_parameter parameters[] = {
    {"tau", CDLAB_NUMBER, "0.5", "the expectile", .least = 0.001, .most = 0.999}, {0}};

static const cdlab_loss expectile = {CDLAB_SIZE(cdlab_loss),
                                     .name = "expectile",
                                     .help = "asymmetric squares",
                                     .parameters = parameters,
                                     .value = value,
                                     .slopes = slopes,
                                     .curvature_bound = curvature_bound,
                                     .conjugate = conjugate};

int main(int argc, char **argv)
{
    const cdlab_loss *const losses[] = {&expectile, NULL};
    const cdlab_extension mine = {CDLAB_SIZE(cdlab_extension), .losses = losses};
    return cdlab_main_with(&mine, argc, argv);
}
