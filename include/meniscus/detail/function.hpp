// A copyable callable of any type, for the library's own use. It costs the compiler three small
// functions for each target, where std::function costs about twenty, in every user's build.
#pragma once

#include <concepts>
#include <type_traits>
#include <utility>

namespace meniscus::detail {

template <class Signature>
class Function;

template <class Result, class... Arguments>
class Function<Result(Arguments...)> {
 public:
  Function() = default;

  template <class Target>
    requires(!std::same_as<Target, Function>)
  [[gnu::noinline]] Function(Target target)
      : target_(new Target(static_cast<Target&&>(target))),
        call_(&call<Target>),
        copy_or_delete_(&copy_or_delete<Target>) {}

  [[gnu::noinline]] Function(const Function& other)
      : target_(other ? other.copy_or_delete_(other.target_, true) : nullptr),
        call_(other.call_),
        copy_or_delete_(other.copy_or_delete_) {}
  Function(Function&& other) noexcept { swap(other); }
  Function& operator=(Function other) noexcept {
    swap(other);
    return *this;
  }
  [[gnu::noinline]] ~Function() {
    if (target_ != nullptr) copy_or_delete_(target_, false);
  }

  explicit operator bool() const { return target_ != nullptr; }
  /// It must not be empty.
  Result operator()(Arguments... arguments) const { return call_(target_, arguments...); }

 private:
  template <class Target>
  static Result call(const void* target, Arguments... arguments) {
    return (*static_cast<const Target*>(target))(arguments...);
  }

  template <class Target>
  static const void* copy_or_delete(const void* target, bool copy) {
    if (copy) return new Target(*static_cast<const Target*>(target));
    delete static_cast<const Target*>(target);
    return nullptr;
  }

  void swap(Function& other) noexcept {
    const void* const target = target_;
    const auto call_target = call_;
    const auto manage = copy_or_delete_;
    target_ = other.target_;
    call_ = other.call_;
    copy_or_delete_ = other.copy_or_delete_;
    other.target_ = target;
    other.call_ = call_target;
    other.copy_or_delete_ = manage;
  }

  const void* target_ = nullptr;
  Result (*call_)(const void*, Arguments...) = nullptr;
  const void* (*copy_or_delete_)(const void*, bool) = nullptr;
};

}  // namespace meniscus::detail
