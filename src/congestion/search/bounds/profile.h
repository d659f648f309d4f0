// Length summed along one direction, which bounds all centres and radii of a cone at once.
//
// A region holds no more than the profile has between the first place that it touches and the last,
// and those are at most two radii apart. On a shared road that is nearly exact, because the noise
// of the passes averages out. Short *bins* hold the length. Longer *blocks* of them hold how far to
// the side it lies, so that a bend counts by its chord. Lengths here are in blocks.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "congestion/search/bounds/bearings.h"
#include "congestion/search/bounds/margins.h"
#include "congestion/search/index/index.h"
#include "geometry/axes.h"
#include "support/buffer.h"

namespace congestion {

// Where a profile lies. `way` and `across` are at right angles, and a region of radius 1 is 2 wide
// along each. Its blocks have `origin` about in their middle.
template <std::size_t D>
struct ProfileFrame {
  Point<D> origin;
  Point<D> way;
  Point<D> across;
  double block;
  int blocks;
  int bins_per_block;

  // The odd offset keeps round coordinates off the bins' edges.
  [[nodiscard]] double middle() const { return blocks * 0.5 + 0.1234567; }
};

// What holds in both blocks beside an edge, over and above a straight line between the edges.
struct ProfileEdge {
  Box<1> sides;      // how far across all length there lies
  double least = 0;  // of the length before a place there
  double most = 0;
};

template <class S>
class Profile {
  static constexpr std::size_t D = S::dims;

 public:
  Profile(const Index<S>& index, Tracker& tracker)
      : index_(index),
        tracker_(tracker),
        bins_(tracker),
        edges_(tracker),
        density_unit_(unit_for(index)) {}

  // Draws what `list` has within `reach`, and overstates it by about `tolerance` at most. Returns
  // false if the lines lie too wide, or if rounding or a long segment across the way spoils it.
  bool draw(const ProfileFrame<D>& frame, std::span<const Ref> list, const Box<D>& reach,
            double tolerance) {
    frame_ = frame;
    scale_ = 1 / frame.block;
    bins_.assign(frame.blocks * frame.bins_per_block + 2, {});
    edges_.assign(frame.blocks + 2, {});
    is_spoiled_ = !(frame.block > margin::kLeastDistance);
    last_vertex_ = kNoVertex;
    density_ = 0;
    work_ = bins_.size() / 2;
    std::size_t next_look = work_ + edges_.size();
    for (const Ref top : list) {
      index_.descend(top, tracker_, [&](Ref ref) {
        ++work_;
        if (work_ > next_look) {
          is_spoiled_ |= is_too_wide();
          next_look += work_ / 4 + edges_.size();
        }
        if (is_spoiled_) return false;
        if (ref.is_segment()) add_segment(ref);
        return !ref.is_segment() && !index_.box(ref).intersection(reach).empty() &&
               !try_add_whole(index_.node(ref), tolerance);
      });
    }
    set_density(0);
    if (!is_spoiled_) sum_bins();
    return !is_spoiled_;
  }

  [[nodiscard]] std::span<const ProfileEdge> edges() const {
    return {edges_.data(), edges_.size() - 1};
  }
  // The most length for each unit of the way, anywhere.
  [[nodiscard]] double greatest_density() const { return greatest_density_; }
  [[nodiscard]] std::size_t work() const { return work_; }

 private:
  // A segment that advances more slowly counts as a lump.
  static constexpr double kLeastRate = 0x1p-10;

  // Densities are whole multiples of a unit, so that their changes cancel exactly. It is large
  // enough for the sum of all of them to fit 64 bits.
  static double unit_for(const Index<S>& index) {
    const double most =
        index.mean_copies() * static_cast<double>(index.segment_count()) / kLeastRate;
    return std::max(0x1p-20, most * 0x1p-60);
  }

  // The first and the last take all that lies outside. Lengths here are in bins.
  struct Bin {
    std::int64_t change;  // of the density
    double length;        // that those changes add within the bin
    double rise;          // the most that they add to the density anywhere in it
    double lump;
  };

  // Whether the lines so far are on average over a third as wide as the profile is long. That is no
  // road, and the sooner it shows, the less is wasted.
  [[nodiscard]] bool is_too_wide() const {
    double sum = 0;
    for (int i = 1; i <= frame_.blocks; ++i) {
      if (!edges_[i].sides.empty()) sum += 2 * edges_[i].sides.half_sides()[0];
    }
    return sum / frame_.blocks > frame_.blocks / 3.0;
  }

  void add_segment(Ref segment) {
    const double advance = dot(index_.end(segment) - index_.start(segment), frame_.way);
    const double length = distance<S>(index_.start(segment), index_.end(segment));
    const double sure = std::abs(advance) - 8 * bulge<S>(length);  // an arc turns
    const bool is_lump = !(sure > kLeastRate * length);
    const Box<1> along = add(index_.stretch(segment),
                             is_lump ? 0 : std::copysign(length / sure, advance), bulge<S>(length));
    if (!is_lump) return;
    const int first = bin_at(along.low[0] * frame_.bins_per_block);
    const int last = bin_at(along.high[0] * frame_.bins_per_block);
    is_spoiled_ |= last - first > 16;
    for (int i = first; i <= last && !is_spoiled_; ++i) {
      bins_[i].lump += length * segment.copies * scale_ * frame_.bins_per_block;
    }
  }

