// Files of the tools' own, and work on files that all ranks must agree about.
#pragma once

#include <meniscus/engine/communicator.hpp>

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

namespace support {

/// Runs `work`, which must not communicate. If it throws InvalidInput or FileError on any rank,
/// every rank throws the error of the lowest. Collective.
void on_every_rank(const meniscus::Communicator& communicator, const std::function<void()>& work);
/// The same, but only rank 0 runs `work`.
void on_first_rank(const meniscus::Communicator& communicator, const std::function<void()>& work);

/// Creates `folder`, and throws FileError unless a file can be written in it.
void require_writable_folder(const std::filesystem::path& folder, const std::string& remedy);
/// Creates the folder of `file`, and throws FileError unless the file can be written. Collective.
void prepare_to_write(const std::filesystem::path& file,
                      const meniscus::Communicator& communicator);

/// Writes a draft, whose name ends in `draft_suffix`, and renames it, so that `path` is either
/// whole or as it was.
void write_file(const std::filesystem::path& path, std::string_view text,
                const std::string& draft_suffix = ".partial");

/// Up to `most` bytes from the start of a regular file; none if there is no such file to read.
std::string first_bytes(const std::filesystem::path& path, std::size_t most);

}  // namespace support
