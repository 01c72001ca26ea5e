// Labels become solids, materials and fluids, and doubt is refused.
#include "fixtures.hpp"

#include <doctest/doctest.h>

#include <string>
#include <vector>

namespace {

using namespace geometry_fixtures;
using doctest::Contains;
using Bytes = std::vector<int>;

LabelledVoxels table(const std::string& text, const ReadOptions& options = {}) {
  return read_any(Scratch().put("table.txt", text), options);
}

Bytes listed(const Voxels<std::uint8_t>& field) {
  return {field.values().begin(), field.values().end()};
}

TEST_CASE("doubtful labels are refused with their shares") {
  CHECK_THROWS_WITH_AS(make_sample(table("1 1\n1 2")),
                       Contains("1 (75 %), 2 (25 %): name the solid"), InvalidInput);
  CHECK_THROWS_WITH_AS(make_sample(table("1 1\n1 2"), {.invert = true}), Contains("2 (25 %)"),
                       InvalidInput);
  CHECK_THROWS_WITH_AS(make_sample(table("0 0\n1 3")), Contains("3 (25 %)"), InvalidInput);
  CHECK_THROWS_WITH_AS(make_sample(read_any(kept("three_shades.png"))), Contains("160 ("),
                       InvalidInput);
}

TEST_CASE("roles give materials and starting fluids") {
  const LabelledVoxels voxels = table("0 1 2\n3 0.1 0");
  const PorousSample sample = make_sample(
      voxels, {.solid = {1, 9}, .materials = {{2, 250}, {0.1, 7}}, .second_fluid = {3}});
  CHECK(listed(sample.material) == Bytes{0, 1, 250, 0, 7, 0});
  CHECK(listed(sample.second_fluid) == Bytes{0, 0, 0, 1, 0, 0});
  CHECK(sample.notes == std::vector<std::string>{"no voxel has the label 9"});
  CHECK(listed(make_sample(voxels, {.pore = {2}}).material) == Bytes{1, 1, 0, 1, 1, 1});
  CHECK(listed(make_sample(table("0 5\n5 5"), {.invert = true}).material) == Bytes{1, 0, 0, 0});
  CHECK(mentions(make_sample(table("0 5\n5 5")).notes, "label 5 is taken as the solid"));
  CHECK(make_sample(table("0 1\n1 1")).notes.empty());
  CHECK_THROWS_AS(sample.material({3, 0, 0}), InvalidInput);

  for (const LabelRoles& roles : std::vector<LabelRoles>{{.solid = {255}},
                                                         {.solid = {1}, .pore = {0}},
                                                         {.solid = {1}, .second_fluid = {1}},
                                                         {.solid = {1}, .invert = true},
                                                         {.solid = {0, 0.1, 1, 2, 3}},
                                                         {.second_fluid = {3}}}) {
    CHECK_THROWS_WITH_AS(make_sample(voxels, roles), Contains("0 (33.3 %)"), InvalidInput);
  }
  CHECK_THROWS_AS(make_sample(voxels, {.materials = {{1, 251}}}), InvalidInput);
}

TEST_CASE("grey values need a threshold") {
  std::string text;
  for (int i = 0; i < 40; ++i) text += std::to_string(i) + (i % 10 == 9 ? "\n" : " ");
  CHECK_THROWS_WITH_AS(make_sample(table(text)), Contains("40 values: 0 to 4 (12.5 %)"),
                       InvalidInput);
  CHECK_THROWS_WITH_AS(make_sample(table(text), {.solid = {1}}), Contains("threshold"),
                       InvalidInput);
  CHECK(matches(make_sample(table(text, {.threshold = 30})).material, {10, 4, 1},
                [](Position p) { return p[1] == 3; }));
  CHECK_THROWS_WITH_AS(table(text, {.threshold = 40}), Contains("every value"), InvalidInput);

  // In a drawing it is the dark side of the threshold that is solid.
  const auto drawn = [](Position p) { return p[1] == 0 || kept_solid(p); };
  const fs::path picture = kept("three_shades.png");
  CHECK(matches(make_sample(read_any(picture, {.threshold = 200})).material, {19, 18, 1}, drawn));
  CHECK(matches(make_sample(read_any(picture), {.solid = {0, 160}}).material, {19, 18, 1}, drawn));
  CHECK(matches(make_sample(read_any(kept("first_slice/palette.png"), {.threshold = 128})).material,
                {19, 18, 1}, kept_solid));

  text.clear();
  for (int i = 0; i < 70000; ++i) text += std::to_string(i) + (i % 100 == 99 ? "\n" : " ");
  CHECK_THROWS_WITH_AS(table(text), Contains("threshold"), FileError);
}

TEST_CASE("the summary says what was read") {
  const LabelledVoxels voxels =
      table("0 0 0 0 7\n2 2 2 2 7\n2 0 2 2 7\n2 2 2 2 7", {.crop = Region{.size = {4, 4}}});
  const PorousSample sample = make_sample(voxels);
  CHECK(sample_summary(voxels, sample, prepare_sample(sample, {.ends = SampleEnds::mirror})) ==
        "size: 4x4 of 5x4, from text\n"
        "labels: 0 (31.2 %), 2 (68.8 %)\n"
        "solid: 2 (68.8 %)\n"
        "porosity: 0.3125, of which 0.25 connects along x\n"
        "grid: 8x4, with mirrored ends and periodic sides; the sample's own ends join\n");
}

}  // namespace
