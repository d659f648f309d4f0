// The one place where exceptions and PostgreSQL's errors meet.
//
// Code in src/pg/ is of two kinds. Outside guarded() and attempt() it may call PostgreSQL, which
// may longjmp, so it holds nothing that has a destructor and calls nothing that throws. Inside them
// it may throw, and reaches PostgreSQL only through the tracker, ContextArena and call_postgres().
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <type_traits>

#include "ewkb/line_store.h"
#include "support/buffer.h"
#include "support/tracker.h"

#include "pg/postgres_api.h"

namespace congestion::pg {

// Defines congestion.max_memory and reserves its prefix. Called once, after the other settings are
// defined.
void initialize_boundary();

// An exception in a form that longjmp may pass.
struct Failure {
  int sqlstate;
  const char* message;
  const char* hint;  // may be null
};

[[noreturn]] void raise(const Failure& failure);

std::optional<Failure> attempt(void (*body)(void* closure, Tracker& tracker), void* closure);

// Runs `body` with a tracker that obeys congestion.max_memory and interrupts, and returns what it
// threw. A cancel is not returned: it is raised, once the destructors have run.
template <class Body>
std::optional<Failure> attempt(Body body) {
  static_assert(std::is_trivially_destructible_v<Body>);
  return attempt([](void* closure, Tracker& tracker) { (*static_cast<Body*>(closure))(tracker); },
                 &body);
}

// Returns what `body` returns, or raises what it threw as an error.
template <class Body>
auto guarded(Body body) {
  std::invoke_result_t<Body, Tracker&> result{};
  static_assert(std::is_trivially_destructible_v<decltype(result)>);
  if (const auto failure = attempt([&](Tracker& tracker) { result = body(tracker); })) {
    raise(*failure);
  }
  return result;
}

void call_postgres(void (*body)(void* closure), void* closure);

// Runs `body`, which may raise an error and so holds nothing that has a destructor. An error then
// unwinds the stack as a cancel does, and attempt() raises it again.
template <class Body>
void call_postgres(Body body) {
  static_assert(std::is_trivially_destructible_v<Body>);
  call_postgres([](void* closure) { (*static_cast<Body*>(closure))(); }, &body);
}

// A memory context that throws where palloc would longjmp.
class ContextArena final : public Arena {
 public:
  explicit ContextArena(MemoryContext context = CurrentMemoryContext) : context_(context) {}

  void* allocate(std::size_t bytes) override;
  void release(void* memory) noexcept override { pfree(memory); }
  TempFile& adopt(std::unique_ptr<TempFile> file) override;

  // A copy that an error frees.
  template <class T>
  std::span<const T> keep(const Buffer<T>& buffer) {
    auto* copy = static_cast<T*>(allocate(buffer.size() * sizeof(T)));
    std::ranges::copy(buffer, copy);
    return {copy, buffer.size()};
  }

 private:
  MemoryContext context_;
};

}  // namespace congestion::pg
