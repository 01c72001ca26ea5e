// POSIX files whose errors are exceptions, and files that appear whole or not at all.
#pragma once

#include <meniscus/errors.hpp>

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>

namespace meniscus::detail {

inline std::string in_quotes(const std::filesystem::path& path) {
  return "'" + path.string() + "'";
}

[[noreturn]] inline void fail_to_read(const std::filesystem::path& path, const std::string& why) {
  throw FileError("cannot read " + in_quotes(path) + ": " + why);
}

[[noreturn]] inline void fail_to_write(const std::filesystem::path& path, const std::string& why) {
  throw FileError("cannot write " + in_quotes(path) + ": " + why);
}

/// The system's words for an errno value, with the remedy where there is a usual one.
inline std::string explain(int error) {
  std::string words = std::generic_category().message(error);
  if (error == ENOSPC || error == EDQUOT) return words + "; free some space or use another disk";
  if (error == EFBIG) return words + "; raise the limit (ulimit -f) or use another disk";
  if (error == ENOENT || error == ENOTDIR) return words + "; check the path";
  if (error == EACCES || error == EROFS) return words + "; check the permissions";
  return words;
}

class Descriptor {
 public:
  /// `valid()` is false, with errno set, if the file cannot be opened.
  Descriptor(const std::filesystem::path& path, int flags)
      // NOLINTNEXTLINE(cppcoreguidelines-pro-type-vararg): POSIX has no other form
      : number_(::open(path.c_str(), flags | O_CLOEXEC, 0666)) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() {
    if (valid()) ::close(number_);
  }

  [[nodiscard]] bool valid() const { return number_ >= 0; }
  [[nodiscard]] int get() const { return number_; }

  /// Goes on with a duplicate, which keeps the file's lock, and closes the original. A network disk
  /// may report only at a close that a write has failed. Returns as close(2) does.
  [[nodiscard]] int flush() {
    // NOLINTNEXTLINE(cppcoreguidelines-pro-type-vararg): POSIX has no other form
    const int duplicate = ::fcntl(number_, F_DUPFD_CLOEXEC, 0);
    return duplicate < 0 ? -1 : ::close(std::exchange(number_, duplicate));
  }

  /// Waits until the data are on the disk. Returns as fsync(2) does.
  [[nodiscard]] int sync() const {
#ifdef F_FULLFSYNC
    // On macOS, fsync stops at the drive's cache. Not every file system has the full form.
    // NOLINTNEXTLINE(cppcoreguidelines-pro-type-vararg): POSIX has no other form
    if (::fcntl(number_, F_FULLFSYNC) != -1) return 0;
    if (errno != ENOTSUP && errno != EINVAL && errno != ENOTTY) return -1;
#endif
    return ::fsync(number_);
  }

 private:
  int number_;
};

/// A regular file, open for reading at any offset.
class InputFile {
 public:
  // Without O_NONBLOCK, opening a named pipe would wait for a writer before it could be refused.
  explicit InputFile(std::filesystem::path path)
      : path_(std::move(path)), descriptor_(path_, O_RDONLY | O_NONBLOCK) {
    struct stat status{};
    if (!descriptor_.valid() || ::fstat(descriptor_.get(), &status) != 0) {
      fail_to_read(path_, explain(errno));
    }
    if (!S_ISREG(status.st_mode)) fail_to_read(path_, "it is a folder or a device, not a file");
    length_ = static_cast<std::uint64_t>(status.st_size);
  }

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] std::uint64_t length() const { return length_; }

  /// Fills `bytes`, or returns false.
  [[nodiscard]] bool try_read(std::uint64_t offset, std::span<std::byte> bytes) const noexcept {
    while (!bytes.empty()) {
      const ssize_t count =
          ::pread(descriptor_.get(), bytes.data(), bytes.size(), static_cast<off_t>(offset));
      if (count < 0 && errno == EINTR) continue;
      if (count <= 0) return false;
      bytes = bytes.subspan(static_cast<std::size_t>(count));
      offset += static_cast<std::uint64_t>(count);
    }
    return true;
  }

  void read(std::uint64_t offset, std::span<std::byte> bytes) const {
    if (!try_read(offset, bytes)) fail_to_read(path_, "it has shrunk, or the disk has failed");
  }

  [[nodiscard]] bool starts_with(std::string_view signature) const {
    std::string start(signature.size(), '\0');
    return try_read(0, std::as_writable_bytes(std::span(start))) && start == signature;
  }

 private:
  std::filesystem::path path_;
  Descriptor descriptor_;
  std::uint64_t length_ = 0;
};

