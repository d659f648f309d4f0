#include "congestion/search/index/index.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <span>

#include "congestion/search/index/margins.h"

namespace congestion {
namespace {

constexpr std::size_t kChainsPerCell = 8;
// Twice as many segments take a fifth longer. An input with few can afford twice the nodes.
constexpr std::uint32_t kSegmentsPerStretch = 6;
constexpr std::size_t kFewSegments = 1000;
constexpr std::uint32_t kStretchesPerStretch = 4;
static_assert(std::max(kSegmentsPerStretch, kStretchesPerStretch) <= margin::kMaxChordParts);

// The nodes of a chain's tree.
std::size_t stretch_count(std::uint32_t segments, std::uint32_t per_leaf) {
  std::size_t total = 0;
  for (std::uint32_t level = segments, run = per_leaf; level > 1; run = kStretchesPerStretch) {
    level = (level + run - 1) / run;
    total += level;
  }
  return total;
}

}  // namespace

template <class S>
class Index<S>::Builder {
 public:
  Builder(Index& index, Tracker& tracker) : index_(index), tracker_(tracker) {}

  void build(const Buffer<Chain>& chains) {
    std::size_t node_count = 0;
    for (const Chain& chain : chains) {
      tracker_.tick();
      node_count += stretch_count(chain.last - chain.first, per_leaf_);
    }
    index_.nodes_.reserve(node_count + chains.size() / 32 + 1);
    if (chains.size() == 1) {
      index_.root_ = add_chain(chains[0]);
      return;
    }
    Buffer<Member> members(tracker_);
    members.reserve(chains.size());
    for (const Chain& chain : chains) {
      const Ref ref = add_chain(chain);
      const Box<D> box = index_.box(ref);
      members.push_back({box.center(), max_norm(box.half_sides()), ref});
    }
    index_.root_ = add_cell({members.data(), members.size()}, 0);
  }

 private:
  struct Member {
    Point<D> center;
    double radius;
    Ref ref;
  };

  Ref add_node(const Node<D>& node) {
    index_.nodes_.push_back(node);
    return {next_id() - 1, 0};
  }

  [[nodiscard]] std::uint32_t next_id() const {
    return static_cast<std::uint32_t>(index_.nodes_.size());
  }

  // Builds the levels of a chain's tree from the bottom, each from runs of the one below.
  Ref add_chain(const Chain& chain) {
    if (chain.last - chain.first == 1) {
      describe_segment({chain.first, chain.copies});
      return {chain.first, chain.copies};
    }
    std::uint32_t level = next_id();
    for (std::uint32_t i = chain.first; i < chain.last; i += per_leaf_) {
      const std::uint32_t count = std::min(per_leaf_, chain.last - i);
      for (std::uint32_t j = 0; j < count; ++j) {
        segments_[j] = describe_segment({i + j, chain.copies});
      }
      add_node(join({segments_.data(), count}));
    }
    while (next_id() - level > 1) {
      const std::uint32_t level_end = next_id();
      for (std::uint32_t i = level; i < level_end; i += kStretchesPerStretch) {
        const std::uint32_t count = std::min(kStretchesPerStretch, level_end - i);
        tracker_.tick(count);
        Node<D> parent = join({&index_.nodes_[i], count});
        parent.first_child = i;
        parent.child_count = count;
        add_node(parent);
      }
      level = level_end;
    }
    return {level, 0};
  }

  Node<D> describe_segment(Ref segment) {
    tracker_.tick();
    const Point<D> step = index_.end(segment) - index_.start(segment);
    const double length = distance<S>(index_.start(segment), index_.end(segment));
    const double bound = segment_bound<S>(step, length) * segment.copies;
    if (bound > steepest_bound_) {
      steepest_bound_ = bound;
      index_.steepest_ = segment;
    }
    return {.box = index_.box(segment),
            .length = length * segment.copies,
            .bound = bound,
            .slack = bulge<S>(length),
            .stretch = {segment.id, segment.id + 1, segment.copies},
            .headings = headings_of<S>(step, length)};
  }

  [[nodiscard]] Node<D> join(std::span<const Node<D>> parts) const {
    Node<D> whole;
    whole.stretch = parts.front().stretch;
    whole.stretch.last = parts.back().stretch.last;
    whole.segments = whole.stretch.last - whole.stretch.first;
    for (const Node<D>& part : parts) {
      whole.box.add(part.box);
      whole.headings.add(part.headings);
      whole.length += part.length;
      whole.bound += part.bound;
    }
    whole.bound = std::min(whole.bound, monotone_bound<S>(whole.headings) * whole.stretch.copies);

    fit_chord(whole, parts);
    return whole;
  }

