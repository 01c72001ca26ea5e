// expect: this stencil is 3D.*this stencil is 2D.*need a stencil type with weights
#include <meniscus/interaction.hpp>

using namespace meniscus;

double in_a_plane(int dx, int dy);
double in_space(int dx, int dy, int dz);

const auto f = force(Stencil<3, Group<1, Fraction{1, 2}>>{}, -3.6, in_a_plane);
const auto slope = gradient(Stencil<2, Group<1, Fraction{1, 2}>>{}, in_space);
const auto p = pressure_tensor(Groups<2, 1, 2>{}, -3.6, in_a_plane);
