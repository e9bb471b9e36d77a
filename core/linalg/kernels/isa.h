/* Kernels are chosen at run time, so one binary serves every node of a cluster.
 *
 * A file NAME.simd.c is written once against simd.h and compiled once for each instruction set.
 * It ends in a constant table of its functions, `const type ISA_NAME(table) = {...}`. Its header
 * says ISA_DECLARE(type, table), which gives table(isa) to pick one of them. */
#ifndef CDLAB_LINALG_KERNELS_ISA_H
#define CDLAB_LINALG_KERNELS_ISA_H

/* The sets of each architecture count up from the narrowest. */
typedef enum { ISA_PORTABLE, ISA_AVX2, ISA_AVX512, ISA_NEON = ISA_PORTABLE + 1 } isa;

/* The widest set that the processor has, or a narrower one that CDLAB_KERNELS names. It reads the
 * environment, so ask when a run starts, not in its loop. */
isa isa_chosen(void);
const char *isa_name(isa set);

#if defined(__x86_64__)
#define ISA_DECLARE(type, table)                                                                   \
    extern const type table##_portable, table##_avx2, table##_avx512;                              \
    static inline const type *table(isa set)                                                       \
    {                                                                                              \
        return set == ISA_AVX512 ? &table##_avx512                                                 \
               : set == ISA_AVX2 ? &table##_avx2                                                   \
                                 : &table##_portable;                                              \
    }
#elif defined(__aarch64__)
#define ISA_DECLARE(type, table)                                                                   \
    extern const type table##_portable, table##_neon;                                              \
    static inline const type *table(isa set)                                                       \
    {                                                                                              \
        return set == ISA_PORTABLE ? &table##_portable : &table##_neon;                            \
    }
#else
#define ISA_DECLARE(type, table)                                                                   \
    extern const type table##_portable;                                                            \
    static inline const type *table(isa set)                                                       \
    {                                                                                              \
        (void)set;                                                                                 \
        return &table##_portable;                                                                  \
    }
#endif

#endif
