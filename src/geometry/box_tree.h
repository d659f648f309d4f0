// Numbered boxes that are added one at a time, and found by place in about logarithmic time.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>

#include "geometry/point.h"
#include "support/buffer.h"

namespace congestion {

// The entries form one balanced tree for each bit of their count, each with its root in the middle.
template <std::size_t D>
class BoxTree {
 public:
  explicit BoxTree(Tracker& tracker) : tracker_(tracker), entries_(tracker), found_(tracker) {}

  void add(const Box<D>& box, std::uint32_t id) {
    entries_.push_back({box, box, id});
    arrange(entries_.size() & (entries_.size() - 1), entries_.size());
  }

  // In order, the numbers of the boxes that meet `box`. They are valid until the next call.
  std::span<const std::uint32_t> meeting(const Box<D>& box) {
    found_.clear();
    for (std::size_t end = entries_.size(); end > 0; end &= end - 1)
      find(end & (end - 1), end, box);
    sort(found_.begin(), found_.end(), tracker_, std::less());
    return {found_.data(), found_.size()};
  }

 private:
  struct Entry {
    Box<D> box;
    Box<D> hull;  // of its subtree
    std::uint32_t id;
  };

  // NOLINTBEGIN(misc-no-recursion): each call halves the range
  void arrange(std::size_t begin, std::size_t end) {
    if (begin == end) return;
    Box<D> hull;
    for (std::size_t i = begin; i < end; ++i) hull.add(entries_[i].box);
    const std::size_t k = longest_axis(hull.half_sides());
    const std::size_t middle = (begin + end) / 2;
    std::nth_element(&entries_[begin], &entries_[middle], entries_.data() + end,
                     [&](const Entry& a, const Entry& b) {
                       tracker_.tick();
                       return a.box.low[k] + a.box.high[k] < b.box.low[k] + b.box.high[k];
                     });
    entries_[middle].hull = hull;
    arrange(begin, middle);
    arrange(middle + 1, end);
  }

  void find(std::size_t begin, std::size_t end, const Box<D>& box) {
    const std::size_t middle = (begin + end) / 2;
    if (begin == end || entries_[middle].hull.intersection(box).empty()) return;
    tracker_.tick();
    if (!entries_[middle].box.intersection(box).empty()) found_.push_back(entries_[middle].id);
    find(begin, middle, box);
    find(middle + 1, end, box);
  }
  // NOLINTEND(misc-no-recursion)

  Tracker& tracker_;
  Buffer<Entry> entries_;
  Buffer<std::uint32_t> found_;
};

}  // namespace congestion
