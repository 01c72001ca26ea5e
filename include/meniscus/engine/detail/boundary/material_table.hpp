// What each material is, for all the blocks of a rank: its rule for ψ and, beyond a face, that
// face's condition. Those conditions may change between steps.
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/detail/exact_sum.hpp>
#include <meniscus/engine/detail/bound_model.hpp>
#include <meniscus/engine/detail/boundary/face_stage.hpp>
#include <meniscus/engine/detail/boundary/wetting_rule.hpp>
#include <meniscus/engine/detail/engine.hpp>
#include <meniscus/engine/detail/parallel/collectively.hpp>
#include <meniscus/engine/detail/setup/face_rules.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <memory>
#include <mutex>
#include <string>
#include <utility>
#include <vector>

namespace meniscus::detail {

template <Precision Real>
class MaterialTable final : public FaceControl {
 public:
  /// `wetting` has an entry for each material, from number 1.
  MaterialTable(std::vector<WettingRule> wetting, std::vector<FaceRule> faces)
      : wetting_(std::move(wetting)), faces_(std::move(faces)) {}

  [[nodiscard]] const std::vector<WettingRule>& wetting() const { return wetting_; }

  /// The faces of a block, or none if the grid has none. Threads may call this at once.
  std::unique_ptr<BlockFaces<Real>> make_stage(const BoundModel<Real>& model,
                                               const Grid<Real>& grid, const MaterialMap& materials,
                                               const Tile& tile) {
    if (faces_.empty()) return nullptr;
    auto stage = std::make_unique<FaceStage<Real>>(model, grid, materials, tile, faces_);
    const std::scoped_lock lock(mutex_);
    model_ = &model;
    stages_.push_back(stage.get());
    return stage;
  }

  void start(const Description& grid) override {
    grid_ = &grid;
    for (std::size_t index = 0; index < faces_.size(); ++index) lay(index);
    balance();
  }

  void set(std::size_t index, const FaceCondition& condition) override {
    const FaceRule old = faces_.at(checked(index));
    if (static_cast<FaceKind>(condition.index()) != old.kind) {
      refuse_face(old, {"cannot become a ", name_of(static_cast<FaceKind>(condition.index())),
                        " one: only its values may change, so make a new simulation"});
    }
    const FaceFluid fluid{grid_->dimension, grid_->channels.size() == 2, grid_->bulk_pressure};
    FaceRule rule = FaceRuleMaker(fluid, old.face, condition).rule();
    rule.material = old.material;
    const auto use = [&](const FaceRule& chosen) {
      faces_[index] = chosen;
      lay(index);
      balance();
    };
    try {
      use(rule);
    } catch (...) {
      use(old);
      throw;
    }
  }

  [[nodiscard]] std::array<double, 2> entered(std::size_t index) const override {
    std::vector<ExactSum> sums(2);
    for (const FaceStage<Real>* stage : stages_) {
      stage->for_entered(checked(index), [&](std::array<double, 2> masses) {
        for (std::size_t c = 0; c < 2; ++c) sums[c].add(masses[c]);
      });
    }
    const std::vector<double> totals = sum_over_ranks(grid_->communicator, sums);
    return {totals[0], totals[1]};
  }

  void forget_entered() override {
    for (FaceStage<Real>* stage : stages_) stage->forget_entered();
  }

  [[nodiscard]] bool is_open() const override {
    return std::ranges::any_of(faces_, &FaceRule::is_open);
  }
  [[nodiscard]] bool drives_flow() const override {
    return std::ranges::any_of(
        faces_, [](const FaceRule& rule) { return rule.is_open() || rule.velocity != Vector{}; });
  }

  [[nodiscard]] std::string opening_near(Position node) const override {
    for (const FaceRule& rule : faces_) {
      const std::size_t axis = axis_of(rule.face);
      const int depth = outward(rule.face) < 0 ? node[axis] : grid_->size[axis] - 1 - node[axis];
      if (rule.is_open() && depth < 4) return std::string(name_of(rule.face));
    }
    return {};
  }

