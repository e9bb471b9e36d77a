#include "linalg/kernels/isa.h"

#include <stdlib.h>
#include <string.h>

#if defined(__x86_64__)

const char *isa_name(isa set)
{
    static const char *const names[] = {"portable", "avx2", "avx512"};
    return names[set];
}

/* Every extension that the Makefile's ISA_avx2 and ISA_avx512 let the compiler use. */
static isa widest_supported(void)
{
#define HAS __builtin_cpu_supports
    if (!(HAS("avx2") && HAS("fma") && HAS("bmi") && HAS("bmi2") && HAS("popcnt") && HAS("avx") &&
          HAS("sse4.2") && HAS("sse4.1") && HAS("ssse3") && HAS("sse3")))
        return ISA_PORTABLE;
    if (!(HAS("avx512f") && HAS("avx512dq") && HAS("avx512vl") && HAS("avx512bw")))
        return ISA_AVX2;
    return ISA_AVX512;
}

#else

const char *isa_name(isa set)
{
    return set == ISA_PORTABLE ? "portable" : "neon";
}

static isa widest_supported(void)
{
#ifdef __aarch64__
    return ISA_NEON; /* which is part of the architecture */
#else
    return ISA_PORTABLE;
#endif
}

#endif

isa isa_chosen(void)
{
    const isa widest = widest_supported();
    const char *asked = getenv("CDLAB_KERNELS");
    for (isa set = ISA_PORTABLE; asked && set < widest; set++)
        if (strcmp(asked, isa_name(set)) == 0)
            return set;
    return widest;
}
