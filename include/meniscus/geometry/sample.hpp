// Gives labels their meaning: solids, their materials, and the fluids that are there at first.
#pragma once

#include <meniscus/errors.hpp>
#include <meniscus/geometry/labels.hpp>
#include <meniscus/geometry/voxels.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace meniscus {

/// What each label stands for. Labels that are not named are pore if any solid is named, and
/// otherwise solid if any `pore` is. If neither is named, the custom of the file's format decides.
struct LabelRoles {
  std::vector<double> solid{};         ///< Labels of material 1.
  std::map<double, int> materials{};   ///< More solid labels, each with its material, 1 to 250.
  std::vector<double> pore{};          ///< Labels of pores that hold the first fluid.
  std::vector<double> second_fluid{};  ///< Labels of pores that hold the second fluid.
  bool invert = false;                 ///< Swaps solid and pore where custom decides.
};

/// A piece of a porous medium.
struct PorousSample {
  /// 0 in the pores, and the material's number, 1 to 250, in the solid.
  Voxels<std::uint8_t> material{};
  /// 1 where the second fluid starts, and 0 elsewhere. It may be left empty for none.
  Voxels<std::uint8_t> second_fluid{};
  std::vector<VoxelLabel> solid_labels{};  ///< The labels that were taken as solid.
  std::vector<std::string> notes{};  ///< The file's notes, and what was assumed of its labels.
};

namespace detail {

inline std::uint8_t checked_material(int material) {
  if (material < 1 || material > 250) {
    refuse_input({"material = ", material, " cannot be used: give a number from 1 to 250"});
  }
  return static_cast<std::uint8_t>(material);
}

struct LabelRole {
  std::uint8_t material = 0, second_fluid = 0;
  friend bool operator==(const LabelRole&, const LabelRole&) = default;
};

/// The role of each of a file's labels.
class RoleTable {
 public:
  explicit RoleTable(const LabelledVoxels& voxels)
      : voxels_(&voxels), roles_(voxels.labels.size()) {}

  /// With the labels, and the file's notes, which may explain them.
  [[noreturn]] void refuse(const std::string& problem, const std::string& remedy) const {
    std::string message = problem + ". The file has " + label_list(voxels_->labels) + ": " + remedy;
    for (const std::string& note : voxels_->notes) message += ". Note that " + note;
    throw InvalidInput(message);
  }

  /// Returns whether the file has that label.
  bool name(double value, LabelRole role) {
    bool found = false;
    for (std::size_t i = 0; i < roles_.size(); ++i) {
      if (!is_label(value, voxels_->labels[i].value)) continue;
      if (roles_[i] && *roles_[i] != role) {
        refuse("label " + label_text(value) + " is given two meanings", "name each label once");
      }
      roles_[i] = role;
      found = true;
    }
    return found;
  }

  [[nodiscard]] std::vector<VoxelLabel> unnamed() const {
    std::vector<VoxelLabel> labels;
    for (std::size_t i = 0; i < roles_.size(); ++i) {
      if (!roles_[i]) labels.push_back(voxels_->labels[i]);
    }
    return labels;
  }

  void name_the_rest(LabelRole role) {
    for (std::optional<LabelRole>& entry : roles_) entry = entry.value_or(role);
  }

  [[nodiscard]] std::vector<VoxelLabel> solid() const {
    std::vector<VoxelLabel> labels;
    for (std::size_t i = 0; i < roles_.size(); ++i) {
      if (roles_[i] && roles_[i]->material != 0) labels.push_back(voxels_->labels[i]);
    }
    return labels;
  }

  [[nodiscard]] Voxels<std::uint8_t> field(std::uint8_t LabelRole::* part) const {
    std::vector<std::uint8_t> values(voxels_->indices.values().size());
    std::ranges::transform(voxels_->indices.values(), values.begin(),
                           [&](std::uint16_t index) { return (*roles_[index]).*part; });
    return {voxels_->size(), std::move(values)};
  }

