#include "support/checkpointing.hpp"

#include "support/files.hpp"
#include "support/messages.hpp"

#include <meniscus/errors.hpp>

#ifndef MENISCUS_NO_HDF5
#include <meniscus/io/checkpoint.hpp>
#endif

#include <algorithm>
#include <atomic>
#include <charconv>
#include <csignal>
#include <string_view>
#include <system_error>
#include <utility>

namespace support {
namespace {

namespace fs = std::filesystem;
using meniscus::Communicator;
using meniscus::InvalidInput;
using meniscus::Parameters;
using meniscus::Simulation;

#ifndef MENISCUS_NO_HDF5
constexpr bool has_hdf5 = true;
using meniscus::Checkpoint;
using meniscus::write_checkpoint;
#else
constexpr bool has_hdf5 = false;
#endif

[[noreturn]] void refuse_without_hdf5() {
  throw InvalidInput(
      "this program was built without HDF5, which checkpoints need: install it "
      "(libhdf5-dev) and rebuild");
}

// The notes of a checkpoint are "flag.NAME" and "initial.NAME".
constexpr std::string_view flag_prefix = "flag.";

std::string flag_note(const std::string& name) { return std::string(flag_prefix) + name; }

constinit std::atomic<int> caught_signal{0};

void catch_signals() {
  struct sigaction action{};
  action.sa_handler = [](int signal) { caught_signal = signal; };
  action.sa_flags = SA_RESTART;
  // mpirun passes SIGUSR1 on and waits, whereas it follows the other two with SIGKILL.
  for (const int signal : {SIGINT, SIGTERM, SIGUSR1}) ::sigaction(signal, &action, nullptr);
}

std::string name_of(int signal) {
  if (signal == SIGINT) return "SIGINT";
  return signal == SIGTERM ? "SIGTERM" : "SIGUSR1";
}

#ifndef MENISCUS_NO_HDF5

Parameters saved_notes(const std::string& path, const Communicator& communicator) {
  return Checkpoint(path, communicator).notes();
}

void restore(const std::string& path, Simulation& simulation) {
  Checkpoint(path, simulation.communicator()).restore(simulation);
}

}  // namespace

Parameters saved_flags(const std::string& path, const Communicator& communicator) {
  const Checkpoint checkpoint(path, communicator);
  Parameters flags = checkpoint.parameters();
  for (const auto& [name, value] : checkpoint.notes()) {
    if (name.starts_with(flag_prefix)) flags[name.substr(flag_prefix.size())] = value;
  }
  return flags;
}

std::optional<meniscus::Geometry> saved_geometry(const std::string& path,
                                                 const Communicator& communicator) {
  return Checkpoint(path, communicator).geometry();
}

#else

Parameters saved_notes(const std::string&, const Communicator&) { refuse_without_hdf5(); }
void restore(const std::string&, Simulation&) { refuse_without_hdf5(); }
void write_checkpoint(const Simulation&, const fs::path&, const Parameters&) {
  refuse_without_hdf5();
}

}  // namespace

Parameters saved_flags(const std::string&, const Communicator&) { refuse_without_hdf5(); }
std::optional<meniscus::Geometry> saved_geometry(const std::string&, const Communicator&) {
  refuse_without_hdf5();
}

#endif

Checkpointing::Checkpointing(CheckpointFlags flags, const fs::path& folder,
                             const std::string& example, const Communicator& communicator)
    : flags_(std::move(flags)),
      path_(flags_.checkpoint.empty() ? folder / (example + ".h5") : fs::path(flags_.checkpoint)) {
  if (wanted() && !has_hdf5) refuse_without_hdf5();
  if (!flags_.resume.empty()) notes_ = saved_notes(flags_.resume, communicator);
  const std::string& writer = notes_.try_emplace("example", example).first->second;
  if (writer != example) {
    throw InvalidInput("the checkpoint " + in_quotes(flags_.resume) + " belongs to the example " +
                       writer + "; resume it with that");
  }
  if (wanted()) prepare_to_write(path_, communicator);
  if (has_hdf5) catch_signals();
}

void Checkpointing::setting(const std::string& name, const std::string& value) {
  if (flags_.resume.empty()) suggest(name, value);
  const std::string& saved = notes_.try_emplace(flag_note(name), value).first->second;
  if (saved == value) return;
  throw InvalidInput("the checkpoint " + in_quotes(flags_.resume) + " has " + name + " = " + saved +
                     ", but this run has " + name + " = " + value +
                     "; use the checkpoint's settings, or start a new run");
}

void Checkpointing::setting(const std::string& name, double value) {
  setting(name, to_text(value));
}

void Checkpointing::suggest(const std::string& name, const std::string& value) {
  notes_[flag_note(name)] = value;
}

void Checkpointing::suggest_stencils(const Parameters& settings) {
  for (const auto& [name, value] : settings) {
    if (name.ends_with("stencil")) suggest(name, value);
  }
}

void Checkpointing::forget(const std::string& name) { notes_.erase(flag_note(name)); }

double Checkpointing::initial(const std::string& name, double value) {
  const std::string& text = notes_.try_emplace("initial." + name, to_text(value)).first->second;
  std::from_chars(text.data(), text.data() + text.size(), value);
  return value;
}

bool Checkpointing::resume(Simulation& simulation) const {
  if (flags_.resume.empty()) return false;
  restore(flags_.resume, simulation);
  return true;
}

/// A run started again without --resume must not destroy the days of work in the earlier file.
void Checkpointing::keep_other_file() {
  std::error_code error;
  if (!fs::exists(path_, error) || fs::equivalent(path_, flags_.resume, error)) return;
  const fs::path file = fs::canonical(path_);
  const fs::path kept = file.string() + ".old";
  if (fs::equivalent(kept, flags_.resume, error)) return;  // the user has gone back to it
  fs::remove(kept, error);
  fs::create_hard_link(file, kept, error);
  if (error) fs::copy_file(file, kept, error);
  if (error) throw meniscus::FileError("cannot write " + in_quotes(kept) + ": " + error.message());
  files_.push_back(kept.string());
}

void Checkpointing::save(const Simulation& simulation) {
  on_first_rank(simulation.communicator(), [&] {
    if (!files_.empty()) return;
    keep_other_file();
    files_.push_back(path_.string());
  });
  write_checkpoint(simulation, path_, notes_);
}

bool Checkpointing::signalled() { return caught_signal != 0; }

void Checkpointing::stop_if_signalled(const Simulation& simulation) {
  const int signal =
      std::ranges::max(simulation.communicator().all_gather(std::vector{caught_signal.load()}));
  if (signal == 0) return;
  save(simulation);
  throw Interrupted("stopped by " + name_of(signal) + " at step " +
                        std::to_string(simulation.steps()) + "; continue with --resume " +
                        path_.string(),
                    signal);
}

}  // namespace support
