// The engine behind a `Simulation`: it sets the blocks up, and reads and writes their state.
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/engine/detail/bound_model.hpp>
#include <meniscus/engine/detail/engine.hpp>
#include <meniscus/engine/detail/fault.hpp>
#include <meniscus/engine/detail/observer.hpp>
#include <meniscus/engine/detail/parallel/collectively.hpp>
#include <meniscus/engine/detail/parallel/partition.hpp>
#include <meniscus/engine/detail/parallel/team.hpp>
#include <meniscus/engine/detail/plain_rows.hpp>
#include <meniscus/engine/detail/run_monitor.hpp>
#include <meniscus/engine/detail/setup/body_forces.hpp>
#include <meniscus/engine/detail/setup/initial_state.hpp>
#include <meniscus/engine/detail/setup/memory_budget.hpp>
#include <meniscus/errors.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <utility>
#include <vector>

namespace meniscus::detail {

template <Precision Real>
class LatticeEngine final : public Engine {
 public:
  /// `options.size` has been checked. Collective.
  MENISCUS_COLD LatticeEngine(BoundModel<Real> model, const SimulationOptions& options)
      : model_(std::move(model)),
        grid_(model_.dimension, padded(options.size, model_.padding), model_.reach() + 1),
        partition_(grid_, model_.halo_depth(), options),
        description_{
            .dimension = model_.dimension,
            .size = options.size,
            .own = overlap(grid_.region_of(partition_.own), {.size = options.size}),
            .channels = std::vector<int>(model_.components.size(), model_.channels()),
            .single_precision = sizeof(Real) == 4,
            .has_walls = model_.has_walls(),
            .threads = partition_.threads,
            .communicator = options.communicator,
            .parameters = std::move(model_.parameters),
            .notes = std::move(model_.notes),
            .bulk_pressure = [this](std::array<double, 2> n) { return model_.bulk_pressure(n); },
            .equilibrium = model_.equilibrium,
            .periodic = {model_.padding[0] == 0, model_.padding[1] == 0, model_.padding[2] == 0},
            .faces = model_.faces.get(),
            .momentum_creeps = model_.balanced && !model_.forces.any()} {
    if (model_.has_walls()) materials_ = budget_.map_materials();
    model_.material = {};
    description_.pores_only = model_.pores_only = budget_.packs_pores();
    if (model_.balanced && !model_.pores_only) partition_.make_blocks_narrow(grid_);
    budget_.spend("about", [&] {
      team_ = std::make_unique<Team<Real>>(model_, grid_, materials_, partition_,
                                           description_.communicator);
    });
    if (model_.faces) model_.faces->start(description_);
    if (model_.has_several_solids) record_materials();
  }

  [[nodiscard]] const Description& description() const override { return description_; }
  [[nodiscard]] std::int64_t steps() const override { return steps_; }
  [[nodiscard]] bool has_state() const override { return has_state_; }
  [[nodiscard]] bool is_solid(Position position) const override {
    return materials_.is_solid(position[0], grid_.row_of(position));
  }

  void require_usable(const InitialState& state, Position position,
                      std::array<bool, 2> given) const override {
    require_usable_start(model_, state, position, given);
  }

  /// `state` is called once for each fluid node. It may read the present state, which a refusal
  /// leaves whole, so if there is one the new values are all gathered first.
  void initialise(const std::function<InitialState(Position)>& state) override {
    require_no_visit();
    std::vector<StartSurvey> seen(1);
    const auto checked = [&](Position position) {
      if (is_solid(position)) return InitialState{};
      const Visit in_progress(initialising_);
      const InitialState start = state(position);
      require_usable(start, position, {true, true});
      seen[0].add(start);
      return start;
    };
    std::vector<InitialState> gathered;
    collectively(description_.communicator, [&] {
      if (!has_state_) return;
      budget_.require_room_for_second_state();
      gathered.reserve(nodes_in(description_.own));
      for_rows(description_.own, [&](Block<Real>& /*block*/, RowId /*id*/, Position node) {
        for (; node[0] < nx(); ++node[0]) gathered.push_back(checked(node));
      });
    });
    const auto length = static_cast<std::size_t>(nx());
    const auto channels = static_cast<std::size_t>(model_.channels());
    write_state(0, [&](Position node, std::span<double> row) {
      for (std::size_t x = 0; x < length; ++x, ++node[0]) {
        const InitialState start =
            gathered.empty() ? checked(node) : gathered[index_in(description_.own, node)];
        for (std::size_t c = 0; c < model_.components.size(); ++c) {
          std::array<double, 27> values;
          model_.equilibrium(start.densities[c], start.velocity, values);
          for (std::size_t i = 0; i < channels; ++i)
            row[(c * channels + i) * length + x] = values[i];
        }
      }
    });
    gathered = std::vector<InitialState>{};
    if (model_.after_start != nullptr)
      model_.after_start(*this, static_cast<std::size_t>(materials_.fluid_nodes(partition_.own)));
    begin_run(seen);
  }