 private:
  [[nodiscard]] std::size_t checked(std::size_t index) const {
    if (index < faces_.size()) return index;
    refuse_input({"there is no boundary number ", index, ": Walls::faces has ", faces_.size(),
                  ", which count from 0"});
  }

  /// Spreads a rule over its nodes, and checks what it comes to. Collective.
  MENISCUS_COLD void lay(std::size_t index) {
    FaceRule& rule = faces_[index];
    std::vector<ExactSum> sums(2);
    std::vector<double> peak{0};
    collectively(grid_->communicator, [&] {
      for (FaceStage<Real>* stage : stages_) {
        stage->lay_profile(index, [&](double weight, double factor) {
          sums[0].add(weight);
          sums[1].add(weight * factor);
          peak[0] = std::max(peak[0], std::abs(factor));
        });
      }
      if (rule.kind != FaceKind::pressure) return;
      std::vector<double>& face_psi = wetting_[rule.material - 1U].face_psi;
      face_psi.clear();
      for (const PsiField<Real>& field : model_->fields)
        face_psi.push_back(field.scalar(rule.densities[field.component]));
    });
    const std::vector<double> areas = sum_over_ranks(grid_->communicator, sums);
    const double highest = std::ranges::max(grid_->communicator.all_gather(peak));
    rule.area = areas[1];
    if (!rule.is_open()) return;
    if (areas[0] == 0)
      refuse_face(rule, {"has no fluid node: open the solids there, or leave it out"});
    if (rule.kind != FaceKind::velocity && !(rule.area > 0))
      refuse_face(rule, {"has a profile whose sum is ", rule.area, ": give one that is positive"});
    const double density = rule.densities[0] + rule.densities[1];
    const double speed =
        rule.kind == FaceKind::flux && density > 0
            ? rule.mass_rate / (rule.area * density)
            : std::hypot(rule.velocity[0], rule.velocity[1], rule.velocity[2]) + rule.speed;
    require_subsonic(rule, highest * std::abs(speed));
  }

  /// What the inlets supply must have a way out, and sets the speed of the outlets.
  MENISCUS_COLD void balance() {
    double exit_area = 0;
    double exit_density = 0;
    for (const FaceRule& rule : faces_) {
      if (!rule.is_open() || rule.is_inlet()) continue;
      exit_area += rule.area;
      exit_density = rule.densities[0] + rule.densities[1];
    }
    double net = 0;  // volume in a step
    double gross = 0;
    const FaceRule* inlet = nullptr;
    for (const FaceRule& rule : faces_) {
      if (!rule.is_inlet()) continue;
      double density = rule.densities[0] + rule.densities[1];
      if (density == 0) density = exit_density > 0 ? exit_density : 1;
      const double volume = rule.mass_rate / density -
                            outward(rule.face) * rule.velocity[axis_of(rule.face)] * rule.area;
      net += volume;
      gross += std::abs(volume);
      if (volume != 0) inlet = &rule;
    }
    if (exit_area == 0 && inlet != nullptr && std::abs(net) > 1e-9 * gross) {
      refuse_face(*inlet,
                  {"is an inlet with no outlet, so the grid would fill or drain without end: "
                   "give another face a pressure, or make it an outlet"});
    }
    for (FaceRule& rule : faces_) {
      if (!rule.finds_speed) continue;
      rule.follows_flow = !(net > 0);
      rule.speed = rule.follows_flow ? 0 : net / exit_area;
    }
  }

  std::vector<WettingRule> wetting_;
  std::vector<FaceRule> faces_;
  std::vector<FaceStage<Real>*> stages_;  ///< which the blocks own
  const BoundModel<Real>* model_ = nullptr;
  const Description* grid_ = nullptr;
  std::mutex mutex_;
};

}  // namespace meniscus::detail
