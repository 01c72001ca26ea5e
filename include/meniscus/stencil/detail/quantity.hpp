// The named quantities that are linear in the weights, and each group's part in them.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include <meniscus/exact/fraction.hpp>
#include <meniscus/stencil/detail/force_moments.hpp>
#include <meniscus/stencil/detail/pressure_moments.hpp>
#include <meniscus/stencil/orbit.hpp>
#include <meniscus/stencil/rule.hpp>

namespace meniscus::detail {

// clang-format off
enum class Symbol : std::uint8_t {
  W, e, I, J, Lambda_N, Lambda_T, Lambda_I, chi_N, chi_T, chi_I, alpha, beta, gamma, eta, sigma_hat,
  sigma_hat_1, delta_hat
};
inline constexpr std::array<std::string_view, 17> symbol_names{
  "W", "e", "I", "J", "Lambda_N", "Lambda_T", "Lambda_I", "chi_N", "chi_T", "chi_I",
  "alpha", "beta", "gamma", "eta", "sigma_hat", "sigma_hat_1", "delta_hat"};
// clang-format on

struct Quantity {
  Symbol symbol = Symbol::W;
  int order = 0;  // of e, I and J
  int index = 0;  // of I and J
  Orbit group{};  // of W
};

/// Lambda and chi, as the coefficients of psi d d psi and of -d psi d psi in P^xx and P^xy.
constexpr Fraction second_order_part(Symbol symbol, const Orbit& group, int dimension, Rule rule) {
  const auto xx = [&](const Powers& a, const Powers& b) {
    return expansion_part(group, dimension, rule, 0, 0, a, b);
  };
  const auto xy = [&](const Powers& a, const Powers& b) {
    return expansion_part(group, dimension, rule, 0, 1, a, b);
  };
  const auto lambda_n = [&] { return 2 * xx({}, {0, 2}); };
  const auto lambda_t = [&] { return 2 * xy({}, {1, 1}); };
  const auto lambda_sum = [&] { return 2 * xx({}, {2, 0}); };
  const auto chi_n = [&] { return -xx({0, 1}, {0, 1}); };
  const auto chi_t = [&] { return -2 * xy({1, 0}, {0, 1}); };
  const auto chi_sum = [&] { return -xx({1, 0}, {1, 0}); };
  // clang-format off
  switch (symbol) {
    case Symbol::Lambda_N:  return lambda_n();
    case Symbol::Lambda_T:  return lambda_t();
    case Symbol::Lambda_I:  return lambda_sum() - lambda_n() - lambda_t();
    case Symbol::chi_N:     return chi_n();
    case Symbol::chi_T:     return chi_t();
    case Symbol::chi_I:     return chi_sum() - chi_n() - chi_t();
    case Symbol::alpha:     return -12 * chi_sum();
    case Symbol::beta:      return 12 * lambda_sum();
    case Symbol::gamma:     return -4 * chi_n();
    case Symbol::eta:       return 4 * lambda_n();
    case Symbol::delta_hat: return lambda_sum() - lambda_n();
    default:                return lambda_n() + chi_n() - lambda_sum() - chi_sum();  // sigma_hat
  }
  // clang-format on
}

/// Across a flat interface a bond adds (e_x^2 - e_y^2) psi(x) psi(x + e_x) / 2 to the tension,
/// however it is shared, and the integral of that product holds e_x^4 psi''^2 / 24.
constexpr Fraction sigma_hat_1_part(const Orbit& group, int dimension) {
  return {group_moment(group, dimension, {6, 0, 0}) - group_moment(group, dimension, {4, 2, 0}),
          48};
}

/// The factor of W(group) in a quantity. Within the limits on order and reach it fits a Fraction.
constexpr Fraction group_part(const Quantity& quantity, const Orbit& group, int dimension,
                              Rule rule) {
  const auto& [symbol, order, index, own_group] = quantity;
  // clang-format off
  switch (symbol) {
    case Symbol::W:           return own_group == group ? 1 : 0;
    case Symbol::e:           return isotropic_part(group, dimension, order);
    case Symbol::I:           return anisotropic_part(group, dimension, order, index);
    case Symbol::J:           return harmonic_part(group, dimension, rule, order, index);
    case Symbol::sigma_hat_1: return sigma_hat_1_part(group, dimension);
    default:                  return second_order_part(symbol, group, dimension, rule);
  }
  // clang-format on
}

/// Short text that a constant expression can build and a compiler's error can quote.
struct Label {
  char text[32]{};  // NOLINT(*-avoid-c-arrays): compilers print this as a string

  constexpr Label& operator<<(std::string_view more) {
    std::size_t end = 0;
    while (text[end] != '\0') ++end;
    for (std::size_t i = 0; i < more.size() && end + 1 < sizeof(text); ++i) text[end++] = more[i];
    return *this;
  }
  constexpr Label& operator<<(int number) {
    int unit = 1;
    while (number / unit >= 10) unit *= 10;
    for (; unit > 0; unit /= 10) {
      const auto digit = static_cast<char>('0' + (number / unit % 10));
      *this << std::string_view(&digit, 1);
    }
    return *this;
  }
};

/// "chi_I", "I_8_1" or "W(4:3)".
constexpr Label label_of(const Quantity& quantity, int dimension) {
  const auto& [symbol, order, index, group] = quantity;
  Label label;
  label << symbol_names[static_cast<std::size_t>(symbol)];
  if (order != 0) label << "_" << order;
  if (symbol == Symbol::I || symbol == Symbol::J) label << "_" << index;
  if (symbol == Symbol::W) {
    label << "(" << group.x << ":" << group.y;
    if (dimension == 3 || group.z != 0) label << ":" << group.z;
    label << ")";
  }
  return label;
}

}  // namespace meniscus::detail
