// Two ways to bring a mixture's slab to rest. The links leave two degrees of freedom, the pressure
// and the place of the interface: `relax_slab` fixes them by the masses, and `solve_interface` by
// a condition and a place.
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/thermo/detail/band_system.hpp>
#include <meniscus/thermo/detail/mixture_slab.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <limits>
#include <utility>
#include <vector>

namespace meniscus::detail {

enum class SlabOutcome : std::uint8_t { separated, mixed, unsolved };

/// A very strong coupling also balances with stripes, which are no interface.
inline SlabOutcome outcome_at_rest(const MixtureSlab& slab) {
  const auto in_first_phase = [&](const Pair& n) { return slab.phi(n[0]) > 0.5; };
  return std::is_partitioned(slab.n.begin(), slab.n.end(), in_first_phase) ? SlabOutcome::separated
                                                                           : SlabOutcome::unsolved;
}

/// Where a link's equation goes in a linear system: to the rows of up to two nodes, each with a
/// factor.
using LinkRows = std::function<std::array<std::pair<std::size_t, double>, 2>(
    std::size_t link, std::size_t component)>;

/// Newton's equations for the changes of ln n, which are numbered 2 x + component. The Jacobian is
/// by differences, and nodes that share no link move together.
MENISCUS_NOINLINE inline BandSystem linearise_slab(const MixtureThermo& model,
                                                   const MixtureSlab& slab, const LinkRows& rows) {
  constexpr double h = 1e-7;
  const std::size_t reach =
      std::max({model.components[0].stencil.reach, model.components[1].stencil.reach,
                model.cross.stencil.reach});
  const std::size_t stride = 2 * reach + 2;
  const std::size_t size = slab.n.size();
  BandSystem system(2 * size, stride + 1);
  const std::vector<Pair> base = SlabBalance(model, slab).residuals();
  std::vector<decltype(rows(0, 0))> targets;
  for (std::size_t i = 0; i < 2 * base.size(); ++i) {
    for (const auto& [node, factor] : targets.emplace_back(rows(i / 2, i % 2))) {
      system.sides(2 * node + i % 2)[0] -= factor * base[i / 2][i % 2];
    }
  }
  for (std::size_t first = 0; first < 2 * stride; ++first) {
    MixtureSlab moved = slab;
    for (std::size_t x = first / 2; x < size; x += stride) moved.n[x][first % 2] *= 1 + h;
    const std::vector<Pair> links = SlabBalance(model, moved).residuals();
    for (std::size_t x = first / 2; x < size; x += stride) {
      const std::size_t end = 2 * std::min(links.size(), x + reach + 1);
      for (std::size_t i = 2 * (x - std::min(x, reach + 1)); i < end; ++i) {
        const double slope = (links[i / 2][i % 2] - base[i / 2][i % 2]) / h;
        for (const auto& [node, factor] : targets[i]) {
          system.entry(2 * node + i % 2, 2 * x + first % 2) += factor * slope;
        }
      }
    }
  }
  return system;
}

/// The largest size of the first of each pair of values; infinite if one is not a number.
inline double largest_change(const std::vector<BandSystem::Sides>& changes) {
  double largest = 0;
  for (const BandSystem::Sides& change : changes) {
    if (std::isnan(change[0])) return std::numeric_limits<double>::infinity();
    largest = std::max(largest, std::abs(change[0]));
  }
  return largest;
}

/// Lets each component diffuse down its residual, with the mean densities `mean`. The steps are
/// implicit and grow until they are Newton's, so a rough start will do.
MENISCUS_NOINLINE inline SlabOutcome relax_slab(const MixtureThermo& model, MixtureSlab& slab,
                                                Pair mean) {
  constexpr double longest = 1e12;
  double time = 1;
  MixtureSlab previous = slab;
  for (int iteration = 0; iteration < 500 && time > 1e-6; ++iteration) {
    const Pair present = slab.mean();
    for (Pair& n : slab.n) n = {n[0] * mean[0] / present[0], n[1] * mean[1] / present[1]};
    std::vector<BandSystem::Sides> changes;
    try {
      BandSystem system = linearise_slab(model, slab, [&](std::size_t x, std::size_t a) {
        return std::array{std::pair{x, -1 / slab.n[x][a]}, std::pair{x + 1, 1 / slab.n[x + 1][a]}};
      });
      for (std::size_t i = 0; i < 2 * slab.n.size(); ++i) {
        system.entry(i, i) += slab.copies(i / 2) / time;
      }
      changes = std::move(system).solve();
    } catch (const std::exception&) {
      slab = previous;  // the last step left the range of an equation of state, or of a table
      time /= 16;
      continue;
    }
    const double change = largest_change(changes);
    if (change > 0.7) {
      time /= 4;
      continue;
    }
    previous = slab;
    for (std::size_t i = 0; i < changes.size(); ++i) slab.n[i / 2][i % 2] *= 1 + changes[i][0];
    if (slab.uniform()) return SlabOutcome::mixed;
    if (time == longest && change < 1e-8) return outcome_at_rest(slab);
    time = std::min(longest, time * 0.4 / std::max(change, change < 1e-3 ? 0.004 : 0.1));
  }
  return SlabOutcome::unsolved;
}

/// A function of a slab that is zero at the wanted pressure, and of the order of one.
using SlabCondition = std::function<double(const MixtureSlab&)>;

/// Moves the interface to the middle of the kept nodes, and adds bulk on both sides until its tails
/// have room.
inline void centre_interface(MixtureSlab& slab) {
  const auto room = static_cast<std::ptrdiff_t>(24 + 8 * std::max(slab.width(), 0.0));
  const double from = std::round(slab.position());
  const auto last = static_cast<double>(slab.n.size() - 1);
  if (slab.length >= 4 * room && std::abs(2 * from - last) <= 2) return;
  const std::ptrdiff_t middle = room + room / 4;
  slab = MixtureSlab(4 * middle, [&](double x) {
    const double source = std::clamp(x - static_cast<double>(middle) + from, 0.0, last);
    return slab.n[static_cast<std::size_t>(source)];
  });
}

/// One damped Newton step. The two densities of the middle node take the place of the two missing
/// equations, and are then chosen to meet `misses`. Returns the largest undamped change of ln n.
MENISCUS_NOINLINE inline double improve_interface(
    const MixtureThermo& model, MixtureSlab& slab,
    const std::function<Pair(const MixtureSlab&)>& misses) {
  const std::size_t middle = slab.n.size() / 2;
  BandSystem system = linearise_slab(model, slab, [&](std::size_t x, std::size_t a) {
    const std::size_t node = x < middle ? x : x + 1;
    return std::array{std::pair{node, 1 / slab.n[x][a]}, std::pair{node, 0.0}};
  });
  std::array<std::vector<BandSystem::Sides>, 2> solutions;
  for (std::size_t a = 0; a < 2; ++a) system.entry(2 * middle + a, 2 * middle + a) = 1;
  for (std::size_t a = 0; a < 2; ++a) {
    BandSystem copy = system;
    copy.sides(2 * middle + a)[1] = 1;
    solutions[a] = std::move(copy).solve();
  }
  const auto moved = [&](const std::vector<BandSystem::Sides>& by, std::size_t side, double scale) {
    MixtureSlab result = slab;
    for (std::size_t i = 0; i < by.size(); ++i) {
      result.n[i / 2][i % 2] *= std::exp(scale * by[i][side]);
    }
    return result;
  };
  const Pair miss = misses(slab);
  const auto slope = [&](std::size_t a, std::size_t side) {
    constexpr double h = 1e-7;
    const Pair other = misses(moved(solutions[a], side, h));
    return Pair{(other[0] - miss[0]) / h, (other[1] - miss[1]) / h};
  };
  const Pair p = slope(0, 1);
  const Pair q = slope(1, 1);
  // `share` of the step that mends the links, with the middle node moved so as to cancel `left`.
  const auto step = [&](double share, Pair left) {
    const double determinant = p[0] * q[1] - p[1] * q[0];
    const Pair shift{(q[0] * left[1] - q[1] * left[0]) / determinant,
                     (p[1] * left[0] - p[0] * left[1]) / determinant};
    std::vector<BandSystem::Sides> changes(solutions[0].size());
    for (std::size_t i = 0; i < changes.size(); ++i) {
      changes[i][0] = share * solutions[0][i][0] + shift[0] * solutions[0][i][1] +
                      shift[1] * solutions[1][i][1];
    }
    return changes;
  };
  const std::vector<BandSystem::Sides> mend = step(1, slope(0, 0));
  const std::vector<BandSystem::Sides> advance = step(0, miss);
  const double change = largest_change(mend) + largest_change(advance);
  if (!std::isfinite(change)) return change;
  // Near the critical point, a longer step would pass through the uniform mixture. The links come
  // first, so that the path keeps close to states of rest.
  const double limit = std::min(0.5, 0.1 * std::log(slab.n.front()[0] / slab.n.back()[0]));
  slab = moved(mend, 0, limit / std::max(limit, largest_change(mend)));
  if (largest_change(mend) < limit / 4) {
    slab = moved(advance, 0, limit / std::max(limit, largest_change(advance)));
  }
  return change;
}

/// Finds the interface between two thick phases that meets `condition`, and lies `offset` beyond
/// the middle node.
MENISCUS_NOINLINE inline SlabOutcome solve_interface(const MixtureThermo& model, MixtureSlab& slab,
                                                     const SlabCondition& condition,
                                                     double offset) {
  constexpr double widest = 200;
  const auto misses = [&](const MixtureSlab& trial) {
    return Pair{condition(trial),
                trial.position() - static_cast<double>(trial.length) / 4 - offset};
  };
  try {
    for (int iteration = 0; iteration < 100; ++iteration) {
      if (slab.uniform() || !(slab.width() < widest)) return SlabOutcome::mixed;
      centre_interface(slab);
      const double change = improve_interface(model, slab, misses);
      if (!std::isfinite(change)) break;
      if (change < 1e-8) return outcome_at_rest(slab);
    }
  } catch (const std::exception&) {
    return SlabOutcome::unsolved;  // an iterate left the range of an equation of state
  }
  return SlabOutcome::unsolved;
}

}  // namespace meniscus::detail
