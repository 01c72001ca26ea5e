// Numbers the materials of a `Walls`, and says which of them each node has.
//
// The grid stays periodic inside the engine. An axis with faces is made longer, by a layer of nodes
// beyond each face that is as deep as the stencil's reach. They follow the user's nodes: first
// those beyond the high face, and then those beyond the low one, which wrap round to −1, −2, ….
#pragma once

#include <meniscus/coordinates.hpp>
#include <meniscus/detail/compiler.hpp>
#include <meniscus/engine/detail/boundary/face_rule.hpp>
#include <meniscus/engine/detail/grid/material_map.hpp>
#include <meniscus/engine/wall_options.hpp>
#include <meniscus/errors.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <string>
#include <utility>
#include <variant>
#include <vector>

namespace meniscus::detail {

/// The solids come first, then one material for each face's condition, and last the plain wall that
/// closes the rest of the faces.
class MaterialLayout {
 public:
  MENISCUS_COLD MaterialLayout(const Walls& walls, Position size, int dimension, int reach)
      : walls_(walls),
        size_(size),
        dimension_(dimension),
        reach_(reach),
        solids_(std::max<std::size_t>(walls.angles.size(), 1)) {
    if (walls.solid && walls.material)
      refuse_input({"the walls have both `solid` and `material`: give only one of them"});
    if (!walls.angles.empty() && !walls.material)
      refuse_input({"the walls have `angles` but no `material`: say which node has which"});
    if (solids_ + walls.faces.size() > 254) {
      refuse_input({solids_, " angles and ", walls.faces.size(),
                    " boundaries are too many: give at most 254 together"});
    }
    for (const FaceBoundary& boundary : walls.faces) {
      if (axis_of(boundary.face) >= static_cast<std::size_t>(dimension))
        refuse_input({"a 2D grid has no face along z: use those along x and y"});
      padding_[axis_of(boundary.face)] = 2 * reach;
    }
  }

  [[nodiscard]] Position padding() const { return padding_; }
  [[nodiscard]] MaterialNumber of_face(std::size_t index) const {
    return static_cast<MaterialNumber>(solids_ + 1 + index);
  }

  /// The contact angle of each material.
  [[nodiscard]] std::vector<double> angles() const {
    std::vector<double> all = walls_.angles;
    all.resize(solids_, walls_.angle);
    for (const FaceBoundary& boundary : walls_.faces) {
      const auto* const wall = std::get_if<WallFace>(&boundary.condition);
      const auto* const slip = std::get_if<FreeSlipFace>(&boundary.condition);
      all.push_back(wall != nullptr   ? wall->angle.value_or(walls_.angle)
                    : slip != nullptr ? slip->angle
                                      : 90);
    }
    if (!walls_.faces.empty()) all.push_back(walls_.angle);
    return all;
  }

  MaterialNumber operator()(Position node) const {
    Position nearest = node;
    std::array<bool, 6> beyond{};
    for (std::size_t axis = 0; axis < 3; ++axis) {
      if (node[axis] < size_[axis]) continue;
      const bool high = node[axis] < size_[axis] + reach_;
      nearest[axis] = high ? size_[axis] - 1 : 0;
      beyond[2 * axis + (high ? 1 : 0)] = true;
    }
    return nearest == node ? inside(node) : outside(nearest, beyond);
  }

 private:
  [[nodiscard]] MaterialNumber inside(Position node) const {
    if (!walls_.material) return walls_.solid && walls_.solid(node) ? 1 : 0;
    const int number = walls_.material(node);
    if (number >= 0 && walls_.angles.empty()) return number > 0 ? 1 : 0;
    if (number >= 0 && static_cast<std::size_t>(number) <= solids_)
      return static_cast<MaterialNumber>(number);
    refuse_input({"node ", position_text(node, dimension_), " has the material ", number,
                  ", but there are ", walls_.angles.size(),
                  " angles: give 0 for fluid, or the number of an angle, counted from 1"});
  }

  /// Beyond an edge of the grid, an opening goes before a wall, so that its rule for ψ holds there.
  [[nodiscard]] MaterialNumber outside(Position nearest, const std::array<bool, 6>& beyond) const {
    std::size_t chosen = walls_.faces.size();
    std::array<bool, 6> claimed{};
    for (std::size_t index = 0; index < walls_.faces.size(); ++index) {
      const FaceBoundary& boundary = walls_.faces[index];
      const auto face = static_cast<std::size_t>(boundary.face);
      if (!beyond[face] || (boundary.where && !boundary.where(nearest))) continue;
      if (std::exchange(claimed[face], true)) {
        refuse_input({"node ", position_text(nearest, dimension_), " has two conditions at ",
                      name_of(boundary.face), ": leave one out, or part them with `where`"});
      }
      const bool open = static_cast<FaceKind>(boundary.condition.index()) >= FaceKind::pressure;
      if (open || chosen == walls_.faces.size()) chosen = index;
    }
    return of_face(chosen);
  }

  Walls walls_;
  Position size_, padding_{};
  int dimension_, reach_;
  std::size_t solids_;
};

}  // namespace meniscus::detail
