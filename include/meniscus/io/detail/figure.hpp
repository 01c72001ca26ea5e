// Lays out a map of a field with its axes, title and colour scale.
#pragma once

#include <meniscus/io/detail/canvas.hpp>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace meniscus::detail {

/// Evenly spaced colours whose lightness is monotonic, so that a map reads in grey too.
using Palette = std::array<Colour, 6>;

inline constexpr Palette water_palette{{{244, 250, 252},
                                        {178, 224, 232},
                                        {96, 182, 214},
                                        {42, 128, 190},
                                        {26, 74, 148},
                                        {12, 30, 84}}};
inline constexpr Palette ember_palette{
    {{8, 8, 28}, {66, 24, 108}, {152, 40, 112}, {224, 82, 66}, {250, 164, 44}, {252, 246, 180}}};
inline constexpr Colour solid_colour{150, 142, 130};

inline Colour colour_at(const Palette& palette, double share) {
  const double place = std::clamp(share, 0.0, 1.0) * static_cast<double>(palette.size() - 1);
  const std::size_t below = std::min(static_cast<std::size_t>(place), palette.size() - 2);
  Colour colour{};
  for (std::size_t i = 0; i < colour.size(); ++i) {
    const double t = place - static_cast<double>(below);
    colour[i] = static_cast<std::uint8_t>(
        std::lround((1 - t) * palette[below][i] + t * palette[below + 1][i]));
  }
  return colour;
}

struct Tick {
  double value = 0;
  std::string label{};
};

/// Up to about `most` ticks in [low, high], at multiples of 1, 2 or 5 times a power of ten.
inline std::vector<Tick> ticks_between(double low, double high, int most, double least_step = 0) {
  const double rough = std::max((high - low) / most, least_step);
  double power = std::floor(std::log10(rough));
  const double leading = rough / std::pow(10.0, power);
  double multiple = leading <= 1 ? 1 : 2;
  if (leading > 2) multiple = 5;
  if (leading > 5) {
    multiple = 1;
    ++power;
  }
  const double step = multiple * std::pow(10.0, power);
  const double top_power = std::floor(std::log10(std::max({std::abs(low), std::abs(high), step})));
  const bool scientific = top_power < -4 || top_power > 6;
  const int decimals = std::max(0, static_cast<int>(scientific ? top_power - power : -power));

  std::vector<Tick> ticks;
  const auto last = static_cast<std::int64_t>(std::floor(high / step + 1e-9));
  for (auto i = static_cast<std::int64_t>(std::ceil(low / step - 1e-9)); i <= last; ++i) {
    const double value = static_cast<double>(i) * step;
    std::array<char, 64> text{};
    std::to_chars(text.data(), text.data() + text.size() - 1, value,
                  scientific ? std::chars_format::scientific : std::chars_format::fixed, decimals);
    ticks.push_back({value, i == 0 ? "0" : text.data()});
  }
  return ticks;
}

struct Figure {
  /// The longest side of the map in pixels. A larger grid is averaged over squares of nodes.
  static constexpr int longest_side = 1024;

  int nx = 0, ny = 0;
  int block = 1;                ///< nodes along the side of a cell
  std::vector<double> cells{};  ///< x varying fastest, from y = 0; NaN where solid
  double low = 0, high = 1;     ///< the ends of the colour scale
  Palette palette{};
  std::string title{}, caption{};

  [[nodiscard]] int columns() const { return (nx + block - 1) / block; }
  [[nodiscard]] int rows() const { return (ny + block - 1) / block; }
};

class FigurePainter {
 public:
  explicit FigurePainter(const Figure& figure)
      : figure_(&figure),
        zoom_(std::max(1, 768 / std::max(figure.columns(), figure.rows()))),
        map_width_(zoom_ * figure.columns()),
        map_height_(zoom_ * figure.rows()),
        scale_height_(std::max(map_height_, 200)),
        y_ticks_(node_ticks(figure.ny, map_height_)),
        scale_ticks_(ticks_between(figure.low, figure.high, scale_height_ < 400 ? 5 : 8)),
        left_(48 + widest(y_ticks_)),
        scale_left_(left_ + 28 +
                    std::max(map_width_, Canvas::text_width(figure.title, title_height) + 30 +
                                             Canvas::text_width(figure.caption, label_height))),
        canvas_(scale_left_ + scale_width + 24 + std::max(widest(scale_ticks_), 44),
                top + scale_height_ + 64) {
    paint_map();
    paint_axes();
    paint_scale();
    canvas_.write(left_, top - 18, figure.title, title_height);
    canvas_.write(scale_left_ - 28 - Canvas::text_width(figure.caption, label_height), top - 18,
                  figure.caption, label_height);
  }

