// The lists of the cones on the way down, one after the other, and those that are kept for later
// ranks.
#pragma once

#include <cassert>
#include <cstddef>
#include <span>

#include "congestion/search/bounds/gather.h"
#include "congestion/search/bounds/zones.h"
#include "congestion/search/frontier.h"
#include "congestion/search/progress.h"
#include "congestion/search/tuning.h"

namespace congestion {

template <class S>
class ConeLists {
  static constexpr std::size_t D = S::dims;

 public:
  ConeLists(const Index<S>& index, Progress<S>& progress, Tracker& tracker)
      : index_(index), progress_(progress), tracker_(tracker), entries_(tracker) {}

  // Starts afresh from a list that was kept, or from the index's root if `kept` is empty.
  ListRange recall(ListRange kept) {
    entries_.clear();
    if (kept.size() == 0) entries_.push_back(index_.root());
    for (std::size_t i = kept.begin; i < kept.end; ++i) {
      tracker_.tick();
      entries_.push_back(progress_.kept_lists[i]);
    }
    return {0, entries_.size()};
  }

  // Narrows `list` to what the cone may meet. The result follows it, in place of any later ones.
  Glance<D> gather(const Cone<D>& cone, const Zones<S>& zones, ListRange& list) {
    assert(list.end <= entries_.size());
    const ListRange parent = list;
    entries_.resize(parent.end);
    Gatherer<S> gatherer(index_, cone, zones, tuning::kGrain, entries_, tracker_);
    index_.scan(
        parent.size(), [&](std::size_t i) { return entries_[parent.begin + i]; },
        [&](Ref ref) { gatherer.gather(ref); });
    list = {parent.end, entries_.size()};
    progress_.budget.spend(parent.size() + list.size() + 8);
    return gatherer.glance();
  }

  // Spares the sets under a cone the way from the root, each time that they are taken up. The
  // result is empty where that would not pay.
  ListRange keep(ListRange list) {
    Buffer<Ref>& kept = progress_.kept_lists;
    if (!progress_.keeps_all || list.size() <= tuning::kLongList ||
        kept.size() > tuning::kKeptEntriesPerSegment * index_.segment_count()) {
      return {};
    }
    for (const Ref ref : (*this)[list]) {
      tracker_.tick();
      kept.push_back(ref);
    }
    return {kept.size() - list.size(), kept.size()};
  }

  std::span<const Ref> operator[](ListRange list) const {
    return {entries_.data() + list.begin, list.size()};
  }

 private:
  const Index<S>& index_;
  Progress<S>& progress_;
  Tracker& tracker_;
  Buffer<Ref> entries_;
};

}  // namespace congestion
