#include <algorithm>
#include <cerrno>
#include <cstdint>
#include <set>
#include <span>

#include "pg/temp_files.h"

#include "pg/boundary.h"
#include "pg/published_files.h"

namespace congestion::pg {
namespace {

// Each call moves at most this much, so that a cancel is heeded between them.
constexpr std::size_t kBytesPerCall = std::size_t{1} << 20U;

// A resource owner closes the files that were opened under it, and may do so before or after the
// memory goes that holds an aggregate's state. So whichever comes first closes the file here.
struct OpenFile {
  File file;
  ResourceOwner owner;  // null unless it is open
};

std::set<OpenFile*> open_files;

void close(OpenFile& open) noexcept {
  if (open.owner == nullptr) return;
  open.owner = nullptr;
  HOLD_INTERRUPTS();  // the message for log_temp_files would serve them
  FileClose(open.file);
  RESUME_INTERRUPTS();
}

void close_files_of_owner(ResourceReleasePhase /*phase*/, bool /*is_commit*/, bool /*is_top_level*/,
                          void* /*argument*/) {
  for (OpenFile* open : open_files) {
    if (open->owner == CurrentResourceOwner) close(*open);
  }
}

class BackendFile final : public TempFile {
 public:
  BackendFile() { open_files.insert(&open_); }
  BackendFile(const BackendFile&) = delete;
  BackendFile& operator=(const BackendFile&) = delete;
  ~BackendFile() override {
    close(open_);
    open_files.erase(&open_);
  }

  // `open` returns a File, or raises an error.
  template <class Open>
  static std::unique_ptr<TempFile> opened_by(Open open) {
    auto result = std::make_unique<BackendFile>();
    call_postgres([&] { result->open_ = {open(), CurrentResourceOwner}; });
    return result;
  }

  void append(std::span<const double> words) override {
    char* bytes = reinterpret_cast<char*>(const_cast<double*>(words.data()));
    in_steps(words.size_bytes(), [&](std::size_t done, int size) {
      const int written = FileWrite(file(), bytes + done, size, size_, WAIT_EVENT_BUFFILE_WRITE);
      if (written <= 0) {
        ereport(
            ERROR, errcode_for_file_access(),
            errmsg("could not write to temporary file \"%s\": %m", FilePathName(file())),
            errhint("A large group needs about 16 bytes of disk for each vertex, and up to three "
                    "times that while it is measured. Free some, or set temp_tablespaces."));
      }
      size_ += written;
      return written;
    });
  }

  void read(std::uint64_t first, std::span<double> words) override {
    char* bytes = reinterpret_cast<char*>(words.data());
    in_steps(words.size_bytes(), [&](std::size_t done, int size) {
      const auto offset = static_cast<off_t>(first * sizeof(double) + done);
      const int got = FileRead(file(), bytes + done, size, offset, WAIT_EVENT_BUFFILE_READ);
      if (got == 0) errno = EIO;  // it ends too early
      if (got <= 0) {
        ereport(ERROR, errcode_for_file_access(),
                errmsg("could not read from temporary file \"%s\": %m", FilePathName(file())));
      }
      return got;
    });
  }

  FileName publish() override {
    FileName name{};
    call_postgres([&] { name = publish_file(FilePathName(file())); });
    return name;
  }

 private:
  [[nodiscard]] File file() const {
    if (open_.owner == nullptr) elog(ERROR, "a temporary file was used after its query ended");
    return open_.file;
  }

  // Calls step(bytes done, bytes to try), which returns how many it moved, until all are done.
  template <class F>
  static void in_steps(std::size_t size, F step) {
    call_postgres([&] {
      for (std::size_t done = 0; done < size;) {
        CHECK_FOR_INTERRUPTS();
        done += step(done, static_cast<int>(std::min(size - done, kBytesPerCall)));
      }
    });
  }

  OpenFile open_{};
  off_t size_ = 0;
};

}  // namespace

void initialize_temp_files() { RegisterResourceReleaseCallback(close_files_of_owner, nullptr); }

std::unique_ptr<TempFile> BackendDisk::create() {
  return BackendFile::opened_by([] {
    PrepareTempTablespaces();
    return OpenTemporaryFile(false);
  });
}

std::unique_ptr<TempFile> BackendDisk::open(const FileName& name) {
  return BackendFile::opened_by([&] { return open_published_file(name); });
}

}  // namespace congestion::pg
