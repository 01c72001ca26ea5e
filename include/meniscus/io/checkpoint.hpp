// Checkpoints: a simulation's whole state in one HDF5 file. Needs HDF5 (serial will do) and zlib.
#pragma once

#include <meniscus/engine/detail/parallel/collectively.hpp>
#include <meniscus/engine/detail/parallel/funnel.hpp>
#include <meniscus/engine/simulation.hpp>
#include <meniscus/errors.hpp>
#include <meniscus/geometry/mask.hpp>
#include <meniscus/io/detail/checkpoint_reader.hpp>
#include <meniscus/io/detail/checkpoint_writer.hpp>
#include <meniscus/parameters.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

namespace meniscus {

namespace detail {

/// Joins the rows of `funnel_state` into the layers of a file.
class LayerAssembler {
 public:
  LayerAssembler(const Description& description, const Layers& layers)
      : description_(&description), layers_(layers) {}

  void add(std::span<const double> row, CheckpointWriter& writer) {
    const auto nx = static_cast<std::size_t>(layers_.size[0]);
    const std::size_t nodes = layers_.nodes_in_one();
    values_.resize(row.size() / nx * nodes);
    for (std::size_t line = 0; line < row.size() / nx; ++line)
      std::copy_n(&row[line * nx], nx, &values_[line * nodes + filled_]);
    filled_ = (filled_ + nx) % nodes;
    if (filled_ > 0) return;
    std::span<const double> rest = values_;
    for (const int channels : description_->channels) {
      const auto component = rest.first(static_cast<std::size_t>(channels) * nodes);
      rest = rest.subspan(component.size());
      if (description_->single_precision) {
        append_as<float>(component, writer);
      } else {
        writer.append(std::as_bytes(component));
      }
    }
    if (description_->has_walls) append_as<std::uint8_t>(rest, writer);
  }

 private:
  template <class T>
    requires std::is_arithmetic_v<T>
  static void append_as(std::span<const double> values, CheckpointWriter& writer) {
    std::vector<T> narrowed(values.size());
    std::ranges::transform(values, narrowed.begin(), [](double x) { return static_cast<T>(x); });
    writer.append(std::as_bytes(std::span(narrowed)));
  }

  const Description* description_;
  Layers layers_;
  std::vector<double> values_;  ///< [channel][y][x], and then the solid mask
  std::size_t filled_ = 0;      ///< the nodes of the layer that have come
};

/// "first_psi.g" gives "first_g".
inline std::string without_policy_kind(std::string name) {
  for (const std::string kind : {"psi.", "forcing.", "collision."}) {
    const std::size_t start = name.find(kind);
    if (start != std::string::npos) return name.erase(start, kind.size());
  }
  return name;
}

inline void check_texts(const Parameters& texts) {
  for (const auto& [name, text] : texts) {
    if (!name.empty() && name.size() < 256 && (name + text).find('\0') == std::string::npos)
      continue;
    throw InvalidInput("a checkpoint cannot hold the entry '" + name.substr(0, name.find('\0')) +
                       "'; use a name of 1 to 255 bytes, and no zero byte in it or its value");
  }
}

}  // namespace detail

/// Saves the state, step, parameters and geometry of `simulation` to `path`, with any `notes` of
/// your own. Whatever happens, `path` is either the whole new checkpoint or what it was before; a
/// simulation that has diverged throws `Diverged` and is not saved. Collective.
inline void write_checkpoint(const Simulation& simulation, const std::filesystem::path& path,
                             const Parameters& notes = {}) {
  detail::Engine& engine = detail::engine_of(simulation);
  const Communicator& communicator = simulation.communicator();
  simulation.for_each_node(Region{}, [](const Node&) {});  // visits nothing; checks for divergence
  const detail::CheckpointHeader header{.steps = simulation.steps(),
                                        .layers = {simulation.size(), simulation.dimension()},
                                        .components = simulation.components(),
                                        .has_walls = simulation.has_walls(),
                                        .parameters = simulation.parameters(),
                                        .notes = notes};
  std::optional<detail::CheckpointWriter> writer;
  detail::on_first_rank(communicator, [&] {
    detail::check_texts(header.parameters);
    detail::check_texts(header.notes);
    writer.emplace(path, header, engine.description());
  });
  detail::LayerAssembler assembler(engine.description(), header.layers);
  detail::funnel_state(simulation,
                       [&](std::span<const double> row) { assembler.add(row, writer.value()); });
  detail::on_first_rank(communicator, [&] { writer.value().commit(); });
}

/// The settings of `Checkpoint::restore`.
struct RestoreOptions {
  /// Parameters that may differ from the checkpoint's, such as "gravity" to switch it on.
  std::vector<std::string> may_differ{};
};

/// A checkpoint, open for reading. Under MPI each rank reads its own part of the file.
class Checkpoint {
 public:
  /// Opens the file at `path` on every rank of `communicator`. Throws `FileError` for a truncated,
  /// corrupted, foreign or newer file. Collective.
  explicit Checkpoint(const std::filesystem::path& path, const Communicator& communicator = {}) {
    detail::collectively(communicator,
                         [&] { reader_ = std::make_shared<const detail::CheckpointReader>(path); });
  }

