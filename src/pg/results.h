// Results as SQL values, and the warnings that go with them.
#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <string_view>

#include "congestion/congestion.h"
#include "congestion/group.h"
#include "congestion/hotspots/hotspots.h"
#include "congestion/options.h"

#include "pg/call_site.h"
#include "pg/postgis.h"

namespace congestion::pg {

// The fields of a result row, added from left to right. Those never added are NULL.
class Row {
 public:
  Row() { nulls_.fill(true); }

  Row& add(Datum value) {
    values_[size_] = value;
    nulls_[size_++] = false;
    return *this;
  }
  Row& add_number(double value) { return add(Float8GetDatum(value)); }
  Row& add_text(std::string_view text) {
    return add(
        PointerGetDatum(cstring_to_text_with_len(text.data(), static_cast<int>(text.size()))));
  }
  Row& add_if(bool is_known, Datum value) { return is_known ? add(value) : add_nulls(1); }
  Row& add_nulls(std::size_t count) {
    size_ += count;
    return *this;
  }

  Datum to_datum(TupleDesc type);
  void append_to(const ReturnSetInfo& rows);

 private:
  static constexpr std::size_t kMaxFields = 11;

  std::array<Datum, kMaxFields> values_{};
  std::array<bool, kMaxFields> nulls_{};
  std::size_t size_ = 0;
};

// Sets up the empty result of a set-returning function.
const ReturnSetInfo& begin_rows(FunctionCallInfo fcinfo);

// Calls fill(Row&, item) for each item, and appends the row. What that allocates is freed at once.
template <class Items, class Fill>
void append_rows(const ReturnSetInfo& rows, const Items& items, Fill fill) {
  MemoryContext row_context =
      AllocSetContextCreate(CurrentMemoryContext, "congestion row", ALLOCSET_DEFAULT_SIZES);
  MemoryContext caller = MemoryContextSwitchTo(row_context);
  for (const auto& item : items) {
    CHECK_FOR_INTERRUPTS();
    Row row;
    fill(row, item);
    row.append_to(rows);
    MemoryContextReset(row_context);
  }
  MemoryContextSwitchTo(caller);
  MemoryContextDelete(row_context);
}

// A copy in the current memory context. It throws, also past 1 GB, so it belongs inside guarded().
bytea* bytea_of(const Buffer<std::byte>& bytes);

// The geometry whose EWKB is what write(Tracker&) returns.
template <class Write>
Datum geometry_datum(FunctionCallInfo fcinfo, Write write) {
  bytea* ewkb = guarded([&](Tracker& tracker) { return bytea_of(write(tracker)); });
  return CallSite::of(fcinfo).maker().value_of(ewkb);
}

// Geometry values for a place that was found in `group`.
Datum center_datum(FunctionCallInfo fcinfo, const Place& place, const Group& group);
Datum outline_datum(FunctionCallInfo fcinfo, const Place& place, const Group& group);

// Measure a group, and give a float8 or a congestion_detail. A bare number cannot say that it did
// not converge, so it warns.
Datum congestion_datum(FunctionCallInfo fcinfo, const Group& group);
Datum detail_datum(FunctionCallInfo fcinfo, const Group& group);

// What to change for a narrower bracket.
const char* bracket_hint(const Options& options, bool out_of_effort);

// Says that the bracket reached has `limit` inside it.
const char* undecided_message(double limit, double lower_bound, double upper_bound);

// `hotspots` are the rows that are returned.
void warn_of_open_rank(const OpenRank& open, std::span<const Hotspot> hotspots,
                       const Options& options);

void warn_if_only_points(const Census& census, bool geography);

}  // namespace congestion::pg
