// Numbers in messages, and refusals of an example's own flags.
#pragma once

#include <meniscus/errors.hpp>
#include <meniscus/parameters.hpp>
#include <meniscus/thermo/pseudopotential.hpp>

#include <initializer_list>

namespace support {

using meniscus::detail::require_positive;
using meniscus::detail::to_text;

/// Throws InvalidInput with these words and numbers.
[[noreturn]] inline void refuse(std::initializer_list<meniscus::detail::TextPiece> message) {
  meniscus::detail::refuse_input(message);
}

}  // namespace support