  /// The simulation's step count when it was saved.
  [[nodiscard]] std::int64_t steps() const { return header().steps; }
  /// The saved grid's {nx, ny, nz}, with nz = 1 in 2D.
  [[nodiscard]] Position size() const { return header().layers.size; }
  /// The saved model, as `Simulation::parameters` gave it.
  [[nodiscard]] const Parameters& parameters() const { return header().parameters; }
  /// The notes that were given to `write_checkpoint`.
  [[nodiscard]] const Parameters& notes() const { return header().notes; }

  /// The solid mask, if the simulation had walls.
  [[nodiscard]] std::optional<Geometry> geometry() const {
    if (!header().has_walls) return std::nullopt;
    return Geometry(header().layers,
                    [reader = reader_](int layer) { return reader->read_solid(layer); });
  }

  /// Gives `simulation` the saved state and step. It must have the same geometry and the same
  /// model, but for what `options` lets differ, or this throws `InvalidInput`; its ranks and
  /// threads may differ. The whole file is checked before the simulation is touched. Collective.
  void restore(Simulation& simulation, const RestoreOptions& options = {}) const {
    detail::Engine& engine = detail::engine_of(simulation);
    const detail::Description& description = engine.description();
    const auto seen = simulation.communicator().all_gather(std::vector{header().checksum()});
    if (std::count(seen.begin(), seen.end(), seen.front()) != std::ssize(seen)) {
      detail::fail_to_read(reader_->path(), "the ranks see different files; use a shared disk");
    }
    const detail::Layers& layers = header().layers;
    const Region own = simulation.own_region();
    std::vector<double> stored;
    detail::collectively(simulation.communicator(), [&] {
      check_parameters(description.parameters, options);
      check_shape(description);
      for (int i = 0; i < layers.layer_of(own.size); ++i) {
        const int layer = layers.layer_of(own.origin) + i;
        check_geometry(engine, layer);
        for (std::size_t component = 0; component < description.channels.size(); ++component) {
          stored.resize(values_in_layer(reader_->channels(component)));
          reader_->read_state(component, layer, stored);
        }
      }
    });
    std::vector<double> values;  // of a whole layer, which is what the file has checksums for
    int loaded = -1;
    engine.write_state(steps(), [&](Position first, std::span<double> row) {
      const auto nx = static_cast<std::size_t>(layers.size[0]);
      if (std::exchange(loaded, layers.layer_of(first)) != layers.layer_of(first)) {
        values.resize(row.size() / nx * layers.nodes_in_one());
        std::span<double> rest = values;
        for (std::size_t component = 0; component < description.channels.size(); ++component) {
          const std::size_t count = values_in_layer(description.channels[component]);
          load(component, loaded, rest.first(count), stored);
          rest = rest.subspan(count);
        }
      }
      for (std::size_t line = 0; line < row.size() / nx; ++line)
        std::copy_n(&values[line * layers.nodes_in_one() + layers.index_of(first)], nx,
                    &row[line * nx]);
    });
    simulation.step(0);  // which gathers the notes on the run that is to come
  }

