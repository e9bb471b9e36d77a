#include "linalg/isa.h"

#include <stdlib.h>
#include <string.h>

const char *isa_name(isa set)
{
    static const char *const names[] = {"portable", "avx2", "avx512"};
    return names[set];
}

static isa widest_supported(void)
{
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw"))
        return ISA_AVX512;
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return ISA_AVX2;
#endif
    return ISA_PORTABLE;
}

isa isa_chosen(void)
{
    const isa widest = widest_supported();
    const char *asked = getenv("CDLAB_KERNELS");
    for (isa set = ISA_PORTABLE; asked && set < widest; set++)
        if (strcmp(asked, isa_name(set)) == 0)
            return set;
    return widest;
}
