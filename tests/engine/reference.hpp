// Plain scalar loops that the engine is tested against. Each scheme is written in its textbook
// form, population by population, and shares no code with the library.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdlib>
#include <functional>
#include <vector>

namespace reference {

using Site = std::array<int, 3>;
using Vec = std::array<double, 3>;

inline double dot(const Vec& a, const Vec& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }
inline Vec real(const Site& e) { return {1.0 * e[0], 1.0 * e[1], 1.0 * e[2]}; }
inline Vec add(const Vec& a, double s, const Vec& b) {
  return {a[0] + s * b[0], a[1] + s * b[1], a[2] + s * b[2]};
}
inline int length2(const Site& e) { return e[0] * e[0] + e[1] * e[1] + e[2] * e[2]; }

inline std::vector<Site> box(int reach, int dimension) {
  std::vector<Site> all;
  const int reach_z = dimension == 3 ? reach : 0;
  for (int x = -reach; x <= reach; ++x) {
    for (int y = -reach; y <= reach; ++y) {
      for (int z = -reach_z; z <= reach_z; ++z) all.push_back({x, y, z});
    }
  }
  return all;
}

struct Link {
  Site e;
  double weight;
};

inline std::vector<Link> velocity_set(std::size_t q) {
  std::vector<Link> links;
  for (const Site& e : box(1, q == 9 ? 2 : 3)) {
    const int l = length2(e);
    const double w = q == 19 ? (l == 0 ? 1.0 / 3 : 1.0 / (18 * l))
                             : (q == 9 ? 4.0 / 9 : 8.0 / 27) / std::pow(4, l);
    if (q != 19 || l < 3) links.push_back({e, w});
  }
  return links;
}

struct Coupling {
  std::vector<Link> bonds{};
  double g = 0;
  std::function<double(double)> psi = [](double n) { return n; };
};

template <class Stencil, class Psi>
Coupling coupling(const Stencil& stencil, double g, const Psi& psi) {
  Coupling result{.g = g, .psi = psi};
  for (const Site& e : box(stencil.reach(), stencil.dimension())) {
    Site sorted{std::abs(e[0]), std::abs(e[1]), std::abs(e[2])};
    std::ranges::sort(sorted, std::greater<>());
    for (std::size_t i = 0; i < stencil.groups().size(); ++i) {
      const auto group = stencil.groups()[i];
      if (sorted == Site{group.x, group.y, group.z})
        result.bonds.push_back({e, to_double(stencil.weights()[i])});
    }
  }
  return result;
}

enum class Scheme : char { guo, shift, edm, li };

struct Species {
  Coupling self{};
  double tau = 1;
  double tau_odd = 0;  // TRT with Guo's scheme, if positive
  Scheme scheme = Scheme::guo;
  double li_sigma = 0;
};

struct Setup {
  std::size_t q = 9;
  Site size{};
  std::vector<Species> species{};
  Coupling cross{};
  Vec gravity{};
  std::function<bool(Site)> solid = [](Site) { return false; };
};

class Lattice {
 public:
  explicit Lattice(Setup setup) : s_(std::move(setup)), links_(velocity_set(s_.q)) {
    for (int z = 0; z < s_.size[2]; ++z) {
      for (int y = 0; y < s_.size[1]; ++y) {
        for (int x = 0; x < s_.size[0]; ++x) sites_.push_back({x, y, z});
      }
    }
    f_.assign(s_.species.size(), std::vector<double>(sites_.size() * s_.q));
  }

  void set(std::size_t c, const Site& x, double n, const Vec& u) {
    for (std::size_t i = 0; i < s_.q; ++i) f_[c][index(x) * s_.q + i] = equilibrium(i, n, u);
  }

  void step() {
    measure();
    auto next = f_;
    for (const Site& x : sites_) {
      if (s_.solid(x)) continue;
      for (std::size_t c = 0; c < f_.size(); ++c) {
        for (std::size_t i = 0; i < s_.q; ++i) {
          const Site to = moved(x, links_[i].e);
          (s_.solid(to) ? next[c][index(x) * s_.q + s_.q - 1 - i] : next[c][index(to) * s_.q + i]) =
              collided(c, index(x), i);
        }
      }
    }
    f_ = next;
  }

  void measure() {
    n_.assign(f_.size(), std::vector<double>(sites_.size()));
    j_.assign(f_.size(), std::vector<Vec>(sites_.size()));
    force_ = j_;
    for (std::size_t c = 0; c < f_.size(); ++c) {
      for (std::size_t x = 0; x < sites_.size(); ++x) {
        for (std::size_t i = 0; i < s_.q; ++i) {
          n_[c][x] += f_[c][x * s_.q + i];
          j_[c][x] = add(j_[c][x], f_[c][x * s_.q + i], real(links_[i].e));
        }
        force_[c][x] = add({}, n_[c][x], s_.gravity);
      }
    }
    for (std::size_t c = 0; c < f_.size(); ++c) {
      add_force(s_.species[c].self, c, c);
      if (f_.size() == 2) add_force(s_.cross, c, 1 - c);
    }
  }

