/* What the Makefile knew when it built this library. */
#ifndef CDLAB_BASE_PROVENANCE_H
#define CDLAB_BASE_PROVENANCE_H

typedef struct {
    const char *numerical_code; /* a checksum of the sources that can change a result */
    const char *commit, *compiler;
    const char *home; /* of plots/ and experiments/: the checkout, or where they are installed */
} build_facts;

extern const build_facts this_build;

#endif
