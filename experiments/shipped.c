/* The drivers of the papers, which every program that calls cdlab_main gets beside its own. */
#include "cli/cli.h"

extern const cdlab_driver dense_shifted_driver, hubbard_driver, ccd_vs_rcd_driver,
    sscd_spectra_driver, greedy_regression_driver, cbcgd_elastic_net_driver;

static const char facts[] =
    /* dense-shifted */
    "box|convexity|highest_diagonal|lipschitz|longest_column|radius|saddle_eigenvalue|"
    /* hubbard */
    "least_nonzeros|median_nonzeros|most_nonzeros|"
    /* sscd-spectra */
    "lemma11|below_gap|eigenvector_moment|greatest_eigenvalue|least_eigenvalue|mean_eigenvalue|"
    "nonzeros_a_row|widest_gap|"
    /* greedy-regression */
    "greatest_singular|least_singular|"
    /* cbcgd-elastic-net */
    "lemma1|lemma2|lemma5|lemma6|lemma_block|lemma_passes|smooth|theorem3|theorem4|theorem7|"
    "theorem8_cbcgd|theorem8_cbcm|triangle_norm|coefficient_mean|coefficient_square|entry_fourth|"
    "entry_mean|entry_square|large_coefficients|largest_coefficient|one_apart|two_apart";

int cdlab_main_with(const cdlab_extension *extension, int argc, char **argv)
{
    static const cdlab_driver *const shipped[] = {&dense_shifted_driver,
                                                  &hubbard_driver,
                                                  &ccd_vs_rcd_driver,
                                                  &sscd_spectra_driver,
                                                  &greedy_regression_driver,
                                                  &cbcgd_elastic_net_driver,
                                                  NULL};
    const cdlab_extension papers = {CDLAB_SIZE(cdlab_extension), shipped, .facts = facts};
    return cli_main(argc, argv, extension, &papers);
}

int cdlab_main(int argc, char **argv, const cdlab_driver *const *drivers)
{
    return cdlab_main_with(&(cdlab_extension){CDLAB_SIZE(cdlab_extension), drivers}, argc, argv);
}
