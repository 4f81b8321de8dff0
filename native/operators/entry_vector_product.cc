#include "operators/entry_vector_product.h"

#include "linalg/grouping.h"
#include "linalg/lanes.h"
#include "linalg/vector.h"

namespace moco {
namespace {

// InAndOut pays beyond this order, if rows have enough entries to repay the copy; prefetching beyond the next.
constexpr size_t kLeastPairedRows = 32 << 10, kLeastPairedDegree = 4, kLeastPrefetchedRows = 128 << 10;
// How many entries ahead the matrix is asked for. The processor's own prefetcher loses track among the random reads.
constexpr size_t kStreamLookahead = 256;

void prefetchPast(const void* data, size_t bytes) {
  __builtin_prefetch(reinterpret_cast<const void*>(reinterpret_cast<uintptr_t>(data) + bytes));
}

// Returns the sum of entry(m, column) over a row, in four chains that hide the latency of the additions. Their columns
// are read first, so that no store waits for its address.
template <class Entry>
auto sumOverRow(size_t m, size_t end, const uint32_t* columns, const double* values, Entry entry) {
  decltype(entry(m, m)) sums[4] = {};
  for (; m + 4 <= end; m += 4) {
    prefetchPast(values + m, kStreamLookahead * sizeof(double));
    prefetchPast(columns + m, kStreamLookahead * sizeof(double));
    const size_t next[4] = {columns[m], columns[m + 1], columns[m + 2], columns[m + 3]};
#pragma GCC unroll 4
    for (size_t chain = 0; chain < 4; ++chain) sums[chain] += entry(m + chain, next[chain]);
  }
  for (; m < end; ++m) sums[0] += entry(m, columns[m]);
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

void multiplyApart(const LowerPattern& pattern, Range rows, const double* values, const double* in, double* out) {
  const uint32_t *starts = pattern.starts.data(), *columns = pattern.columns.data();
  for (size_t i = rows.begin; i < rows.end; ++i) {
    if (i % 1024 == 1023) checkpoint();
    const double sum = sumOverRow(starts[i], starts[i + 1], columns, values, [=, half = in[i] / 2](size_t m, size_t j) {
      const double value = values[m], other = in[j];
      out[j] += value * half;
      return value * other;
    });
    out[i] += sum / 2;
  }
}

// Leaves twice the result.
template <bool Prefetch>
void multiplyPaired(const LowerPattern& pattern, Range rows, const double* values, InAndOut* pairs) {
  const uint32_t *starts = pattern.starts.data(), *columns = pattern.columns.data();
  for (size_t i = rows.begin; i < rows.end; ++i) {
    if (i % 1024 == 1023) checkpoint();
    const InAndOut own{0, pairs[i][0]};
    const InAndOut sum = sumOverRow(starts[i], starts[i + 1], columns, values, [=](size_t m, size_t j) {
      if (Prefetch) __builtin_prefetch(pairs + columns[m + LowerPattern::kLookahead], 0, 2);
      const double value = values[m];
      const InAndOut other = pairs[j];
      pairs[j] = other + value * own;
      return value * other;
    });
    pairs[i] += InAndOut{0, sum[0]};
  }
}

// A part scatters into many rows, so it needs a result of its own. Clearing and merging those must stay cheaper than
// the entries themselves.
size_t partsWithOwnResults(size_t entries, size_t order) {
  return std::min({partsFor(entries), Execution::current().threads(), 1 + entries / (order + 1)});
}

}  // namespace

void addHalfResults(const InAndOut* pairs, Span out) {
  forEachIndex(out.size(),
               [=, both = reinterpret_cast<const double*>(pairs)](size_t i) { out[i] += both[2 * i + 1] / 2; });
}

size_t partsForVectorProduct(const LowerPattern& pattern) {
  return partsWithOwnResults(pattern.entries(), pattern.rows());
}

void addSymmetrisedVectorProduct(const LowerPattern& pattern, ConstSpan values, ConstSpan v, Span out) {
  Execution& execution = Execution::current();
  const size_t n = pattern.rows(), degree = pattern.entries() / (n + 1);
  const size_t parts = partsForVectorProduct(pattern);
  const bool paired = n >= kLeastPairedRows && degree >= kLeastPairedDegree;
  const size_t width = paired ? 2 : 1, copies = paired ? parts : parts - 1, spacing = (width * n + 7) / 8 * 8;
  double* const results = execution.scratch(copies * spacing).data();

  forEachPart(parts, [&](size_t part) {
    const Range rows = balancedShare(pattern.starts, part, parts);
    double* const result = part < copies ? results + part * spacing : out.data();
    if (!paired) {
      if (part < copies) std::fill_n(result, rows.end, 0.0);
      return multiplyApart(pattern, rows, values.data(), v.data(), result);
    }
    InAndOut* const pairs = reinterpret_cast<InAndOut*>(result);
    startPairs(pairs, v.first(rows.end));
    if (n < kLeastPrefetchedRows) return multiplyPaired<false>(pattern, rows, values.data(), pairs);
    multiplyPaired<true>(pattern, rows, values.data(), pairs);
  });
  for (size_t part = 0; part < copies; ++part) {
    const size_t size = balancedShare(pattern.starts, part, parts).end;
    const double* result = results + part * spacing;
    if (paired) {
      addHalfResults(reinterpret_cast<const InAndOut*>(result), out.first(size));
    } else {
      addScaled(out.first(size), 1, {result, size});
    }
  }
}

void addGramProduct(const SparseRowsView& b, double weight, ConstSpan v, Span out) {
  const size_t parts = partsWithOwnResults(b.values.size(), out.size()), spacing = (out.size() + 7) / 8 * 8;
  double* const results = Execution::current().scratch((parts - 1) * spacing).data();
  forEachPart(parts, [&](size_t part) {
    double* const result = part > 0 ? results + (part - 1) * spacing : out.data();
    if (part > 0) std::fill_n(result, out.size(), 0.0);
    const uint32_t *starts = b.starts.data(), *columns = b.columns.data();
    const double *const entries = b.values.data(), *const in = v.data();
    const Range rows = balancedShare(b.starts, part, parts);
    for (size_t i = rows.begin; i < rows.end; ++i) {
      if (i % 1024 == 1023) checkpoint();
      const auto overRow = [=](auto entry) { return sumOverRow(starts[i], starts[i + 1], columns, entries, entry); };
      const double image = weight * overRow([=](size_t m, size_t j) { return entries[m] * in[j]; });
      overRow([=](size_t m, size_t j) { return result[j] += entries[m] * image, 0; });
    }
  });
  for (size_t part = 1; part < parts; ++part) addScaled(out, 1, {results + (part - 1) * spacing, out.size()});
}

}  // namespace moco