  void step(std::int64_t count) override {
    if (count < 0) refuse_input({"steps = ", count, " cannot be taken: give 0 or more"});
    require_state();
    require_no_visit();
    if (!begun_) begin_restored_run();
    constexpr std::int64_t between_checks = 64;
    for (std::int64_t left = count; left > 0;) {
      const auto now = static_cast<int>(std::min(left, between_checks - steps_ % between_checks));
      left -= now;
      checked_ = false;
      has_state_ = false;  // a user's policy may throw halfway
      team_->step(steps_, now);
      has_state_ = true;
      steps_ += now;
      throw_at_fault();
      if (steps_ % RunMonitor::steps_between_surveys == 0) survey();
    }
  }

  void observe(const Region& region, NodeFields fields, const RowVisitor& visit) override {
    require_state();
    if (initialising_ > 0 && description_.communicator.size() > 1) {
      refuse_input(
          {"under MPI, the function given to initialise cannot read the simulation, as "
           "each rank calls it for other nodes: copy the fields out first"});
    }
    if (!checked_) {
      team_->check(steps_);
      throw_at_fault();
      checked_ = true;
    }
    const Visit in_progress(visits_);
    Observer<Real> observer(model_, grid_, materials_, fields, {region.origin[0], region.size[0]});
    // One for each block of a band, and not the team's, as `visit` may observe too.
    std::vector<std::unique_ptr<Sweep<Real>>> sweeps(partition_.blocks.across());
    const Tile wanted = grid_.tile_of(region);
    for_rows(region, [&](Block<Real>& block, RowId id, Position node) {
      const RowId in_grid = grid_.row_of(node);
      const RowId first = block.tile().from_grid({wanted.layers.first, wanted.rows.first});
      auto& sweep = sweeps[partition_.blocks.holder(in_grid) % sweeps.size()];
      if (id.row == std::max(first.row, 0)) {
        if (id.layer == std::max(first.layer, 0)) {
          sweep = std::make_unique<Sweep<Real>>(model_, grid_, block);
          sweep->start_at(id.layer);
        }
        sweep->enter_layer(id.layer);
      }
      sweep->compute_row(id, true);
      visit(observer.row(*sweep, id, in_grid));
    });
  }

  void read_state(const StateReader& read) override {
    require_state();
    std::vector<double> row(plain().size());
    for_rows(description_.own, [&](Block<Real>& block, RowId id, Position node) {
      plain().copy_out(block, id, row.data());
      read(node, row);
    });
  }

  void write_state(std::int64_t steps, const StateWriter& write) override {
    rewrite(description_.own, false, write);
    steps_ = steps;
  }

  void edit_state(const Region& region, const StateWriter& edit) override {
    require_state();
    rewrite(region, true, edit);
  }

 private:
  static Position padded(Position size, Position padding) {
    return {size[0] + padding[0], size[1] + padding[1], size[2] + padding[2]};
  }
  /// Without the nodes beyond the faces.
  [[nodiscard]] int nx() const { return description_.size[0]; }

  struct Visit {
    explicit Visit(int& visits) : count(++visits) {}
    Visit(const Visit&) = delete;
    Visit& operator=(const Visit&) = delete;
    ~Visit() { --count; }
    int& count;
  };

  void require_no_visit() const {
    if (visits_ == 0 && initialising_ == 0) return;
    refuse_input(
        {"the state cannot change inside for_each_node or initialise: wait until it has returned"});
  }

  void require_state() const {
    if (!has_state_)
      refuse_input({"the simulation has no state: call initialise, or load a checkpoint, first"});
  }

  MENISCUS_NOINLINE void throw_at_fault() const {
    if (const auto fault = team_->first_fault()) throw_for(*fault);
  }

