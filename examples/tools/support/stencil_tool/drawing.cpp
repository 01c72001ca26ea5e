// A stencil as an SVG drawing: a disc at the tip of each vector, and a key to the weights.
#include "support/stencil_tool.hpp"

#include <algorithm>
#include <array>
#include <sstream>

namespace support {
namespace {

constexpr int spacing = 44;   // between nodes
constexpr int key_line = 24;  // between the rows of the key
constexpr std::array<const char*, 8> colours{"#0072b2", "#d55e00", "#009e73", "#aa4499",
                                             "#b8860b", "#332288", "#882255", "#555555"};

struct Point {
  int x = 0;
  int y = 0;
};

void line(std::ostream& out, Point from, Point to, const char* colour) {
  out << "<line x1='" << from.x << "' y1='" << from.y << "' x2='" << to.x << "' y2='" << to.y
      << "' stroke='" << colour << "'/>\n";
}

void text(std::ostream& out, Point at, const std::string& words, const char* style = "") {
  out << "<text x='" << at.x << "' y='" << at.y + 4 << "'" << style << ">" << words << "</text>\n";
}

/// Filled for a positive weight and hollow for a negative one, with the squared length inside.
void disc(std::ostream& out, Point at, const WeightTable& table, std::size_t index,
          const char* kind) {
  const char* const colour = colours.at(index % colours.size());
  const auto& row = table.rows[index];
  const bool filled = row.value > 0;
  out << "<circle class='" << kind << "' cx='" << at.x << "' cy='" << at.y << "' r='10' fill='"
      << (filled ? colour : "white") << "' stroke='" << colour << "' stroke-width='2'/>\n";
  text(out, at, std::to_string(row.group.squared_length()),
       filled ? " text-anchor='middle' font-size='11' fill='white'"
              : " text-anchor='middle' font-size='11'");
}

void panel(std::ostream& out, Point centre, const WeightTable& table, int z) {
  const auto at = [&](int x, int y) {
    return Point{centre.x + (x * spacing), centre.y - (y * spacing)};
  };
  const auto for_each_tip = [&](auto visit) {
    for (std::size_t i = 0; i < table.rows.size(); ++i) {
      for (const auto& vector : vectors(table.rows[i].group, table.dimension)) {
        if (vector[2] == z) visit(at(vector[0], vector[1]), i);
      }
    }
  };
  const int reach = table.reach;
  for (int i = -reach; i <= reach; ++i) {
    line(out, at(i, -reach), at(i, reach), "#dddddd");
    line(out, at(-reach, i), at(reach, i), "#dddddd");
  }
  if (z == 0) for_each_tip([&](Point tip, std::size_t) { line(out, centre, tip, "#888888"); });
  for_each_tip([&](Point tip, std::size_t i) { disc(out, tip, table, i, "vector"); });
  if (table.dimension == 3) {
    text(out, {centre.x, at(0, -reach).y + key_line},
         (z == 0 ? "z = " : "z = &#177;") + std::to_string(z), " text-anchor='middle'");
  }
}

}  // namespace

std::string svg_drawing(const WeightTable& table) {
  const int side = ((2 * table.reach) + 1) * spacing;
  const int panels = table.dimension == 3 ? table.reach + 1 : 1;
  std::ostringstream body;
  for (int z = 0; z < panels; ++z) panel(body, {(z * side) + (side / 2), side / 2}, table, z);

  const int key_left = (panels * side) + (spacing / 2);
  int width = key_left;
  int bottom = spacing / 2;
  for (std::size_t i = 0; i < table.rows.size(); ++i, bottom += key_line) {
    const std::string words =
        "W(" + to_string(table.rows[i].group, table.dimension) + ") = " + table.rows[i].exact;
    disc(body, {key_left, bottom}, table, i, "key");
    text(body, {key_left + 18, bottom}, words);
    width = std::max(width, key_left + 30 + (8 * static_cast<int>(words.size())));
  }
  const int height = std::max(bottom, side + (table.dimension == 3 ? key_line : 0));

  std::ostringstream out;
  out << "<svg xmlns='http://www.w3.org/2000/svg' width='" << width << "' height='" << height
      << "' viewBox='0 0 " << width << ' ' << height
      << "' font-family='sans-serif' font-size='13'>\n"
      << "<rect width='100%' height='100%' fill='white'/>\n"
      << body.str() << "</svg>\n";
  return out.str();
}

}  // namespace support
