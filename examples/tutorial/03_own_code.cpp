// Lesson 3: a small solver with its own arrays takes only the force and the pressure tensor from
// meniscus, and finds the tension of a flat interface. See docs/tutorial.md.
#include <meniscus/interaction.hpp>
#include <meniscus/stencil/catalogue.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdio>
#include <filesystem>
#include <fstream>

constexpr meniscus::d2::E6 stencil;
constexpr double g = -3.1;
constexpr int nx = 64;
using Field = std::array<double, nx>;  // periodic in x, and the same at every y

constexpr std::size_t at(int x) { return static_cast<std::size_t>((x + nx) % nx); }

// All that meniscus asks of your code: psi at an offset from the node x.
auto psi_near(const Field& n, int x) {
  return [&n, x](int dx, int /*dy*/) { return std::exp(-1 / n[at(x + dx)]); };
}

// One lattice Boltzmann step at tau = 1, with Guo's forcing, for the density n and the momentum j.
void step(Field& n, Field& j) {
  Field left{};  // the populations that leave each node
  Field right{};
  for (int x = 0; x < nx; ++x) {
    const std::size_t i = at(x);
    const double force = meniscus::force(stencil, g, psi_near(n, x)).x;
    const double u = (j[i] + force / 2) / n[i];
    const double moving = n[i] / 3 + u * (n[i] * u + force);
    left[i] = (moving - j[i] - force) / 2;
    right[i] = (moving + j[i] + force) / 2;
  }
  for (int x = 0; x < nx; ++x) {
    n[at(x)] += right[at(x - 1)] + left[at(x + 1)] - right[at(x)] - left[at(x)];
    j[at(x)] = right[at(x - 1)] - left[at(x + 1)];
  }
}

void plot(const Field& normal, const Field& tangential) {
  std::filesystem::create_directories("out");
  std::ofstream svg;
  svg.exceptions(std::ios::failbit | std::ios::badbit);
  svg.open("out/03_own_code.svg");
  svg << "<svg xmlns='http://www.w3.org/2000/svg' width='504' height='210' font-size='14'>"
         "<rect width='504' height='210' fill='white'/><text x='40' y='20'>gas</text>"
         "<text x='236' y='20'>liquid</text><text x='440' y='20'>gas</text>\n";
  const auto curve = [&](const Field& p, const char* colour, const char* name, int row) {
    svg << "<polyline fill='none' stroke-width='2' stroke='" << colour << "' points='";
    for (int x = 0; x < nx; ++x) svg << 8 * x << ',' << 85 + 4500 * (normal[0] - p[at(x)]) << ' ';
    svg << "'/><text x='172' y='" << row << "' fill='" << colour << "'>" << name << "</text>\n";
  };
  curve(tangential, "chocolate", "Pyy, along the interface", 165);
  curve(normal, "steelblue", "Pxx, across the interface", 72);
  svg << "</svg>\n";
  svg.close();
}

int main() {
  Field n{};
  Field j{};
  for (int x = 0; x < nx; ++x) n[at(x)] = 1.4 - 0.8 * std::tanh(std::abs(x - nx / 2) - nx / 4.0);
  for (int count = 0; count < 150'000; ++count) step(n, j);

  Field normal{};
  Field tangential{};
  double sigma = 0;
  for (int x = 0; x < nx; ++x) {
    const auto p = meniscus::pressure_tensor(stencil, g, psi_near(n, x));
    normal[at(x)] = n[at(x)] / 3 + p.xx;  // the ideal gas, and the interaction
    tangential[at(x)] = n[at(x)] / 3 + p.yy;
    sigma += (p.xx - p.yy) / 2;  // the slab has two interfaces
  }

  // The expected tension is that of Lulli et al., Phys. Rev. E 103, 063309 (2021).
  const auto [least, most] = std::ranges::minmax(normal);
  std::printf("                  measured  expected\n");
  std::printf("surface tension   %8.5f  %8.5f\n", sigma, 0.04376);
  std::printf("spread of Pxx     %8.0e  %8.0f\n", most - least, 0.0);
  plot(normal, tangential);
}
