// The library's messages name its options, such as allow_thin. A program's must name its flags.
#pragma once

#include <functional>
#include <string>

namespace support {

/// `message`, with the flag in place of an option that it advises, and at its end the flags of the
/// settings that it quotes or mentions. It adds only flags for which `exists` is true.
std::string with_flags(const std::string& message,
                       const std::function<bool(const std::string&)>& exists);

}  // namespace support
