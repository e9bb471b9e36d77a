/* The cdlab command: the library, and one driver for each experiment. */
#include "cdlab.h"

extern const cdlab_driver dense_shifted_driver, hubbard_driver, ccd_vs_rcd_driver,
    sscd_spectra_driver, greedy_regression_driver, cbcgd_elastic_net_driver;

int main(int argc, char **argv)
{
    static const cdlab_driver *const drivers[] = {&dense_shifted_driver,
                                                  &hubbard_driver,
                                                  &ccd_vs_rcd_driver,
                                                  &sscd_spectra_driver,
                                                  &greedy_regression_driver,
                                                  &cbcgd_elastic_net_driver,
                                                  NULL};
    return cdlab_main(argc, argv, drivers);
}
