#include "support/program.hpp"

#include "support/files.hpp"
#include "support/interrupted.hpp"
#include "support/program/ranks.hpp"

#include <meniscus/errors.hpp>

#include <unistd.h>

#include <algorithm>
#include <iostream>
#include <new>
#include <optional>
#include <utility>

namespace support {
namespace {

/// Leaves an example's body after --help or --version.
struct TextRequested {
  std::string text;
};

std::string name_of(int argc, const char* const* argv) {
  return argc > 0 ? std::filesystem::path(argv[0]).filename().string() : "example";
}

/// How this rank ended: with `output` for standard output, or with an `error`.
struct Outcome {
  Status status = Status::done;
  std::string output{};
  std::string error{};
};

Outcome outcome_of(const std::function<Outcome()>& work) {
  try {
    return work();
  } catch (const TextRequested& request) {
    return {.output = request.text};
  } catch (const Interrupted& stop) {
    return {.status = static_cast<Status>(stop.status()), .error = stop.what()};
  } catch (const meniscus::InvalidInput& error) {
    return {.status = Status::bad_input, .error = error.what()};
  } catch (const meniscus::FileError& error) {
    return {.status = Status::bad_input, .error = error.what()};
  } catch (const meniscus::Diverged& error) {
    return {.status = Status::diverged, .error = error.what()};
  } catch (const std::bad_alloc&) {
    return {.status = Status::bad_input, .error = "out of memory: use a smaller size"};
  } catch (const std::exception& error) {
    return {.status = Status::failed, .error = error.what()};
  }
}

/// Runs `body`, and has its refusals name the program's flags.
Status naming_flags(Program& program, const std::function<Status(Program&)>& body) {
  try {
    return body(program);
  } catch (const meniscus::InvalidInput& error) {
    throw meniscus::InvalidInput(program.flags().reworded(error.what()));
  } catch (const meniscus::Diverged& error) {
    throw meniscus::Diverged(program.flags().reworded(error.what()));
  }
}

}  // namespace

int run(int argc, const char* const* argv, const std::string& description,
        const std::function<Status(Program&)>& body) {
  Ranks ranks;
  std::optional<Program> program;
  const Outcome outcome = outcome_of([&]() -> Outcome {
    program.emplace(argc, argv, description, ranks.start());
    const Status status = naming_flags(*program, body);
    if (program->flags().given("--out")) program->save_settings();
    if (!ranks.note().empty()) program->note(ranks.note());
    return {.status = status};
  });
  if (program) program->clear_progress();
  const std::string name = name_of(argc, argv);
  const std::string message = outcome.error.empty() ? "" : name + ": " + outcome.error + "\n";
  return ranks.finish(static_cast<int>(outcome.status), message,
                      [&] { return outcome.output.empty() ? program->results() : outcome.output; });
}

Program::Program(int argc, const char* const* argv, const std::string& description,
                 meniscus::Communicator communicator)
    : argc_(argc),
      argv_(argv),
      communicator_(std::move(communicator)),
      flags_(name_of(argc, argv), description),
      out_flag_("out/" + name_of(argc, argv)) {}

void Program::parse() {
  flags_.heading("Output");
  flags_.add("--out", out_flag_, "The folder for files, and for the settings of the run");
  flags_.add("--json", json_, "Print the results as one JSON object");
  flags_.add("--quiet", quiet_, "Print no progress and no notes; --json still lists the notes");
  if (auto text = flags_.parse(argc_, argv_)) throw TextRequested{std::move(*text)};
}

const std::filesystem::path& Program::out() {
  if (out_.empty()) {
    on_first_rank(communicator_,
                  [&] { require_writable_folder(out_flag_, "choose another with --out"); });
    out_ = out_flag_;
  }
  return out_;
}

void Program::notes(const std::vector<std::string>& of_library) {
  for (const std::string& text : of_library) note(flags_.reworded(text));
}

const std::string& Program::save_settings() {
  if (!settings_file_.empty()) return settings_file_;
  // A resumed run takes its defaults from the checkpoint, and must not replace the first's record.
  const bool resumed = !flags_.text_of("--resume").value_or("").empty();
  const std::string stem = name_of(argc_, argv_) + (resumed ? ".resumed" : "");
  const std::string lines = flags_.as_config({"--json", "--quiet"}, !resumed);
  const std::filesystem::path& folder = out();
  std::string name;
  on_first_rank(communicator_,
                [&] { name = save_config(folder, stem, lines, flags_.config_file()).string(); });
  const auto letters = communicator_.all_gather(std::vector(name.begin(), name.end()));
  return settings_file_.assign(letters.begin(), letters.end());
}

void Program::note(const std::string& text) {
  if (std::ranges::find(notes_, text) != notes_.end()) return;
  notes_.push_back(text);
  if (silent()) return;
  clear_progress();
  std::cerr << text + '\n';
}

void Program::announce(const std::string& lines) {
  if (silent()) return;
  clear_progress();
  std::cerr << lines;
}

std::string Program::results() {
  std::vector<char> mine;
  for (const std::string& text : notes_) {
    mine.insert(mine.end(), text.begin(), text.end());
    mine.push_back('\0');
  }
  const std::vector<char> all = communicator_.all_gather(mine);
  for (auto start = all.begin(); start != all.end();) {
    const auto end = std::find(start, all.end(), '\0');
    note({start, end});
    start = end + 1;
  }
  report_.add_json("notes", notes_);
  return json_ ? report_.json() : report_.summary();
}

void Program::progress(const std::string& text) {
  using namespace std::chrono_literals;
  const auto now = std::chrono::steady_clock::now();
  if (silent() || now < next_progress_) return;
  clear_progress();
  const bool terminal = ::isatty(STDERR_FILENO) != 0;
  std::cerr << (terminal ? text : text + '\n');
  progress_on_screen_ = terminal;
  next_progress_ = now + (terminal ? 200ms : 2000ms);
}

void Program::clear_progress() {
  if (std::exchange(progress_on_screen_, false)) std::cerr << "\r\033[K";
}

}  // namespace support
