// The baseline: Shan-Chen as a careful reader of a textbook would write it. Two arrays of
// populations, one pass for ψ, and a second for the force, the collision and streaming. The
// vectors and weights are compile-time constants, periodic neighbours need no division, and the
// rows are shared among threads.
#pragma once

#include <meniscus/engine/options.hpp>
#include <meniscus/interaction.hpp>
#include <meniscus/kinetic/velocity_set.hpp>

#include <array>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <vector>

namespace bench {

template <meniscus::VelocitySet Lattice, meniscus::StaticStencil Stencil>
class Textbook {
 public:
  template <std::invocable<meniscus::Position> Density>
  Textbook(meniscus::Position size, double g, double tau, int threads, const Density& density)
      : size_(size), g_(g), omega_(1 / tau), threads_(threads) {
    for (std::size_t axis = 0; axis < 3; ++axis) {
      for (int x = -reach; x < size[axis] + reach; ++x) {
        offsets_[axis].push_back(static_cast<std::size_t>((x + reach * size[axis]) % size[axis]) *
                                 nodes_);
      }
      nodes_ *= static_cast<std::size_t>(size[axis]);
    }
    psi_.resize(nodes_);
    stride_ = nodes_ + 104;  // so that a power of two does not put all populations in one cache set
    f_.resize(stride_ * q);
    next_.resize(stride_ * q);
    for_each_node([&](int x, int y, int z) {
      const double n = density(meniscus::Position{x, y, z});
      for (std::size_t i = 0; i < q; ++i) f_[i * stride_ + at(x, y, z)] = Lattice::weights[i] * n;
    });
  }

  void step(int count) {
    for (int i = 0; i < count; ++i) {
      for_each_node(
          [&](int x, int y, int z) { psi_[at(x, y, z)] = std::exp(-1 / density({x, y, z})); });
      for_each_node([&](int x, int y, int z) { collide_and_stream(x, y, z); });
      f_.swap(next_);
    }
  }

  [[nodiscard]] double density(meniscus::Position p) const {
    double n = 0;
#pragma GCC unroll 27
    for (std::size_t i = 0; i < q; ++i) n += f_[i * stride_ + at(p[0], p[1], p[2])];
    return n;
  }

 private:
  static constexpr std::size_t q = Lattice::size;
  static constexpr std::size_t dimension = Lattice::dimension;
  static constexpr int reach = Stencil::reach();

  [[nodiscard]] std::size_t at(int x, int y, int z) const {
    const auto offset = [&](std::size_t axis, int i) {
      return *(offsets_[axis].begin() + reach + i);
    };
    return offset(0, x) + offset(1, y) + (dimension == 3 ? offset(2, z) : 0);
  }

  template <std::invocable<int, int, int> Work>
  void for_each_node(const Work& work) const {
#pragma omp parallel for collapse(2) num_threads(threads_)
    for (int z = 0; z < size_[2]; ++z) {
      for (int y = 0; y < size_[1]; ++y) {
        for (int x = 0; x < size_[0]; ++x) work(x, y, z);
      }
    }
  }

  void collide_and_stream(int x, int y, int z) {
    const auto pull = meniscus::force(Stencil{}, g_, [&](int dx, int dy, int dz = 0) {
      return psi_[at(x + dx, y + dy, z + dz)];
    });
    std::array<double, 3> force{pull.x, pull.y, 0};
    if constexpr (dimension == 3) force[2] = pull.z;
    const auto dot = [](const auto& xi, const std::array<double, 3>& v) {
      double sum = -0.0;
#pragma GCC unroll 3
      for (std::size_t a = 0; a < dimension; ++a) sum += xi[a] == 0 ? -0.0 : xi[a] * v[a];
      return sum;
    };
    std::array<double, q> f{};
    double n = 0;
    std::array<double, 3> u{force[0] / 2, force[1] / 2, force[2] / 2};
#pragma GCC unroll 27
    for (std::size_t i = 0; i < q; ++i) {
      f[i] = f_[i * stride_ + at(x, y, z)];
      n += f[i];
#pragma GCC unroll 3
      for (std::size_t a = 0; a < dimension; ++a) {
        if (Lattice::velocities[i][a] != 0) u[a] += Lattice::velocities[i][a] * f[i];
      }
    }
    const double inverse = 1 / n;
    u = {u[0] * inverse, u[1] * inverse, u[2] * inverse};
    const double uu = u[0] * u[0] + u[1] * u[1] + u[2] * u[2];
    const double uf = u[0] * force[0] + u[1] * force[1] + u[2] * force[2];
    const double omega = omega_;
#pragma GCC unroll 27
    for (std::size_t i = 0; i < q; ++i) {
      const auto& xi = Lattice::velocities[i];
      const double cu = dot(xi, u);
      const double cf = dot(xi, force);
      const double equilibrium = Lattice::weights[i] * n * (1 + 3 * cu + 4.5 * cu * cu - 1.5 * uu);
      const double source = Lattice::weights[i] * (3 * (cf - uf) + 9 * cu * cf);
      next_[i * stride_ + at(x + xi[0], y + xi[1], z + xi[2])] =
          f[i] - omega * (f[i] - equilibrium) + (1 - omega / 2) * source;
    }
  }

  meniscus::Position size_;
  double g_, omega_;
  int threads_;
  std::size_t nodes_ = 1;
  std::size_t stride_ = 0;
  std::array<std::vector<std::size_t>, 3> offsets_;
  std::vector<double> f_, next_, psi_;
};

}  // namespace bench
