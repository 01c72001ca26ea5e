// What every example shares: flags, the report, progress, the output folder and the exit status.
#pragma once

#include "support/flags.hpp"
#include "support/report.hpp"

#include <meniscus/engine/communicator.hpp>

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace support {

enum class Status : std::uint8_t {
  done = 0,
  failed = 1,  ///< a fault of the program or the machine
  bad_input = 2,
  diverged = 3,
  not_converged = 4,
};

class Program;

/// The whole of an example's `main`. Starts MPI if mpirun launched the program, calls `body`, and
/// prints the report, or one message for an exception on any rank. Returns the exit status.
int run(int argc, const char* const* argv, const std::string& description,
        const std::function<Status(Program&)>& body);

/// Under MPI, only rank 0 prints.
class Program {
 public:
  Program(int argc, const char* const* argv, const std::string& description,
          meniscus::Communicator communicator);
  Program(const Program&) = delete;
  Program& operator=(const Program&) = delete;
  ~Program() = default;

  /// Add the example's flags to these, and then call `parse`.
  [[nodiscard]] Flags& flags() { return flags_; }
  /// Adds --out, --json and --quiet, and reads the command line. Does not return after --help.
  void parse();

  [[nodiscard]] Report& report() { return report_; }
  [[nodiscard]] bool json() const { return json_; }
  [[nodiscard]] const meniscus::Communicator& communicator() const { return communicator_; }

  /// The folder of --out, by default out/EXAMPLE. The first call creates it and checks that it can
  /// be written, so make that call before a long run. Collective.
  const std::filesystem::path& out();
  /// The same folder, neither created nor checked.
  [[nodiscard]] const std::string& out_name() const { return out_flag_; }
  /// Writes the flags that were given to that folder, in the form that --config reads, and returns
  /// the file's name. Only the first call writes. If --out is given, `run` calls it last.
  /// Collective.
  const std::string& save_settings();

  /// Something that the reader of the results must know: an entry of the JSON list `notes`, and a
  /// line on standard error unless --quiet. Any rank may give it, and a repeat is dropped.
  void note(const std::string& text);
  /// Those of `Simulation::notes`, in terms of the flags. One that has been shown is not repeated.
  void notes(const std::vector<std::string>& of_library);
  /// Whole lines on standard error, unless --quiet, for what should be seen before a long run.
  void announce(const std::string& lines);
  /// A line on standard error that the next replaces. Most are dropped if they come quickly.
  void progress(const std::string& text);

 private:
  friend int run(int argc, const char* const* argv, const std::string& description,
                 const std::function<Status(Program&)>& body);

  /// The text for standard output, with the notes of every rank. Collective.
  [[nodiscard]] std::string results();
  [[nodiscard]] bool silent() const { return quiet_ || communicator_.rank() != 0; }
  void clear_progress();

  int argc_;
  const char* const* argv_;
  meniscus::Communicator communicator_;
  Flags flags_;
  Report report_;
  std::vector<std::string> notes_;
  std::string out_flag_;
  std::filesystem::path out_;
  std::string settings_file_;
  bool json_ = false;
  bool quiet_ = false;
  bool progress_on_screen_ = false;
  std::chrono::steady_clock::time_point next_progress_;
};

}  // namespace support