  [[noreturn]] MENISCUS_COLD void throw_for(const Fault& fault) const {
    const auto [x, y, z] = strongest_acceleration(model_.forces);
    const Circumstances run{
        .dimension = model_.dimension,
        .mixture = model_.components.size() == 2,
        .lowest_tau = model_.lowest_tau,
        .acceleration = std::sqrt(x * x + y * y + z * z),
        .open_face = model_.faces ? model_.faces->opening_near(fault.position) : "",
        .driven_by_faces = model_.faces && model_.faces->drives_flow(),
        .flow = monitor_.last_survey()};
    throw Diverged(explain(fault, run, model_.fields[fault.field].scalar));
  }

  MENISCUS_COLD void begin_run(const std::vector<StartSurvey>& own) {
    StartSurvey start;
    for (const StartSurvey& part : description_.communicator.all_gather(own)) start.add(part);
    monitor_.restart();
    begun_ = true;
    const bool moves =
        start.moving || model_.forces.any() || (model_.faces && model_.faces->drives_flow());
    if (moves && start.has_interface() && model_.note_on_motion)
      monitor_.note(model_.note_on_motion());
  }

  /// A state that came from a checkpoint needs the same notes as one from `initialise`.
  MENISCUS_COLD void begin_restored_run() {
    std::vector<StartSurvey> seen(1);
    if (model_.note_on_motion && (model_.forces.any() || model_.faces)) {
      observe(description_.own, {}, [&](std::span<const Node> row) {
        for (const Node& node : row) {
          if (!node.solid) seen[0].add(InitialState{.densities = node.densities});
        }
      });
    }
    begin_run(seen);
  }

  MENISCUS_NOINLINE void survey() {
    Vector down = strongest_acceleration(model_.forces);
    const double size = std::sqrt(down[0] * down[0] + down[1] * down[1] + down[2] * down[2]);
    for (double& part : down) part = size > 0 ? part / size : 0;
    monitor_.record(team_->survey(down), steps_);
  }

  /// A checkpoint holds only which nodes are solid, so their materials are recorded as a checksum.
  MENISCUS_COLD void record_materials() {
    std::vector<std::uint64_t> sum{0};
    for_rows(description_.own, [&](Block<Real>& /*block*/, RowId /*id*/, Position node) {
      for (; node[0] < nx(); ++node[0]) {
        const std::uint64_t key =
            (index_in({.size = description_.size}, node) + 1) * 0x9e3779b97f4a7c15U;
        sum[0] += (key ^ key >> 29U) * materials_.at(node[0], grid_.row_of(node));
      }
    });
    std::uint64_t total = 0;
    for (const std::uint64_t part : description_.communicator.all_gather(sum)) total += part;
    set(description_.parameters, "materials", total >> 1U);
  }

  /// Calls work(block, row in it, node at x = 0) for this rank's rows of `region`, in order.
  MENISCUS_NOINLINE void for_rows(
      const Region& region, const std::function<void(Block<Real>&, RowId, Position)>& work) const {
    const Region own = overlap(region, description_.own);
    if (nodes_in(own) == 0) return;
    const Tile rows = grid_.tile_of(own);
    rows.for_each_row(0, [&](RowId id) {
      const RowId in_grid = rows.to_grid(id);
      Block<Real>& block = team_->block(partition_.blocks.holder(in_grid));
      work(block, block.tile().from_grid(in_grid), grid_.position(0, in_grid));
    });
  }

  MENISCUS_NOINLINE void rewrite(const Region& region, bool reads, const StateWriter& write) {
    require_no_visit();
    has_state_ = checked_ = false;
    collectively(description_.communicator, [&] {
      std::vector<double> row(plain().size());
      for_rows(region, [&](Block<Real>& block, RowId id, Position node) {
        if (reads) plain().copy_out(block, id, row.data());
        write(node, row);
        plain().copy_in(row.data(), block, id);
      });
    });
    team_->restart();
    if (model_.faces) model_.faces->forget_entered();
    has_state_ = true;
  }

  [[nodiscard]] PlainRows<Real> plain() const { return {model_, grid_, materials_, nx()}; }

  BoundModel<Real> model_;
  Grid<Real> grid_;
  Partition partition_;
  Description description_;
  MemoryBudget<Real> budget_{model_, grid_, partition_, description_};
  RunMonitor monitor_{description_.notes};
  MaterialMap materials_{grid_};
  std::unique_ptr<Team<Real>> team_;
  std::int64_t steps_ = 0;
  int visits_ = 0;
  int initialising_ = 0;
  bool has_state_ = false;
  bool begun_ = false;    ///< whether the monitor has seen a start
  bool checked_ = false;  ///< whether the present state is known to have no fault
};

}  // namespace meniscus::detail
