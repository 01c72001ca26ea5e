// The exported functions, which loop over the tables that source_code.cpp writes above them.
#pragma once

namespace support::exported {

constexpr const char* introduction = R"(F(x) = -g psi(x) sum_i w_i psi(x + e_i) e_i
P_ab(x) = g sum_k pair_w_k d_a d_b psi(x + from_k) psi(x + to_k), with d = to_k - from_k
A negative g attracts. Add n c_s^2 to the diagonal of P for the whole pressure.
The cross terms are those between two components. Their tensor is added once, for both.
The grid is periodic, and psi is read up to stencil_reach nodes away, in solids too.
There, and in any ghost layers, fill it in first: for a wall at 90 degrees, with the mean
of the nearest fluid nodes.)";

constexpr const char* c = R"(
/* A field holds node (x, y, z) at [x + size[0] * (y + size[1] * z)]. Nodes count from 0. */
static inline double stencil_read(const double *psi, const int size[], const int node[],
                                  const int offset[]) {
  size_t index = 0;
  for (int a = stencil_dimension - 1; a >= 0; --a) {
    int x = node[a] + offset[a];
    if (x < 0 || x >= size[a]) x = (x % size[a] + size[a]) % size[a];
    index = index * (size_t)size[a] + (size_t)x;
  }
  return psi[index];
}

/* The force of the component `other` on the component `own`. */
static inline void stencil_cross_force(const double *own, const double *other, const int size[],
                                       const int node[], double g, double f[]) {
  const int here[stencil_dimension] = {0};
  const double factor = -g * stencil_read(own, size, node, here);
  double sum[stencil_dimension] = {0};
  for (int i = 0; i < stencil_size; ++i) {
    const double term = stencil_w[i] * stencil_read(other, size, node, stencil_e[i]);
    for (int a = 0; a < stencil_dimension; ++a) sum[a] += term * stencil_e[i][a];
  }
  for (int a = 0; a < stencil_dimension; ++a) f[a] = factor * sum[a];
}

static inline void stencil_cross_pressure_tensor(const double *first, const double *second,
                                                 const int size[], const int node[], double g,
                                                 double p[][stencil_dimension]) {
  double sum[stencil_dimension][stencil_dimension] = {{0}};
  for (int k = 0; k < stencil_pair_count; ++k) {
    const int *from = stencil_from[k], *to = stencil_to[k];
    const double term = stencil_pair_w[k] *
        (stencil_read(first, size, node, from) * stencil_read(second, size, node, to) +
         stencil_read(second, size, node, from) * stencil_read(first, size, node, to));
    for (int a = 0; a < stencil_dimension; ++a)
      for (int b = 0; b < stencil_dimension; ++b)
        sum[a][b] += term * ((to[a] - from[a]) * (to[b] - from[b]));
  }
  for (int a = 0; a < stencil_dimension; ++a)
    for (int b = 0; b < stencil_dimension; ++b) p[a][b] = g * sum[a][b];
}

static inline void stencil_force(const double *psi, const int size[], const int node[], double g,
                                 double f[]) {
  stencil_cross_force(psi, psi, size, node, g, f);
}

static inline void stencil_pressure_tensor(const double *psi, const int size[], const int node[],
                                           double g, double p[][stencil_dimension]) {
  stencil_cross_pressure_tensor(psi, psi, size, node, g / 2, p);
}
)";

/// (RANK) and (INDICES) stand for one item for each axis.
constexpr const char* fortran = R"(contains
  ! A field is psi(x, y) or psi(x, y, z). Nodes count from 1, whatever its declared bounds.
  pure function stencil_read(psi, node) result(value)
    real(real64), intent(in) :: psi(RANK)
    integer, intent(in) :: node(stencil_dimension)
    real(real64) :: value
    integer :: x(stencil_dimension)
    x = modulo(node - 1, shape(psi)) + 1
    value = psi(INDICES)
  end function stencil_read

  ! The force of the component `other` on the component `own`.
  pure function stencil_cross_force(own, other, node, g) result(f)
    real(real64), intent(in) :: own(RANK), other(RANK), g
    integer, intent(in) :: node(stencil_dimension)
    real(real64) :: f(stencil_dimension)
    integer :: i
    f = 0
    do i = 1, stencil_size
      f = f + stencil_w(i) * stencil_read(other, node + stencil_e(:, i)) * stencil_e(:, i)
    end do
    f = -g * stencil_read(own, node) * f
  end function stencil_cross_force

  pure function stencil_cross_pressure_tensor(first, second, node, g) result(p)
    real(real64), intent(in) :: first(RANK), second(RANK), g
    integer, intent(in) :: node(stencil_dimension)
    real(real64) :: p(stencil_dimension, stencil_dimension), term
    integer :: k, b, from(stencil_dimension), to(stencil_dimension)
    p = 0
    do k = 1, stencil_pair_count
      from = node + stencil_from(:, k)
      to = node + stencil_to(:, k)
      term = stencil_pair_w(k) * (stencil_read(first, from) * stencil_read(second, to) &
                                  + stencil_read(second, from) * stencil_read(first, to))
      do b = 1, stencil_dimension
        p(:, b) = p(:, b) + term * ((to - from) * (to(b) - from(b)))
      end do
    end do
    p = g * p
  end function stencil_cross_pressure_tensor

  pure function stencil_force(psi, node, g) result(f)
    real(real64), intent(in) :: psi(RANK), g
    integer, intent(in) :: node(stencil_dimension)
    real(real64) :: f(stencil_dimension)
    f = stencil_cross_force(psi, psi, node, g)
  end function stencil_force

  pure function stencil_pressure_tensor(psi, node, g) result(p)
    real(real64), intent(in) :: psi(RANK), g
    integer, intent(in) :: node(stencil_dimension)
    real(real64) :: p(stencil_dimension, stencil_dimension)
    p = stencil_cross_pressure_tensor(psi, psi, node, g / 2)
  end function stencil_pressure_tensor
end module stencil
)";

constexpr const char* python = R"(

def stencil_read(psi, offset):
    """psi(x + offset) at every node of a field psi[x, y] or psi[x, y, z]."""
    if np.ndim(psi) != stencil_dimension:
        raise ValueError(f"psi has {np.ndim(psi)} axes, not {stencil_dimension}")
    return np.roll(psi, [-step for step in offset], tuple(range(stencil_dimension)))


def stencil_cross_force(own, other, g):
    """The force of the component `other` on the component `own`, as f[a, x, y]."""
    f = np.zeros((stencil_dimension, *np.shape(own)))
    for e, w in zip(stencil_e, stencil_w):
        f += np.multiply.outer(e, w * stencil_read(other, e))
    return -g * np.asarray(own) * f


def stencil_cross_pressure_tensor(first, second, g):
    """The tensor of the force between two components, as p[a, b, x, y]."""
    p = np.zeros((stencil_dimension, stencil_dimension, *np.shape(first)))
    for start, end, w in zip(stencil_from, stencil_to, stencil_pair_w):
        term = w * (stencil_read(first, start) * stencil_read(second, end)
                    + stencil_read(second, start) * stencil_read(first, end))
        bond = np.subtract(end, start)
        p += np.multiply.outer(np.outer(bond, bond), term)
    return g * p


def stencil_force(psi, g):
    """The force, as f[a, x, y]."""
    return stencil_cross_force(psi, psi, g)


def stencil_pressure_tensor(psi, g):
    """The interaction's part of the pressure tensor, as p[a, b, x, y]."""
    return stencil_cross_pressure_tensor(psi, psi, g / 2)
)";

}  // namespace support::exported
