/* The command line. It knows no paper: experiments/shipped.c hands it their drivers. */
#ifndef CDLAB_CLI_CLI_H
#define CDLAB_CLI_CLI_H

#include "methods/catalogue.h"

typedef struct {
    const cdlab_driver *const *drivers;
    const fact_names *facts;
} papers;

/* cdlab_main. Where both use a name, it means what `own` says. */
int cli_main(int argc, char **argv, catalogue own, const papers *shipped);

#endif
