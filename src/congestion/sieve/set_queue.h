// The sets of regions that wait to be sifted, and the piles that their lines are read from.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <tuple>
#include <vector>

#include "congestion/sieve/pile.h"
#include "congestion/sieve/set.h"

namespace congestion {

// A part of a set shares its pile at first. That is best if the rows came sorted by place, or if
// few parts turn out to matter. Once the pile has been read in vain as often as it is long, one
// more reading deals each part its own.
template <class S>
class SetQueue {
  static constexpr std::size_t D = S::dims;

 public:
  SetQueue(Pile<S>& input, const SieveSizes& sizes, Tracker& tracker)
      : input_(input), sizes_(sizes), tracker_(tracker), heap_(tracker), copies_(1) {}

  [[nodiscard]] bool empty() const { return heap_.empty(); }

  void push(const Set<D>& set) {
    tracker_.tick(16);
    ++copies_[set.pile].users;
    heap_.push_back(set);
    std::push_heap(heap_.begin(), heap_.end(), comes_later);
  }

  // The set with the highest bound. Its pile lasts until release().
  Set<D> pop() {
    tracker_.tick(16);
    std::pop_heap(heap_.begin(), heap_.end(), comes_later);
    const Set<D> set = heap_.back();
    heap_.pop_back();
    return set;
  }

  void release(const Set<D>& set) {
    Copy& copy = copies_[set.pile];
    --copy.users;
    if (copy.users == 0) copy.pile.reset();
  }

  // For a set that was popped. Others get no pile unless their bound is above `threshold`.
  Pile<S>& pile_for(Set<D>& set, double threshold) {
    const Pile<S>& shared = pile_of(set);
    if (!set.was_dealt && shared.read_in_vain >= shared.vertex_count()) deal(set, threshold);
    return pile_of(set);
  }

 private:
  struct Copy {
    std::unique_ptr<Pile<S>> pile;
    std::size_t users = 0;
  };

  struct Share {
    Set<D>* set;
    Window<S> window;
    std::unique_ptr<Pile<S>> pile;  // null once it proves too large to be worth a copy
  };

  // Among equal bounds the finest goes first, since it is nearest to raising the bar. On the
  // sphere, the top is where most lines are.
  static bool comes_later(const Set<D>& a, const Set<D>& b) {
    const auto rank = [](const Set<D>& set) {
      return std::tuple(set.bound, -set.blur, set.slab.cone.centers.low[D - 1]);
    };
    return rank(a) < rank(b);
  }

  Pile<S>& pile_of(const Set<D>& set) { return set.pile == 0 ? input_ : *copies_[set.pile].pile; }

  // `first`, and the sets of its pile that are next in turn.
  std::vector<Share> shares_with(Set<D>& first, double threshold) {
    Buffer<std::size_t> places(tracker_);  // in the heap
    for (std::size_t i = 0; i < heap_.size(); ++i) {
      tracker_.tick();
      const Set<D>& set = heap_[i];
      if (set.pile == first.pile && !set.was_dealt && set.bound > threshold) places.push_back(i);
    }
    sort(places.begin(), places.end(), tracker_,
         [&](std::size_t a, std::size_t b) { return comes_later(heap_[a], heap_[b]); });
    std::vector<Share> shares;
    const auto add_share = [&](Set<D>& set) {
      shares.push_back({&set, Window<S>::for_all_parts_of(set.slab.cone),
                        std::make_unique<Pile<S>>(sizes_, tracker_)});
    };
    add_share(first);
    for (; !places.empty() && shares.size() < kMostPilesAtOnce; places.pop_back()) {
      add_share(heap_[places.back()]);
    }
    return shares;
  }

  void deal(Set<D>& first, double threshold) {
    Pile<S>& source = pile_of(first);
    std::vector<Share> shares = shares_with(first, threshold);
    const auto is_wanted = [&](const Box<D>& box) {
      return std::ranges::any_of(
          shares, [&](const Share& share) { return share.pile && share.window.may_meet(box); });
    };
    source.read_blocks(is_wanted, [&](const Run<D>& run) {
      const RunBox<D> bounds = box_of<S>(run);
      for (Share& share : shares) {
        if (!share.window.may_meet(bounds.box) || !share.pile) continue;
        tracker_.tick(run.vertices.size());
        share.window.pick(run, bounds, [&](const Run<D>& part) { share.pile->add(part); });
        if (share.pile->vertex_count() > source.vertex_count() / 2) share.pile.reset();
      }
    });
    source.read_in_vain = 0;

    for (Share& share : shares) {
      share.set->was_dealt = true;
      if (!share.pile) continue;
      share.pile->close();
      copies_.push_back({std::move(share.pile), 1});
      release(*share.set);
      share.set->pile = copies_.size() - 1;
    }
  }

  Pile<S>& input_;
  const SieveSizes& sizes_;
  Tracker& tracker_;
  Buffer<Set<D>> heap_;
  std::vector<Copy> copies_;  // the first stands for the input
};

}  // namespace congestion
