#include "support/capillary_curve.hpp"

#include "support/files.hpp"
#include "support/messages.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <variant>

namespace support {
namespace {

using meniscus::DrainagePoint;
using Points = CapillaryCurve::Points;

bool imbibes(const Points& points, std::size_t i) {
  return points[i].capillary_pressure < (i == 0 ? 0 : points[i - 1].capillary_pressure);
}

std::string csv_cell(const Value& value) {
  if (const auto* number = std::get_if<double>(&value.content)) return to_text(*number);
  if (const auto* truth = std::get_if<bool>(&value.content)) return *truth ? "true" : "false";
  if (const auto* text = std::get_if<std::string>(&value.content)) return *text;
  const auto* const whole = std::get_if<std::int64_t>(&value.content);
  return whole != nullptr ? std::to_string(*whole) : "";
}

std::string as_csv(const std::vector<Value::Object>& rows) {
  std::string text;
  for (const auto& column : rows.front()) text += column.first + ",";
  text.back() = '\n';
  for (const Value::Object& row : rows) {
    for (const auto& column : row) text += csv_cell(column.second) + ",";
    text.back() = '\n';
  }
  return text;
}

/// SVG panels side by side, each with the saturation along x.
class Plot {
 public:
  /// Its scale takes in 0, `least` and `most`.
  void add_panel(const std::string& title, double least, double most) {
    left_ = 60 + 400 * panels_++;
    const double range = std::max(std::max(most, 0.0) - std::min(least, 0.0), 1e-9);
    double tick = std::pow(10, std::floor(std::log10(range)));
    if (range < 4 * tick) tick /= range < 2 * tick ? 5 : 2;
    low_ = tick * std::floor(std::min(least, 0.0) / tick);
    const int ticks = std::max(1, static_cast<int>(std::ceil((std::max(most, 0.0) - low_) / tick)));
    high_ = low_ + tick * ticks;
    for (int i = 0; i <= ticks; ++i) {
      const double value = tick * (std::round(low_ / tick) + i);
      line(x(0), y(value), x(1), y(value), "#ddd");
      label(left_ - 6, y(value) + 4, "end", rounded(value));
    }
    for (int i = 0; i <= 5; ++i) {
      line(x(i / 5.0), y(low_), x(i / 5.0), y(high_), "#ddd");
      label(x(i / 5.0), 296, "middle", rounded(i / 5.0));
    }
    label(x(0.5), 314, "middle", "saturation of the first fluid");
    label(x(0.5), 26, "middle", title);
  }

  /// A point that is in doubt is hollow.
  void add_point(double saturation, double value, const char* colour, bool joined, bool sure) {
    if (joined) line(last_x_, last_y_, x(saturation), y(value), colour);
    last_x_ = x(saturation);
    last_y_ = y(value);
    add({"<circle r='3.5' cx='", last_x_, "' cy='", last_y_, "' stroke='", colour, "' fill='",
         sure ? colour : "none", "'/>"});
  }

  void add_key(int place, const char* colour, const char* name) {
    label(left_ + 100 * place, 336, "start", name, colour);
  }

  [[nodiscard]] std::string svg() const {
    return "<svg xmlns='http://www.w3.org/2000/svg' width='" + std::to_string(400 * panels_) +
           "' height='346' font-family='sans-serif' font-size='12'>\n"
           "<rect width='100%' height='100%' fill='white'/>\n" +
           body_ + "</svg>\n";
  }

 private:
  [[nodiscard]] double x(double saturation) const { return std::round(left_ + 320 * saturation); }
  [[nodiscard]] double y(double value) const {
    return std::round(280 - 240 * (value - low_) / (high_ - low_));
  }
  void add(std::initializer_list<Words> element) {
    for (const Words& words : element) body_ += words.text;
    body_ += '\n';
  }
  void line(double x0, double y0, double x1, double y1, const char* colour) {
    add({"<path d='M", x0, " ", y0, "L", x1, " ", y1, "' stroke='", colour, "'/>"});
  }
  void label(double at_x, double at_y, const char* anchor, const std::string& text,
             const char* colour = "black") {
    add({"<text x='", at_x, "' y='", at_y, "' text-anchor='", anchor, "' fill='", colour, "'>",
         text, "</text>"});
  }

