# Turns the // comment that opens a header into Doxygen's description of the file. Indented
# equations become blocks of code. One line is added and one dropped, so the line numbers stay.
1,/^#pragma once/{
  s|^//   |//     |
  s|^//|///|
  1i\
/// @file
  /^#pragma once/d
}
