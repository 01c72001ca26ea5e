// A fluid or a mixture with its policies bound into row kernels. The policies meet only here, a
// row at a time, so each is compiled once and not once for every combination.
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/engine/detail/boundary/boundary_links.hpp>
#include <meniscus/engine/detail/engine.hpp>
#include <meniscus/engine/detail/grid/psi_ring.hpp>
#include <meniscus/engine/detail/kernels/force_kernel.hpp>
#include <meniscus/engine/detail/kernels/psi_kernel.hpp>
#include <meniscus/engine/detail/storage/storage.hpp>
#include <meniscus/engine/options.hpp>
#include <meniscus/interaction/detail/pressure_terms.hpp>
#include <meniscus/kinetic/velocity_set.hpp>
#include <meniscus/parameters.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace meniscus::detail {

MENISCUS_COLD MENISCUS_NOINLINE inline void set(Parameters& parameters, std::string_view key,
                                                TextPiece value, std::string_view prefix = "") {
  parameters[concatenate({prefix, key})] = concatenate({value});
}

/// Adds the settings of a policy of some `kind` (psi, forcing or collision). One whose name the
/// model or another policy uses is recorded as "kind.name".
MENISCUS_COLD inline void record_policy(Parameters& parameters, const Parameters& settings,
                                        std::string_view prefix, std::string_view kind) {
  constexpr std::array<std::string_view, 3> of_fluid{"psi", "forcing", "collision"};
  constexpr std::array<std::string_view, 6> of_run{"lattice", "size",  "precision",
                                                   "gravity", "angle", "allow_thin"};
  for (const auto& [name, value] : settings) {
    const bool taken = parameters.contains(concatenate({prefix, name})) ||
                       (name != kind && std::ranges::count(of_fluid, name) > 0) ||
                       (prefix.empty() && std::ranges::count(of_run, name) > 0);
    set(parameters, taken ? concatenate({kind, ".", name}) : name, value, prefix);
  }
}

/// ψ of one component's density.
template <Precision Real>
struct PsiField {
  std::size_t component = 0;
  PsiKernel<Real> kernel{};
  std::function<double(double)> scalar{};
  bool idle = false;  ///< if nothing depends on it, it is left at zero
  bool read_by_neighbours = true;
};

/// The force that the field `other` exerts on the component of the field `own`.
template <Precision Real>
struct Interaction {
  std::size_t own = 0;
  std::size_t other = 0;
  double g = 0;
  double e_2 = 0;
  BondWeights weights;
  ForceKernel<Real> kernel{};
  std::vector<PressureTerm> pressure{};
};

template <Precision Real>
struct Component {
  double tau = 1;         ///< that the collision policy is called with
  std::size_t field = 0;  ///< its own ψ
  /// Writes the forcing scheme's κ for the vectors [first, last). Empty for Guo's scheme.
  std::function<void(const Real* density, const Real* psi, Real* kappa, Index first, Index last)>
      kappa{};
  StressShape<Real> shape{};
  bool takes_partner = false;  ///< whether its collision can find a mixture's common velocity
  std::function<std::unique_ptr<Storage<Real>>(const StorageLayout<Real>&)> make_storage{};
};

/// The conditions on the faces, in one block.
template <Precision Real>
class BlockFaces {
 public:
  BlockFaces() = default;
  BlockFaces(const BlockFaces&) = delete;
  BlockFaces& operator=(const BlockFaces&) = delete;
  virtual ~BlockFaces() = default;

  /// Just after a row of a component has been collided.
  virtual void send(RowId id, std::size_t component, const Storage<Real>& state,
                    const StateRows<Real>& rows, const PsiRing<Real>& psi) = 0;
  /// Once the layer after `layer` has been collided too.
  virtual void deliver(int layer, std::size_t component, Storage<Real>& state) = 0;
};

struct BalancedModel;
struct WallTerms;

/// A force on the links, in one sweep. It fills the ring's fields itself.
template <Precision Real>
class LinkStage {
 public:
  LinkStage() = default;
  LinkStage(const LinkStage&) = delete;
  LinkStage& operator=(const LinkStage&) = delete;
  virtual ~LinkStage() = default;

  /// Writes all the fields of a component. False unless every density is positive and usable.
  virtual bool tabulate(std::size_t component, const Real* density, const PsiRing<Real>& ring,
                        RowId id) const = 0;
  /// For the layer after the one whose rows come next.
  virtual void complete_layer(int layer, const PsiRing<Real>& ring) = 0;
  /// Sets each component's links and force.
  virtual void compute_row(RowId id, const PsiRing<Real>& ring, StateRows<Real>& rows) = 0;
  [[nodiscard]] virtual std::array<Vector, 3> pressure(RowId id, Index element,
                                                       const PsiRing<Real>& ring) const = 0;
};

