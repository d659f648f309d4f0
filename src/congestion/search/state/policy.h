// What a search leaves to its caller: which regions count, and what becomes of a set that it is
// done with. one_value.h has the plain answers.
#pragma once

#include <cstddef>
#include <tuple>

#include "congestion/search/bounds/gather.h"
#include "congestion/search/bounds/slab_bounds.h"
#include "congestion/search/state/deferred.h"
#include "congestion/search/state/visit.h"
#include "support/buffer.h"

namespace congestion {

template <class S>
class Policy {
  static constexpr std::size_t D = S::dims;

 public:
  virtual ~Policy() = default;

  // Whether a legal region may be returned.
  virtual bool allows(const Region<D>& region) = 0;
  // Starts on a new set. Has the gatherer go through the entries of `lists` from `first` on.
  virtual void gather(const Slab<D>& set, Gatherer<S>& gatherer, const Buffer<Ref>& lists,
                      std::size_t first) = 0;
  // Takes the dominated regions off that set, and says whether that was all of them.
  virtual bool try_dominate(Visit<S>& visit) = 0;
  // For the boxes of that set.
  virtual std::tuple<SlabBounds<S, float>&, SlabBounds<S, double>&> bounds() = 0;

  // The bound to aim at for a set that `enough` would settle. Its best region has about `own`, and
  // it has been split this often.
  [[nodiscard]] virtual double aim(double enough, double own, std::size_t splits) const = 0;
  // Ends this search's work on a set, whether or not its bound is low enough.
  virtual void give_up(const Deferred<D>& set) = 0;
  // Leaves a set to the next pass.
  virtual void defer(const Deferred<D>& set) = 0;
};

}  // namespace congestion
