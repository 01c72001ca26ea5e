// Checkpoints: a simulation's whole state in one HDF5 file. Needs HDF5 (serial will do) and zlib.
#pragma once

#include <meniscus/engine/detail/collectively.hpp>
#include <meniscus/engine/simulation.hpp>
#include <meniscus/errors.hpp>
#include <meniscus/io/detail/checkpoint_reader.hpp>
#include <meniscus/io/detail/checkpoint_writer.hpp>
#include <meniscus/io/detail/funnel.hpp>
#include <meniscus/io/geometry.hpp>
#include <meniscus/parameters.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace meniscus {

namespace detail {

/// Emits this rank's layers in the order that `CheckpointWriter::append` takes them.
inline void emit_layers(Engine& engine, const Layers& layers, const BlockSink<std::byte>& emit) {
  const Description& description = engine.description();
  std::vector<float> narrowed;
  std::vector<std::uint8_t> solid(description.has_walls ? layers.nodes_in_one() : 0);
  engine.read_state([&](int layer, std::span<const double> values) {
    for (const int channels : description.channels) {
      const auto component =
          values.first(static_cast<std::size_t>(channels) * layers.nodes_in_one());
      values = values.subspan(component.size());
      if (description.single_precision) {
        narrowed.resize(component.size());
        std::transform(component.begin(), component.end(), narrowed.begin(),
                       [](double value) { return static_cast<float>(value); });
        emit(std::as_bytes(std::span(narrowed)));
      } else {
        emit(std::as_bytes(component));
      }
    }
    if (!description.has_walls) return;
    for (std::size_t i = 0; i < solid.size(); ++i) {
      solid[i] = engine.is_solid(layers.node_at(layer, i)) ? 1 : 0;
    }
    emit(std::as_bytes(std::span(solid)));
  });
}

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

/// Saves the state, step, parameters and geometry, and any `notes` of your own. Whatever happens,
/// `path` is either the whole new checkpoint or what it was before; a simulation that has diverged
/// throws `Diverged` and is not saved. Collective.
inline void write_checkpoint(const Simulation& simulation, const std::filesystem::path& path,
                             const Parameters& notes = {}) {
  detail::Engine& engine = detail::engine_of(simulation);
  const Communicator& communicator = simulation.communicator();
  engine.observe(0, 0, {}, [](std::span<const Node>) {});  // visits nothing; checks for divergence
  const detail::CheckpointHeader header{.steps = simulation.steps(),
                                        .layers = {simulation.size(), simulation.dimension()},
                                        .components = simulation.components(),
                                        .has_walls = engine.description().has_walls,
                                        .parameters = simulation.parameters(),
                                        .notes = notes};
  std::optional<detail::CheckpointWriter> writer;
  detail::on_first_rank(communicator, [&] {
    detail::check_texts(header.parameters);
    detail::check_texts(header.notes);
    writer.emplace(path, header, engine.description());
  });
  detail::funnel<std::byte>(
      communicator, [&](const auto& emit) { detail::emit_layers(engine, header.layers, emit); },
      [&](std::span<const std::byte> bytes) { writer.value().append(bytes); });
  detail::on_first_rank(communicator, [&] { writer.value().commit(); });
}

struct RestoreOptions {
  /// Parameters that may differ from the checkpoint's, such as "gravity" to switch it on.
  std::vector<std::string> may_differ{};
};

/// A checkpoint, open for reading. Under MPI each rank reads its own layers from the file.
class Checkpoint {
 public:
  /// Throws `FileError` for a truncated, corrupted, foreign or newer file. Collective.
  explicit Checkpoint(const std::filesystem::path& path, const Communicator& communicator = {}) {
    detail::collectively(communicator,
                         [&] { reader_ = std::make_shared<const detail::CheckpointReader>(path); });
  }

  [[nodiscard]] std::int64_t steps() const { return header().steps; }
  /// {nx, ny, nz}, with nz = 1 in 2D.
  [[nodiscard]] Position size() const { return header().layers.size; }
  [[nodiscard]] const Parameters& parameters() const { return header().parameters; }
  [[nodiscard]] const Parameters& notes() const { return header().notes; }

  /// The solid mask, if the simulation had walls.
  [[nodiscard]] std::optional<Geometry> geometry() const {
    if (!header().has_walls) return std::nullopt;
    return Geometry(header().layers,
                    [reader = reader_](int layer) { return reader->read_solid(layer); });
  }

  /// Gives `simulation` the saved state and step. It must have the same model and geometry, or this
  /// throws `InvalidInput`; its ranks and threads may differ. The whole file is checked before the
  /// simulation is touched. Collective.
  void restore(Simulation& simulation, const RestoreOptions& options = {}) const {
    detail::Engine& engine = detail::engine_of(simulation);
    const detail::Description& description = engine.description();
    const auto seen = simulation.communicator().all_gather(std::vector{header().checksum()});
    if (std::count(seen.begin(), seen.end(), seen.front()) != std::ssize(seen)) {
      detail::fail_to_read(reader_->path(), "the ranks see different files; use a shared disk");
    }
    std::vector<double> stored;
    detail::collectively(simulation.communicator(), [&] {
      check_parameters(description.parameters, options);
      check_shape(description);
      for (int i = 0; i < description.layer_count; ++i) {
        check_geometry(engine, description.first_layer + i);
        for (std::size_t component = 0; component < description.channels.size(); ++component) {
          stored.resize(values_in_layer(reader_->channels(component)));
          reader_->read_state(component, description.first_layer + i, stored);
        }
      }
    });
    engine.write_state(steps(), [&](int layer, std::span<double> values) {
      for (std::size_t component = 0; component < description.channels.size(); ++component) {
        const std::size_t count = values_in_layer(description.channels[component]);
        load(component, layer, values.first(count), stored);
        values = values.subspan(count);
      }
    });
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
      if (solid[i] == engine.is_solid(node)) continue;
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