/// The boundaries of one block.
template <Precision Real>
struct BlockBoundaries {
  BoundaryLinks links{};
  std::shared_ptr<const PoreList> pores{};  ///< if only they are stored
  /// Sets ψ at the solid nodes of a layer, from the layers within `wall_range` of it.
  std::function<void(int layer, const PsiRing<Real>&)> fill_psi{};
  std::unique_ptr<BlockFaces<Real>> faces{};
  /// Corrects a row's forces for the bonds that cross a thin wall; empty if none does.
  std::function<void(RowId, const PsiRing<Real>&, const StateRows<Real>&)> cut_bonds{};
  std::shared_ptr<const WallTerms> wall_energy{};  ///< for the balanced force
};

template <Precision Real>
struct BoundModel {
  int dimension = 2;
  std::span<const Offset> velocities{};
  std::span<const double> weights{};
  bool moments_only = false;
  bool pores_only = false;  ///< whether only the fluid nodes are stored
  Equilibrium equilibrium = nullptr;
  std::vector<Component<Real>> components{};
  std::vector<PsiField<Real>> fields{};
  std::vector<Interaction<Real>> interactions{};
  std::array<std::size_t, 2> cross_fields{};  ///< each component's, in a mixture

  // With the balanced force, these take the place of the interactions.
  std::shared_ptr<const BalancedModel> balanced{};
  std::function<std::unique_ptr<LinkStage<Real>>(const BoundModel&, const Grid<Real>&, const Tile&,
                                                 const WallTerms*)>
      make_link_stage{};
  std::function<double(std::array<double, 2>)> link_pressure{};
  int link_reach = 1;
  /// Completes `initialise`, for which it takes a `Vector` for each fluid node.
  void (*after_start)(Engine&, std::size_t fluid_nodes) = nullptr;

  BodyForces forces{};
  bool classic_velocity = false;  ///< whether a mixture has Shan and Doolen's common velocity
  std::optional<PhaseViscosities> viscosities{};  ///< if τ follows the phase
  double lowest_tau = 1;                          ///< of those that the user gave
  /// What to tell the user if an interface is to move; empty for nothing.
  std::function<std::string()> note_on_motion{};
  std::function<MaterialNumber(Position)> material{};  ///< dropped once the blocks are made
  std::function<BlockBoundaries<Real>(const BoundModel&, const Grid<Real>&, const MaterialMap&,
                                      const Tile&)>
      make_boundaries{};
  std::shared_ptr<FaceControl> faces{};
  Position padding{};  ///< the nodes beyond the faces, along each axis
  bool has_several_solids = false;
  int surface_depth = 0;  ///< how deep around a tile the walls' normals read the materials
  int wall_range = 0;     ///< how many nodes away a solid node's ψ can come from
  Parameters parameters{};
  std::vector<std::string> notes{};

  [[nodiscard]] bool has_walls() const { return static_cast<bool>(make_boundaries); }
  [[nodiscard]] int channels() const {
    return moments_only ? dimension + 1 : static_cast<int>(velocities.size());
  }
  [[nodiscard]] int channels_beside_density() const { return channels() - (moments_only ? 1 : 0); }
  [[nodiscard]] int reach() const {
    int reach = link_reach;
    for (const auto& interaction : interactions) reach = std::max(reach, interaction.kernel.reach);
    return reach;
  }
  /// How many layers of ψ a layer's collision needs on each side.
  [[nodiscard]] int lookahead() const { return reach() + wall_range; }
  /// How many rings of rows around a tile are read, given that the first is collided too.
  [[nodiscard]] int halo_depth() const { return lookahead() + 1; }
  [[nodiscard]] RingLayout ring_layout(const Shape& shape, const Tile& tile) const {
    return {shape, tile, halo_depth(), 2 * reach() + 1};
  }
  /// The numbers of those that are not idle.
  [[nodiscard]] std::vector<std::size_t> used_fields() const {
    std::vector<std::size_t> used;
    for (std::size_t f = 0; f < fields.size(); ++f) {
      if (!fields[f].idle) used.push_back(f);
    }
    return used;
  }
  /// How many nodes beyond the ends of a row the storage collides.
  [[nodiscard]] int margin() const { return moments_only && !pores_only ? 1 : 0; }

  [[nodiscard]] double bulk_pressure(std::array<double, 2> densities) const {
    if (link_pressure) return link_pressure(densities);
    const auto psi = [&](std::size_t f) {
      return fields[f].scalar(densities[fields[f].component]);
    };
    double pressure = (densities[0] + densities[1]) / 3;
    for (const auto& interaction : interactions)
      pressure +=
          interaction.g * interaction.e_2 / 2 * psi(interaction.own) * psi(interaction.other);
    return pressure;
  }
};

}  // namespace meniscus::detail
