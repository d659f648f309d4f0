// Lines that the sieve reads again and again: the whole input, or a copy of those near some
// regions. Where a pile is kept, and in which order, changes no result.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>

#include "congestion/sieve/run.h"
#include "congestion/sieve/sizes.h"
#include "congestion/sieve/window.h"
#include "geometry/frame.h"
#include "geometry/import.h"
#include "geometry/stored_lines.h"
#include "support/buffer.h"
#include "support/error.h"

namespace congestion {

// The most piles that are written in one reading.
inline constexpr std::size_t kMostPilesAtOnce = 32;

template <class S>
class Pile {
  static constexpr std::size_t D = S::dims;

 public:
  // An empty one, for add() and then close().
  Pile(const SieveSizes& sizes, Tracker& tracker)
      : run_vertices_(sizes.run_vertices()),
        block_vertices_(sizes.block_vertices()),
        words_per_write_(D * sizes.block_vertices()),
        tracker_(tracker),
        blocks_(tracker),
        words_(tracker) {}

  // The input, which is imported anew at each reading. Throws Error as import_lines does.
  Pile(const StoredLines& lines, const Frame<S>& frame, const SieveSizes& sizes, Tracker& tracker)
      : Pile(sizes, tracker) {
    lines_ = lines;
    frame_ = &frame;
    Buffer<Point<D>> points(tracker);
    SectionReader reader(lines, tracker, run_vertices_);
    while (!reader.at_end()) {
      start_block_if_full(reader.bookmark());
      vanished_count_ += import(reader.next(), points, [&](const Run<D>& run) { note(run); });
      if (segment_count_ + vanished_count_ > kMostSegments) {
        throw Error(ErrorKind::limit_exceeded, "a group has over 2^60 segments, with their passes",
                    "Divide all counts by one number, and multiply the congestion by it.");
      }
    }
  }

  Pile(const Pile&) = delete;
  Pile& operator=(const Pile&) = delete;

  void add(const Run<D>& run) {
    start_block_if_full({{0, words_in_file_ + words_.size()}});
    note(run);
    const std::size_t first = words_.size();
    words_.resize(first + 1 + run.coordinates().size());
    LineHeader{static_cast<std::uint32_t>(run.vertices.size()), run.copies}.write_to(
        &words_[first]);
    std::ranges::copy(run.coordinates(), &words_[first + 1]);
    tracker_.tick(run.vertices.size());
    if (words_.size() >= words_per_write_) write_if_memory_is_short();
  }

  void close() {
    if (vertex_count_ == 0) return;
    write_if_memory_is_short();
    if (file_) words_ = Buffer<double>(tracker_);
    extent_ = {words_.data(), file_.get(), words_in_file_ + words_.size()};
    lines_ = {{&extent_, 1}, D};
  }

  // Calls visit(Run) for each run of the blocks for which is_wanted(Box) holds, and counts the
  // vertices that it read.
  template <class IsWanted, class F>
  std::uint64_t read_blocks(IsWanted is_wanted, F visit) const {
    Buffer<Point<D>> points(tracker_);
    SectionReader reader(lines_, tracker_, run_vertices_);
    std::uint64_t vertices = 0;
    for (const Block* block = blocks_.begin(); block != blocks_.end(); ++block) {
      tracker_.tick();
      if (!is_wanted(block->box)) continue;
      const SectionReader::Position end = block + 1 != blocks_.end()
                                              ? block[1].start.position
                                              : SectionReader::Position{lines_.extents.size(), 0};
      for (reader.seek(block->start); reader.bookmark().position.is_before(end);) {
        const Line section = reader.next();
        vertices += section.vertex_count;
        if (frame_ != nullptr) {
          import(section, points, visit);
        } else {
          const auto* first = reinterpret_cast<const Point<D>*>(section.coordinates);
          visit(Run<D>{{first, section.vertex_count}, section.copies});
        }
      }
    }
    return vertices;
  }

  template <class F>
  void read_all(F visit) const {
    read_blocks([](const Box<D>&) { return true; }, visit);
  }

  // Calls visit(Run) for each run that the window picks.
  template <class F>
  void read(const Window<S>& window, F visit) {
    read_while([] { return true; }, window, visit);
  }

  // The same, but it ends with the block in which goes_on() turns false.
  template <class GoesOn, class F>
  void read_while(GoesOn goes_on, const Window<S>& window, F visit) {
    std::uint64_t picked = 0;
    bool holds_block = false;
    const auto is_wanted = [&](const Box<D>& box) {
      holds_block = window.holds(box);
      return goes_on() && window.may_meet(box);
    };
    const auto take = [&](const Run<D>& part) {
      picked += part.vertices.size();
      visit(part);
    };
    const std::uint64_t vertices = read_blocks(is_wanted, [&](const Run<D>& run) {
      if (holds_block) return take(run);
      window.pick(run, box_of<S>(run), take);
    });
    read_in_vain += vertices - picked;
  }

