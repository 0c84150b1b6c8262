/* The sanitized build defines VP_NO_SIMD, so that the tests hold both versions of a shortcut to the
 * plain path. */
#ifndef VP_SIMD_H
#define VP_SIMD_H

#if defined __SSE2__ && !defined VP_NO_SIMD
#define VP_USE_SSE2
#include <emmintrin.h>
#endif

/* Compiles a function, and all that it calls in its file, once more for newer CPUs. */
#if defined VP_USE_SSE2 && defined __x86_64__
#define VP_FOR_AVX2 __attribute__((target("avx2,bmi,bmi2"), flatten))
#define vp_has_avx2() (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2"))
#else
#define VP_FOR_AVX2
#define vp_has_avx2() false
#endif

#endif
