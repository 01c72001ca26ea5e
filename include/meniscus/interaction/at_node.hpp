// The Shan-Chen force and the lattice pressure tensor at one node, for use in any code.
//
//   F(x)         = -g psi(x) sum_e W psi(x + e) e                  (negative g attracts)
//   P^{mu nu}(x) = (g/2) sum_e W e^mu e^nu sum_c s(c) psi(x - c) psi(x - c + e)
//
// The sums are unrolled at compile time. Nothing is allocated, and the functions can be called from
// a CUDA kernel.
#pragma once

#include <concepts>
#include <cstddef>
#include <type_traits>
#include <utility>

#include <meniscus/exact/fraction.hpp>
#include <meniscus/interaction/detail/term_tables.hpp>
#include <meniscus/stencil/rule.hpp>
#include <meniscus/stencil/stencil.hpp>

// Both macros are undefined again at the end of this file.
#if defined(__CUDACC__)
#define MENISCUS_NODE_FUNCTION __host__ __device__ __forceinline__ constexpr
#elif defined(_MSC_VER)
#define MENISCUS_NODE_FUNCTION __forceinline constexpr
#else
#define MENISCUS_NODE_FUNCTION [[gnu::always_inline]] constexpr
#endif
#if defined(__NVCC__)
#define MENISCUS_CALLS_USER_CODE _Pragma("nv_exec_check_disable")
#else
#define MENISCUS_CALLS_USER_CODE
#endif

