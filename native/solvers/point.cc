#include "solvers/point.h"

#include <cmath>

namespace moco {

Point::Point(const Model& model, const Storage& storage)
    : model_(model),
      whole_{filled(model.d(), 0)},
      sketch_(model.n(), storage.sketchSize, ~storage.seed, model.field()) {
  setFactor(Matrix(model.n(), 0));
}

void Point::setFactor(Matrix u) {
  factor_ = std::make_shared<Matrix>(std::move(u));
  shared_ = false;
}

std::shared_ptr<const Matrix> Point::shareFactor() {
  shared_ = true;
  return factor_;
}

Matrix Point::takeFactor() { return shared_ ? Matrix(*factor_) : std::move(*factor_); }

void Point::scale(double factor) {
  if (factor == 1) return;
  whole_.scale(factor);
  tail_.scale(factor);
  sketch_.scale(factor);
  setFactor(factor > 0 ? takeFactor() : Matrix(model_.n(), 0));
  moco::scale(factor_->flat(), std::sqrt(factor));
  if (!(factor > 0)) tail_ = {};
}

void Point::rememberTail() {
  if (factor().columns() == 0 && hasTail()) tail_ = {copyOf(whole_.image), whole_.trace, whole_.cost};
}

void Point::addToFactor(ConstView v, const Measures& measures, double weight) {
  if (v.columns == 0 || weight == 0) return;
  rememberTail();
  setFactor(sideBySide(factor(), v, std::sqrt(weight)));
  whole_.add(weight, measures);
}

void Point::addToTail(Matrix v, const Measures& measures, double weight) {
  if (v.columns() == 0 || weight == 0) return;
  whole_.add(weight, measures);
  if (factor().columns() > 0) tail_.add(weight, measures);
  sketch_.add(std::move(v), weight);
}

void Point::replaceFactor(Matrix u, double tailWeight) {
  rememberTail();
  sketch_.scale(tailWeight);
  setFactor(std::move(u));
  whole_ = {};  // Frees d values before the next line takes as many.
  whole_ = Measures::of(model_, factor());
  if (hasTail()) {
    tail_.scale(tailWeight);
    whole_.add(1, tail_);
  }
  if (!hasTail() || factor().columns() == 0) tail_ = {};
}

void Point::recallMeasures() {
  if (whole_.image.size() < model_.d()) whole_ = Measures::of(model_, factor());
}

void Point::foldTo(size_t rank) {
  if (factor().columns() <= rank) return;
  const Field field = model_.field();
  const Matrix oriented =
      product(field, factor(), leadingEigenpairs(field, innerProducts(field, factor(), factor()), 0).vectors);
  rank = std::min(rank, oriented.columns());
  Matrix weakest = columnsOf(oriented, rank, oriented.columns() - rank);
  setFactor(columnsOf(oriented, 0, rank));
  if (rank == 0) {
    tail_ = {};
  } else if (weakest.columns() > 0) {
    tail_.add(1, Measures::of(model_, weakest));
  }
  sketch_.add(std::move(weakest), 1);
}

}  // namespace moco