  // A stretch that is about straight counts as if all of it advanced at its slowest.
  bool try_add_whole(const Node<D>& node, double tolerance) {
    if (node.is_cell()) return false;
    const Chain& chain = node.stretch;
    const double advance = dot(index_.vertex(chain.last) - index_.vertex(chain.first), frame_.way);
    const double rate = std::copysign(1.0, advance) * dot(frame_.way, node.headings.center()) -
                        reach_along(frame_.way, node.headings.half_sides());
    if (!(rate > kLeastRate &&
          std::abs(advance) * chain.copies <= rate * node.length * (1 + tolerance))) {
      return false;
    }
    add(chain, std::copysign(1 / rate, advance), node.slack + shape_norm<S>(node.drift));
    return true;
  }

  // The stretch has at most `pace` of length for each unit of the way, backwards if that is
  // negative, and is within `stray` of its chord. Returns where it lies along the way.
  Box<1> add(const Chain& stretch, double pace, double stray) {
    if (stretch.first != last_vertex_) {
      set_density(0);
      move_to(stretch.first);
    }
    last_vertex_ = stretch.last;
    const double density = pace * (1 + margin::kSum) * stretch.copies;
    set_density(static_cast<std::int64_t>(density / density_unit_ + std::copysign(2, pace)));
    Point<2> a = at_;
    move_to(stretch.last);
    Point<2> b = at_;
    if (a[0] > b[0]) std::swap(a, b);
    stray = stray * scale_ + margin::kBinRounding;
    const Box<1> along = Box<1>{{a[0]}, {b[0]}}.grown(stray);
    const int first = static_cast<int>(std::clamp(along.low[0] + 1, 0.0, frame_.blocks + 1.0));
    const int last = static_cast<int>(std::clamp(along.high[0] + 1, 0.0, frame_.blocks + 1.0));
    work_ += (last - first) / 4;
    const bool is_short = b[0] - a[0] < 1;
    const double slope = is_short ? 0 : (b[1] - a[1]) / (b[0] - a[0]);
    const Box<1> sides = Box<1>::spanning({a[1]}, {is_short ? b[1] : a[1] - slope})
                             .grown(stray * (1 + std::abs(slope)));
    for (int i = first; i <= last; ++i) {
      const Point<1> shift{slope * (i - a[0])};
      edges_[i].sides.add(Box<1>{sides.low + shift, sides.high + shift});
    }
    return along;
  }

  void move_to(std::uint32_t vertex) {
    const Point<D> offset = (index_.vertex(vertex) - frame_.origin) * scale_;
    is_spoiled_ |= !(max_norm(offset) * frame_.bins_per_block < margin::kFarthestBin);
    at_ = is_spoiled_
              ? Point<2>{}
              : Point<2>{dot(offset, frame_.way) + frame_.middle(), dot(offset, frame_.across)};
  }

  // From here on. Where a track merely goes on at a vertex, next to nothing changes.
  void set_density(std::int64_t density) {
    const double place = at_[0] * frame_.bins_per_block;
    const int i = bin_at(place);
    bins_[i].change += density - density_;
    const auto change =
        static_cast<double>(density - std::exchange(density_, density)) * density_unit_;
    bins_[i].length += change * (i - place) + std::abs(change) * margin::kSum;
    bins_[i].rise += std::max(0.0, change);
    // It may really lie in the next bin, after a rise there.
    if (std::abs(i - place) < margin::kBinRounding && i + 1U < bins_.size())
      bins_[i + 1].rise += std::abs(change);
  }

  [[nodiscard]] int bin_at(double place) const {
    return static_cast<int>(std::clamp(place + 1, 0.0, static_cast<double>(bins_.size() - 1)));
  }

  // Until now, each edge has held the sides of the block before it.
  void sum_bins() {
    const int count = frame_.bins_per_block;
    std::int64_t density = bins_[0].change;
    double before = 0;
    greatest_density_ = 0;
    edges_[0] = {};
    for (int e = 0; e < frame_.blocks; ++e) {
      const std::span<Bin> bins(&bins_[1 + e * count], count);
      double mean = 0;
      for (Bin& bin : bins) {
        const double first =
            static_cast<double>(std::exchange(density, density + bin.change)) * density_unit_;
        bin.length += first + bin.lump;
        bin.rise += first;
        greatest_density_ = std::max(greatest_density_, bin.lump > 0 ? kInfinity : bin.rise);
        mean += bin.length;
      }
      mean /= count;
      // Within a bin, the surplus over the mean gains no more than its density allows.
      double surplus = 0;
      double above = 0;
      double below = 0;
      for (const Bin& bin : bins) {
        const double gain = std::min(bin.length, std::max(0.0, bin.rise - mean) + bin.lump);
        above = std::max(above, surplus + gain);
        surplus += bin.length - mean;
        below = std::min(below, surplus - gain);
      }
      ProfileEdge& edge = edges_[e];
      edge.sides.add(edges_[e + 1].sides);
      edge.least = std::min(edge.least, before + below / count);
      edge.most = std::max(edge.most, before + above / count);
      before += mean;
      edges_[e + 1].least = before + below / count;
      edges_[e + 1].most = before + above / count;
    }
  }

  const Index<S>& index_;
  Tracker& tracker_;
  Buffer<Bin> bins_;
  Buffer<ProfileEdge> edges_;
  double density_unit_;
  ProfileFrame<D> frame_{};
  double scale_ = 0;
  double greatest_density_ = 0;
  std::size_t work_ = 0;
  bool is_spoiled_ = false;
  // Where the last stretch ended.
  Point<2> at_{};
  std::uint32_t last_vertex_ = kNoVertex;
  std::int64_t density_ = 0;
};

}  // namespace congestion
