// The engine behind a `Simulation`: it sets the blocks up, and reads and writes their state.
#pragma once

#include <meniscus/detail/function.hpp>
#include <meniscus/detail/list.hpp>
#include <meniscus/engine/detail/collectively.hpp>
#include <meniscus/engine/detail/engine.hpp>
#include <meniscus/engine/detail/fault.hpp>
#include <meniscus/engine/detail/limits.hpp>
#include <meniscus/engine/detail/model.hpp>
#include <meniscus/engine/detail/observer.hpp>
#include <meniscus/engine/detail/partition.hpp>
#include <meniscus/engine/detail/team.hpp>
#include <meniscus/errors.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>
#include <string>
#include <utility>
#include <vector>

namespace meniscus::detail {

template <Precision Real>
class LatticeEngine final : public Engine {
 public:
  /// `options.size` has been checked. Collective.
  [[gnu::cold]] LatticeEngine(Model<Real> model, const SimulationOptions& options)
      : model_(std::move(model)), grid_(model_.dimension, options.size, model_.reach() + 1) {
    const Partition partition(grid_, model_.lookahead() + 1, options.threads, options.communicator);
    description_ = {.dimension = model_.dimension,
                    .size = options.size,
                    .first_layer = partition.own.first,
                    .layer_count = partition.own.count,
                    .channels = std::vector<int>(model_.components.size(), model_.channels()),
                    .single_precision = sizeof(Real) == 4,
                    .has_walls = model_.has_walls(),
                    .threads = partition.threads,
                    .communicator = options.communicator,
                    .parameters = std::move(model_.parameters),
                    .notes = std::move(model_.notes),
                    .bulk_pressure = [this](std::array<double, 2> n) { return bulk_pressure(n); }};
    collectively(options.communicator, [&] { allocate(partition, options); });
  }

  [[nodiscard]] const Description& description() const override { return description_; }
  [[nodiscard]] std::int64_t steps() const override { return steps_; }
  [[nodiscard]] bool is_solid(Position position) const override {
    return solid_(position[0], grid_.row_of(position));
  }

  /// `state` is called once for each fluid node. It may read the present state, which a refusal
  /// leaves whole, so if there is one the new values are all gathered first.
  void initialise(const Function<InitialState(Position)>& state) override {
    require_no_visit();
    const auto checked = [&](int x, RowId in_grid) {
      if (solid_(x, in_grid)) return InitialState{};
      const Visit in_progress(initialising_);
      const InitialState start = state(grid_.position(x, in_grid));
      require_usable(start, grid_.position(x, in_grid));
      return start;
    };
    const auto nx = static_cast<std::size_t>(grid_.nx);
    const bool replaces = has_state_;
    std::vector<InitialState> starts;
    collectively(description_.communicator, [&] {
      if (!replaces) return;
      reserve_for_nodes(starts);
      for_own_rows([&](Block<Real>& /*block*/, RowId /*id*/, RowId in_grid) {
        for (int x = 0; x < grid_.nx; ++x) starts.push_back(checked(x, in_grid));
      });
    });
    std::size_t first = 0;
    rewrite(0, [&](Block<Real>& block, RowId id, RowId in_grid) {
      if (!replaces) {
        starts.clear();
        for (int x = 0; x < grid_.nx; ++x) starts.push_back(checked(x, in_grid));
      }
      const InitialState* const row = starts.data() + first;
      if (replaces) first += nx;
      for (std::size_t c = 0; c < model_.components.size(); ++c) {
        for_slots([&](Index element, std::size_t x) {
          block.state(c).set_equilibrium(id, element, row[x].densities[c], row[x].velocity);
        });
      }
    });
  }

  void step(std::int64_t count) override {
    if (count < 0) refuse_input({"steps = ", count, " cannot be taken: give 0 or more"});
    require_state();
    require_no_visit();
    constexpr std::int64_t between_checks = 64;
    for (std::int64_t left = count; left > 0; left -= between_checks) {
      const auto now = static_cast<int>(std::min(left, between_checks));
      checked_ = false;
      has_state_ = false;  // a user's policy may throw halfway
      team_->step(steps_, now);
      has_state_ = true;
      steps_ += now;
      throw_at_fault();
    }
  }

