// The lists of the boxes on the way down a slab. A box's list holds one item for each piece of
// length that some of its regions hold and others may not. Lists start with coarse nodes, and each
// node is opened when a box needs it finer.
#pragma once

#include <algorithm>
#include <cassert>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <type_traits>

#include "congestion/search/index/piece.h"
#include "congestion/search/kernel/item.h"
#include "congestion/search/kernel/kernel.h"
#include "geometry/cone.h"

namespace congestion {

template <class S, class T>
class SlabLists {
  static constexpr std::size_t D = S::dims;

 public:
  SlabLists(const Index<S>& index, Tracker& tracker)
      : index_(index),
        tracker_(tracker),
        items_(tracker),
        sources_(tracker),
        ids_(tracker),
        marks_(tracker),
        selected_(tracker) {}

  virtual ~SlabLists() = default;

  // Starts on a new slab, whose first list stands for `list` with at most `max_slack`.
  void reset(const Cone<D>& cone, std::span<const Ref> list, double max_slack) {
    items_.clear();
    sources_.clear();
    ids_.clear();
    window_ = window_of<S>(cone);
    scale_ = 1 / cone.radius;
    slack_ = margin::Precision<T>::slack + (S::spherical ? kSphereResolution * scale_ : 0);
    // A radius far above the input's size would leave lengths too small for a float.
    congestion_unit_ = std::min(1.0, total_length_ * scale_);
    length_scale_ = scale_ / congestion_unit_;
    index_.scan(list, [&](Ref ref) { add(ref, {}); });
    for (std::uint32_t id = 0, end = item_count(); id < end; ++id) append(id, limit_for(max_slack));
  }

  // The last list, which starts at `first`.
  [[nodiscard]] std::span<const std::uint32_t> from(std::size_t first) const {
    return {ids_.data() + first, ids_.size() - first};
  }

  // Bounds the parts of the box that has the last list.
  void sum_parts(const SlabFrame<D>& frame, const RegionBox<D>& box, std::size_t first,
                 bool use_joints, Children<D>& children) {
    marks_.resize(ids_.size());
    marks_.reserve_more(kLanes);  // select() reads whole vectors
    ids_.reserve_more(kLanes);
    std::get<Splitter<S, T>>(kernels_.splitters)
        .split(frame, box, {items_.data(), from(first), marks_.data() + first, use_joints},
               children, tracker_);
    assert(std::ranges::none_of(children.bound, [](double bound) { return std::isnan(bound); }));
  }

  // Puts the list of one part after that of the box that was split, in place of any later ones.
  void select(std::size_t first, std::size_t count, std::size_t lane, double max_slack) {
    constexpr std::size_t kLookAhead = 16;
    const T limit = limit_for(max_slack);
    assert(first + count <= ids_.size());
    ids_.resize(first + count);
    selected_.resize(count + kLanes);
    tracker_.tick(count / 8);
    const std::size_t kept = kernels_.select(from(first), marks_.data() + first, lane,
                                             static_cast<float>(limit), selected_.data());
    const auto if_coarse = [&](std::size_t i) {
      return selected_[i] < kCoarse ? 0 : selected_[i] - kCoarse;
    };
    for (std::size_t i = 0; i < kept; ++i) {
      tracker_.tick();
      if (i + 2 * kLookAhead < kept) {
        __builtin_prefetch(&sources_[if_coarse(i + 2 * kLookAhead)]);
        const Source& near = sources_[if_coarse(i + kLookAhead)];
        __builtin_prefetch(&items_[near.first_child == kChildless ? 0 : near.first_child]);
        if (!near.is_segment) __builtin_prefetch(&index_.node({near.id, 0}).stretch);
      }
      if (selected_[i] < kCoarse) {
        ids_.push_back(selected_[i]);
      } else {
        append_children(selected_[i] - kCoarse, limit);
      }
    }
  }

  [[nodiscard]] std::uint32_t item_count() const {
    return static_cast<std::uint32_t>(items_.size());
  }

  // Items are kept for the next box that needs them, until they take too much memory. This then
  // forgets all but the first `kept`, which hold all that the lists still in use refer to.
  void limit_items(std::uint32_t kept) {
    if (item_count() - kept <= std::max<std::size_t>(index_.segment_count() / 3, 4096)) return;
    items_.resize(kept);
    sources_.resize(kept);
    for (Source& source : sources_) {
      tracker_.tick();
      if (source.first_child >= kept) source.first_child = 0;
    }
  }