 private:
  [[nodiscard]] const detail::CheckpointHeader& header() const { return reader_->header(); }

  [[nodiscard]] std::size_t values_in_layer(int channels) const {
    return static_cast<std::size_t>(channels) * header().layers.nodes_in_one();
  }

  [[noreturn]] void refuse(const std::string& difference) const {
    throw InvalidInput("the checkpoint " + detail::in_quotes(reader_->path()) + " has " +
                       difference + "; use the checkpoint's settings, or start a new run");
  }

  void check_parameters(const Parameters& ours, const RestoreOptions& options) const {
    const auto value = [](const Parameters& all, const std::string& name) {
      return all.contains(name) ? name + " = " + all.at(name) : "no " + name;
    };
    Parameters all = parameters();
    all.insert(ours.begin(), ours.end());
    all.erase("allow_thin");  // a permission, which changes no result
    for (const std::string& name : options.may_differ) all.erase(name);
    for (const auto& [name, text] : ours) {
      // Version 0.1 kept only one of a policy's "psi.g" and the model's "g", under the latter name.
      const std::string plain = detail::without_policy_kind(name);
      if (plain == name || parameters().contains(name)) continue;
      all.erase(name);
      if (parameters().contains(plain) && parameters().at(plain) == text) all.erase(plain);
    }
    std::string saved;
    std::string asked;
    for (const auto& entry : all) {
      if (value(parameters(), entry.first) == value(ours, entry.first)) continue;
      saved += (saved.empty() ? "" : " and ") + value(parameters(), entry.first);
      asked += (asked.empty() ? "" : " and ") + value(ours, entry.first);
    }
    if (!saved.empty()) refuse(saved + ", but this run has " + asked);
  }

  void check_shape(const detail::Description& description) const {
    const detail::Layers ours{description.size, description.dimension};
    if (ours.size_text() != header().layers.size_text()) {
      refuse("size = " + header().layers.size_text() + ", but this run has " + ours.size_text());
    }
    if (std::ssize(description.channels) != header().components) {
      refuse("another number of components than this run");
    }
    for (std::size_t component = 0; component < description.channels.size(); ++component) {
      const auto [few, many] =
          std::minmax({description.channels[component], reader_->channels(component)});
      if (few != many && !detail::are_moments(few, ours.dimension)) {
        refuse("another lattice than this run");
      }
    }
  }

  void check_geometry(const detail::Engine& engine, int layer) const {
    if (!header().has_walls && !engine.description().has_walls) return;
    const std::vector<bool> solid = reader_->read_solid(layer);
    for (std::size_t i = 0; i < solid.size(); ++i) {
      const Position node = header().layers.node_at(layer, i);
      if (!detail::contains(engine.description().own, node) || solid[i] == engine.is_solid(node))
        continue;
      refuse("another geometry than this run: its node " + header().layers.node_text(node) +
             (solid[i] ? " is solid" : " is fluid"));
    }
  }

  /// Converts, if one of the file and the simulation has moments and the other populations.
  void load(std::size_t component, int layer, std::span<double> values,
            std::vector<double>& stored) const {
    stored.resize(values_in_layer(reader_->channels(component)));
    reader_->read_state(component, layer,
                        stored.size() == values.size() ? values : std::span(stored));
    const std::size_t nodes = header().layers.nodes_in_one();
    if (stored.size() > values.size()) detail::sum_moments(stored, values, nodes);
    if (stored.size() < values.size()) detail::expand_moments(stored, values, nodes);
  }

  std::shared_ptr<const detail::CheckpointReader> reader_;
};

}  // namespace meniscus
