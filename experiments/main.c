/* The cdlab command: the library, and one driver for each experiment. */
#include "cdlab.h"

/* Weak only while the experiments are being written. */
__attribute__((weak)) extern const cdlab_driver dense_shifted_driver, hubbard_driver,
    ccd_vs_rcd_driver, sscd_spectra_driver, greedy_regression_driver, cbcgd_elastic_net_driver;

int main(int argc, char **argv)
{
    const cdlab_driver *const all[] = {&dense_shifted_driver,     &hubbard_driver,
                                       &ccd_vs_rcd_driver,        &sscd_spectra_driver,
                                       &greedy_regression_driver, &cbcgd_elastic_net_driver};
    const cdlab_driver *drivers[7] = {0};
    for (size_t k = 0, count = 0; k < 6; k++)
        if (all[k])
            drivers[count++] = all[k];
    return cdlab_main(argc, argv, drivers);
}