  [[nodiscard]] double density(std::size_t c, const Site& x) const { return n_[c][index(x)]; }
  [[nodiscard]] Vec velocity(const Site& x) const { return mean_velocity(index(x), false); }

 private:
  [[nodiscard]] std::size_t index(const Site& x) const {
    const int number = (x[2] * s_.size[1] + x[1]) * s_.size[0] + x[0];
    return static_cast<std::size_t>(number);
  }
  [[nodiscard]] Site moved(Site x, const Site& e) const {
    for (std::size_t a = 0; a < 3; ++a) x[a] = (x[a] + e[a] + 16 * s_.size[a]) % s_.size[a];
    return x;
  }

  [[nodiscard]] double equilibrium(std::size_t i, double n, const Vec& u) const {
    const double cu = dot(real(links_[i].e), u);
    return links_[i].weight * n * (1 + 3 * cu + 4.5 * cu * cu - 1.5 * dot(u, u));
  }
  [[nodiscard]] double source(std::size_t i, const Vec& u, const Vec& force) const {
    const Vec xi = real(links_[i].e);
    return links_[i].weight * (3 * dot(add(xi, -1, u), force) + 9 * dot(xi, u) * dot(xi, force));
  }

  [[nodiscard]] Vec mean_velocity(std::size_t x, bool by_rate) const {
    Vec momentum{};
    double mass = 0;
    for (std::size_t c = 0; c < f_.size(); ++c) {
      const double share = by_rate ? 1 / s_.species[c].tau : 1;
      momentum = add(momentum, share, add(j_[c][x], 0.5, force_[c][x]));
      mass += share * n_[c][x];
    }
    return add({}, 1 / mass, momentum);
  }

  [[nodiscard]] double collided(std::size_t c, std::size_t x, std::size_t i) const {
    const Species& s = s_.species[c];
    const double n = n_[c][x];
    const Vec& force = force_[c][x];
    const Vec bare = add({}, 1 / n, j_[c][x]);
    const double f = f_[c][x * s_.q + i];
    if (s.scheme == Scheme::shift)
      return f - (f - equilibrium(i, n, add(bare, s.tau / n, force))) / s.tau;
    if (s.scheme == Scheme::edm) {
      return f - (f - equilibrium(i, n, bare)) / s.tau +
             equilibrium(i, n, add(bare, 1 / n, force)) - equilibrium(i, n, bare);
    }
    const Vec u = mean_velocity(x, true);
    const double psi = s.self.psi(n);
    const Vec v =
        s.scheme == Scheme::li ? add(u, s.li_sigma / ((s.tau - 0.5) / 3 * psi * psi), force) : u;
    const auto excess = [&](std::size_t k) {
      return f_[c][x * s_.q + k] - equilibrium(k, n, u) + source(k, v, force) / 2;
    };
    const double even = (excess(i) + excess(s_.q - 1 - i)) / 2;
    const double odd = (excess(i) - excess(s_.q - 1 - i)) / 2;
    return f - even / s.tau - odd / (s.tau_odd > 0 ? s.tau_odd : s.tau) + source(i, v, force);
  }

  // In a neutral wall, ψ is the mean over the nearest fluid nodes within the stencil's box.
  [[nodiscard]] double psi_at(const Coupling& coupling, std::size_t c, const Site& x,
                              int reach) const {
    if (!s_.solid(x)) return coupling.psi(n_[c][index(x)]);
    int nearest = 1000;
    double sum = 0;
    double count = 0;
    for (const Site& e : box(reach, s_.q == 9 ? 2 : 3)) {
      if (s_.solid(moved(x, e)) || length2(e) > nearest) continue;
      if (length2(e) < nearest) sum = count = 0;
      nearest = length2(e);
      sum += coupling.psi(n_[c][index(moved(x, e))]);
      count += 1;
    }
    return count > 0 ? sum / count : 0;
  }

  void add_force(const Coupling& coupling, std::size_t on, std::size_t from) {
    int reach = 0;
    for (const Link& bond : coupling.bonds) reach = std::max(reach, bond.e[0]);
    std::vector<double> psi;
    psi.reserve(sites_.size());
    for (const Site& x : sites_) psi.push_back(psi_at(coupling, from, x, reach));
    for (const Site& x : sites_) {
      if (s_.solid(x)) continue;
      const double own = -coupling.g * coupling.psi(n_[on][index(x)]);
      for (const Link& bond : coupling.bonds) {
        force_[on][index(x)] = add(force_[on][index(x)],
                                   own * bond.weight * psi[index(moved(x, bond.e))], real(bond.e));
      }
    }
  }

  Setup s_;
  std::vector<Link> links_;
  std::vector<Site> sites_;
  std::vector<std::vector<double>> f_, n_;
  std::vector<std::vector<Vec>> j_, force_;
};

}  // namespace reference
