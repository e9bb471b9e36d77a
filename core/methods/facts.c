/* Facts exist only once a problem is built or a method has run. So that a misspelt one shows before
 * that, each kind, generator, analysis and family of methods declares the names of its own. */
#include "methods/catalogue.h"

extern const char eigen_facts[], quadratic_facts[], convex_facts[], hubbard_facts[],
    spectrum_facts[], spiked_facts[], lipschitz_facts[], smallest_eigenvalue_facts[], rates_facts[],
    eigen_method_facts[], coordinate_facts[], convexity_facts[], accelerated_facts[],
    gradient_power_facts[], direction_facts[], gradient_facts[], external_facts[];

static const char of_every_problem[] = "rows|coordinates|optimum|optimum_error";
static const char of_every_run[] = "setup_seconds|below|uncertified|why_stalled";

const fact_names catalogue_facts[] = {
    {of_every_problem},
    {eigen_facts, "eigen"},
    {quadratic_facts, "!eigen"},
    {convex_facts, "!eigen"},
    {hubbard_facts, "generator=hubbard"},
    {spectrum_facts, .generator = "spectrum"},
    {spiked_facts, "generator=spiked"},
    {lipschitz_facts, .analysis = "lipschitz"},
    {smallest_eigenvalue_facts, "eigen", .analysis = "smallest-eigenvalue"},
    {rates_facts, .analysis = "rates"},
    {eigen_method_facts, "eigen"},
    {coordinate_facts, "!eigen"},
    {convexity_facts, "!eigen", .analysis = "strong-convexity"},
    {accelerated_facts, "!eigen", .methods = "arcd|ascd|agcd"},
    {gradient_power_facts},
    {direction_facts, "!eigen"},
    {gradient_facts, "!eigen"},
    {external_facts, .methods = "external"},
    {of_every_run},
    {0}};