 private:
  const LabelledVoxels* voxels_;
  std::vector<std::optional<LabelRole>> roles_;
};

inline constexpr const char* threshold_remedy =
    "if these are grey values, give a threshold that divides pore from solid; otherwise name the "
    "solid labels";

inline void follow_custom(const LabelledVoxels& voxels, bool invert, RoleTable& table,
                          std::vector<std::string>& notes) {
  if (!voxels.customary_solid) {
    table.refuse("it is not clear which voxels are solid",
                 voxels.labels.size() > 3 ? threshold_remedy : "name the solid labels");
  }
  const LabelRole solid{.material = 1};
  for (const double value : *voxels.customary_solid)
    table.name(value, invert ? LabelRole{} : solid);
  table.name_the_rest(invert ? solid : LabelRole{});
  // That 1 is solid in an array, and black in a drawing, goes without saying.
  if (invert || voxels.customary_solid->empty()) return;
  const double taken = voxels.customary_solid->front();
  if (taken == 0 || taken == 1) return;
  notes.push_back("label " + label_text(taken) +
                  " is taken as the solid; if it is the pores, name the solid labels");
}

}  // namespace detail

/// The sample that `voxels` show when their labels have these `roles`. If the roles leave any
/// doubt, or no pore, it throws `InvalidInput` with the labels and their shares.
inline PorousSample make_sample(const LabelledVoxels& voxels, const LabelRoles& roles = {}) {
  detail::RoleTable table(voxels);
  PorousSample sample{.notes = voxels.notes};
  const auto name = [&](double value, detail::LabelRole role) {
    if (table.name(value, role)) return;
    sample.notes.push_back("no voxel has the label " + detail::label_text(value));
  };
  for (const double value : roles.solid) name(value, {.material = 1});
  for (const auto& [value, material] : roles.materials) {
    name(value, {.material = detail::checked_material(material)});
  }
  for (const double value : roles.pore) name(value, {});
  for (const double value : roles.second_fluid) name(value, {.second_fluid = 1});

  const bool names_solid = !roles.solid.empty() || !roles.materials.empty();
  const bool names_pore = !roles.pore.empty();
  const std::vector<VoxelLabel> rest = table.unnamed();
  if (roles.invert && (names_solid || names_pore || !roles.second_fluid.empty())) {
    table.refuse("labels are both named and inverted", "name them as they are meant");
  }
  if (names_solid && table.solid().empty()) {
    table.refuse("no voxel has a label that is named as solid", "choose among these");
  }
  if (names_solid && names_pore && !rest.empty()) {
    table.refuse("label " + detail::label_text(rest[0].value) + " is neither solid nor pore",
                 "name every label, or only the solid ones");
  }
  if (rest.size() > detail::most_segmented_labels && (names_solid || names_pore)) {
    if (names_solid) table.refuse("too many labels are left as pore", detail::threshold_remedy);
    sample.notes.push_back(detail::concatenate(
        {rest.size(), " labels are taken as solid; if they are grey values, give a threshold"}));
  }
  if (names_solid || names_pore) {
    table.name_the_rest({.material = names_solid ? std::uint8_t{0} : std::uint8_t{1}});
  } else if (roles.second_fluid.empty()) {
    detail::follow_custom(voxels, roles.invert, table, sample.notes);
  } else {
    table.refuse("a second fluid is named, but no solid", "name the solid labels too");
  }
  sample.solid_labels = table.solid();
  if (sample.solid_labels.size() == voxels.labels.size()) {
    table.refuse("every voxel is solid", "leave a label for the pores");
  }
  if (sample.solid_labels.empty()) sample.notes.emplace_back("no voxel is solid");
  sample.material = table.field(&detail::LabelRole::material);
  sample.second_fluid = table.field(&detail::LabelRole::second_fluid);
  return sample;
}

}  // namespace meniscus