  [[nodiscard]] const Box<D>& box() const { return box_; }
  [[nodiscard]] std::uint64_t vertex_count() const { return vertex_count_; }
  // These count copies.
  [[nodiscard]] std::int64_t segment_count() const { return segment_count_; }
  [[nodiscard]] std::int64_t vanished_count() const { return vanished_count_; }
  // How often a segment is travelled, on average.
  [[nodiscard]] double mean_copies() const {
    return static_cast<double>(segment_count_) / static_cast<double>(segments_once_);
  }

  // Vertices that read() had to pass over.
  std::uint64_t read_in_vain = 0;

 private:
  // Past this, neighbouring blocks are joined, so that their list does not grow with the input.
  static constexpr std::size_t kMostBlocks = std::size_t{1} << 16U;
  // Copies included. It leaves room in 64 bits for the sums of loads and counts.
  static constexpr std::int64_t kMostSegments = std::int64_t{1} << 60U;

  struct Block {
    SectionReader::Bookmark start;
    Box<D> box;
  };

  void start_block_if_full(const SectionReader::Bookmark& here) {
    if (!blocks_.empty() && vertex_count_ < block_start_ + block_vertices_) return;
    if (blocks_.size() == kMostBlocks) {
      for (std::size_t i = 0; i < kMostBlocks / 2; ++i) {
        blocks_[2 * i].box.add(blocks_[2 * i + 1].box);
        blocks_[i] = blocks_[2 * i];
      }
      blocks_.resize(kMostBlocks / 2);
      block_vertices_ *= 2;
    }
    blocks_.push_back({here, {}});
    block_start_ = vertex_count_;
  }

  void note(const Run<D>& run) {
    const Box<D> box = box_of<S>(run).box;
    blocks_.back().box.add(box);
    box_.add(box);
    vertex_count_ += run.vertices.size();
    segments_once_ += run.segment_count();
    segment_count_ += static_cast<std::int64_t>(run.segment_count() * run.copies);
  }

  void write_if_memory_is_short() {
    Disk* disk = tracker_.disk();
    if (!file_ && disk != nullptr && tracker_.memory_used() > disk->memory_allowance()) {
      file_ = disk->create();
    }
    if (!file_) return;
    file_->append({words_.data(), words_.size()});
    words_in_file_ += words_.size();
    if (words_.size() > 2 * words_per_write_) words_ = Buffer<double>(tracker_);
    words_.clear();
  }

  // Calls visit(Run) for the segments of a section of the input, and counts those that vanish.
  template <class F>
  std::int64_t import(const Line& section, Buffer<Point<D>>& points, F&& visit) const {
    const std::size_t stride = lines_.stride;
    points.renew(section.vertex_count);
    frame_->import_points(section, stride, points.data());
    std::int64_t vanished = 0;
    std::size_t kept = 1;
    Point<D> last = points[0];
    const auto end_run = [&] {
      if (kept >= 2) visit(Run<D>{{points.data(), kept}, section.copies});
    };
    for (std::size_t i = 1; i < section.vertex_count; ++i) {
      const double* vertex = section.coordinates + i * stride;
      const Point<D> point = points[i];
      const Step step = step_to<S>(last, point, vertex - stride, vertex);
      if (step == Step::repeat) continue;
      if (step == Step::vanished) {
        end_run();
        kept = 0;
        vanished += section.copies;
      }
      points[kept++] = last = point;
    }
    end_run();
    return vanished;
  }

  std::uint32_t run_vertices_;
  std::size_t block_vertices_;
  std::size_t words_per_write_;
  Tracker& tracker_;
  StoredLines lines_{};
  const Frame<S>* frame_ = nullptr;  // null if the lines are imported already
  Buffer<Block> blocks_;
  std::uint64_t block_start_ = 0;  // the vertices before the last block
  Box<D> box_;
  std::uint64_t vertex_count_ = 0;
  std::uint64_t segments_once_ = 0;
  std::int64_t segment_count_ = 0;
  std::int64_t vanished_count_ = 0;

  // Of a copy.
  Buffer<double> words_;
  std::unique_ptr<TempFile> file_;
  std::uint64_t words_in_file_ = 0;
  Extent extent_{};
};

}  // namespace congestion
