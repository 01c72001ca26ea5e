#include "support/rising_bubble.hpp"

#include <algorithm>
#include <locale>
#include <sstream>

namespace support {
namespace {

struct Panel {
  const char* title;
  double BubbleSample::* quantity;
  Landmark published;
  double low, high;  ///< of the vertical axis
};

void draw(std::ostream& svg, const Panel& panel, const std::vector<BubbleSample>& history) {
  constexpr double width = 240;
  constexpr double height = 200;
  const auto x = [](double time) { return width * time / published_height.time; };
  const auto y = [&](double value) {
    return height * std::clamp((panel.high - value) / (panel.high - panel.low), 0.0, 1.0);
  };
  const auto label = [&](double at_x, double at_y, const char* anchor, const auto& text) {
    svg << "<text x='" << at_x << "' y='" << at_y << "' text-anchor='" << anchor << "'>" << text
        << "</text>\n";
  };
  svg << "<rect width='" << width << "' height='" << height << "' fill='none' stroke='gray'/>\n";
  label(width / 2, -10, "middle", panel.title);
  label(width / 2, height + 34, "middle", "time");
  for (int tick = 0; tick <= 3; ++tick) {
    const double value = panel.low + (panel.high - panel.low) * tick / 3;
    label(x(tick), height + 16, "middle", tick);
    label(-6, y(value) + 4, "end", value);
  }
  svg << "<polyline fill='none' stroke='#1f77b4' stroke-width='2' points='";
  for (const BubbleSample& sample : history)
    svg << x(sample.time) << ',' << y(sample.*panel.quantity) << ' ';
  svg << "'/>\n<circle r='4' cx='" << x(panel.published.time) << "' cy='"
      << y(panel.published.value) << "'/>\n";
}

}  // namespace

std::string plot_history(const std::vector<BubbleSample>& history) {
  std::ostringstream svg;
  svg.imbue(std::locale::classic());
  svg << "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 920 300' font-family='sans-serif' "
         "font-size='13'>\n<rect width='920' height='300' fill='white'/>\n"
         "<text x='460' y='290' text-anchor='middle'>Lines are this run, and points are from "
         "Hysing et al. (2009), case 1.</text>\n";
  int left = 55;
  for (const Panel& panel :
       {Panel{"rise velocity", &BubbleSample::rise_velocity, published_rise_velocity, 0, 0.3},
        Panel{"circularity", &BubbleSample::circularity, published_circularity, 0.86, 1.01},
        Panel{"height", &BubbleSample::height, published_height, 0.3, 1.2}}) {
    svg << "<g transform='translate(" << left << " 30)'>\n";
    draw(svg, panel, history);
    svg << "</g>\n";
    left += 300;
  }
  svg << "</svg>\n";
  return svg.str();
}

}  // namespace support
