#pragma once

#include <memory>

#include "form/blocks.h"
#include "form/sparse_problem.h"
#include "losses/loss.h"
#include "operators/sparse_operator.h"

namespace moco {

// The solver works on a copy of the problem whose data is near 1. These powers of four lead back to the caller's.
struct Units {
  double image = 1, gradient = 1, gain = 1;

  double matrix() const { return image / gain; }
  double eigenvalue() const { return gradient * gain; }
  double objective() const { return image * gradient; }
};

enum class LossKind { kSquared, kHuber, kLogistic, kPoisson, kHost };

// A problem in the caller's units and order. The spans need only last while the Model is made.
struct ModelInput {
  std::shared_ptr<const Operator> map;
  // The same map as triplets, if it was given so; without values or an index if each measurement is one entry.
  std::optional<IndexedTriplets> measurements{};
  ConstSpan target{}, weights{};
  LossKind loss = LossKind::kSquared;
  double lossScale = 1, huberThreshold = 1;
  int lossCallback = -1;
  Triplets cost{};
  double tracePenalty = 0;
  // Empty for one semidefinite block.
  std::span<const ConeBlock> blocks{};
  // The size of X, where constraints say it better than the target does.
  double matrixSize = 0;
};

// minimise loss(G(X)) + ⟨C, X⟩ + tracePenalty · tr X. Copies share their parts.
struct Model {
  explicit Model(const ModelInput& input);

  size_t n() const { return map->n(); }
  size_t d() const { return map->d(); }
  Field field() const { return blocks->field(); }
  // The loss at X = 0, or the nearest thing if it has a pole there. It and its gradient set the scale of tolerances.
  double lossAtOrigin(Span gradient) const { return loss->evaluate(filled(d(), imageAtOrigin), gradient); }

  std::shared_ptr<const Operator> map;
  Units units;
  std::shared_ptr<const Loss> loss;
  std::shared_ptr<const SymmetricMatrix> cost;  // May be null.
  double tracePenalty;
  double imageAtOrigin = 0;
  std::shared_ptr<const Blocks> blocks;
};

// All that a model sees of a matrix X. It is linear in X.
struct Measures {
  Vector image;
  double trace = 0, cost = 0;

  // Of U Uᵀ.
  static Measures of(const Model& model, ConstView u);
  // ⟨C + γI, X⟩
  double linear(const Model& model) const { return cost + model.tracePenalty * trace; }
  void scale(double factor);
  void add(double weight, const Measures& other);
};

// S = G*(y) + C + γI, or D S D under a preconditioner. It borrows the model and the vectors.
class DualMatrix final : public SymmetricMatrix {
 public:
  DualMatrix(const Model& model, ConstSpan y, ConstSpan preconditioner = {})
      : DualMatrix(model, model.map->adjoint(y), preconditioner) {}
  DualMatrix(const Model& model, std::unique_ptr<SymmetricMatrix> adjoint, ConstSpan preconditioner);
  void addProduct(ConstView v, View out) const override;
  void multiply(ConstView v, View out) const override;

 private:
  const Model& model_;
  std::unique_ptr<SymmetricMatrix> adjoint_;
  ConstSpan preconditioner_;
};

}  // namespace moco
