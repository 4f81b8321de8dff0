#include "operators/entry_kernels.h"

#include <type_traits>

#include "linalg/grouping.h"
#include "linalg/lanes.h"
#include "linalg/vector.h"
#include "operators/entry_vector_product.h"
#include "operators/lockstep.h"

namespace moco {
namespace {

// Beyond this many values, rows picked at random miss the L2 cache often enough for prefetching to pay.
constexpr size_t kCachedValues = 48 * 1024;

// Rows of a factor that have this many values are long.
constexpr size_t kLeastLongRow = 48;

// How many entries ahead rows are asked for.
constexpr size_t kRowLookahead = 24;

// One row of the pattern. Kernels take it by value, so that their stores cannot be thought to change it.
template <bool Prefetch>
struct PatternRow {
  size_t index, begin, end;
  const uint32_t* columns;

  // Asks for the part of a block that the entry kRowLookahead after m will need.
  template <class P>
  void prefetch(P, const double* block, size_t stride, size_t m) const {
    if constexpr (Prefetch) {
      const double* row = block + columns[m + kRowLookahead] * stride;
      __builtin_prefetch(row);
      if constexpr (P::kCount > 2) __builtin_prefetch(row + 8);
    }
  }
};

Lockstep lockstepFor(const LowerPattern& pattern, size_t stride) {
  return Lockstep::plan(pattern.filledRows(), pattern.entries(), pattern.rows(), stride * sizeof(double));
}

// Calls kernel(row) for the given rows of the pattern, or pieces of them.
template <class Kernel>
void sweepRows(const LowerPattern& pattern, Range rows, size_t stride, Kernel kernel) {
  const auto visit = [&](auto prefetch, size_t i, Range entries) {
    kernel(PatternRow<prefetch()>{i, entries.begin, entries.end, pattern.columns.data()});
  };
  const auto run = [&](auto prefetch) {
    for (size_t i = rows.begin; i < rows.end; ++i) {
      if (i % 1024 == 1023) checkpoint();
      visit(prefetch, i, {pattern.starts[i], pattern.starts[i + 1]});
    }
  };
  if (pattern.rows() * stride <= kCachedValues) return run(std::false_type());
  const Lockstep lockstep = lockstepFor(pattern, stride);
  if (lockstep.cohort == 1) return run(std::true_type());
  for (size_t i = rows.begin; i < rows.end; i += lockstep.cohort) {
    lockstep.advance<16>(&pattern.starts[0], &pattern.starts[1], {i, std::min(i + lockstep.cohort, rows.end)},
                         [&](size_t row, Range entries) { visit(std::false_type(), row, entries); });
  }
}

// The same with kernel(row, panel), for every panel of a block.
template <class Kernel>
void sweep(const LowerPattern& pattern, Range rows, size_t stride, Kernel kernel) {
  sweepRows(pattern, rows, stride, [&](auto row) { forEachPanel(stride, [&](auto panel) { kernel(row, panel); }); });
}

// With one register a row, this divides exactly when loops over the measurements do. If only one of the two did, the
// measurements would cross between the cores' caches on every pass.
size_t partsForPattern(const LowerPattern& pattern, size_t stride) {
  return std::min(partsFor(pattern.entries() * (stride <= Matrix::kLanes ? 1 : stride / 2)),
                  lockstepFor(pattern, stride).mostParts);
}

// Loops over these must be unrolled, or they live on the stack and a kernel takes five times as long.
template <class P>
struct Registers {
  typename P::Register part[P::kCount];

  explicit Registers(const double* row) {
#pragma GCC unroll 4
    for (int c = 0; c < P::kCount; ++c) part[c] = load<typename P::Register>(row + c * P::kStep);
  }

