// Ends, sides, connectivity and distances, against slow and plain methods.
#include "fixtures.hpp"

#include <meniscus/kinetic/velocity_set.hpp>

#include <doctest/doctest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <limits>
#include <map>
#include <random>
#include <string>
#include <tuple>
#include <vector>

namespace {

using namespace geometry_fixtures;

/// Rows of a picture, with y = 0 first and '#' for a solid.
PorousSample drawn(const std::vector<std::string>& rows) {
  return sample_of(
      {static_cast<int>(rows[0].size()), static_cast<int>(rows.size()), 1}, [&](Position p) {
        return rows[static_cast<std::size_t>(p[1])][static_cast<std::size_t>(p[0])] == '#';
      });
}

PorousSample random_sample(std::mt19937& random, bool flat, unsigned percent_solid) {
  const auto side = [&](unsigned most) { return static_cast<int>(2 + random() % most); };
  return sample_of(flat ? Position{side(9), side(9), 1} : Position{side(4), side(4), side(4)},
                   [&](Position) { return random() % 100 < percent_solid; });
}

SampleOptions random_options(std::mt19937& random, bool flat) {
  return {.axis = static_cast<int>(random() % (flat ? 2 : 3)),
          .ends = static_cast<SampleEnds>(random() % 3),
          .sides = static_cast<SampleSides>(random() % 2),
          .reservoir_depth = 1,
          .keep_isolated = true};
}

Position wrapped(Position node, Offset step, Position size) {
  for (std::size_t a = 0; a < 3; ++a) node[a] = (node[a] + step[a] + size[a]) % size[a];
  return node;
}

/// Whether a pore's cluster conducts. A unit force acts along every open link of the lattice. Where
/// nothing can flow a pressure balances it, and the longest paths settle; elsewhere they grow.
template <VelocitySet Lattice>
std::map<Position, bool> conducting(const Voxels<std::uint8_t>& material, std::size_t axis) {
  std::map<Position, int> pressure;
  for (const Position node : nodes_of(material.size())) {
    if (material(node) == 0) pressure[node] = 0;
  }
  std::vector<std::tuple<int*, int*, int>> links;
  for (auto& [node, value] : pressure) {
    for (const Offset step : Lattice::velocities) {
      const auto next = pressure.find(wrapped(node, step, material.size()));
      if (next != pressure.end()) links.emplace_back(&value, &next->second, step[axis]);
    }
  }
  const auto relax = [&] {
    for (std::size_t round = 0; round < 2 * pressure.size(); ++round) {
      for (const auto& [from, to, force] : links) *to = std::max(*to, *from + force);
    }
  };
  relax();
  const std::map<Position, int> before = pressure;
  relax();
  std::map<Position, bool> result;
  for (const auto& [node, value] : pressure) result[node] = value != before.at(node);
  return result;
}

TEST_CASE("the pores that are kept are those through which the lattice conducts") {
  std::mt19937 random(2);
  int connected = 0;
  for (int trial = 0; trial < 150; ++trial) {
    CAPTURE(trial);
    const bool flat = trial % 3 == 0;
    const PorousSample sample = random_sample(random, flat, flat ? 55 : 82);
    SampleOptions options = random_options(random, flat);
    if (trial % 3 == 2) options.links = PoreLinks::corners;
    const PreparedSample all = prepare_sample(sample, options);
    options.keep_isolated = false;
    const PreparedSample prepared = prepare_sample(sample, options);
    const auto reference = std::array{conducting<D2Q9>, conducting<D3Q19>, conducting<D3Q27>}.at(
        static_cast<std::size_t>(trial % 3));
    auto conducts = reference(all.material, static_cast<std::size_t>(options.axis));
    double kept_pores = 0;
    bool same = true;
    for (Position node : nodes_of(sample.material.size())) {
      const bool solid = sample.material(node) != 0;
      node = wrapped(node, prepared.region.origin, prepared.material.size());
      same = same && (all.material(node) != 0) == solid &&
             (prepared.material(node) == 0) == conducts[node];
      kept_pores += conducts[node] ? 1 : 0;
    }
    CHECK(same);
    CHECK(prepared.connected_porosity ==
          kept_pores / static_cast<double>(sample.material.values().size()));
    CHECK(prepared.connected == (kept_pores > 0));
    connected += prepared.connected ? 1 : 0;
  }
  CHECK(connected > 40);
  CHECK(connected < 110);
}

TEST_CASE("ends that do not join carry no flow until they are mirrored or open") {
  const PorousSample seam = drawn({"######", "....##", "###.##", "###...", "######"});
  const PreparedSample periodic = prepare_sample(seam);
  CHECK(!periodic.connected);
  CHECK(!periodic.ends_join);
  CHECK(mentions(periodic.notes, "do not join"));
  for (const SampleEnds ends : {SampleEnds::mirror, SampleEnds::open}) {
    const PreparedSample prepared = prepare_sample(seam, {.ends = ends});
    CHECK(prepared.connected_porosity == 8.0 / 30);
    CHECK(prepared.notes.empty());
  }
}

TEST_CASE("a periodic pack joins wherever it is cut, and a part of it does not") {
  for (int shift = 0; shift < 24; ++shift) {
    const auto ball = [&](Position p) {
      return std::hypot((p[0] + shift) % 24 - 11.3, p[1] - 9.5, p[2] - 9.5) < 9;
    };
    CHECK(faces_join(sample_of({24, 20, 20}, ball), 0));
    if (shift == 0) CHECK(!faces_join(sample_of({12, 20, 20}, ball), 0));
  }
}

TEST_CASE("a path through touching corners is reported") {
  const PorousSample sample = drawn({"####", "..#.", "##.#", "####"});
  const PreparedSample prepared = prepare_sample(sample);
  CHECK(prepared.connected);
  CHECK(!prepared.connected_by_faces);
  CHECK(mentions(prepared.notes, "touch only"));
  CHECK(!prepare_sample(sample, {.links = PoreLinks::faces}).connected);
}

TEST_CASE("the grid has the mirror image, the reservoirs and the walls in their places") {
  const auto mineral = [](Position p) { return kept_solid(p) ? 2 + p[2] : 0; };
  const auto oil = [](Position p) { return !kept_solid(p) && p[1] < 2; };
  PorousSample sample = sample_of({5, 4, 3}, mineral);
  sample.second_fluid = sample_of({5, 4, 3}, oil).material;
  const PreparedSample mirrored =
      prepare_sample(sample, {.axis = 2, .ends = SampleEnds::mirror, .keep_isolated = true});
  const auto folded = [](Position p) { return Position{p[0], p[1], p[2] < 3 ? p[2] : 5 - p[2]}; };
  CHECK(matches(mirrored.material, {5, 4, 6}, [&](Position p) { return mineral(folded(p)); }));
  CHECK(matches(mirrored.second_fluid, {5, 4, 6}, [&](Position p) { return oil(folded(p)); }));

  const PreparedSample open = prepare_sample(sample, {.axis = 1,
                                                      .ends = SampleEnds::open,
                                                      .sides = SampleSides::sealed,
                                                      .reservoir_depth = 3,
                                                      .wall_thickness = 2,
                                                      .wall_material = 99,
                                                      .keep_isolated = true});
  CHECK(open.region == Region{{2, 3, 2}, {5, 4, 3}});
  CHECK(matches(open.material, {9, 10, 7}, [&](Position p) {
    if (p[0] < 2 || p[0] > 6 || p[2] < 2 || p[2] > 4) return 99;
    return p[1] < 3 || p[1] > 6 ? 0 : mineral({p[0] - 2, p[1] - 3, p[2] - 2});
  }));

  CHECK_THROWS_AS(prepare_sample(drawn({"..", ".."}), {.axis = 2}), InvalidInput);
  CHECK_THROWS_AS(prepare_sample(sample, {.ends = SampleEnds::open, .reservoir_depth = 0}),
                  InvalidInput);
  CHECK_THROWS_AS(prepare_sample({}), InvalidInput);
}

TEST_CASE("distances are those of a search through every solid node") {
  std::mt19937 random(3);
  for (unsigned trial = 0; trial < 200; ++trial) {
    const Voxels<std::uint8_t> material =
        random_sample(random, trial % 2 == 0, trial % 25).material;
    const Voxels<float> distance = wall_distance(material);
    const std::vector<Position> nodes = nodes_of(material.size());
    CHECK(std::ranges::all_of(nodes, [&](Position node) {
      double least = std::numeric_limits<double>::infinity();
      for (const Position other : nodes) {
        double square = 0;
        for (std::size_t a = 0; a < 3; ++a) {
          const int apart = std::abs(node[a] - other[a]);
          square += std::pow(std::min(apart, material.size()[a] - apart), 2);
        }
        if (material(other) != 0) least = std::min(least, square);
      }
      return distance(node) == static_cast<float>(std::max(0.0, std::sqrt(least) - 0.5));
    }));
  }
}

TEST_CASE("the entry radius is that of the throat of the widest way") {
  // Two slits: one 7 wide throughout, and one 15 wide with a throat.
  for (const int throat : {0, 3, 9, 13}) {
    const PorousSample sample = sample_of({60, 26, 1}, [&](Position p) {
      const int width = p[0] >= 20 && p[0] < 40 ? throat : 15;
      return std::abs(p[1] - 4) > 3 && 2 * std::abs(p[1] - 17) >= width;
    });
    for (const SampleEnds ends : {SampleEnds::periodic, SampleEnds::mirror, SampleEnds::open}) {
      CHECK(entry_radius(prepare_sample(sample, {.ends = ends})) == std::max(7, throat) / 2.0);
    }
    CHECK(entry_radius(prepare_sample(sample, {.axis = 1, .ends = SampleEnds::open})) == 0);
  }
  const PorousSample tube =
      sample_of({21, 21, 4}, [](Position p) { return std::hypot(p[0] - 10, p[1] - 10) > 8.49; });
  CHECK(entry_radius(prepare_sample(tube, {.axis = 2})) == std::sqrt(73) - 0.5);  // 8² + 3²
}

}  // namespace
