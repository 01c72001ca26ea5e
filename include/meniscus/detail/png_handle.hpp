// libpng behind exceptions.
#pragma once

#include <png.h>

#include <array>
#include <concepts>
#include <csetjmp>
#include <cstdint>
#include <cstring>
#include <new>
#include <string>

namespace meniscus::detail {

/// One libpng reader or writer.
class PngHandle {
 public:
  enum class Mode : std::uint8_t { read, write };

  explicit PngHandle(Mode mode)
      : mode_(mode),
        png_((mode == Mode::read ? png_create_read_struct : png_create_write_struct)(
            PNG_LIBPNG_VER_STRING, this, on_error, [](png_structp, png_const_charp) {})),
        info_(png_create_info_struct(png_)) {
    if (info_ != nullptr) return;
    destroy();
    throw std::bad_alloc();
  }
  PngHandle(const PngHandle&) = delete;
  PngHandle& operator=(const PngHandle&) = delete;
  ~PngHandle() { destroy(); }

  /// Runs `calls(png, info)` and returns false if libpng fails. It leaves by longjmp, so `calls`
  /// must own nothing with a destructor.
  template <std::invocable<png_structp, png_infop> Calls>
  [[nodiscard]] bool attempt(const Calls& calls) {
    if (setjmp(png_jmpbuf(png_)) != 0) return false;  // NOLINT(cert-err52-cpp)
    calls(png_, info_);
    return true;
  }

  [[nodiscard]] std::string error() const { return error_.data(); }

 private:
  [[noreturn]] static void on_error(png_structp png, png_const_charp message) {
    auto& error = static_cast<PngHandle*>(png_get_error_ptr(png))->error_;
    std::strncpy(error.data(), message, error.size() - 1);
    png_longjmp(png, 1);
  }

  void destroy() {
    if (mode_ == Mode::read) {
      png_destroy_read_struct(&png_, &info_, nullptr);
    } else {
      png_destroy_write_struct(&png_, &info_);
    }
  }

  std::array<char, 256> error_{};
  Mode mode_;
  png_structp png_;
  png_infop info_;
};

}  // namespace meniscus::detail
