// What Arnoldi's method on the map of one round shows of a state's stability.
//
// A mode that a stride multiplies by z = exp(growth + i phase) is multiplied by G(z) = Σ w_k z^k in
// a round's mean. That damps fast oscillations whether they grow or not, so only the band
// |phase| ≤ π/4 is judged. It holds all that does not oscillate, and the deepest tones of the box.
#pragma once

#include <meniscus/analysis/detail/block_mean.hpp>
#include <meniscus/analysis/detail/hessenberg.hpp>
#include <meniscus/analysis/steady_state_options.hpp>

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <numbers>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

namespace meniscus::detail {

inline constexpr double judged_band = std::numbers::pi / 4;

/// G(exp(exponent)), and its derivative by the exponent.
inline std::pair<Complex, Complex> block_factor(Complex exponent) {
  Complex value = 0;
  Complex slope = 0;
  for (std::size_t k = 0; k < block_weights.size(); ++k) {
    const auto strides = static_cast<double>(k + 1);
    const Complex term = block_weights[k] * std::exp(strides * exponent);
    value += term;
    slope += strides * term;
  }
  return {value, slope};
}

/// Inverts `block_factor` by Newton's method. Empty outside the band, or for a quick decay.
inline std::optional<Complex> stride_exponent(Complex factor) {
  if (std::abs(factor) < 0.5) return {};
  Complex exponent = std::log(factor) / block_mean_strides;
  for (int iteration = 0; iteration < 12; ++iteration) {
    const auto [value, slope] = block_factor(exponent);
    exponent -= std::log(value / factor) * value / slope;
  }
  if (std::abs(exponent.imag()) <= judged_band) return exponent;
  return {};
}

struct Verdict {
  Stability stability = Stability::unknown;
  Complex exponent{};              ///< of the growing mode, for one stride
  std::vector<Complex> weights{};  ///< of the Arnoldi vectors in it

  [[nodiscard]] bool oscillates() const { return exponent.imag() != 0; }
};

/// The state is unstable if a Ritz pair has converged on a mode that grows by more than
/// `resolution` in a stride. Otherwise such a mode is ruled out once the first vector is shown to
/// hold less than `least_share` of it.
inline Verdict judge(const Hessenberg& matrix, double resolution, double least_share) {
  const auto ruled_out = [&](double phase) {
    return matrix.amplification(block_factor({resolution, phase}).first) * least_share > 1;
  };
  const std::vector<Complex> values = matrix.ritz_values();
  if (values.empty()) return {};

  Verdict worst;
  bool settled = true;
  bool neutral = false;
  const auto rank = [](const Verdict& mode) {  // a mode that leads somewhere comes first
    return std::tuple(mode.stability == Stability::unstable, !mode.oscillates(),
                      mode.exponent.real());
  };
  for (const Complex& value : values) {
    const std::optional<Complex> exponent = stride_exponent(value);
    if (!exponent) continue;
    const double growth = exponent->real();
    const double phase = std::abs(exponent->imag());
    neutral = neutral || growth > -resolution;
    settled = settled && growth <= resolution && ruled_out(phase);
    if (growth <= resolution) continue;
    Hessenberg::RitzVector mode = matrix.ritz_vector(value);
    if (!(mode.residual < 0.01 * growth)) continue;
    // A double real eigenvalue can come out as a pair, with a phase far below its growth.
    const Complex rate(growth, phase < 0.1 * growth ? 0 : phase);
    Verdict growing{Stability::unstable, rate, std::move(mode.weights)};
    if (rank(growing) > rank(worst)) worst = std::move(growing);
  }
  // A growing oscillation waits until it is clear that no such mode is still to be found.
  const bool found = worst.stability == Stability::unstable;
  if (found && (!worst.oscillates() || ruled_out(0))) return worst;
  constexpr int samples = 32;
  for (int k = 0; k <= samples; ++k) settled = settled && ruled_out(judged_band * k / samples);
  if (!settled) return {};
  return {.stability = neutral ? Stability::neutral : Stability::stable};
}

}  // namespace meniscus::detail
