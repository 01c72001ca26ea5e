// An RGB image to draw on, with y downwards.
#pragma once

#include <meniscus/io/detail/font.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

namespace meniscus::detail {

using Colour = std::array<std::uint8_t, 3>;

inline constexpr Colour ink{30, 30, 30};

class Canvas {
 public:
  /// White all over.
  Canvas(int width, int height)
      : width_(width),
        height_(height),
        rgb_(3 * static_cast<std::size_t>(width) * static_cast<std::size_t>(height), 255) {}

  [[nodiscard]] std::size_t width() const { return static_cast<std::size_t>(width_); }
  [[nodiscard]] std::span<const std::uint8_t> rgb() const { return rgb_; }

  void fill(int left, int top, int columns, int rows, Colour colour) {
    for (int y = top; y < top + rows; ++y) {
      for (int x = left; x < left + columns; ++x) {
        const std::span<std::uint8_t> target = pixel(x, y);
        std::copy_n(colour.begin(), target.size(), target.begin());
      }
    }
  }

  /// The width in pixels of `text` with digits `height` pixels high.
  static int text_width(std::string_view text, double height) {
    double units = 0;
    for (const char letter : text) units += advance_of(letter);
    return static_cast<int>(std::ceil(units * height / 10));
  }

  /// Writes from `left` along `baseline`. An underscore makes the next character a subscript.
  void write(int left, int baseline, std::string_view text, double height) {
    Point origin{left + 0.5, baseline - 0.5};
    bool subscript = false;
    for (const char letter : text) {
      if (letter != '_') {
        const double unit = height / 10 * (subscript ? 0.8 : 1);
        const double drop = subscript ? 0.3 * height : 0;
        const auto place = [&](Point point) {
          return Point{origin.x + unit * point.x, origin.y + drop - unit * point.y};
        };
        for (const Stroke& stroke : strokes_of(letter)) {
          for (std::size_t i = 1; i < stroke.size(); ++i) {
            draw_segment(place(stroke[i - 1]), place(stroke[i]), 0.06 * height);
          }
        }
        origin.x += unit * advance_of(letter);
      }
      subscript = letter == '_';
    }
  }

 private:
  /// Empty outside the canvas.
  std::span<std::uint8_t> pixel(int x, int y) {
    if (x < 0 || x >= width_ || y < 0 || y >= height_) return {};
    return std::span(rgb_).subspan(
        3 * (static_cast<std::size_t>(y) * width() + static_cast<std::size_t>(x)), 3);
  }

  /// A round pen on white; a pixel's darkness falls off with its distance from the segment.
  void draw_segment(Point from, Point to, double radius) {
    const Point along{to.x - from.x, to.y - from.y};
    const double squared_length = along.x * along.x + along.y * along.y;
    const auto bound = [&](double edge, double side) {
      return static_cast<int>(edge + side * (radius + 1));
    };
    for (int y = bound(std::min(from.y, to.y), -1); y <= bound(std::max(from.y, to.y), 1); ++y) {
      for (int x = bound(std::min(from.x, to.x), -1); x <= bound(std::max(from.x, to.x), 1); ++x) {
        const Point offset{x + 0.5 - from.x, y + 0.5 - from.y};
        const double t =
            std::clamp((offset.x * along.x + offset.y * along.y) / squared_length, 0.0, 1.0);
        const double distance = std::hypot(offset.x - t * along.x, offset.y - t * along.y);
        const double cover = std::clamp(radius + 0.5 - distance, 0.0, 1.0);
        const auto shade = static_cast<std::uint8_t>(255 - cover * (255 - ink[0]));
        for (std::uint8_t& channel : pixel(x, y)) channel = std::min(channel, shade);
      }
    }
  }

  int width_, height_;
  std::vector<std::uint8_t> rgb_;
};

}  // namespace meniscus::detail