  // What an item stands for. A segment comes as one copy, however many it has.
  [[nodiscard]] Ref segment_or_node(std::uint32_t id) const {
    return {sources_[id].id, sources_[id].is_segment};
  }
  // The least slack of any item.
  [[nodiscard]] double slack() const { return slack_; }
  // The congestion that the kernel calls 1.
  [[nodiscard]] double congestion_unit() const { return congestion_unit_; }

 protected:
  // Fills `piece`, or returns false if none of it can be in the slab's regions.
  virtual bool make_piece(Ref ref, Span span, const Region<D>& window, Piece<D>& piece) const {
    if (ref.is_segment()) return segment_piece(index_, ref, window, 2 * window.radius, span, piece);
    piece = node_piece(index_, index_.node(ref), window.center);
    return true;
  }

  // Drops from the last list the items that pass test(Ref, Item).
  template <class F>
  void drop_items(std::size_t first, F test) {
    const std::uint32_t* end = std::remove_if(ids_.begin() + first, ids_.end(), [&](auto id) {
      tracker_.tick();
      return test(segment_or_node(id), items_[id]);
    });
    ids_.resize(static_cast<std::size_t>(end - ids_.begin()));
  }

  const Index<S>& index_;
  Tracker& tracker_;

 private:
  static constexpr std::uint32_t kChildless = std::numeric_limits<std::uint32_t>::max();

  // An arc that has been quartered this often bulges by far less than rounding moves it.
  static constexpr int kMaxQuarterings = 16;

  struct Arc {
    Span span;
    std::uint32_t copies;
  };
  struct Straight {};

  // What an item stands for. It is packed, since a slab may hold an item for every segment.
  struct Source {
    std::uint32_t id : 30;
    std::uint32_t is_segment : 1;
    std::uint32_t is_last_child : 1;
    std::uint32_t first_child;  // 0 until it is opened
    [[no_unique_address]] std::conditional_t<S::spherical, Arc, Straight> arc;
  };

  // Rounding alone is no reason to refine.
  [[nodiscard]] T limit_for(double max_slack) const {
    return static_cast<T>(max_slack + 4 * slack_);
  }

  // NOLINTBEGIN(misc-no-recursion): kMaxIndexDepth, and kMaxQuarterings below that
  void append(std::uint32_t id, T limit) {
    tracker_.tick();
    if (items_[id].slack <= limit) {
      ids_.push_back(id);
    } else {
      append_children(id, limit);
    }
  }

  void append_children(std::uint32_t id, T limit) {
    if (is_finest(sources_[id])) return ids_.push_back(id);
    if (sources_[id].first_child == 0) open(id);
    for (std::uint32_t child = sources_[id].first_child; child != kChildless; ++child) {
      append(child, limit);
      if (sources_[child].is_last_child) break;
    }
  }

  // NOLINTEND(misc-no-recursion)

  static bool is_finest(const Source& source) {
    if constexpr (S::spherical) {
      constexpr double kFinestSpan = 1.0 / (std::uint64_t{1} << 2 * kMaxQuarterings);
      return source.is_segment && source.arc.span.to - source.arc.span.from <= kFinestSpan;
    }
    return source.is_segment;
  }

  void open(std::uint32_t id) {
    const Source source = sources_[id];
    const std::uint32_t first = item_count();
    if (!source.is_segment) {
      index_.for_each_child(index_.node(segment_or_node(id)), [&](Ref child) { add(child, {}); });
    } else if constexpr (S::spherical) {
      for (const double share : {0.0, 0.25, 0.5, 0.75}) {
        add({source.id, source.arc.copies}, source.arc.span.part(share, share + 0.25));
      }
    }
    sources_[id].first_child = item_count() > first ? first : kChildless;
    if (item_count() > first) sources_.back().is_last_child = 1;
  }

  void add(Ref ref, Span span) {
    tracker_.tick(2);
    Piece<D> piece;
    if (!make_piece(ref, span, window_, piece)) return;
    items_.push_back(make_item<S, T>(piece.start * scale_, (piece.end - piece.start) * scale_,
                                     piece.length * length_scale_, piece.slack * scale_ + slack_));
    sources_.push_back({ref.id, ref.is_segment(), 0, 0, {}});
    if constexpr (S::spherical) sources_.back().arc = {piece.span, ref.copies};
  }

  const Kernels& kernels_ = kernels();
  double total_length_ = index_.length(index_.root());
  Buffer<Item<T, D>> items_;
  Buffer<Source> sources_;       // beside items_
  Buffer<std::uint32_t> ids_;    // the lists, one after the other
  Buffer<std::uint32_t> marks_;  // beside ids_
  Buffer<std::uint32_t> selected_;
  Region<D> window_;
  double scale_ = 1;
  double length_scale_ = 1;
  double slack_ = 0;
  double congestion_unit_ = 1;
};

}  // namespace congestion
