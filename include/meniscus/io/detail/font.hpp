// A small stroke font for the labels of pictures: digits, and the letters that the labels use.
// The baseline is y = 0; small letters are 7 units high, and digits 10.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <vector>

namespace meniscus::detail {

struct Point {
  double x = 0, y = 0;
};

using Stroke = std::vector<Point>;

/// Part of an ellipse, between two angles in degrees.
inline Stroke arc(Point centre, Point radii, double from = 0, double to = 360) {
  constexpr int segments = 24;
  Stroke points;
  for (int i = 0; i <= segments; ++i) {
    const double angle = (from + (to - from) * i / segments) * std::numbers::pi / 180;
    points.push_back({centre.x + radii.x * std::cos(angle), centre.y + radii.y * std::sin(angle)});
  }
  return points;
}

inline Stroke line(double x0, double y0, double x1, double y1) { return {{x0, y0}, {x1, y1}}; }

inline std::vector<Stroke> digit_strokes(char digit) {
  switch (digit) {
    case '0':
      return {arc({2.8, 5}, {2.8, 5})};
    case '1':
      return {line(0.6, 8.4, 3, 10), line(3, 10, 3, 0), line(0.6, 0, 5.4, 0)};
    case '2':
      return {arc({2.7, 7.3}, {2.7, 2.7}, 160, -35), line(4.9, 5.75, 0, 0), line(0, 0, 5.6, 0)};
    case '3':
      return {arc({2.7, 7.7}, {2.5, 2.3}, 150, -95), arc({2.7, 2.7}, {2.9, 2.7}, 95, -150)};
    case '4':
      return {line(4.3, 0, 4.3, 10), line(4.3, 10, 0, 2.8), line(0, 2.8, 5.8, 2.8)};
    case '5':
      return {line(5.1, 10, 0.9, 10), line(0.9, 10, 0.5, 5.4),
              arc({2.5, 3.1}, {3.1, 3.1}, 130, -140)};
    case '6':
      return {arc({2.8, 3.1}, {2.8, 3.1}), arc({3.9, 3.6}, {3.9, 6.4}, 75, 185)};
    case '7':
      return {line(0, 10, 5.6, 10), line(5.6, 10, 1.8, 0)};
    case '8':
      return {arc({2.8, 7.7}, {2.4, 2.3}), arc({2.8, 2.7}, {2.8, 2.7})};
    default:
      return {arc({2.8, 6.9}, {2.8, 3.1}), arc({1.7, 6.4}, {3.9, 6.4}, -105, 5)};
  }
}

/// The strokes of a character; none for a space or one that the font lacks.
inline std::vector<Stroke> strokes_of(char letter) {
  if (letter >= '0' && letter <= '9') return digit_strokes(letter);
  const Point bowl{2.8, 3.5};
  switch (letter) {
    case '.':
      return {arc({0.3, 0.3}, {0.3, 0.3})};
    case '-':
      return {line(0, 4.2, 4, 4.2)};
    case '+':
      return {line(0, 4.2, 6, 4.2), line(3, 1.2, 3, 7.2)};
    case '=':
      return {line(0, 2.8, 6, 2.8), line(0, 5.8, 6, 5.8)};
    case '/':
      return {line(0, -1.5, 4, 10.5)};
    case '|':
      return {line(0.5, -2, 0.5, 10.5)};
    case 'c':
      return {arc({3, 3.5}, {3, 3.5}, 50, 310)};
    case 'd':
      return {arc(bowl, bowl), line(5.6, 0, 5.6, 10.5)};
    case 'e':
      return {arc(bowl, bowl, 3, 315), line(0, 3.7, 5.6, 3.7)};
    case 'f':
      return {line(1.3, 0, 1.3, 8.5), arc({3.3, 8.5}, {2, 2}, 180, 75), line(0, 7, 3.6, 7)};
    case 'i':
      return {line(0.3, 0, 0.3, 7), arc({0.3, 9.9}, {0.2, 0.2})};
    case 'l':
      return {line(0.3, 0, 0.3, 10.5)};
    case 'n':
      return {line(0, 0, 0, 7), arc({2.6, 4.4}, {2.6, 2.6}, 180, 0), line(5.2, 4.4, 5.2, 0)};
    case 'o':
      return {arc(bowl, bowl)};
    case 'p':
      return {arc(bowl, bowl), line(0, -3, 0, 7)};
    case 'r':
      return {line(0, 0, 0, 7), arc({2.8, 4.2}, {2.8, 2.8}, 180, 75)};
    case 's':
      return {arc({2.3, 5.3}, {2.2, 1.7}, 30, 270), arc({2.3, 1.8}, {2.4, 1.8}, 90, -155)};
    case 't':
      return {line(1.2, 9.2, 1.2, 1.7), arc({2.9, 1.7}, {1.7, 1.7}, 180, 295), line(0, 7, 3.6, 7)};
    case 'u':
      return {line(0, 7, 0, 2.6), arc({2.6, 2.6}, {2.6, 2.6}, 180, 360), line(5.2, 7, 5.2, 0)};
    case 'x':
      return {line(0, 0, 5.2, 7), line(0, 7, 5.2, 0)};
    case 'y':
      return {line(0, 7, 2.8, 0), line(5.6, 7, 1.6, -3), line(1.6, -3, 0.4, -3)};
    case 'z':
      return {{{0, 7}, {5, 7}, {0, 0}, {5, 0}}};
    default:
      return {};
  }
}

/// The distance from the start of a character to the start of the next.
inline double advance_of(char letter) {
  double right = letter == ' ' ? 2 : 0;
  for (const Stroke& stroke : strokes_of(letter)) {
    for (const Point& point : stroke) right = std::max(right, point.x);
  }
  return right + 2.6;
}

}  // namespace meniscus::detail