  [[nodiscard]] const Canvas& canvas() const { return canvas_; }

 private:
  static constexpr int top = 56;
  static constexpr int scale_width = 24;
  static constexpr int tick_length = 6;
  static constexpr double title_height = 22;
  static constexpr double label_height = 15;

  static std::vector<Tick> node_ticks(int nodes, int pixels) {
    return ticks_between(0, nodes - 1, std::max(1, pixels / 90), 1);
  }

  static int widest(const std::vector<Tick>& ticks) {
    int width = 0;
    for (const Tick& tick : ticks) {
      width = std::max(width, Canvas::text_width(tick.label, label_height));
    }
    return width;
  }

  void paint_map() {
    const Figure& figure = *figure_;
    canvas_.fill(left_ - 1, top - 1, map_width_ + 2, map_height_ + 2, ink);
    auto cell = figure.cells.begin();
    for (int row = figure.rows() - 1; row >= 0; --row) {
      for (int column = 0; column < figure.columns(); ++column, ++cell) {
        const double share = (*cell - figure.low) / (figure.high - figure.low);
        canvas_.fill(left_ + zoom_ * column, top + zoom_ * row, zoom_, zoom_,
                     std::isnan(share) ? solid_colour : colour_at(figure.palette, share));
      }
    }
  }

  void paint_axes() {
    const int bottom = top + map_height_;
    const auto pixels_to = [&](const Tick& tick) {
      return static_cast<int>((tick.value + 0.5) * zoom_ / figure_->block);
    };
    for (const Tick& tick : node_ticks(figure_->nx, map_width_)) {
      const int x = left_ + pixels_to(tick);
      canvas_.fill(x, bottom, 1, tick_length, ink);
      canvas_.write(x + 2 - Canvas::text_width(tick.label, label_height) / 2, bottom + 28,
                    tick.label, label_height);
    }
    for (const Tick& tick : y_ticks_) {
      const int y = bottom - 1 - pixels_to(tick);
      canvas_.fill(left_ - tick_length, y, tick_length, 1, ink);
      canvas_.write(left_ - 9 - Canvas::text_width(tick.label, label_height), y + 8, tick.label,
                    label_height);
    }
    canvas_.write(left_ + map_width_ / 2 - 5, bottom + 52, "x", 19);
    canvas_.write(14, top + map_height_ / 2 + 5, "y", 19);
  }

  void paint_scale() {
    const Figure& figure = *figure_;
    const int right = scale_left_ + scale_width;
    const int bottom = top + scale_height_;
    canvas_.fill(scale_left_ - 1, top - 1, scale_width + 2, scale_height_ + 2, ink);
    for (int i = 0; i < scale_height_; ++i) {
      canvas_.fill(scale_left_, bottom - 1 - i, scale_width, 1,
                   colour_at(figure.palette, i / (scale_height_ - 1.0)));
    }
    for (const Tick& tick : scale_ticks_) {
      const double share = (tick.value - figure.low) / (figure.high - figure.low);
      const int y = bottom - 1 - static_cast<int>(std::lround(share * (scale_height_ - 1)));
      canvas_.fill(right, y, tick_length, 1, ink);
      canvas_.write(right + 12, y + 8, tick.label, label_height);
    }
    if (std::none_of(figure.cells.begin(), figure.cells.end(),
                     [](double cell) { return std::isnan(cell); })) {
      return;
    }
    canvas_.fill(scale_left_, bottom + 28, scale_width, scale_width, solid_colour);
    canvas_.write(right + 12, bottom + 48, "solid", label_height);
  }

  const Figure* figure_;
  int zoom_, map_width_, map_height_, scale_height_;
  std::vector<Tick> y_ticks_, scale_ticks_;
  int left_, scale_left_;
  Canvas canvas_;
};

}  // namespace meniscus::detail
