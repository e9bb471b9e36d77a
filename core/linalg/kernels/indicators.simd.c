#include "linalg/kernels/indicators.h"
#include "linalg/kernels/simd.h"

/* The rows ascend, so a word is built in a register. */
SPECIALISED bool pack_entries(size_t n, const int32_t *rows, const void *a, bool single,
                              uint64_t *bits, double *value)
{
    size_t k = 0, last = 0;
    while (k < n && one_entry(a, single, k) == 0)
        k++;
    const double first = *value = k < n ? one_entry(a, single, k) : 0;
    for (uint64_t word = 0; k < n; k++) {
        const size_t i = rows ? (size_t)rows[k] : k;
        const double entry = one_entry(a, single, k);
        if ((entry != first) & (entry != 0))
            return false;
        word = (word & -(uint64_t)(i / 64 == last)) | (uint64_t)(entry != 0) << i % 64;
        last = i / 64;
        bits[last] = word;
    }
    return true;
}

static bool pack(const cdlab_column *column, uint64_t *bits, double *value)
{
    if (column->rows)
        return pack_entries(column->count, column->rows, column->values, false, bits, value);
    return column->singles ? pack_entries(column->count, NULL, column->singles, true, bits, value)
                           : pack_entries(column->count, NULL, column->values, false, bits, value);
}

static size_t count_common(size_t words, const uint64_t *a, const uint64_t *b)
{
    size_t count = 0;
#pragma GCC unroll 4
    for (size_t w = 0; w < words; w++)
        count += (size_t)__builtin_popcountll(a[w] & b[w]);
    return count;
}

const indicator_kernel_table ISA_NAME(indicator_kernels) = {pack, count_common};
