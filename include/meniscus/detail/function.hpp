// A copyable callable of any type, for the library's own use. It costs the compiler one to three
// small functions for each target, where std::function costs about twenty, in every user's build.
#pragma once

#include <meniscus/detail/box.hpp>

#include <concepts>

namespace meniscus::detail {

template <class Signature>
class Function;

template <class Result, class... Arguments>
class Function<Result(Arguments...)> {
 public:
  Function() = default;

  template <class Target>
    requires(!std::same_as<Target, Function>)
  Function(const Target& target) : call_(&call<Target>) {
    target_.fill(target);
  }

  explicit operator bool() const { return call_ != nullptr; }
  /// It must be neither empty nor moved from.
  Result operator()(Arguments... arguments) const { return call_(target_, arguments...); }

 private:
  template <class Target>
  static Result call(const Box& target, Arguments... arguments) {
    return target.as<Target>()(arguments...);
  }

  Box target_;
  Result (*call_)(const Box&, Arguments...) = nullptr;
};

}  // namespace meniscus::detail
