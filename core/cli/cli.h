/* The command line. It knows no paper: experiments/shipped.c hands it their drivers. */
#ifndef CDLAB_CLI_CLI_H
#define CDLAB_CLI_CLI_H

#include "methods/catalogue.h"

/* cdlab_main. Of `shipped`, only the drivers and facts count. Where both use a name, it means what
 * `own` says. */
int cli_main(int argc, char **argv, catalogue own, catalogue shipped);

#endif
