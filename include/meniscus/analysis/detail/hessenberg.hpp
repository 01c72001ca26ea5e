// The small matrix of Arnoldi's method. For a linear map J and orthonormal vectors v_k it holds
// J v_k = Σ_{i ≤ k+1} h_ik v_i. Its eigenvalues, the Ritz values, approach the outer ones of J.
#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <utility>
#include <vector>

namespace meniscus::detail {

using Complex = std::complex<double>;

class Hessenberg {
 public:
  [[nodiscard]] std::size_t size() const { return columns_.size(); }

  /// Column k has k + 2 entries, and the last is positive.
  void add_column(std::vector<double> column) { columns_.push_back(std::move(column)); }

  /// v_k = p_k(J) v_0 for polynomials p_k, and this is the length of (p_0(λ), p_1(λ), …). As the
  /// v_k are orthonormal, v_0 holds at most its inverse of any mode with the eigenvalue λ.
  [[nodiscard]] double amplification(Complex value) const {
    std::vector<Complex> p{1};
    double squared = 1;
    for (std::size_t k = 0; k < size() && std::isfinite(squared); ++k) {
      Complex next = value * p[k];
      for (std::size_t i = 0; i <= k; ++i) next -= columns_[k][i] * p[i];
      p.push_back(next / columns_[k][k + 1]);
      squared += std::norm(p.back());
    }
    return std::sqrt(squared);
  }

  /// By the QR algorithm with Wilkinson's shift. Empty if that does not converge.
  [[nodiscard]] std::vector<Complex> ritz_values() const {
    Matrix a(size(), std::vector<Complex>(size()));
    for (std::size_t k = 0; k < size(); ++k) {
      for (std::size_t i = 0; i < std::min(k + 2, size()); ++i) a[i][k] = columns_[k][i];
    }
    std::vector<Complex> values;
    for (std::size_t n = size(); n > 0; --n) {
      for (int sweep = 1; n > 1 && !(std::abs(a[n - 1][n - 2]) < 1e-15); ++sweep) {
        if (sweep == 100) return {};
        // An odd shift now and then breaks the cycles that a symmetric spectrum can cause.
        const Complex odd = a[n - 1][n - 1] + a[n - 1][n - 2] * Complex(0.6, 0.8);
        qr_sweep(a, n, sweep % 10 == 0 ? odd : wilkinson_shift(a, n));
      }
      values.push_back(a[n - 1][n - 1]);
    }
    return values;
  }

  struct RitzVector {
    std::vector<Complex> weights;  ///< of the v_k: of length 1, with the first real and positive
    double residual = 0;           ///< |J y − λ y|
  };

  /// By substitution from the last row up.
  [[nodiscard]] RitzVector ritz_vector(Complex value) const {
    std::vector<Complex> y(size());
    y.back() = 1;
    for (std::size_t i = size() - 1; i > 0; --i) {
      Complex sum = value * y[i];
      for (std::size_t k = i; k < size(); ++k) sum -= columns_[k][i] * y[k];
      y[i - 1] = sum / columns_[i - 1][i];
    }
    double length = 0;
    for (const Complex& weight : y) length = std::hypot(length, std::abs(weight));
    const Complex factor = std::polar(1 / length, -std::arg(y.front()));
    for (Complex& weight : y) weight *= factor;
    return {std::move(y), columns_.back().back() / length};
  }

 private:
  using Matrix = std::vector<std::vector<Complex>>;

  /// The eigenvalue of the last 2 × 2 block of the first n rows that is nearer to its last entry.
  static Complex wilkinson_shift(const Matrix& a, std::size_t n) {
    const Complex half = (a[n - 2][n - 2] - a[n - 1][n - 1]) / 2.0;
    const Complex root = std::sqrt(half * half + a[n - 2][n - 1] * a[n - 1][n - 2]);
    return a[n - 1][n - 1] + half +
           (std::norm(half + root) < std::norm(half - root) ? root : -root);
  }

  /// A − s = QR becomes RQ + s, on the first n rows and columns, by Givens rotations.
  static void qr_sweep(Matrix& a, std::size_t n, Complex shift) {
    for (std::size_t i = 0; i < n; ++i) a[i][i] -= shift;
    std::vector<std::pair<Complex, Complex>> rotations(n - 1, {1, 0});
    for (std::size_t k = 0; k + 1 < n; ++k) {
      const double length = std::sqrt(std::norm(a[k][k]) + std::norm(a[k + 1][k]));
      if (length > 0) rotations[k] = {a[k][k] / length, a[k + 1][k] / length};
      const auto [c, s] = rotations[k];
      for (std::size_t j = k; j < n; ++j) {
        const Complex upper = a[k][j];
        a[k][j] = std::conj(c) * upper + std::conj(s) * a[k + 1][j];
        a[k + 1][j] = c * a[k + 1][j] - s * upper;
      }
    }
    for (std::size_t k = 0; k + 1 < n; ++k) {
      const auto [c, s] = rotations[k];
      for (std::size_t i = 0; i <= k + 1; ++i) {
        const Complex left = a[i][k];
        a[i][k] = c * left + s * a[i][k + 1];
        a[i][k + 1] = std::conj(c) * a[i][k + 1] - std::conj(s) * left;
      }
    }
    for (std::size_t i = 0; i < n; ++i) a[i][i] += shift;
  }

  std::vector<std::vector<double>> columns_;
};

}  // namespace meniscus::detail
