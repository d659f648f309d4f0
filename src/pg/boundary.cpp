#include <cstring>
#include <exception>
#include <new>

#include "congestion/sieve/sizes.h"
#include "support/error.h"
#include "support/pages.h"

#include "pg/temp_files.h"

#include "pg/boundary.h"

namespace congestion::pg {
namespace {

constexpr int kDefaultMemoryKb = 2 * 1024 * 1024;
int max_memory_kb = kDefaultMemoryKb;

constexpr Failure kOutOfMemory{
    ERRCODE_OUT_OF_MEMORY, "out of memory",
    "The system has less memory to give than congestion.max_memory allows. Measure smaller groups, "
    "such as one track each."};

// Unwinds the stack while an error waits on PostgreSQL's error stack to be thrown again.
struct Interrupted : std::exception {};

// A group that is searched whole never touches the disk. A larger one leaves most of the limit to
// the sieve, and its part in memory must fit in one value.
std::size_t memory_allowance(std::size_t limit) {
  constexpr std::size_t kLargest = std::size_t{512} << 20U;
  return std::clamp(limit / 8, SieveSizes().most_unsifted_bytes, kLargest);
}

class BackendTracker final : public Tracker {
 public:
  explicit BackendTracker(std::size_t limit)
      : Tracker(limit, &disk_), disk_(memory_allowance(limit)) {}

 protected:
  // Many interrupts raise no error, such as a message from a parallel worker.
  void poll() override {
    if (INTERRUPTS_PENDING_CONDITION()) call_postgres([] { CHECK_FOR_INTERRUPTS(); });
  }

 private:
  BackendDisk disk_;
};

void* try_allocate(MemoryContext context, std::size_t bytes) noexcept {
  if (!AllocHugeSizeIsValid(bytes)) return nullptr;
  return MemoryContextAllocExtended(context, bytes, MCXT_ALLOC_HUGE | MCXT_ALLOC_NO_OOM);
}

const char* try_copy(const char* text) noexcept {
  const std::size_t size = std::strlen(text) + 1;
  void* copy = try_allocate(CurrentMemoryContext, size);
  return copy == nullptr ? nullptr : static_cast<const char*>(std::memcpy(copy, text, size));
}

Failure make_failure(int sqlstate, const char* message, const char* hint) noexcept {
  const Failure failure{sqlstate, try_copy(message), hint == nullptr ? nullptr : try_copy(hint)};
  return failure.message == nullptr ? kOutOfMemory : failure;
}

}  // namespace

void initialize_boundary() {
  DefineCustomIntVariable("congestion.max_memory",
                          "Sets the most memory that measuring one group or value may use.",
                          "It covers the collected coordinates and the computation. ST_Congestion "
                          "keeps a large group in temporary files.",
                          &max_memory_kb, kDefaultMemoryKb, 64, MAX_KILOBYTES, PGC_USERSET,
                          GUC_UNIT_KB, nullptr, nullptr, nullptr);
#if PG_VERSION_NUM >= 150000
  MarkGUCPrefixReserved("congestion");
#else
  EmitWarningsOnPlaceholders("congestion");
#endif
  // The first throw allocates the runtime's thread-local state, and aborts the process if memory
  // has run out by then. This allocates it now.
  static_cast<void>(std::current_exception());
}

void raise(const Failure& failure) {
  ereport(ERROR, errcode(failure.sqlstate), errmsg("%s", failure.message),
          failure.hint == nullptr ? 0 : errhint("%s", failure.hint));
  pg_unreachable();
}

std::optional<Failure> attempt(void (*body)(void* closure, Tracker& tracker), void* closure) {
  try {
    BackendTracker tracker(static_cast<std::size_t>(max_memory_kb) * 1024);
    body(closure, tracker);
    return std::nullopt;
  } catch (const Interrupted&) {
    // Thrown again below: longjmp must not leave a handler.
  } catch (const Error& error) {
    return make_failure(error.kind() == ErrorKind::limit_exceeded ? ERRCODE_PROGRAM_LIMIT_EXCEEDED
                                                                  : ERRCODE_INVALID_PARAMETER_VALUE,
                        error.what(), error.hint());
  } catch (const std::bad_alloc&) {
    return kOutOfMemory;
  } catch (const std::exception& error) {
    return make_failure(ERRCODE_INTERNAL_ERROR, error.what(), nullptr);
  } catch (...) {
    return Failure{ERRCODE_INTERNAL_ERROR, "unknown exception", nullptr};
  }
  PG_RE_THROW();
}

void call_postgres(void (*body)(void* closure), void* closure) {
  volatile bool has_failed = false;
  PG_TRY();
  { body(closure); }
  PG_CATCH();
  { has_failed = true; }
  PG_END_TRY();
  if (has_failed) throw Interrupted();
}

TempFile& ContextArena::adopt(std::unique_ptr<TempFile> file) {
  auto* callback = new (allocate(sizeof(MemoryContextCallback))) MemoryContextCallback{};
  callback->func = [](void* adopted) { delete static_cast<TempFile*>(adopted); };
  callback->arg = file.get();
  MemoryContextRegisterResetCallback(context_, callback);
  return *file.release();
}

void* ContextArena::allocate(std::size_t bytes) {
  void* memory = try_allocate(context_, bytes);
  if (memory == nullptr) throw std::bad_alloc();
  prefer_huge_pages(memory, bytes);
  return memory;
}

}  // namespace congestion::pg
