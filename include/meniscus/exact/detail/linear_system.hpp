// Exact linear systems of any shape and rank, on Eigen's LU decomposition.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include <Eigen/Core>
#include <Eigen/LU>

#include <meniscus/exact/rational.hpp>

// NOLINTBEGIN(readability-identifier-naming, performance-enum-size): Eigen's names
template <>
struct Eigen::NumTraits<meniscus::Rational> : Eigen::GenericNumTraits<meniscus::Rational> {
  enum { IsInteger = 0, IsSigned = 1, RequireInitialization = 1 };
  enum { ReadCost = 10, AddCost = 100, MulCost = 100 };
  static meniscus::Rational epsilon() { return 0; }
  static meniscus::Rational dummy_precision() { return 0; }
  static int digits10() { return 0; }
};

/// Any pivot but zero is as good as another, so Eigen takes the first. The columns that get a pivot
/// are then the earliest that are independent.
template <>
struct Eigen::internal::scalar_score_coeff_op<meniscus::Rational> {
  using result_type = int;
  int operator()(const meniscus::Rational& value) const { return value == 0 ? 0 : 1; }
};
// NOLINTEND(readability-identifier-naming, performance-enum-size)

namespace meniscus::detail {

/// The columns of a matrix, split into independent ones and those that are combinations of them.
template <class Number>
class ColumnSpace {
 public:
  using Column = std::vector<Number>;

  /// There must be at least one column, and all of the same length, which is not zero.
  explicit ColumnSpace(const std::vector<Column>& columns) {
    Matrix matrix(columns[0].size(), columns.size());
    for (Eigen::Index j = 0; j < matrix.cols(); ++j) {
      const Column& column = columns[static_cast<std::size_t>(j)];
      std::copy(column.begin(), column.end(), &matrix(0, j));
    }
    lu_.compute(matrix);
  }

  /// The indices of the columns that depend on others, in rising order.
  [[nodiscard]] std::vector<std::size_t> dependent() const {
    std::vector<std::size_t> indices;
    for (Eigen::Index k = lu_.nonzeroPivots(); k < lu_.cols(); ++k) {
      indices.push_back(static_cast<std::size_t>(lu_.permutationQ().indices()(k)));
    }
    std::sort(indices.begin(), indices.end());
    return indices;
  }

  /// The factors of the columns that sum to `target`, which must lie in their span. Dependent
  /// columns get the factor zero.
  [[nodiscard]] Column combination(const Column& target) const {
    Vector right(lu_.rows());
    std::copy(target.begin(), target.end(), right.data());
    const Vector factors = lu_.solve(right);
    return Column(factors.data(), factors.data() + factors.size());
  }

 private:
  using Matrix = Eigen::Matrix<Number, Eigen::Dynamic, Eigen::Dynamic>;
  using Vector = Eigen::Matrix<Number, Eigen::Dynamic, 1>;

  Eigen::FullPivLU<Matrix> lu_;
};

}  // namespace meniscus::detail
