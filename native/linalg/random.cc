#include "linalg/random.h"

#include <cmath>
#include <numbers>

#include "runtime/parallel.h"

namespace moco {

void Random::fillUniform(Span x) {
  forEachIndex(x.size(), [x, copy = *this](size_t i) { x[i] = copy.uniformAt(i); });
  state_ += x.size() * kIncrement;
}

void Random::fillGaussian(Span x) {
  fillUniform(x);
  // Box–Muller, in place. The odd one out stays uniform, which no use of it can tell.
  parallelFor(x.size() / 2, 50, [x](size_t begin, size_t end) {
    for (size_t pair = begin; pair < end; ++pair) {
      const double radius = std::sqrt(-2 * std::log((1 - x[2 * pair]) / 2));
      const double angle = std::numbers::pi * x[2 * pair + 1];
      x[2 * pair] = radius * std::cos(angle);
      x[2 * pair + 1] = radius * std::sin(angle);
    }
  });
}

}  // namespace moco