  // Sets the drift and the slack. The gap between two chords peaks at an end of the shorter one.
  void fit_chord(Node<D>& whole, std::span<const Node<D>> parts) const {
    const Point<D>& start = index_.vertex(whole.stretch.first);
    const Point<D> velocity = (index_.vertex(whole.stretch.last) - start) * (1 / whole.length);
    std::array<Point<D>, margin::kMaxChordParts + 1> gaps;
    gaps[0] = {};
    Box<D> strays;
    double travelled = 0;
    for (std::size_t i = 0; i < parts.size(); ++i) {
      travelled += parts[i].length;
      gaps[i + 1] = index_.vertex(parts[i].stretch.last) - start - velocity * travelled;
      const Box<D> ends = Box<D>::spanning(gaps[i], gaps[i + 1]).grown(parts[i].slack);
      strays.add(Box<D>{ends.low + parts[i].drift, ends.high + parts[i].drift});
    }
    whole.drift = strays.center();
    for (std::size_t i = 0; i < parts.size(); ++i) {
      const Point<D> moved = parts[i].drift - whole.drift;
      const double gap =
          std::max(shape_norm<S>(gaps[i] + moved), shape_norm<S>(gaps[i + 1] + moved));
      whole.slack = std::max(whole.slack, parts[i].slack + gap);
    }
    whole.slack += margin::kChordGap * max_norm(whole.box.half_sides());
  }

  // Each cell shrinks to the centres in it before it splits, which is the compression.
  // NOLINTNEXTLINE(misc-no-recursion): kMaxIndexDepth
  Ref add_cell(std::span<Member> members, int depth) {
    assert(depth <= kMaxLevelsByPlace + 30);
    if (members.size() == 1) return members[0].ref;
    std::span<Member> long_members = members;
    std::array<Ref, std::size_t{1} << D> children{};
    std::size_t child_count = 0;
    if (members.size() > kChainsPerCell) {
      Box<D> centers;
      for (const Member& member : members) {
        tracker_.tick();
        centers.add(member.center);
      }
      const double radius = max_norm(centers.half_sides());
      const std::size_t long_count =
          partition(members, [&](const Member& member) { return member.radius >= radius; });
      long_members = members.first(long_count);
      for (const std::span<Member> part : split(members.subspan(long_count), centers, depth)) {
        if (!part.empty()) children[child_count++] = add_cell(part, depth + 1);
      }
    }

    Node<D> cell;
    cell.segments = 0;
    cell.first_child = static_cast<std::uint32_t>(index_.members_.size());
    for (const Member& member : long_members) adopt(cell, member.ref);
    for (std::size_t i = 0; i < child_count; ++i) adopt(cell, children[i]);
    cell.slack = shape_norm<S>(cell.box.farthest_offset(cell.box.center()));
    return add_node(cell);
  }

  std::array<std::span<Member>, std::size_t{1} << D> split(std::span<Member> members,
                                                           const Box<D>& centers, int depth) {
    std::array<std::span<Member>, std::size_t{1} << D> parts{members};
    const Point<D> middle = centers.center();
    const Point<D> half = centers.half_sides();
    for (std::size_t k = 0; k < D; ++k) {
      if (2 * half[k] < max_norm(half)) continue;
      for (std::size_t i = 0; i < std::size_t{1} << k; ++i) {
        const std::size_t low =
            depth >= kMaxLevelsByPlace
                ? parts[i].size() / 2
                : partition(parts[i], [&](const Member& m) { return m.center[k] < middle[k]; });
        parts[i + (std::size_t{1} << k)] = parts[i].subspan(low);
        parts[i] = parts[i].first(low);
      }
    }
    return parts;
  }

  // Moves the members that pass `test` to the front, and counts them.
  template <class F>
  std::size_t partition(std::span<Member> members, F test) {
    std::size_t passed = 0;
    for (Member& member : members) {
      tracker_.tick();
      const bool passes = test(member);
      std::swap(member, members[passed]);
      passed += passes ? 1 : 0;
    }
    return passed;
  }

  void adopt(Node<D>& cell, Ref child) {
    tracker_.tick(4);
    index_.members_.push_back(child);
    ++cell.child_count;
    cell.segments += child.is_segment() ? 1 : index_.node(child).segments;
    cell.box.add(index_.box(child));
    cell.length += index_.length(child);
    cell.bound += child.is_segment() ? describe_segment(child).bound : index_.node(child).bound;
  }

  Index& index_;
  Tracker& tracker_;
  std::uint32_t per_leaf_ =
      index_.segment_count() < kFewSegments ? kSegmentsPerStretch / 2 : kSegmentsPerStretch;
  std::array<Node<D>, kSegmentsPerStretch> segments_;  // of the stretch being built
  double steepest_bound_ = 0;
};

template <class S>
Index<S>::Index(const Chains<D>& chains, Tracker& tracker)
    : vertices_(chains.vertices.data()),
      nodes_(tracker),
      members_(tracker),
      segment_count_(chains.segment_count()) {
  for (const Chain& chain : chains.chains) {
    tracker.tick();
    mean_copies_ += static_cast<double>(chain.last - chain.first) * chain.copies;
  }
  mean_copies_ /= static_cast<double>(segment_count_);
  Builder(*this, tracker).build(chains.chains);
}

#define INSTANTIATE(S) template class Index<S>;
CONGESTION_FOR_EACH_SPACE(INSTANTIATE)

}  // namespace congestion