  std::string body_;
  int panels_ = 0, left_ = 0;
  double low_ = 0, high_ = 1, last_x_ = 0, last_y_ = 0;
};

std::string as_svg(const Points& points, std::optional<double> pascals) {
  constexpr const char* red = "#c2410c";
  constexpr const char* blue = "#1d4ed8";
  const double unit = pascals ? *pascals / 1000 : 1;
  const auto [least, most] = std::ranges::minmax(points, {}, &DrainagePoint::capillary_pressure);
  Plot plot;
  plot.add_panel(pascals ? "capillary pressure in kPa" : "capillary pressure in σ/Δx",
                 unit * least.capillary_pressure, unit * most.capillary_pressure);
  for (std::size_t i = 0; i < points.size(); ++i) {
    plot.add_point(points[i].saturation, unit * points[i].capillary_pressure,
                   imbibes(points, i) ? blue : red, i > 0,
                   points[i].converged && points[i].resolved);
  }
  plot.add_key(0, red, "drainage");
  plot.add_key(1, blue, "imbibition");
  plot.add_key(2, "#555", "hollow: in doubt");

  Points flowing = points;
  std::erase_if(flowing, [](const DrainagePoint& point) { return !point.relative_permeability; });
  if (flowing.empty()) return plot.svg();
  double highest = 1;
  for (const DrainagePoint& point : flowing) {
    highest = std::max(
        {highest, point.relative_permeability->first, point.relative_permeability->second});
  }
  plot.add_panel("relative permeability", 0, highest);
  for (const bool first : {true, false}) {
    const char* const colour = first ? "#0f766e" : "#a16207";
    for (const DrainagePoint& point : flowing) {
      const auto& flow = *point.relative_permeability;
      plot.add_point(point.saturation, first ? flow.first : flow.second, colour,
                     &point != flowing.data(), point.converged && point.resolved && flow.converged);
    }
    plot.add_key(first ? 0 : 1, colour, first ? "first fluid" : "second fluid");
  }
  return plot.svg();
}

}  // namespace

CapillaryCurve::CapillaryCurve(Program& program, std::optional<double> pascals)
    : communicator_(program.communicator()),
      pascals_(pascals),
      table_(program.out() / "curve.csv"),
      plot_(program.out() / "curve.svg") {}

std::vector<Value::Object> CapillaryCurve::rows(const Points& points) const {
  const bool flows = std::ranges::any_of(
      points, [](const DrainagePoint& point) { return point.relative_permeability.has_value(); });
  std::vector<Value::Object> rows;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const DrainagePoint& point = points[i];
    const auto& flow = point.relative_permeability;
    Value::Object& row = rows.emplace_back();
    row.emplace_back("capillary_pressure", point.capillary_pressure);
    if (pascals_) row.emplace_back("capillary_pressure_pa", *pascals_ * point.capillary_pressure);
    row.emplace_back("saturation", point.saturation);
    if (flows) {
      row.emplace_back("kr_first", flow ? Value(flow->first) : Value());
      row.emplace_back("kr_second", flow ? Value(flow->second) : Value());
    }
    row.emplace_back("branch", imbibes(points, i) ? "imbibition" : "drainage");
    row.emplace_back("converged", point.converged && (!flow || flow->converged));
    row.emplace_back("resolved", point.resolved);
    row.emplace_back("steps", point.steps);
  }
  return rows;
}

void CapillaryCurve::write(const Points& points) const {
  on_first_rank(communicator_, [&] {
    write_file(table_, as_csv(rows(points)));
    write_file(plot_, as_svg(points, pascals_));
  });
}

}  // namespace support
