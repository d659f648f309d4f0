// The lines of a window, cut into batches that are the same in any order of the rows. Each holds
// runs that start near each other, so that long lines stay in few pieces.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <stdexcept>
#include <utility>
#include <vector>

#include "congestion/sieve/batch.h"
#include "congestion/sieve/pile.h"

namespace congestion {

template <class S>
class Shelf {
  static constexpr std::size_t D = S::dims;

 public:
  Shelf(Pile<S>& input, const Window<S>& window, const SieveSizes& sizes, Tracker& tracker)
      : window_(window),
        box_(window.box().intersection(input.box())),
        sizes_(sizes),
        tracker_(tracker) {
    std::vector<Share> pending;
    shelve_or_divide(input, {0, std::numeric_limits<std::uint64_t>::max()}, pending);
    while (!pending.empty()) {
      const Share share = std::move(pending.back());
      pending.pop_back();
      shelve_or_divide(*share.pile, share.keys, pending);
    }
  }

  [[nodiscard]] std::size_t size() const { return batches_.size(); }

  [[nodiscard]] Chains<D> chains_of_batch(std::size_t i) const {
    Chains<D> all(tracker_);
    all.vertices.reserve(batches_[i]->vertex_count());
    const auto add = [&](const Run<D>& run) {
      const bool goes_on = !all.chains.empty() && all.vertices.back() == run.vertices[0] &&
                           all.chains.back().copies == run.copies;
      if (!goes_on) {
        const auto first = static_cast<std::uint32_t>(all.vertices.size());
        all.chains.push_back({first, first, run.copies});
        all.vertices.push_back(run.vertices[0]);
      }
      for (const Point<D>& vertex : run.vertices.subspan(1)) all.vertices.push_back(vertex);
      all.chains.back().last += run.segment_count();
    };
    batches_[i]->read_all(add);
    return all;
  }

 private:
  struct Keys {
    std::uint64_t least = std::numeric_limits<std::uint64_t>::max();
    std::uint64_t most = 0;
  };

  struct Share {
    std::unique_ptr<Pile<S>> pile;
    Keys keys;
  };

  // The place of its start along a slanted line, and then its hash.
  [[nodiscard]] std::uint64_t key_of(const Run<D>& run) const {
    const Point<D> slant = make_point<D>([](std::size_t k) { return 1.0 / (1 + 0.7 * k); });
    const double place = dot(box_.nearest(run.vertices[0]) - box_.low, slant) /
                         (dot(box_.high - box_.low, slant) + margin::kLeastDistance);
    const auto high = static_cast<std::uint64_t>(std::clamp(place, 0.0, 1.0) * 0xffff'ffffU);
    return high << 32U | hash_of(run.coordinates()) >> 32U;
  }

  // Runs with one key are all but surely equal, and so fit.
  void shelve_or_divide(Pile<S>& pile, const Keys& keys, std::vector<Share>& pending) {
    const std::size_t most_vertices = sizes_.batch_vertices * (keys.least == keys.most ? 16 : 1);
    if (const auto chains = Batch<S>::try_load(pile, window_, most_vertices, tracker_)) {
      return shelve(*chains);
    }
    if (keys.least == keys.most) throw std::runtime_error("too many lines have one hash");
    const std::size_t count = std::clamp<std::uint64_t>(
        2 * pile.vertex_count() / sizes_.batch_vertices, 2, kMostPilesAtOnce);
    const std::uint64_t keys_per_share = (keys.most - keys.least) / count + 1;
    std::vector<Share> shares(count);
    for (Share& share : shares) share.pile = std::make_unique<Pile<S>>(sizes_, tracker_);
    pile.read(window_, [&](const Run<D>& run) {
      const std::uint64_t key = key_of(run);
      Share& share = shares[(key - keys.least) / keys_per_share];
      share.pile->add(run);
      share.keys = {std::min(share.keys.least, key), std::max(share.keys.most, key)};
    });
    for (Share& share : shares) {
      share.pile->close();
      if (share.pile->vertex_count() > 0) pending.push_back(std::move(share));
    }
  }

  void shelve(const Chains<D>& chains) {
    if (chains.chains.empty()) return;
    Pile<S>& batch = *batches_.emplace_back(std::make_unique<Pile<S>>(sizes_, tracker_));
    for (const Chain& chain : chains.chains) {
      batch.add({{&chains.vertices[chain.first], chain.last - chain.first + 1}, chain.copies});
    }
    batch.close();
  }

  Window<S> window_;
  Box<D> box_;
  const SieveSizes& sizes_;
  Tracker& tracker_;
  std::vector<std::unique_ptr<Pile<S>>> batches_;
};

}  // namespace congestion