  void observe(int first, int last, NodeFields fields, const RowVisitor& visit) override {
    require_state();
    if (initialising_ > 0 && description_.communicator.size() > 1) {
      refuse_input(
          {"under MPI, the function given to initialise cannot read the simulation, as "
           "each rank calls it for other nodes: copy the fields out first"});
    }
    if (!checked_) check();
    const Visit in_progress(visits_);
    Observer<Real> observer(model_, grid_, solid_, fields);
    for (std::size_t b = 0; b < team_->workers().size(); ++b) {
      Block<Real>& block = team_->workers()[b]->block;
      const LayerRange range = block.range();
      const int begin = std::max(first - range.first, 0);
      const int end = std::min(last - range.first, range.count);
      if (begin >= end) continue;
      team_->receive(b);
      Sweep<Real> sweep(model_, grid_, block);  // of its own, as `visit` may observe too
      sweep.run(begin, end, 0, true,
                [&](RowId id) { visit(observer.row(sweep, id, range.first)); });
    }
  }

  void read_state(const LayerReader& read) override {
    require_state();
    List<double> layer(layer_size());
    for_own_rows([&](Block<Real>& block, RowId id, RowId in_grid) {
      for_channels(block, id, layer, [&](const Real* stored, double* plain) {
        for_slots(
            [&](Index element, std::size_t x) { plain[x] = static_cast<double>(stored[element]); });
        for (int x = 0; model_.has_walls() && x < grid_.nx; ++x) {
          if (solid_(x, in_grid)) plain[x] = 0;
        }
      });
      if (id.row == grid_.rows - 1) read(in_grid.layer, {layer.begin(), layer.size()});
    });
  }

  void write_state(std::int64_t steps, const LayerWriter& write) override {
    List<double> layer(layer_size());
    rewrite(steps, [&](Block<Real>& block, RowId id, RowId in_grid) {
      if (id.row == 0) write(in_grid.layer, {layer.begin(), layer.size()});
      for_channels(block, id, layer, [&](Real* stored, const double* plain) {
        for_slots(
            [&](Index element, std::size_t x) { stored[element] = static_cast<Real>(plain[x]); });
      });
    });
  }

 private:
  using RowWork = Function<void(Block<Real>& block, RowId in_block, RowId in_grid)>;

  struct Visit {
    explicit Visit(int& visits) : count(++visits) {}
    Visit(const Visit&) = delete;
    Visit& operator=(const Visit&) = delete;
    ~Visit() { --count; }
    int& count;
  };

  void require_no_visit() const {
    if (visits_ > 0 || initialising_ > 0)
      refuse_input(
          {"the state cannot change inside for_each_node or initialise: wait until it has "
           "returned"});
  }

  void reserve_for_nodes(std::vector<InitialState>& starts) const {
    const Index nodes = Index{description_.layer_count} * grid_.rows * grid_.nx;
    const double bytes = state_bytes_ + static_cast<double>(nodes) * sizeof(InitialState);
    if (bytes < 0.95 * memory_limit()) {
      starts.reserve(static_cast<std::size_t>(nodes));
      return;
    }
    refuse_input(
        {"there is no memory to hold a new state beside the present one, which stays: "
         "make the simulation anew, and initialise that"});
  }

  [[gnu::cold]] void allocate(const Partition& partition, const SimulationOptions& options) {
    const auto& communicator = options.communicator;
    const double layer_bytes =
        static_cast<double>(grid_.row_size() + 4 * lanes<Real>) * grid_.rows * sizeof(Real);
    const double extra_layers = (7.0 * model_.channels() + 8.0 * model_.lookahead()) *
                                static_cast<double>(partition.blocks.size());
    const double bytes =
        layer_bytes * static_cast<double>(model_.components.size()) *
        (static_cast<double>(partition.own.count) * model_.channels() + extra_layers) *
        (communicator.size() > 1 ? communicator.transport()->neighbours_on_machine() : 1);
    require_memory(options.size, model_.dimension, bytes);
    state_bytes_ = bytes;
    try {
      const int margin = model_.lookahead() + 2;
      if (model_.solid) {
        solid_ = SolidMask(grid_, model_.solid, partition.own.first - margin,
                           partition.own.first + partition.own.count + margin);
      }
      model_.solid = {};
      team_ = std::make_unique<Team<Real>>(model_, grid_, solid_, partition, communicator);
    } catch (const std::bad_alloc&) {
      refuse_memory(options.size, model_.dimension, bytes, "and the system refused them");
    }
  }