  typename P::Register times(const Registers& other) const {
    typename P::Register sum = part[0] * other.part[0];
#pragma GCC unroll 4
    for (int c = 1; c < P::kCount; ++c) sum += part[c] * other.part[c];
    return sum;
  }
};

// The first panel writes a measurement; later ones add to it.
template <class T>
void accumulate(double* out, bool firstPanel, const T& value) {
  store<T>(out, firstPanel ? value : value + load<T>(out));
}

template <class Row, class P>
void sampleRow(Row row, P panel, ConstView u, double* out) {
  const double* base = u.data + panel.offset;
  const Registers<P> own(base + row.index * u.stride);
  const auto entry = [&](size_t m) {
    row.prefetch(panel, base, u.stride, m);
    return own.times(Registers<P>(base + row.columns[m] * u.stride));
  };
  size_t m = row.begin;
  for (; m + 4 <= row.end; m += 4) {
    const typename P::Register four[4] = {entry(m), entry(m + 1), entry(m + 2), entry(m + 3)};
    accumulate(out + m, panel.offset == 0, totals(four));
  }
  for (; m < row.end; ++m) accumulate(out + m, panel.offset == 0, total(entry(m)));
}

// Long rows of the factor are read whole, which the processor's prefetcher follows, and each sum is totalled once.
template <class Row>
void sampleByWholeRows(Row row, ConstView u, double* out) {
  constexpr size_t kAtOnce = 8;
  const double* own = u.row(row.index);
  size_t m = row.begin;
  for (; m + kAtOnce <= row.end; m += kAtOnce) {
    const double* others[kAtOnce];
#pragma GCC unroll 8
    for (size_t e = 0; e < kAtOnce; ++e) {
      others[e] = u.row(row.columns[m + e]);
      __builtin_prefetch(u.row(row.columns[m + e + kAtOnce]));
    }
    Lanes sums[2][4] = {};
    for (size_t k = 0; k < u.stride; k += Matrix::kLanes) {
      const Lanes part = load<Lanes>(own + k);
#pragma GCC unroll 8
      for (size_t e = 0; e < kAtOnce; ++e) sums[e / 4][e % 4] += part * load<Lanes>(others[e] + k);
    }
    store(out + m, totals(sums[0]));
    store(out + m + 4, totals(sums[1]));
  }
  for (; m < row.end; ++m) out[m] = rowDot(own, u.row(row.columns[m]), u.stride);
}

template <class Row, class P>
void sampleRowAlong(Row row, P panel, ConstView u, ConstView d, double* first, double* second) {
  using Register = typename P::Register;
  const size_t stride = u.stride;
  const double *uBase = u.data + panel.offset, *dBase = d.data + panel.offset;
  const Registers<P> ownU(uBase + row.index * stride), ownD(dBase + row.index * stride);
  const auto entry = [&](size_t m, Register& cross, Register& square) {
    row.prefetch(panel, uBase, stride, m);
    row.prefetch(panel, dBase, stride, m);
    const Registers<P> otherU(uBase + row.columns[m] * stride), otherD(dBase + row.columns[m] * stride);
    cross = ownU.times(otherD) + ownD.times(otherU);
    square = ownD.times(otherD);
  };
  Register cross[4], square[4];
  size_t m = row.begin;
  for (; m + 4 <= row.end; m += 4) {
#pragma GCC unroll 4
    for (int q = 0; q < 4; ++q) entry(m + q, cross[q], square[q]);
    accumulate(first + m, panel.offset == 0, totals(cross));
    accumulate(second + m, panel.offset == 0, totals(square));
  }
  for (; m < row.end; ++m) {
    entry(m, cross[0], square[0]);
    accumulate(first + m, panel.offset == 0, total(cross[0]));
    accumulate(second + m, panel.offset == 0, total(square[0]));
  }
}

// Each entry is used twice: gathered into its own row, and scattered into the row of its column.
template <class Row, class P>
void multiplyRow(Row row, P panel, const double* values, ConstView v, double* out) {
  using Register = typename P::Register;
  constexpr int kChains = P::kCount == 1 ? 4 : P::kCount == 2 ? 2 : 1;  // Hides the latency of the additions.
  const size_t stride = v.stride;
  const double* in = v.data + panel.offset;
  out += panel.offset;
  Registers<P> half(in + row.index * stride);
#pragma GCC unroll 4
  for (Register& part : half.part) part *= 0.5;
  Register sums[kChains][P::kCount] = {};
  const auto entry = [&](size_t m, Register* sum) {
    row.prefetch(panel, in, stride, m);
    row.prefetch(panel, out, stride, m);
    const size_t other = row.columns[m] * stride;
    const double value = values[m];
#pragma GCC unroll 4
    for (int c = 0; c < P::kCount; ++c) {
      double* target = out + other + c * P::kStep;
      sum[c] += value * load<Register>(in + other + c * P::kStep);
      store<Register>(target, load<Register>(target) + value * half.part[c]);
    }
  };
  size_t m = row.begin;
  for (; m + kChains <= row.end; m += kChains) {
#pragma GCC unroll 4
    for (int chain = 0; chain < kChains; ++chain) entry(m + chain, sums[chain]);
  }
  for (; m < row.end; ++m) entry(m, sums[0]);
#pragma GCC unroll 4
  for (int c = 0; c < P::kCount; ++c) {
#pragma GCC unroll 4
    for (int chain = 1; chain < kChains; ++chain) sums[0][c] += sums[chain][c];
    double* target = out + row.index * stride + c * P::kStep;
    store<Register>(target, load<Register>(target) + 0.5 * sums[0][c]);
  }
}

}  // namespace

void sampleOuterProduct(const LowerPattern& pattern, ConstView u, Span out) {
  const size_t parts = partsForPattern(pattern, u.stride);
  forEachPart(parts, [&](size_t part) {
    const Range rows = balancedShare(pattern.starts, part, parts);
    if (u.stride >= kLeastLongRow)
      return sweepRows(pattern, rows, u.stride, [&](auto row) { sampleByWholeRows(row, u, out.data()); });
    sweep(pattern, rows, u.stride, [&](auto row, auto panel) { sampleRow(row, panel, u, out.data()); });
  });
}

void sampleOuterProductAlong(const LowerPattern& pattern, ConstView u, ConstView d, Span first, Span second) {
  const size_t parts = partsForPattern(pattern, u.stride);
  forEachPart(parts, [&](size_t part) {
    sweep(pattern, balancedShare(pattern.starts, part, parts), u.stride,
          [&](auto row, auto panel) { sampleRowAlong(row, panel, u, d, first.data(), second.data()); });
  });
}

void addSymmetrisedProduct(const LowerPattern& pattern, ConstSpan values, ConstView v, View out) {
  if (v.stride == 1) return addSymmetrisedVectorProduct(pattern, values, v.flat(), out.flat());
  // A part scatters into every row above its last, so all but the final part need a private result. Clearing and
  // merging those must stay cheaper than the entries themselves.
  Execution& execution = Execution::current();
  const size_t parts =
      std::min({partsForPattern(pattern, v.stride), execution.threads(), 1 + pattern.entries() / (pattern.rows() + 1)});
  std::vector<size_t> offsets{0};
  for (size_t part = 0; part + 1 < parts; ++part) {
    offsets.push_back(offsets.back() + balancedShare(pattern.starts, part, parts).end * v.stride);
  }
  double* const privateResults = execution.scratch(offsets.back()).data();

  forEachPart(parts, [&](size_t part) {
    const Range rows = balancedShare(pattern.starts, part, parts);
    double* result = out.data;
    if (part + 1 < parts) {
      result = privateResults + offsets[part];
      std::fill_n(result, rows.end * v.stride, 0.0);
    }
    sweep(pattern, rows, v.stride, [&](auto row, auto panel) { multiplyRow(row, panel, values.data(), v, result); });
  });
  for (size_t part = 0; part + 1 < parts; ++part) {
    const size_t size = offsets[part + 1] - offsets[part];
    addScaled({out.data, size}, 1, {privateResults + offsets[part], size});
  }
}

}  // namespace moco
