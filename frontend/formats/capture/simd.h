/* What shortcuts use of newer CPUs. The sanitized build defines VP_NO_SIMD, so that the tests hold
 * both versions of a shortcut to the plain path. */
#ifndef VP_SIMD_H
#define VP_SIMD_H

#include "emu/base/util.h"

#if defined __x86_64__ && !defined VP_NO_SIMD
#define VP_USE_SSE2
#include <immintrin.h>

/* Compiles a function, and all that it calls in its file, for the CPUs of vp_has_avx2(). */
#define VP_FOR_AVX2 __attribute__((target("avx2,bmi,bmi2,popcnt"), flatten))

/* Before Zen 3, AMD's PEXT and PDEP are slower than a loop. */
static inline bool vp_has_avx2(void)
{
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2") &&
           !__builtin_cpu_is("amdfam15h") && !__builtin_cpu_is("amdfam17h");
}

VP_FOR_AVX2 static inline uint64_t vp_pext(uint64_t bits, uint64_t mask)
{
    return _pext_u64(bits, mask);
}

VP_FOR_AVX2 static inline uint64_t vp_pdep(uint64_t bits, uint64_t mask)
{
    return _pdep_u64(bits, mask);
}

VP_FOR_AVX2 static inline uint64_t vp_bytes_within_32(const char *bytes, char low, char high)
{
    __m256i above = _mm256_sub_epi8(_mm256_loadu_si256((const void *)bytes), _mm256_set1_epi8(low));
    __m256i kept = _mm256_min_epu8(above, _mm256_set1_epi8((char)(high - low)));
    return (uint32_t)_mm256_movemask_epi8(_mm256_cmpeq_epi8(kept, above));
}
#else
#define VP_FOR_AVX2
#define vp_bytes_within_32(bytes, low, high) UINT64_C(0)
#define vp_has_avx2() false
#define vp_pext(bits, mask) 0
#define vp_pdep(bits, mask) 0
#endif

/* Input that another thread has read lies in another core's cache. The address need not exist. */
static inline void vp_prefetch(const void *at, size_t ahead)
{
    __builtin_prefetch((const void *)((uintptr_t)at + ahead)); // NOLINT(performance-no-int-to-ptr)
}

/* A bit for each of 64 characters, set where it lies in this range of ASCII. */
static inline uint64_t vp_bytes_within(const char *bytes, char low, char high, bool has_avx2)
{
    if (has_avx2)
        return vp_bytes_within_32(bytes, low, high) | vp_bytes_within_32(bytes + 32, low, high)
                                                          << 32;
    uint64_t found = 0;
#ifdef VP_USE_SSE2
    for (unsigned at = 0; at < 64; at += 16) {
        __m128i above =
            _mm_sub_epi8(_mm_loadu_si128((const void *)(bytes + at)), _mm_set1_epi8(low));
        __m128i kept = _mm_min_epu8(above, _mm_set1_epi8((char)(high - low)));
        found |= (uint64_t)(unsigned)_mm_movemask_epi8(_mm_cmpeq_epi8(kept, above)) << at;
    }
#else
    for (unsigned at = 0; at < 64; at++)
        found |= (uint64_t)(bytes[at] >= low && bytes[at] <= high) << at;
#endif
    return found;
}

/* The bits under the mask, side by side from bit 0 on. */
static inline uint64_t vp_gather_bits(uint64_t bits, uint64_t mask, bool has_avx2)
{
    if (has_avx2)
        return vp_pext(bits, mask);
    uint64_t gathered = 0;
    for (unsigned place = 0; mask; mask &= mask - 1, place++)
        gathered |= (uint64_t)((bits & mask & -mask) != 0) << place;
    return gathered;
}

/* One of the bits that are set, alone. The lowest is number 0. */
static inline uint64_t vp_nth_bit(uint64_t bits, unsigned number, bool has_avx2)
{
    if (has_avx2)
        return vp_pdep(UINT64_C(1) << number, bits);
    while (number--)
        bits &= bits - 1;
    return bits & -bits;
}

#endif
