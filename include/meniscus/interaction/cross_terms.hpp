// The force between two components a and b, and its part in the pressure tensor, at one node.
//
//   F_a(x)       = -g psi_a(x) sum_e W psi_b(x + e) e              (positive g repels)
//   P^{mu nu}(x) = (g/2) sum_e W e^mu e^nu sum_c s(c) [psi_a(x - c) psi_b(x - c + e) + (a <-> b)]
//
// Like those of at_node.hpp, the sums are unrolled, and can be called from a CUDA kernel.
#pragma once

#include <concepts>
#include <utility>

#include <meniscus/interaction/at_node.hpp>
#include <meniscus/interaction/detail/term_tables.hpp>
#include <meniscus/stencil/rule.hpp>
#include <meniscus/stencil/stencil.hpp>

// The macro is undefined again at the end of this file.
#if defined(__CUDACC__)
#define MENISCUS_NODE_FUNCTION __host__ __device__ __forceinline__ constexpr
#elif defined(_MSC_VER)
#define MENISCUS_NODE_FUNCTION __forceinline constexpr
#else
#define MENISCUS_NODE_FUNCTION [[gnu::always_inline]] constexpr
#endif

namespace meniscus {
namespace detail {

/// The type of the values that both accessors give.
template <class S, class A, class B>
struct CommonPsiValue {
  using Type = typename PsiValue<dimension_of_stencil<S>, A>::Type;
  static_assert(std::same_as<Type, typename PsiValue<dimension_of_stencil<S>, B>::Type>,
                "meniscus: the two psi accessors must return the same type");
};

template <class A, class B>
struct TwoAccessors {
  A& a;
  B& b;
};

template <class T, int D>
struct CrossStress {
  NodeTensor<T, D> sum;
};

template <class Term, class T, int D, class A, class B>
MENISCUS_NODE_FUNCTION void add_term(CrossStress<T, D>& stress, TwoAccessors<A, B>& psi) {
  constexpr int x = Term::from_x;
  constexpr int y = Term::from_y;
  constexpr int z = Term::from_z;
  const T products =
      (psi_at<D, x, y, z>(psi.a) * psi_at<D, x + Term::x, y + Term::y, z + Term::z>(psi.b)) +
      (psi_at<D, x, y, z>(psi.b) * psi_at<D, x + Term::x, y + Term::y, z + Term::z>(psi.a));
  add_weighted<Term, Term::x * Term::x>(stress.sum.xx, products);
  add_weighted<Term, Term::x * Term::y>(stress.sum.xy, products);
  add_weighted<Term, Term::y * Term::y>(stress.sum.yy, products);
  if constexpr (D == 3) {
    add_weighted<Term, Term::x * Term::z>(stress.sum.xz, products);
    add_weighted<Term, Term::y * Term::z>(stress.sum.yz, products);
    add_weighted<Term, Term::z * Term::z>(stress.sum.zz, products);
  }
}

}  // namespace detail

/// Returns the force of one component on another as a NodeVector, -g own(x) sum W other(x + e) e
/// over `stencil`. The accessor `own` reads the psi of the component that feels the force, and
/// `other` that of the one that exerts it. A positive `g` repels.
template <StaticStencil S, class G, PsiAccessor<S> Own, PsiAccessor<S> Other>
MENISCUS_NODE_FUNCTION auto cross_force(S stencil, const G& g, Own&& own, Other&& other) {
  constexpr int dimension = detail::dimension_of_stencil<S>;
  using T = typename detail::CommonPsiValue<S, Own, Other>::Type;
  const T centre = detail::psi_at<dimension, 0, 0, 0>(own);
  const T factor = detail::broadcast<T>(-g) * centre;
  auto f = gradient(stencil, other);
  f.x = factor * f.x;
  f.y = factor * f.y;
  if constexpr (dimension == 3) f.z = factor * f.z;
  return f;
}

/// Returns the part of the pressure tensor that the force between two components makes, as a
/// NodeTensor, under the rule Sharing. The accessors `first` and `second` read their psi. It covers
/// the forces on both, so add it once; in a uniform mixture it is g e_2 psi_first psi_second.
template <Rule Sharing = Rule::cell, StaticStencil S, class G, PsiAccessor<S> First,
          PsiAccessor<S> Second>
MENISCUS_NODE_FUNCTION auto cross_pressure_tensor(S /*stencil*/, const G& g, First&& first,
                                                  Second&& second) {
  constexpr int dimension = detail::dimension_of_stencil<S>;
  static_assert(Sharing == Rule::cell || dimension == 2,
                "meniscus: the crossing rule is 2D only; use the cell rule in 3D");
  using T = typename detail::CommonPsiValue<S, First, Second>::Type;
  using Table = detail::TermTable<S, detail::PressureTerms<S, Sharing>>;
  detail::CrossStress<T, dimension> stress{};
  auto& p = stress.sum;
  p.xx = p.xy = p.yy = detail::broadcast<T>(0);
  if constexpr (dimension == 3) p.xz = p.yz = p.zz = p.xx;
  detail::TwoAccessors<First, Second> both{first, second};
  detail::add_terms<Table>(stress, both, std::make_index_sequence<detail::term_count<Table>>{});
  const T factor = detail::broadcast<T>(g);
  if constexpr (dimension == 3) {
    return NodeTensor<T, 3>{factor * p.xx, factor * p.xy, factor * p.xz,
                            factor * p.yy, factor * p.yz, factor * p.zz};
  } else {
    return NodeTensor<T, 2>{factor * p.xx, factor * p.xy, factor * p.yy};
  }
}

}  // namespace meniscus

#undef MENISCUS_NODE_FUNCTION
