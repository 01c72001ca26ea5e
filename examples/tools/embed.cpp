// A textbook lattice Boltzmann code with its own arrays, which takes only the force and the
// pressure tensor from meniscus. It relaxes a slab of liquid and finds the normal pressure
// constant.
//
// It needs no other library:  g++ -std=c++20 -O2 -I include examples/tools/embed.cpp
#include <meniscus/interaction.hpp>
#include <meniscus/stencil.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdio>
#include <vector>

namespace {

constexpr meniscus::d2::E8_P4F6 stencil;
constexpr double g = -3.6;
constexpr double tau = 1;
constexpr int nx = 100;
constexpr int ny = 2;

// D2Q9
constexpr std::array<int, 9> cx{0, 1, 0, -1, 0, 1, -1, -1, 1};
constexpr std::array<int, 9> cy{0, 0, 1, 0, -1, 1, 1, -1, -1};
constexpr std::array<double, 9> w{4. / 9,  1. / 9,  1. / 9,  1. / 9, 1. / 9,
                                  1. / 36, 1. / 36, 1. / 36, 1. / 36};
using Populations = std::vector<std::array<double, 9>>;

std::size_t node(int x, int y) {
  return static_cast<std::size_t>((y + 2 * ny) % ny) * nx + static_cast<std::size_t>((x + nx) % nx);
}

void update_density(const Populations& f, std::vector<double>& n, std::vector<double>& psi) {
  for (std::size_t k = 0; k < f.size(); ++k) {
    n[k] = 0;
    for (const double population : f[k]) n[k] += population;
    psi[k] = std::exp(-1 / n[k]);
  }
}

/// BGK collision with Guo's forcing, and streaming.
void collide_and_stream(const Populations& f, const std::vector<double>& n,
                        const std::vector<double>& psi, Populations& next) {
  for (int y = 0; y < ny; ++y) {
    for (int x = 0; x < nx; ++x) {
      // meniscus needs only a way to read psi near this node.
      const auto near = [&](int dx, int dy) { return psi[node(x + dx, y + dy)]; };
      const auto [fx, fy] = meniscus::force(stencil, g, near);

      const std::size_t k = node(x, y);
      double ux = fx / 2;
      double uy = fy / 2;
      for (std::size_t i = 0; i < 9; ++i) {
        ux += f[k][i] * cx[i];
        uy += f[k][i] * cy[i];
      }
      ux /= n[k];
      uy /= n[k];
      for (std::size_t i = 0; i < 9; ++i) {
        const double cu = cx[i] * ux + cy[i] * uy;
        const double cf = cx[i] * fx + cy[i] * fy;
        const double equilibrium =
            w[i] * n[k] * (1 + 3 * cu + 4.5 * cu * cu - 1.5 * (ux * ux + uy * uy));
        const double source = w[i] * (3 * (cf - ux * fx - uy * fy) + 9 * cu * cf);
        next[node(x + cx[i], y + cy[i])][i] =
            f[k][i] + (equilibrium - f[k][i]) / tau + (1 - 0.5 / tau) * source;
      }
    }
  }
}

}  // namespace

int main() {
  Populations f(std::size_t{nx} * ny);
  Populations next(f.size());
  std::vector<double> n(f.size());
  std::vector<double> psi(f.size());
  for (std::size_t k = 0; k < f.size(); ++k) {
    const double distance = std::abs(static_cast<double>(k % nx) - nx / 2.0) - nx / 4.0;
    for (std::size_t i = 0; i < 9; ++i) f[k][i] = w[i] * (1.8 - 1.45 * std::tanh(distance));
  }

  for (int step = 1; step <= 40000; ++step) {
    update_density(f, n, psi);
    collide_and_stream(f, n, psi, next);
    // Averaging two consecutive steps removes a slow mode that changes sign at every step.
    for (std::size_t k = 0; step % 100 == 0 && k < f.size(); ++k) {
      for (std::size_t i = 0; i < 9; ++i) next[k][i] = (next[k][i] + f[k][i]) / 2;
    }
    f.swap(next);
  }

  update_density(f, n, psi);
  std::vector<double> normal;
  double sigma = 0;
  for (int x = 0; x < nx; ++x) {
    const auto near = [&](int dx, int dy) { return psi[node(x + dx, dy)]; };
    const auto p = meniscus::pressure_tensor(stencil, g, near);
    normal.push_back(n[node(x, 0)] / 3 + p.xx);
    sigma += (p.xx - p.yy) / 2;  // there are two interfaces
  }
  const auto [lowest, highest] = std::minmax_element(normal.begin(), normal.end());
  std::printf("n_liquid         %.12f\nn_gas            %.12f\n", n[nx / 2], n[0]);
  std::printf("p_normal         %.12f\np_normal_spread  %.1e\n", normal[0], *highest - *lowest);
  std::printf("sigma            %.12f\n", sigma);
}
