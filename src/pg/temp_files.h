// PostgreSQL's temporary files as a Disk, so they obey temp_tablespaces, temp_file_limit and
// log_temp_files.
#pragma once

#include <cstddef>
#include <memory>

#include "support/disk.h"

namespace congestion::pg {

// Called once, when the library is loaded.
void initialize_temp_files();

// For use inside guarded() and attempt().
class BackendDisk final : public Disk {
 public:
  explicit BackendDisk(std::size_t memory_allowance) : memory_allowance_(memory_allowance) {}

  std::unique_ptr<TempFile> create() override;
  std::unique_ptr<TempFile> open(const FileName& name) override;
  [[nodiscard]] std::size_t memory_allowance() const override { return memory_allowance_; }

 private:
  std::size_t memory_allowance_;
};

}  // namespace congestion::pg
