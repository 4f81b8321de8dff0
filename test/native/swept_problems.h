#pragma once

#include "linalg/field_algebra.h"
#include "losses/standard_losses.h"
#include "operators/entry_operator.h"
#include "operators/hermitian_entries.h"
#include "solvers/row_newton.h"
#include "support.h"

namespace moco {

// A power above 1 crowds them into the first of the `count` rows from `first` on.
inline Indices drawnRows(size_t entries, size_t first, size_t count, double power, uint64_t seed) {
  Indices rows;
  for (const double x : randomVector(entries, seed)) rows.push_back(first + (count - 1) * std::pow(std::abs(x), power));
  return rows;
}

// Entries with random targets, and their objective in double precision, by the operator's own kernels.
struct SweptProblem {
  static constexpr double kPenalty = 0.05;

  template <class Entries>
  SweptProblem(std::shared_ptr<Entries> entries, LossTerms::Shape shape = LossTerms::Shape::kSquared,
               bool weighted = false)
      : field(std::is_same_v<Entries, HermitianEntries> ? Field::kComplex : Field::kReal),
        map(entries),
        colours(colourRows(entries->pattern(), field)) {
    LossData data{randomVector(map->d(), 3), randomVector(weighted ? map->d() : 0, 4), 0.7};
    for (double& weight : data.weights) weight = weight < -0.8 ? 0 : weight * weight;
    if (shape == LossTerms::Shape::kLogistic) {
      for (double& label : data.target) label = label < 0 ? -1 : 1;
      loss = logisticLoss(std::move(data));
    } else {
      loss = shape == LossTerms::Shape::kHuber ? huberLoss(std::move(data), 0.2) : squaredLoss(std::move(data));
    }
    rows.emplace(entries->pattern(), field, colours.order, loss->terms()->target, loss->terms()->weights);
  }

  RowNewton newton() const { return {*rows, colours, *loss->terms(), kPenalty}; }
  SlotFactor bySlots(ConstView u) const { return {colours.order, field, u}; }

  double objective(ConstView u) const {
    Vector slopes = gradient(u), image(map->d());
    map->apply(u, image);
    return loss->evaluate(image, slopes) + kPenalty * dot(u.flat(), u.flat());
  }

  // S V, for the S of U Uᴴ.
  Matrix dualTimes(ConstView u, ConstView v) const {
    Matrix product = map->adjoint(gradient(u))->times(v);
    addScaled(product.flat(), kPenalty, v.flat());
    return product;
  }

  // Of the squared loss, along A Bᴴ, which must be Hermitian.
  double curvatureAlong(ConstView a, ConstView b) const {
    Vector twice(map->d()), unused(map->d()), weights(map->d());
    map->applyAlong(a, b, twice, unused);
    loss->curvature(twice, weights);
    return sumOverIndices(map->d(), [&](size_t m) { return weights[m] * twice[m] * twice[m] / 4; });
  }

  Field field;
  std::shared_ptr<const Operator> map;
  Grouping colours;
  std::unique_ptr<Loss> loss;
  std::optional<EntryRows> rows;

 private:
  Vector gradient(ConstView u) const {
    Vector values(map->d());
    map->apply(u, values);
    loss->evaluate(values, values);
    return values;
  }
};

// body(problem, its number of columns) for every kernel: on rows that have from no entries to hundreds, with repeats
// and entries on the diagonal; on rectangles that are tall and wide; and over the complex numbers.
template <class Body>
void forEachSweptProblem(LossTerms::Shape shape, Body body) {
  constexpr size_t kRows = 150, kEntries = 4000;
  const Indices rows = drawnRows(kEntries, 0, kRows, 3, 1), cols = drawnRows(kEntries, 0, kRows, 3, 2);
  for (const size_t columns : {1, 2, 4, 9, 27, 70}) {
    INFO("shape: ", int(shape), " columns: ", columns);
    const bool weighted = columns % 2 == 1;
    body(SweptProblem(std::make_shared<EntryOperator>(kRows, rows, cols), shape, weighted), columns);
    for (const size_t height : {40, 110}) {
      CAPTURE(height);
      const auto rectangle = std::make_shared<EntryOperator>(kRows, drawnRows(kEntries, 0, height, 2, 1),
                                                             drawnRows(kEntries, height, kRows - height, 2, 2));
      body(SweptProblem(rectangle, shape, weighted), columns);
    }
    if (shape != LossTerms::Shape::kSquared) continue;
    INFO("complex");
    body(SweptProblem(std::make_shared<HermitianEntries>(kRows, rows, cols)), columns);
  }
}

template <class Body>
void forEachSweptProblem(Body body) {
  using enum LossTerms::Shape;
  for (const LossTerms::Shape shape : {kSquared, kHuber, kLogistic}) forEachSweptProblem(shape, body);
}

// The last third of a wide factor's columns serve as guards.
inline size_t rankAmong(size_t columns) { return columns <= 4 ? columns : columns - columns / 3; }

}  // namespace moco
