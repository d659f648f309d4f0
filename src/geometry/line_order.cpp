#include "geometry/line_order.h"

#include <algorithm>
#include <compare>
#include <cstddef>
#include <limits>
#include <utility>

namespace congestion {
namespace {

constexpr std::uint32_t kNone = std::numeric_limits<std::uint32_t>::max();

struct Entry {
  double x;  // of the first vertex, which settles most comparisons without a cache miss
  std::uint32_t line;
  std::uint32_t copies : 31;
  bool listed : 1 = false;
};

std::partial_ordering compare_vertices(const Lines& lines, const double* a, const double* b) {
  return std::lexicographical_compare_three_way(a, a + lines.dims, b, b + lines.dims);
}

std::partial_ordering compare(const Lines& lines, const Entry& left, const Entry& right,
                              Tracker& tracker) {
  if (left.x != right.x) return left.x <=> right.x;
  const Line& a = lines.lines[left.line];
  const Line& b = lines.lines[right.line];
  const std::size_t stride = lines.stride();
  for (std::size_t i = 0; i < std::min(a.vertex_count, b.vertex_count); ++i) {
    tracker.tick();
    const auto order =
        compare_vertices(lines, a.coordinates + i * stride, b.coordinates + i * stride);
    if (std::is_neq(order)) return order;
  }
  return a.vertex_count <=> b.vertex_count;
}

Buffer<Entry> distinct_lines(const Lines& lines, Tracker& tracker) {
  Buffer<Entry> entries(tracker);
  entries.reserve(lines.lines.size());
  for (std::uint32_t i = 0; i < lines.lines.size(); ++i) {
    tracker.tick();
    const Line& line = lines.lines[i];
    if (line.vertex_count >= 2) entries.push_back({line.coordinates[0], i, line.copies});
  }
  sort(entries.begin(), entries.end(), tracker,
       [&](const Entry& a, const Entry& b) { return std::is_lt(compare(lines, a, b, tracker)); });
  std::size_t kept = 0;
  for (Entry entry : entries) {
    tracker.tick();
    if (kept > 0 && std::is_eq(compare(lines, entries[kept - 1], entry, tracker))) {
      // An entry is filled up before the next starts, whatever the order of the counts.
      Entry& same = entries[kept - 1];
      const std::uint32_t moved = std::min<std::uint32_t>(entry.copies, kMaxCopies - same.copies);
      same.copies += moved;
      entry.copies -= moved;
    }
    if (entry.copies > 0) entries[kept++] = entry;
  }
  entries.resize(kept);
  return entries;
}

// One end of a line: 2 i is the start of the i-th distinct line, and 2 i + 1 its end.
struct End {
  double x;
  std::uint32_t id;
  std::uint32_t copies;
};

// For each end, the one that it is joined to, or kNone.
Buffer<std::uint32_t> join_ends(const Lines& lines, const Buffer<Entry>& entries,
                                Tracker& tracker) {
  const auto vertex_of = [&](std::uint32_t id) {
    const Line& line = lines.lines[entries[id / 2].line];
    return line.coordinates + (id % 2) * (line.vertex_count - 1) * lines.stride();
  };
  const auto compare_ends = [&](const End& a, const End& b) -> std::partial_ordering {
    if (a.x != b.x) return a.x <=> b.x;
    if (a.copies != b.copies) return a.copies <=> b.copies;
    return compare_vertices(lines, vertex_of(a.id), vertex_of(b.id));
  };
  Buffer<End> ends(tracker);
  ends.reserve(2 * entries.size());
  for (std::uint32_t id = 0; id < 2 * entries.size(); ++id) {
    tracker.tick(4);
    ends.push_back({*vertex_of(id), id, entries[id / 2].copies});
  }
  sort(ends.begin(), ends.end(), tracker, [&](const End& a, const End& b) {
    const auto order = compare_ends(a, b);
    if (std::is_neq(order)) return std::is_lt(order);
    return std::pair(a.id % 2, a.id) < std::pair(b.id % 2, b.id);
  });

  Buffer<std::uint32_t> partners(tracker);
  partners.assign(ends.size(), kNone);
  for (const End *first = ends.begin(), *last = first; first != ends.end(); first = last) {
    for (++last; last != ends.end() && std::is_eq(compare_ends(*first, *last)); ++last) {
      tracker.tick();
    }
    // Starts are joined to ends while there are both, since a track seldom turns back there.
    for (const End* back = last - 1; first < back; ++first, --back) {
      partners[first->id] = back->id;
      partners[back->id] = first->id;
    }
    tracker.tick();
  }
  return partners;
}

}  // namespace

Buffer<OrderedLine> order_lines(const Lines& lines, Tracker& tracker) {
  Buffer<Entry> entries = distinct_lines(lines, tracker);
  const Buffer<std::uint32_t> partners = join_ends(lines, entries, tracker);

  Buffer<OrderedLine> order(tracker);
  order.reserve(entries.size());
  const auto follow = [&](std::uint32_t head) {
    for (std::uint32_t id = head; id != kNone && !entries[id / 2].listed; id = partners[id ^ 1U]) {
      tracker.tick(8);
      entries[id / 2].listed = true;
      order.push_back({entries[id / 2].line, entries[id / 2].copies, id != head, id % 2 == 1});
    }
  };
  // From free starts, then from free ends, and last round the cycles.
  for (const std::uint32_t pass : {0, 1, 2}) {
    for (std::uint32_t id = pass % 2; id < partners.size(); id += 2) {
      tracker.tick();
      if (pass == 2 || partners[id] == kNone) follow(id);
    }
  }
  return order;
}

}  // namespace congestion