/// Writes to PATH.partial, which `commit` renames to PATH. Until then PATH is untouched, and the
/// destructor removes the partial file. The name is fixed so that killed runs leave only one.
class AtomicFile {
 public:
  explicit AtomicFile(std::filesystem::path path)
      : path_(std::move(path)),
        target_(resolve(path_)),
        partial_(target_.string() + ".partial"),
        // Where the disk cannot reserve space, as on NFS 3, glibc does it by reading and writing.
        descriptor_(partial_, O_RDWR | O_CREAT | O_NOFOLLOW) {
    if (!descriptor_.valid()) fail_to_write(path_, explain(errno));
    if (!lock()) fail_to_write(path_, "another run is writing it; give each run its own file");
    truncate(0);
  }
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;
  ~AtomicFile() {
    if (!committed_) ::unlink(partial_.c_str());
  }

  [[nodiscard]] const std::filesystem::path& partial_path() const { return partial_; }

  void write_at(std::uint64_t offset, std::span<const std::byte> bytes) {
    while (!bytes.empty()) {
      const ssize_t count =
          ::pwrite(descriptor_.get(), bytes.data(), bytes.size(), static_cast<off_t>(offset));
      if (count < 0 && errno == EINTR) continue;
      if (count < 0) fail_to_write(path_, explain(errno));
      bytes = bytes.subspan(static_cast<std::size_t>(count));
      offset += static_cast<std::uint64_t>(count);
    }
  }

  void write_at(std::uint64_t offset, std::string_view text) {
    write_at(offset, std::as_bytes(std::span(text)));
  }

  /// Claims disk space, so that a full disk is found before anything else is written.
  void reserve([[maybe_unused]] std::uint64_t length) {
#ifndef __APPLE__
    int error = EINTR;
    while (error == EINTR) {
      error = ::posix_fallocate(descriptor_.get(), 0, static_cast<off_t>(length));
    }
    if (error != 0 && error != EINVAL && error != EOPNOTSUPP) {
      fail_to_write(path_, "no room for " + std::to_string(length) + " bytes: " + explain(error));
    }
#endif
  }

  void truncate(std::uint64_t length) {
    check(::ftruncate(descriptor_.get(), static_cast<off_t>(length)));
  }

  void commit() {
    check(descriptor_.flush());
    check(std::rename(partial_.c_str(), target_.c_str()));
    committed_ = true;
  }

  /// Also survives a power cut: the data reach the disk before the name does.
  void commit_durably() {
    check(descriptor_.sync());
    commit();
    // Some file systems cannot sync a folder. There the name keeps its old, whole file.
    const Descriptor folder(target_.parent_path(), O_RDONLY | O_DIRECTORY);
    if (folder.valid()) (void)folder.sync();
  }

 private:
  /// Follows links, so that a link to a larger disk stays a link.
  static std::filesystem::path resolve(const std::filesystem::path& path) {
    namespace fs = std::filesystem;
    if (!path.has_filename()) fail_to_write(path, "it has no file name; add one");
    std::error_code error;
    fs::path target = fs::absolute(path, error);
    for (int depth = 0; depth < 40 && fs::is_symlink(target, error); ++depth) {
      target = target.parent_path() / fs::read_symlink(target, error);
    }
    if (fs::exists(target, error) && !fs::is_regular_file(target, error)) {
      fail_to_write(path, "it is a folder or a device; name a file");
    }
    return target;
  }

  /// False if another writer holds the partial file, or has renamed it since it was opened.
  [[nodiscard]] bool lock() const {
#ifdef F_OFD_SETLK
    constexpr int command = F_OFD_SETLK;
#else
    constexpr int command = F_SETLK;
#endif
    struct flock whole{};
    whole.l_type = F_WRLCK;
    // NOLINTNEXTLINE(cppcoreguidelines-pro-type-vararg): POSIX has no other form
    if (::fcntl(descriptor_.get(), command, &whole) != 0) return errno != EAGAIN && errno != EACCES;
    struct stat opened{};
    struct stat named{};
    return ::fstat(descriptor_.get(), &opened) == 0 && ::stat(partial_.c_str(), &named) == 0 &&
           opened.st_ino == named.st_ino;
  }

  void check(int result) const {
    if (result != 0) fail_to_write(path_, explain(errno));
  }

  std::filesystem::path path_, target_, partial_;
  Descriptor descriptor_;
  bool committed_ = false;
};

inline void write_file(const std::filesystem::path& path, std::string_view contents) {
  AtomicFile file(path);
  file.write_at(0, contents);
  file.commit();
}

}  // namespace meniscus::detail
