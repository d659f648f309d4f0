// What a search does with the sets that it is done with. One value needs only their greatest bound.
// Later ranks of hotspots need the sets themselves, since the bar will fall.
#pragma once

#include <algorithm>
#include <cstddef>

#include "congestion/search/bounds/proof.h"
#include "congestion/search/deferred.h"
#include "support/buffer.h"

namespace congestion {

template <std::size_t D>
class Policy {
 public:
  virtual ~Policy() = default;

  // Ends this search's work on a set, whether or not its bound is low enough.
  virtual void give_up(const Deferred<D>& set) = 0;
  // Leaves a set to the next pass.
  virtual void defer(const Deferred<D>& set) = 0;

  // No zone is there or can come, and the bar never falls. Only then may a set be dropped without a
  // trace: as not the tightest round its content, or as under the threshold somewhere on a raster.
  [[nodiscard]] virtual bool is_final() const = 0;
  // The bound to aim at for a set whose best region has about `own`, where `enough` would settle
  // it.
  [[nodiscard]] virtual double aim(double own, double enough) const = 0;
};

template <std::size_t D>
class OneValue final : public Policy<D> {
 public:
  OneValue(Proof<D>& proof, Buffer<Deferred<D>>& next_pass)
      : proof_(proof), next_pass_(next_pass) {}

  void give_up(const Deferred<D>& set) override { proof_.abandon(set.bound, set.open_at); }
  void defer(const Deferred<D>& set) override { next_pass_.push_back(set); }
  [[nodiscard]] bool is_final() const override { return true; }
  [[nodiscard]] double aim(double /*own*/, double enough) const override { return enough; }

 private:
  Proof<D>& proof_;
  Buffer<Deferred<D>>& next_pass_;
};

}  // namespace congestion
