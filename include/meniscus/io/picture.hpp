// A map of a field as a PNG, with axes and a colour scale. Needs libpng.
#pragma once

#include <meniscus/engine/detail/parallel/funnel.hpp>
#include <meniscus/engine/simulation.hpp>
#include <meniscus/errors.hpp>
#include <meniscus/io/detail/figure.hpp>
#include <meniscus/io/detail/png_writer.hpp>
#include <meniscus/parameters.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace meniscus {

/// What a picture shows.
enum class PictureField : std::uint8_t {
  density,        ///< of all components together
  mach,           ///< |u|/c_s
  first_density,  ///< of a mixture's first component
  second_density  ///< of its second
};

/// The settings of `write_picture`.
struct PictureOptions {
  PictureField field = PictureField::density;  ///< what the colours stand for
  /// The ends of the colour scale. By default they are the slice's extremes (from 0 for `mach`).
  std::optional<std::array<double, 2>> range{};
  std::optional<int> z{};  ///< the slice of a 3D grid; by default nz/2
};

namespace detail {

/// NaN at a solid node.
inline double pictured_value(const Node& node, PictureField field) {
  if (node.solid) return std::numeric_limits<double>::quiet_NaN();
  if (field == PictureField::density) return node.density;
  if (field != PictureField::mach) {
    return node.densities[field == PictureField::first_density ? 0 : 1];
  }
  const auto [ux, uy, uz] = node.velocity;
  return std::sqrt(3 * (ux * ux + uy * uy + uz * uz));
}

/// Averages the rows of a slice, as they arrive, into a figure's cells. A cell is solid if most of
/// its nodes are. The figure's scale spans the nodes' extremes.
class BlockAverager {
 public:
  explicit BlockAverager(Figure& figure)
      : figure_(&figure), sums_(static_cast<std::size_t>(figure.columns())) {
    figure.low = std::numeric_limits<double>::infinity();
    figure.high = -figure.low;
  }

  void add_row(std::span<const double> row) {
    for (std::size_t x = 0; x < row.size(); ++x) {
      Sum& sum = sums_[x / static_cast<std::size_t>(figure_->block)];
      if (std::isnan(row[x])) {
        ++sum.solid;
        continue;
      }
      ++sum.fluid;
      sum.total += row[x];
      figure_->low = std::min(figure_->low, row[x]);
      figure_->high = std::max(figure_->high, row[x]);
    }
    ++rows_;
    if (rows_ % figure_->block != 0 && rows_ != figure_->ny) return;
    for (Sum& sum : sums_) {
      figure_->cells.push_back(sum.solid > sum.fluid ? std::numeric_limits<double>::quiet_NaN()
                                                     : sum.total / sum.fluid);
      sum = {};
    }
  }

 private:
  struct Sum {
    double total = 0;
    int fluid = 0, solid = 0;
  };

  Figure* figure_;
  std::vector<Sum> sums_;
  int rows_ = 0;
};

inline void check_picture(const Simulation& simulation, const PictureOptions& options, int z) {
  if (z < 0 || z >= simulation.size()[2]) {
    throw InvalidInput("z = " + std::to_string(z) + " is outside the grid; use 0 to " +
                       std::to_string(simulation.size()[2] - 1));
  }
  if (options.field == PictureField::second_density && simulation.components() < 2) {
    throw InvalidInput("this simulation has no second component; picture its density instead");
  }
  if (!options.range) return;
  const auto [low, high] = *options.range;
  if (!std::isfinite(high - low) || low >= high) {
    throw InvalidInput("range = {" + to_text(low) + ", " + to_text(high) +
                       "} is no colour scale; give two finite values, the lower first");
  }
}

inline void choose_scale(Figure& figure, const PictureOptions& options) {
  if (options.range) {
    figure.low = (*options.range)[0];
    figure.high = (*options.range)[1];
  } else if (options.field == PictureField::mach || figure.low > figure.high) {
    figure.low = 0;
    if (figure.high <= 0) figure.high = 1;
  }
  // A uniform field would otherwise show its rounding noise.
  const double magnitude = std::max(std::abs(figure.low), std::abs(figure.high));
  if (figure.high - figure.low > std::max(1e-12 * magnitude, 1e-300)) return;
  const double margin = magnitude > 1e-200 ? 0.01 * magnitude : 1;
  figure.low -= margin;
  figure.high += margin;
}

}  // namespace detail

/// Writes to `path` a PNG map of the field of `simulation` that `options` chooses, on the whole
/// grid or on one slice of a 3D grid, with the step and the parameters as PNG text. On a grid wider
/// than 1024 nodes, a pixel is the mean over a square of nodes. Collective.
inline void write_picture(const Simulation& simulation, const std::filesystem::path& path,
                          const PictureOptions& options = {}) {
  const Position size = simulation.size();
  const int z = options.z.value_or(size[2] / 2);
  detail::check_picture(simulation, options, z);
  const bool is_flat = simulation.dimension() == 2;
  const std::array titles{"density", "|u| / c_s", "first density", "second density"};
  detail::Figure figure{
      .nx = size[0],
      .ny = size[1],
      .block = (std::max(size[0], size[1]) - 1) / detail::Figure::longest_side + 1,
      .palette =
          options.field == PictureField::mach ? detail::ember_palette : detail::water_palette,
      .title = titles.at(static_cast<std::size_t>(options.field)),
      .caption = (is_flat ? "" : "z = " + std::to_string(z) + "     ") + "step " +
                 std::to_string(simulation.steps())};

  detail::BlockAverager averager(figure);
  std::vector<double> values;
  detail::funnel_nodes(simulation, {{0, 0, z}, {size[0], size[1], 1}}, {},
                       [&](std::span<const Node> row) {
                         values.clear();
                         for (const Node& node : row)
                           values.push_back(detail::pictured_value(node, options.field));
                         averager.add_row(values);
                       });

  detail::on_first_rank(simulation.communicator(), [&] {
    detail::choose_scale(figure, options);
    Parameters text = simulation.parameters();
    text["steps"] = std::to_string(simulation.steps());
    text["range"] = detail::to_text(figure.low) + "," + detail::to_text(figure.high);
    const detail::FigurePainter painter(figure);
    detail::write_rgb_png(path, painter.canvas().width(), painter.canvas().rgb(), text);
  });
}

}  // namespace meniscus
