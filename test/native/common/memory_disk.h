// A disk for tests and fuzzers, on which any one call can be made to fail.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <stdexcept>
#include <utility>
#include <vector>

#include "support/disk.h"

namespace congestion {

struct DiskFailure : std::exception {};

class MemoryDisk final : public Disk {
 public:
  // Calls are counted from 1.
  explicit MemoryDisk(std::size_t allowance, int failing_call = 0)
      : allowance_(allowance), failing_call_(failing_call) {}

  std::unique_ptr<TempFile> create() override {
    return std::make_unique<File>(*this, std::make_shared<Words>());
  }
  std::unique_ptr<TempFile> open(const FileName& name) override {
    return std::make_unique<File>(*this, published_.at(name.number));
  }
  [[nodiscard]] std::size_t memory_allowance() const override { return allowance_; }

  int calls = 0;
  int files_made = 0;
  int files_open = 0;

 private:
  using Words = std::vector<double>;

  class File final : public TempFile {
   public:
    File(MemoryDisk& disk, std::shared_ptr<Words> words) : disk_(disk), words_(std::move(words)) {
      disk_.count_call();
      ++disk_.files_made;
      ++disk_.files_open;
    }
    ~File() override { --disk_.files_open; }

    void append(std::span<const double> words) override {
      disk_.count_call();
      words_->insert(words_->end(), words.begin(), words.end());
    }
    void read(std::uint64_t first, std::span<double> words) override {
      disk_.count_call();
      if (first + words.size() > words_->size()) throw std::out_of_range("a read past the end");
      std::copy_n(words_->data() + first, words.size(), words.data());
    }
    FileName publish() override {
      disk_.count_call();
      disk_.published_.push_back(words_);
      return {0, 0, disk_.published_.size() - 1};
    }

   private:
    MemoryDisk& disk_;
    std::shared_ptr<Words> words_;
  };

  void count_call() {
    if (++calls == failing_call_) throw DiskFailure();
  }

  std::size_t allowance_;
  int failing_call_;
  std::vector<std::shared_ptr<Words>> published_;
};

}  // namespace congestion
