#pragma once

#include <cstddef>
#include <cstdint>

#include "runtime/parallel.h"

#if defined(__x86_64__)
#include <cpuid.h>
#include <immintrin.h>
#endif

// IEEE half precision, as a way to store floats: two values take the room of one, and keep 11 bits each.
namespace moco {

#if defined(__x86_64__)
// Older Clangs cannot ask for F16C by name, and under a hypervisor asking the processor is slow.
inline bool convertsHalves() {
  static const bool hasF16c = [] {
    unsigned a, b, c, d;
    return __get_cpuid(1, &a, &b, &c, &d) && (c & bit_F16C);
  }();
  return hasF16c && hasAvx2();
}

// `count` is a multiple of 8.
[[gnu::target("avx,f16c")]] inline void packHalves(const float* from, size_t count, void* to) {
  for (size_t k = 0; k < count; k += 8) {
    _mm_storeu_si128(static_cast<__m128i*>(to) + k / 8,
                     _mm256_cvtps_ph(_mm256_loadu_ps(from + k), _MM_FROUND_TO_NEAREST_INT));
  }
}

[[gnu::target("avx,f16c")]] inline void unpackHalves(const void* from, __m256& to) {
  to = _mm256_cvtph_ps(_mm_loadu_si128(static_cast<const __m128i*>(from)));
}

[[gnu::target("avx512f")]] inline void unpackHalves(const void* from, __m512& to) {
  to = _mm512_maskz_cvtph_ps(UINT16_MAX, _mm256_loadu_si256(static_cast<const __m256i*>(from)));
}
#else
inline bool convertsHalves() { return false; }
inline void packHalves(const float*, size_t, void*) { __builtin_trap(); }
#endif

}  // namespace moco
