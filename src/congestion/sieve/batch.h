// As many runs as are indexed at once. Equal runs count once, so whether some runs fit does not
// depend on their order, and a table of very many copies of a few lines is one batch.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "congestion/sieve/pile.h"
#include "geometry/chains.h"
#include "geometry/import.h"

namespace congestion {

template <class S>
class Batch {
  static constexpr std::size_t D = S::dims;

 public:
  // For runs of `pile`.
  Batch(const Pile<S>& pile, std::size_t most_vertices, Tracker& tracker)
      : most_vertices_(std::min<std::uint64_t>(most_vertices, pile.vertex_count())),
        tracker_(tracker),
        coordinates_(tracker),
        entries_(tracker),
        slots_(tracker) {
    // A run has at least two vertices, so at most half of the slots are used.
    slots_.renew(std::bit_ceil(most_vertices_ + 2));
    std::ranges::fill(slots_, 0);
  }

  // The chains of what the window picks, unless they have over `most_vertices`.
  static std::optional<Chains<D>> try_load(Pile<S>& pile, const Window<S>& window,
                                           std::size_t most_vertices, Tracker& tracker) {
    Batch batch(pile, most_vertices, tracker);
    pile.read_while([&] { return batch.fits(); }, window,
                    [&](const Run<D>& run) { batch.add(run); });
    if (!batch.fits()) return std::nullopt;
    return batch.chains();
  }

  [[nodiscard]] bool fits() const { return fits_; }

  void add(const Run<D>& run) {
    if (!fits_) return;
    const std::span<const double> coordinates = run.coordinates();
    const std::size_t mask = slots_.size() - 1;
    std::size_t slot = hash_of(coordinates) >> std::countl_zero(mask);
    for (; slots_[slot] != 0; slot = (slot + 1) & mask) {
      tracker_.tick();
      Entry& entry = entries_[slots_[slot] - 1];
      if (entry.vertex_count == run.vertices.size() &&
          std::equal(coordinates.begin(), coordinates.end(), &coordinates_[entry.first])) {
        entry.copies += run.copies;
        return;
      }
    }
    const std::size_t first = coordinates_.size();
    fits_ = first + coordinates.size() <= D * most_vertices_;
    if (!fits_) return;
    coordinates_.resize(first + coordinates.size());
    std::ranges::copy(coordinates, &coordinates_[first]);
    entries_.push_back({static_cast<std::uint32_t>(first),
                        static_cast<std::uint32_t>(run.vertices.size()), run.copies});
    slots_[slot] = static_cast<std::uint32_t>(entries_.size());
  }

  [[nodiscard]] Chains<D> chains() const {
    Buffer<Line> lines(tracker_);
    lines.reserve(entries_.size());
    for (const Entry& entry : entries_) {
      for (std::uint64_t left = entry.copies; left > 0; left -= lines.back().copies) {
        tracker_.tick();
        const auto copies = static_cast<std::uint32_t>(std::min<std::uint64_t>(left, kMaxCopies));
        lines.push_back({&coordinates_[entry.first], entry.vertex_count, copies});
      }
    }
    return chain_imported_lines<S>({.lines = {lines.data(), lines.size()}, .dims = D}, tracker_);
  }

 private:
  struct Entry {
    std::uint32_t first;  // in coordinates_
    std::uint32_t vertex_count;
    std::uint64_t copies;
  };

  std::size_t most_vertices_;
  bool fits_ = true;
  Tracker& tracker_;
  Buffer<double> coordinates_;
  Buffer<Entry> entries_;
  Buffer<std::uint32_t> slots_;  // a hash table of entries, counted from 1
};

}  // namespace congestion
