// Temporary files, for what does not fit in memory. Every call but a destructor may throw.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

namespace congestion {

// Names a file to the other processes of one query. It is no path, so any value is safe to open.
struct FileName {
  std::uint32_t place;
  std::uint32_t process;
  std::uint64_t number;
};

// A file of eight-byte words, which is deleted with this object unless it was published.
class TempFile {
 public:
  TempFile() = default;
  TempFile(const TempFile&) = delete;
  TempFile& operator=(const TempFile&) = delete;
  virtual ~TempFile() = default;

  virtual void append(std::span<const double> words) = 0;
  virtual void read(std::uint64_t first, std::span<double> words) = 0;
  // Keeps the file until the query ends.
  virtual FileName publish() = 0;
};

class Disk {
 public:
  virtual ~Disk() = default;

  virtual std::unique_ptr<TempFile> create() = 0;
  // For reading only.
  virtual std::unique_ptr<TempFile> open(const FileName& name) = 0;
  // The bytes of lines that may stay in memory before a file is started.
  [[nodiscard]] virtual std::size_t memory_allowance() const = 0;
};

}  // namespace congestion