namespace meniscus {

/// A vector at a node in 3D, with components of type T.
template <class T, int Dimension>
struct NodeVector {
  T x;  ///< the component along x
  T y;  ///< the component along y
  T z;  ///< the component along z
};
/// A vector at a node in 2D, with components of type T.
template <class T>
struct NodeVector<T, 2> {
  T x;  ///< the component along x
  T y;  ///< the component along y
};

/// A symmetric tensor at a node in 3D, with components of type T.
template <class T, int Dimension>
struct NodeTensor {
  T xx;  ///< the xx component
  T xy;  ///< the xy component, which is also yx
  T xz;  ///< the xz component, which is also zx
  T yy;  ///< the yy component
  T yz;  ///< the yz component, which is also zy
  T zz;  ///< the zz component
};
/// A symmetric tensor at a node in 2D, with components of type T.
template <class T>
struct NodeTensor<T, 2> {
  T xx;  ///< the xx component
  T xy;  ///< the xy component, which is also yx
  T yy;  ///< the yy component
};

/// Gives psi at an offset from the node, as psi(dx, dy) for a 2D stencil or psi(dx, dy, dz) for a
/// 3D one. It may return a floating-point number, a SIMD batch, or any other type with +, - and *.
template <class Psi, class S>
concept PsiAccessor = (detail::dimension_of_stencil<S> == 2 && std::invocable<Psi&, int, int>) ||
                      (detail::dimension_of_stencil<S> == 3 && std::invocable<Psi&, int, int, int>);

namespace detail {

template <class S>
concept HasGroups = requires(const S& stencil) { stencil.groups(); };

template <class S, class Psi>
concept NodeArguments = StaticStencil<S> && PsiAccessor<Psi, S>;

/// Says what is wrong with arguments that are not NodeArguments.
template <class S, class Psi>
struct NodeArgumentsRefused {
  static_assert(StaticStencil<S>,
                "meniscus: the functions at a node need a stencil type with weights, such as "
                "d2::E8{}; a RuntimeStencil serves only a Simulation");
  static constexpr int dimension = [] {
    if constexpr (StaticStencil<S>) return S::dimension();
    return 0;
  }();
  static_assert(dimension != 2,
                "meniscus: this stencil is 2D, so the psi accessor must be callable as "
                "psi(dx, dy); the 3D stencils are in namespace d3");
  static_assert(dimension != 3,
                "meniscus: this stencil is 3D, so the psi accessor must be callable as "
                "psi(dx, dy, dz); the 2D stencils are in namespace d2");
};

MENISCUS_CALLS_USER_CODE
template <int Dimension, int X, int Y, int Z, class Psi>
MENISCUS_NODE_FUNCTION auto psi_at(Psi& psi) {
  if constexpr (Dimension == 2) {
    return psi(X, Y);
  } else {
    return psi(X, Y, Z);
  }
}

/// The type of psi's values.
template <int Dimension, class Psi>
struct PsiValue {
  using Type = decltype(psi_at<Dimension, 0, 0, 0>(std::declval<Psi&>()));
  static_assert(
      requires(Type a) { a - a; } && !std::is_pointer_v<Type>,
      "meniscus: the psi accessor must return the value of psi, as a float, a double or "
      "another type with +, - and *");
};

/// A number as a T. A batch is filled from its own scalar type, so that float stays float.
template <class T, class From>
MENISCUS_NODE_FUNCTION T broadcast(const From& value) {
  static_assert(!std::is_integral_v<T>,
                "meniscus: the psi accessor returns an integer; return float or double");
  static_assert(!std::is_same_v<T, Fraction> || !std::is_floating_point_v<From>,
                "meniscus: the psi accessor is exact, so give g as a Fraction too");
  if constexpr (std::is_arithmetic_v<From> && requires { typename T::value_type; }) {
    return T(static_cast<typename T::value_type>(value));
  } else {
    return static_cast<T>(value);
  }
}

/// sum += Factor weight value.
template <class Term, int Factor, class T>
MENISCUS_NODE_FUNCTION void add_weighted(T& sum, const T& value) {
  using Weight = ScaledWeight<Term, Factor>;
  if constexpr (Factor != 0 && std::is_same_v<T, Fraction>) {
    sum = sum + Weight::exact * value;
  } else if constexpr (Factor != 0) {
    constexpr double weight = Weight::rounded;
    sum = sum + broadcast<T>(weight) * value;
  }
}

template <class Term, class T, int D, class Psi>
MENISCUS_NODE_FUNCTION void add_term(NodeVector<T, D>& sum, Psi& psi) {
  const T difference =
      psi_at<D, Term::x, Term::y, Term::z>(psi) - psi_at<D, -Term::x, -Term::y, -Term::z>(psi);
  add_weighted<Term, Term::x>(sum.x, difference);
  add_weighted<Term, Term::y>(sum.y, difference);
  if constexpr (D == 3) add_weighted<Term, Term::z>(sum.z, difference);
}

template <class Term, class T, int D, class Psi>
MENISCUS_NODE_FUNCTION void add_term(NodeTensor<T, D>& sum, Psi& psi) {
  const T product =
      psi_at<D, Term::from_x, Term::from_y, Term::from_z>(psi) *
      psi_at<D, Term::from_x + Term::x, Term::from_y + Term::y, Term::from_z + Term::z>(psi);
  add_weighted<Term, Term::x * Term::x>(sum.xx, product);
  add_weighted<Term, Term::x * Term::y>(sum.xy, product);
  add_weighted<Term, Term::y * Term::y>(sum.yy, product);
  if constexpr (D == 3) {
    add_weighted<Term, Term::x * Term::z>(sum.xz, product);
    add_weighted<Term, Term::y * Term::z>(sum.yz, product);
    add_weighted<Term, Term::z * Term::z>(sum.zz, product);
  }
}

/// Σ W (ψ(x + e) − ψ(x)), and e₂.
template <class T, int D>
struct LaplacianSum {
  T differences, e_2;
};

template <class Term, class T, int D, class Psi>
MENISCUS_NODE_FUNCTION void add_term(LaplacianSum<T, D>& sum, Psi& psi) {
  const T centre = psi_at<D, 0, 0, 0>(psi);
  const T ahead = psi_at<D, Term::x, Term::y, Term::z>(psi) - centre;
  const T behind = psi_at<D, -Term::x, -Term::y, -Term::z>(psi) - centre;
  add_weighted<Term, 1>(sum.differences, T(ahead + behind));
  add_weighted<Term, 2 * Term::x * Term::x>(sum.e_2, broadcast<T>(1));
}

template <class Table, class Sum, class Psi, std::size_t... Index>
MENISCUS_NODE_FUNCTION void add_terms(Sum& sum, Psi& psi, std::index_sequence<Index...>) {
  // A fold expression would pass clang's limit of 256 operands.
  // NOLINTNEXTLINE(*-avoid-c-arrays)
  [[maybe_unused]] const int in_order[] = {0, (add_term<TermAt<Table, Index>>(sum, psi), 0)...};
}

}  // namespace detail

/// Returns sum W psi(x + e) e over the stencil as a NodeVector, where the accessor `psi` reads the
/// field. It is e_2 grad psi to leading order. The force of a second component on the first is -g
/// psi_first(x) times this sum over psi_second.
template <StaticStencil S, PsiAccessor<S> Psi>
MENISCUS_NODE_FUNCTION auto gradient(S /*stencil*/, Psi&& psi) {
  constexpr int dimension = detail::dimension_of_stencil<S>;
  using T = typename detail::PsiValue<dimension, Psi>::Type;
  using Table = detail::TermTable<S, detail::ForceTerms<S>>;
  const T zero = detail::broadcast<T>(0);
  NodeVector<T, dimension> sum{};
  sum.x = sum.y = zero;
  if constexpr (dimension == 3) sum.z = zero;
  detail::add_terms<Table>(sum, psi, std::make_index_sequence<detail::term_count<Table>>{});
  return sum;
}

/// Returns the stencil's Laplacian at the node, (2/e_2) sum W (psi(x + e) - psi(x)), where the
/// accessor `psi` reads the field. Its type must have / too.
template <StaticStencil S, PsiAccessor<S> Psi>
MENISCUS_NODE_FUNCTION auto laplacian(S /*stencil*/, Psi&& psi) {
  constexpr int dimension = detail::dimension_of_stencil<S>;
  using T = typename detail::PsiValue<dimension, Psi>::Type;
  using Table = detail::TermTable<S, detail::ForceTerms<S>>;
  detail::LaplacianSum<T, dimension> sum{detail::broadcast<T>(0), detail::broadcast<T>(0)};
  detail::add_terms<Table>(sum, psi, std::make_index_sequence<detail::term_count<Table>>{});
  return T(sum.differences * (detail::broadcast<T>(2) / sum.e_2));
}

/// Returns the force on the node as a NodeVector, -g psi(x) sum W psi(x + e) e over `stencil`,
/// where the accessor `psi` reads the field. The coupling `g` is a number, or of the accessor's
/// type; a negative one attracts.
template <StaticStencil S, class G, PsiAccessor<S> Psi>
MENISCUS_NODE_FUNCTION auto force(S stencil, const G& g, Psi&& psi) {
  constexpr int dimension = detail::dimension_of_stencil<S>;
  using T = typename detail::PsiValue<dimension, Psi>::Type;
  const T centre = detail::psi_at<dimension, 0, 0, 0>(psi);
  const T factor = detail::broadcast<T>(-g) * centre;
  auto f = gradient(stencil, psi);
  f.x = factor * f.x;
  f.y = factor * f.y;
  if constexpr (dimension == 3) f.z = factor * f.z;
  return f;
}

/// Returns the interaction part of the pressure tensor at the node as a NodeTensor, under the rule
/// Sharing. `g` and `psi` are as for `force`. Add n c_s^2 to its diagonal for the whole.
template <Rule Sharing = Rule::cell, StaticStencil S, class G, PsiAccessor<S> Psi>
MENISCUS_NODE_FUNCTION auto pressure_tensor(S /*stencil*/, const G& g, Psi&& psi) {
  constexpr int dimension = detail::dimension_of_stencil<S>;
  static_assert(Sharing == Rule::cell || dimension == 2,
                "meniscus: the crossing rule is 2D only; use the cell rule in 3D");
  using T = typename detail::PsiValue<dimension, Psi>::Type;
  using Table = detail::TermTable<S, detail::PressureTerms<S, Sharing>>;
  const T zero = detail::broadcast<T>(0);
  NodeTensor<T, dimension> p{};
  p.xx = p.xy = p.yy = zero;
  if constexpr (dimension == 3) p.xz = p.yz = p.zz = zero;
  detail::add_terms<Table>(p, psi, std::make_index_sequence<detail::term_count<Table>>{});
  const T factor = detail::broadcast<T>(g);
  if constexpr (dimension == 3) {
    return decltype(p){factor * p.xx, factor * p.xy, factor * p.xz,
                       factor * p.yy, factor * p.yz, factor * p.zz};
  } else {
    return decltype(p){factor * p.xx, factor * p.xy, factor * p.yy};
  }
}

/// Takes a call of `gradient` with unfit arguments, to explain the mistake in words.
template <class S, class Psi>
  requires(detail::HasGroups<S> && !detail::NodeArguments<S, Psi>)
auto gradient(S /*stencil*/, Psi&& /*psi*/) {
  return detail::NodeArgumentsRefused<S, Psi>{};
}

/// Takes a call of `force` with unfit arguments, to explain the mistake in words.
template <class S, class G, class Psi>
  requires(detail::HasGroups<S> && !detail::NodeArguments<S, Psi>)
auto force(S /*stencil*/, const G& /*g*/, Psi&& /*psi*/) {
  return detail::NodeArgumentsRefused<S, Psi>{};
}

/// Takes a call of `pressure_tensor` with unfit arguments, to explain the mistake in words.
template <Rule Sharing = Rule::cell, class S, class G, class Psi>
  requires(detail::HasGroups<S> && !detail::NodeArguments<S, Psi>)
auto pressure_tensor(S /*stencil*/, const G& /*g*/, Psi&& /*psi*/) {
  return detail::NodeArgumentsRefused<S, Psi>{};
}

}  // namespace meniscus

#undef MENISCUS_NODE_FUNCTION
#undef MENISCUS_CALLS_USER_CODE
