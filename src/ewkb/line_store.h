// Lines collected row by row, in memory and files that someone else frees.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "geometry/stored_lines.h"
#include "support/buffer.h"
#include "support/disk.h"
#include "support/tracker.h"

namespace congestion {

// Memory and files that are freed all at once by their owner, like a PostgreSQL memory context.
class Arena {
 public:
  Arena() = default;
  Arena(const Arena&) = delete;
  Arena& operator=(const Arena&) = delete;
  virtual ~Arena() = default;

  // Aligned for double. Throws std::bad_alloc.
  virtual void* allocate(std::size_t bytes) = 0;
  virtual void release(void* memory) noexcept = 0;
  virtual TempFile& adopt(std::unique_ptr<TempFile> file) = 0;
};

// Blocks in memory and a list of files, each holding whole lines. The lines keep no order.
class LineStore {
 public:
  // A file that was published.
  struct NamedFile {
    FileName name;
    std::uint64_t words;
  };

  // `stride` is the number of doubles in a vertex.
  explicit LineStore(std::size_t stride) : stride_(static_cast<std::uint8_t>(stride)) {}

  // From now on, lines past the allowance of the tracker's disk go to a file.
  void allow_spilling() { may_spill_ = true; }

  // Room for the coordinates of a new line, which the caller fills before any other call. Throws
  // Error if what must stay in memory would pass the tracker's limit.
  double* add_line(const LineHeader& header, Arena& arena, Tracker& tracker);
  void add_file(const NamedFile& file, Arena& arena);
  // Moves the lines in memory to the file if there are too many, as add_line does first.
  void spill_if_full(Arena& arena, Tracker& tracker) {
    if (may_spill_ && tracker.disk() != nullptr && is_full(*tracker.disk())) spill(arena, tracker);
  }

  // Calls visit(Extent) for each block.
  template <class Visit>
  void for_each_block(Visit visit) const {
    for (Block* block = blocks_; block != nullptr; block = block->next) {
      visit(Extent{block->words(), nullptr, block->used});
    }
  }
  // Calls visit(NamedFile) for each file. It publishes the store's own.
  template <class Visit>
  void for_each_file(Visit visit) const {
    for (const File* file = files_; file != nullptr; file = file->next) {
      visit(NamedFile{file->own != nullptr ? file->own->publish() : file->name, file->words});
    }
  }

  [[nodiscard]] std::size_t stride() const { return stride_; }
  [[nodiscard]] std::size_t file_count() const;
  // These leave out the slack in blocks, so that nothing depends on row order or plan.
  [[nodiscard]] std::size_t bytes() const;
  [[nodiscard]] std::size_t bytes_in_memory() const { return words_in_memory_ * sizeof(double); }

 private:
  friend class OpenStore;

  struct Block {
    Block* next;
    std::uint32_t used;
    std::uint32_t capacity;

    double* words() { return reinterpret_cast<double*>(this + 1); }
  };

  struct File {
    File* next;
    TempFile* own;  // null if another store wrote it
    FileName name;
    std::uint64_t words;
  };

  Block* add_block(std::size_t needed_words, Arena& arena);
  [[nodiscard]] bool is_full(const Disk& disk) const;
  void spill(Arena& arena, Tracker& tracker);

  Block* blocks_ = nullptr;  // new lines go into the first
  File* files_ = nullptr;    // the store's own comes first
  std::uint64_t words_in_memory_ = 0;
  std::uint8_t stride_;
  bool may_spill_ = false;
};

// All of a store's lines, ready to be read.
class OpenStore {
 public:
  OpenStore(const LineStore& store, Tracker& tracker);

  [[nodiscard]] StoredLines lines() const { return {{extents_.data(), extents_.size()}, stride_}; }

 private:
  std::size_t stride_;
  Buffer<Extent> extents_;
  std::vector<std::unique_ptr<TempFile>> opened_;
};

}  // namespace congestion
