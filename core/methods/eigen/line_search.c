#include "methods/eigen/line_search.h"

#define TWO_STEPS_SUFFICE 1e-4 /* of Newton's first relative error, whose fourth power is left */

/* The minimiser of y^4/4 + p y^2/2 + q y: the root of y^3 + p y + q with the sign of -q. */
static double depressed_minimiser(double p, double q)
{
    const double discriminant = q * q / 4 + p * p * p / 27;
    if (discriminant < 0) {
        const double radius = sqrt(-p / 3);
        const double cosine = fmin(1, fabs(q) / (2 * radius * radius * radius));
        return (q > 0 ? -2 : 2) * radius * cos(acos(cosine) / 3);
    }
    /* Cardano's u - v cancels if q is small against p; (u^3 - v^3) / (u^2 + uv + v^2) does not. */
    const double u = cbrt(fabs(q) / 2 + sqrt(discriminant));
    const double v = u > 0 ? p / (3 * u) : 0;
    return u > 0 ? -q / (u * u + p / 3 + v * v) : 0;
}

static double newton_step(double b, double c, double d, double t)
{
    const double slope = (3 * t + 2 * b) * t + c;
    return slope > 0 ? t - (((t + b) * t + c) * t + d) / slope : t;
}

/* The minimiser of t^4/4 + b t^3/3 + c t^2/2 + d t, to full relative accuracy when it is tiny. */
static double quartic_minimiser(double b, double c, double d)
{
    /* Nearly always the quartic is convex and the step is small. Newton's error then starts at
     * `curvature` and squares, so two steps reach rounding with no root to take. */
    const double p = c - b * b / 3, guess = -d / c;
    const double curvature = fabs(guess) * (fabs(b) + 3 * fabs(guess));
    if (p > 0 && curvature < TWO_STEPS_SUFFICE * c)
        return newton_step(b, c, d, newton_step(b, c, d, guess));

    const double q = d + b * (2 * b * b / 27 - c / 3);
    return newton_step(b, c, d, depressed_minimiser(p, q) - b / 3);
}

double coordinate_step(const eigen_iterate *it, size_t j)
{
    const double x = it->x[j];
    return quartic_minimiser(3 * x, it->nu + 2 * x * x - it->diagonal[j], it->nu * x - it->z[j]);
}

double coordinate_gain(const eigen_iterate *it, size_t j, double step)
{
    const double x = it->x[j], nu_change = step * (step + 2 * x);
    return -(nu_change * nu_change + 2 * (it->nu - it->diagonal[j]) * step * step +
             4 * (it->nu * x - it->z[j]) * step);
}

double gradient_step(double nu, double square, double along, double curvature)
{
    if (square == 0)
        return 0;
    const double length = sqrt(square), x = along / length;
    return quartic_minimiser(3 * x, nu + 2 * x * x - curvature / square, length) / length;
}
