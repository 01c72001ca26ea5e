// The force and the pressure tensor must compile in device code, and in host code beside it.
#include <meniscus/interaction.hpp>
#include <meniscus/stencil.hpp>

__global__ void in_two_dimensions(const double* psi, double* out, int pitch) {
  const double* const centre = psi + (blockIdx.x * pitch) + threadIdx.x;
  const auto near = [&](int dx, int dy) { return centre[(dy * pitch) + dx]; };
  const auto [fx, fy] = meniscus::force(meniscus::d2::E8_P4F6{}, -3.6, near);
  out[0] = fx;
  out[1] = fy;
  out[2] = meniscus::pressure_tensor(meniscus::d2::E8_P4F6{}, -3.6, near).xy;
  const auto other = [&](int dx, int dy) { return 2 - near(dx, dy); };
  out[3] = meniscus::cross_force(meniscus::d2::E4{}, 1.1, near, other).x;
  out[4] = meniscus::cross_pressure_tensor(meniscus::d2::E4{}, 1.1, near, other).xy;
}

__global__ void in_three_dimensions(const float* psi, float* out, int pitch) {
  const auto near = [&](int dx, int dy, int dz) { return psi[(((dz * pitch) + dy) * pitch) + dx]; };
  out[0] = meniscus::force(meniscus::d3::E4{}, -3.6, near).z;
}

double on_the_host(double (*psi)(int, int)) {
  return meniscus::force(meniscus::d2::E4{}, -3.6, [&](int dx, int dy) { return psi(dx, dy); }).x;
}
