/* The drivers of the papers, which every program that calls cdlab_main gets beside its own. */
#include "cli/cli.h"

extern const cdlab_driver dense_shifted_driver, hubbard_driver, ccd_vs_rcd_driver,
    sscd_spectra_driver, greedy_regression_driver, cbcgd_elastic_net_driver;

#define LEMMAS "lemma1|lemma2|lemma5|lemma6|lemma_block|lemma_passes|triangle_norm"

static const fact_names facts[] = {
    {"box|convexity|highest_diagonal|lipschitz|longest_column|radius|saddle_eigenvalue",
     .methods = "checked-eigen"},
    {"least_nonzeros|median_nonzeros|most_nonzeros", .analysis = "column-nonzeros"},
    {"lambda_min|lambda_max|trace", .generator = "sscd-instance"},
    {"lemma11", .analysis = "sscd-best-rate"},
    {"below_gap|eigenvector_moment|greatest_eigenvalue|least_eigenvalue|mean_eigenvalue|"
     "nonzeros_a_row|widest_gap",
     .analysis = "eigenvalues"},
    {"greatest_singular|least_singular", .analysis = "singular-values"},
    {LEMMAS, .analysis = "cbcgd-lemmas"},
    {LEMMAS, .analysis = "cbcgd-block-lemmas"},
    {"smooth|theorem3|theorem4|theorem7|theorem8_cbcgd|theorem8_cbcm", .analysis = "cbcgd-bounds"},
    {"coefficient_mean|coefficient_square|entry_fourth|entry_mean|entry_square|large_coefficients|"
     "support_centre|"
     "largest_coefficient|one_apart|two_apart",
     .analysis = "moments"},
    {0}};

int cdlab_main_with(const cdlab_extension *extension, int argc, char **argv)
{
    static const cdlab_driver *const shipped[] = {&dense_shifted_driver,
                                                  &hubbard_driver,
                                                  &ccd_vs_rcd_driver,
                                                  &sscd_spectra_driver,
                                                  &greedy_regression_driver,
                                                  &cbcgd_elastic_net_driver,
                                                  NULL};
    return cli_main(argc, argv, extension, &(papers){shipped, facts});
}

int cdlab_main(int argc, char **argv, const cdlab_driver *const *drivers)
{
    return cdlab_main_with(&(cdlab_extension){CDLAB_SIZE(cdlab_extension), drivers}, argc, argv);
}
