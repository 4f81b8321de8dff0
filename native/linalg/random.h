#pragma once

#include "runtime/array.h"

namespace moco {

// SplitMix64. Any draw can be computed on its own, so long vectors fill in parallel whatever the thread count.
class Random {
 public:
  explicit Random(uint64_t seed) : state_(mix(seed)) {}

  // An independent generator.
  Random fork() { return Random(state_ += kIncrement); }
  // Uniform on [−1, 1).
  void fillUniform(Span x);
  // One such draw, which depends on nothing but this generator and the index.
  double uniformAt(size_t index) const { return (int64_t(mix(state_ + (index + 1) * kIncrement)) >> 11) * 0x1p-52; }
  void fillGaussian(Span x);

 private:
  static constexpr uint64_t kIncrement = 0x9e3779b97f4a7c15;

  static uint64_t mix(uint64_t z) {
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
    z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
    return z ^ (z >> 31);
  }

  uint64_t state_;
};

}  // namespace moco
