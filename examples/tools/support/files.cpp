#include "support/files.hpp"

#include "support/messages.hpp"

#include <meniscus/errors.hpp>

#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <fstream>
#include <system_error>
#include <vector>

namespace support {
namespace {

namespace fs = std::filesystem;
using meniscus::FileError;

std::error_code last_error() { return {errno != 0 ? errno : EIO, std::generic_category()}; }

/// Creates the folder, writes a byte to a new file in it, and removes that.
std::error_code try_folder(const fs::path& folder) {
  std::error_code error;
  fs::create_directories(folder, error);
  if (error) return error;
  std::string probe = (folder / ".probe-XXXXXX").string();
  const int file = ::mkstemp(probe.data());
  if (file < 0) return last_error();
  if (::write(file, "?", 1) != 1) error = last_error();
  ::close(file);
  ::unlink(probe.c_str());
  return error;
}

/// Follows links, so that a link to a larger disk stays a link. Refuses what is not a file.
fs::path target_of(const fs::path& path) {
  std::error_code error;
  fs::path target = fs::absolute(path, error);
  for (int depth = 0; depth < 40 && fs::is_symlink(target, error); ++depth)
    target = target.parent_path() / fs::read_symlink(target, error);
  if (!path.has_filename() || (fs::exists(target, error) && !fs::is_regular_file(target, error)))
    throw FileError("cannot write " + in_quotes(path) +
                    ": it is a folder or a device; name a file");
  if (error == std::errc::filename_too_long)
    throw FileError("cannot write " + in_quotes(path) + ": its name is too long");
  return target;
}

}  // namespace

void on_every_rank(const meniscus::Communicator& communicator, const std::function<void()>& work) {
  std::string report;  // a letter for the kind of error, and its message
  try {
    work();
  } catch (const meniscus::InvalidInput& error) {
    report = std::string("i") + error.what() + '\0';
  } catch (const FileError& error) {
    report = std::string("f") + error.what() + '\0';
  }
  const std::vector<char> all = communicator.all_gather(std::vector(report.begin(), report.end()));
  if (all.empty()) return;
  if (all[0] == 'i') throw meniscus::InvalidInput(&all[1]);
  throw FileError(&all[1]);
}

void on_first_rank(const meniscus::Communicator& communicator, const std::function<void()>& work) {
  on_every_rank(communicator, [&] {
    if (communicator.rank() == 0) work();
  });
}

void require_writable_folder(const fs::path& folder, const std::string& remedy) {
  if (const std::error_code error = try_folder(folder)) {
    throw FileError("cannot write to the folder " + in_quotes(folder) + " (" + error.message() +
                    "): " + remedy);
  }
}

void prepare_to_write(const fs::path& file, const meniscus::Communicator& communicator) {
  on_first_rank(communicator, [&] {
    const fs::path target = target_of(file);
    require_writable_folder(file.has_parent_path() ? file.parent_path() : ".", "choose another");
    if (std::error_code error; fs::is_symlink(file, error))
      require_writable_folder(target.parent_path(), "change the link " + in_quotes(file));
  });
}

void write_file(const fs::path& path, std::string_view text, const std::string& draft_suffix) {
  const fs::path target = target_of(path);
  const fs::path draft = target.string() + draft_suffix;
  errno = 0;
  std::ofstream file(draft, std::ios::binary);
  file << text;
  file.close();  // a network disk may report a failed write only now
  std::error_code error = file ? std::error_code{} : last_error();
  if (!error) fs::rename(draft, target, error);
  if (!error) return;
  ::unlink(draft.c_str());
  throw FileError("cannot write " + in_quotes(path) + ": " + error.message());
}

std::string first_bytes(const fs::path& path, std::size_t most) {
  std::error_code error;
  if (!fs::is_regular_file(path, error)) return "";  // opening a named pipe would wait
  std::string bytes(most, '\0');
  std::ifstream file(path, std::ios::binary);
  file.read(bytes.data(), static_cast<std::streamsize>(most));
  bytes.resize(static_cast<std::size_t>(file.gcount()));
  return bytes;
}

}  // namespace support
