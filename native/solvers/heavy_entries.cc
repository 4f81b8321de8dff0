#include "solvers/heavy_entries.h"

#include <mutex>
#include <numeric>

namespace moco {
namespace {

// A heavy row has this share of a column's squared length, beyond many times the share of an average row.
constexpr float kHeavyShare = 0.02, kHeavyMultiple = 10;

struct HeavyRow {
  float leverage;
  uint32_t slot;
  auto operator<=>(const HeavyRow&) const = default;
};

// Heaviest first.
std::vector<HeavyRow> heavyRows(const SlotFactor& u, ConstSpan lengths) {
  Array<float> weights(u.stride(), 0);
  for (size_t k = 0; k < u.columns() * u.parts(); ++k) weights[k] = std::min(1 / lengths[k / u.parts()], 1e30);
  const float least = kHeavyShare + kHeavyMultiple * u.columns() / u.slots();
  std::vector<HeavyRow> rows;
  std::mutex adding;
  parallelFor(u.slots(), u.stride(), [&](size_t begin, size_t end) {
    for (uint32_t slot = begin; slot < end; ++slot) {
      const float* row = u.row(slot);
      float leverage = 0;
#pragma omp simd reduction(+ : leverage)
      for (size_t k = 0; k < u.stride(); ++k) leverage += weights[k] * row[k] * row[k];
      if (!(leverage > least)) continue;
      const std::lock_guard lock(adding);
      rows.push_back({leverage, slot});
    }
  });
  std::ranges::sort(rows, std::greater());
  return rows;
}

}  // namespace

HeavyEntries heavyEntries(const RowProblem& problem, const SlotFactor& u, ConstSpan lengths, double scale,
                          size_t most) {
  struct Entry {
    const float *own, *other;
    double root;
  };
  std::vector<Entry> entries;
  const auto add = [&](const float* own, const float* other, float target, float weight) {
    const Floats image{std::inner_product(own, own + problem.width, other, 0.0f)};
    entries.push_back(
        {own, other, std::sqrt(scale * problem.parabolas(image, Floats{target}, Floats{weight}).curvature[0])});
  };
  const EntryRows& rows = problem.rows;
  std::vector<uint32_t> taken;
  for (const auto [leverage, slot] : heavyRows(u, lengths)) {
    if (entries.size() + rows.starts[slot + 1] - rows.starts[slot] > most) break;
    for (size_t m = rows.starts[slot]; m < rows.starts[slot + 1]; ++m) {
      const auto [other, target] = rows.entries[m];
      if (std::ranges::count(taken, other / u.parts()) > 0) continue;
      add(u.row(slot), problem.u.row(other), target, rows.weights.empty() ? 1 : rows.weights[m]);
    }
    for (const auto& entry : std::ranges::equal_range(rows.diagonal, slot, {}, &EntryRows::DiagonalEntry::slot)) {
      add(u.row(slot), u.row(slot), entry.target, entry.weight);
    }
    taken.push_back(slot);
  }

  const size_t parts = u.parts();
  HeavyEntries heavy{Matrix(parts * entries.size(), u.columns()), Matrix(parts * entries.size(), u.columns())};
  for (size_t i = 0; i < heavy.left.rows(); ++i) {
    const Entry& entry = entries[i / parts];
    for (size_t k = 0; k < u.columns(); ++k) {
      heavy.left(i, k) = entry.root * entry.own[parts * k + i % parts];
      heavy.right(i, k) = entry.other[parts * k + i % parts];
    }
  }
  return heavy;
}

}  // namespace moco