  [[nodiscard]] double bulk_pressure(std::array<double, 2> densities) const {
    const auto psi = [&](std::size_t field) {
      return model_.fields[field].scalar(densities[model_.fields[field].component]);
    };
    double pressure = (densities[0] + densities[1]) / 3;
    for (const auto& interaction : model_.interactions) {
      pressure +=
          interaction.g * interaction.e_2 / 2 * psi(interaction.own) * psi(interaction.other);
    }
    return pressure;
  }

  void require_state() const {
    if (!has_state_)
      refuse_input({"the simulation has no state: call initialise, or load a checkpoint, first"});
  }

  void require_usable(const InitialState& state, Position position) const {
    const auto where = [&] { return position_text(position, model_.dimension); };
    for (const PsiField<Real>& field : model_.fields) {
      const double n = state.densities[field.component];
      if (!(static_cast<Real>(n) > 0) || !std::isfinite(static_cast<Real>(n))) {
        refuse_input({"the density ", n, field.component == 1 ? " of the second component" : "",
                      " at node ", where(), " cannot be used: give a positive, finite one"});
      }
      if (!std::isfinite(psi_or_nan(field.scalar, n)))
        refuse_input(
            {"the state at node ", where(), " cannot be used: ", explain_psi(field.scalar, n)});
    }
    for (const double u : state.velocity) {
      if (!(std::abs(u) < 1)) {
        refuse_input({"the velocity ", u, " at node ", where(),
                      " cannot be used: keep it well below the speed of sound, 0.577"});
      }
    }
  }

  void check() {
    team_->check(steps_);
    throw_at_fault();
    checked_ = true;
  }

  [[gnu::noinline]] void throw_at_fault() const {
    if (const auto fault = team_->first_fault()) throw_for(*fault);
  }

  [[noreturn, gnu::cold]] void throw_for(const Fault& fault) const {
    const double lowest_tau =
        std::min(model_.components[0].tau, model_.components[model_.components.size() - 1].tau);
    throw Diverged(explain(fault, model_.dimension, lowest_tau, model_.fields[fault.field].scalar));
  }

  /// This rank's rows, in order.
  [[gnu::noinline]] void for_own_rows(const RowWork& work) const {
    for (const auto& worker : team_->workers()) {
      const LayerRange range = worker->block.range();
      for (int layer = 0; layer < range.count; ++layer) {
        for (int row = 0; row < grid_.rows; ++row)
          work(worker->block, RowId{layer, row}, RowId{range.first + layer, row});
      }
    }
  }

  [[gnu::noinline]] void rewrite(std::int64_t steps, const RowWork& write) {
    require_no_visit();
    has_state_ = checked_ = false;
    collectively(description_.communicator, [&] {
      for_own_rows([&](Block<Real>& block, RowId id, RowId in_grid) {
        write(block, id, in_grid);
        for (std::size_t c = 0; c < model_.components.size(); ++c) block.state(c).seal(id);
      });
    });
    team_->restart();
    steps_ = steps;
    has_state_ = true;
  }

  /// Calls work(element, x) for every slot of a row, the periodic images before their originals.
  template <std::invocable<Index, std::size_t> Work>
  void for_slots(const Work& work) const {
    for (int lane = grid_.lane_count - 1; lane >= 0; --lane) {
      for (int k = grid_.vectors - 1; k >= 0; --k) {
        work(k * lanes<Real> + lane, static_cast<std::size_t>(grid_.x_at(k, lane)));
      }
    }
  }

  [[nodiscard]] std::size_t layer_size() const {
    return model_.components.size() *
           static_cast<std::size_t>(Index{model_.channels()} * grid_.rows * grid_.nx);
  }

  /// Calls work(stored row, its place in `layer`) for every channel of every component.
  template <std::invocable<Real*, double*> Work>
  void for_channels(Block<Real>& block, RowId id, List<double>& layer, const Work& work) const {
    Index plane = 0;
    for (std::size_t c = 0; c < model_.components.size(); ++c) {
      for (int channel = 0; channel < model_.channels(); ++channel, ++plane) {
        work(block.state(c).channel(channel, id),
             layer.begin() + (plane * grid_.rows + id.row) * grid_.nx);
      }
    }
  }

  Model<Real> model_;
  Grid<Real> grid_;
  Description description_;
  SolidMask solid_{grid_};
  std::unique_ptr<Team<Real>> team_;
  std::int64_t steps_ = 0;
  double state_bytes_ = 0;
  int visits_ = 0;
  int initialising_ = 0;
  bool has_state_ = false;
  bool checked_ = false;  ///< whether the present state is known to have no fault
};

}  // namespace meniscus::detail
