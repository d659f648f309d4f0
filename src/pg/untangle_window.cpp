// ST_UntangleWin: judges a partition at its first row, and then looks up each row's verdict.
#include <array>
#include <cmath>
#include <span>
#include <string_view>

#include "ewkb/track_reader.h"
#include "support/error.h"
#include "tangles/options.h"
#include "tangles/verdicts.h"
#include "tangles/writer.h"

#include "pg/boundary.h"
#include "pg/call_site.h"
#include "pg/results.h"
#include "pg/units.h"

namespace congestion::pg {
namespace {

constexpr int kPoint = 0;
constexpr int kTime = 1;
constexpr int kOptions = 2;

// It starts as zeros, and lives as long as the partition.
struct Partition {
  std::span<FixRow> rows;
  const RowVerdict* verdicts;
  std::string_view options_text;
  std::int32_t srid;
  Box<2> box;  // of the valid rows
};

// The nearest double, as extract(epoch FROM at) gives.
double unix_seconds(TimestampTz at) {
  constexpr double kEpoch = 1e6 * SECS_PER_DAY * (POSTGRES_EPOCH_JDATE - UNIX_EPOCH_JDATE);
  return TIMESTAMP_NOT_FINITE(at) ? NAN : (static_cast<double>(at) + kEpoch) / 1e6;
}

std::string_view current_options(WindowObject window) {
  bool is_null = false;
  const Datum value = WinGetFuncArgCurrent(window, kOptions, &is_null);
  if (is_null) return {};
  const Bytes bytes = bytes_of(DatumGetTextPP(value));
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

void read_row(FunctionCallInfo fcinfo, int position, Partition& partition) {
  FixRow& row = partition.rows[position] = {{NAN, NAN, 0}, 0, NAN, false, false};
  bool is_null = false;
  bool is_out = false;
  const auto argument = [&](int index) {
    return WinGetFuncArgInPartition(PG_WINDOW_OBJECT(), index, position, WINDOW_SEEK_HEAD, false,
                                    &is_null, &is_out);
  };
  const Datum at = argument(kTime);
  if (!is_null) row.time = unix_seconds(DatumGetTimestampTz(at));
  const Datum value = argument(kPoint);
  if (is_null) return;
  const bytea* ewkb = CallSite::of(fcinfo).source(kPoint).ewkb_of(value);
  const auto [header, vertex] = guarded([&](Tracker&) { return read_point(bytes_of(ewkb)); });
  const auto [x, y, z, m] = vertex;
  row = {{x, y, z}, m, row.time, header.has_z, header.has_m};
  if (!std::isfinite(x) || !std::isfinite(y) || std::isnan(row.time)) return;
  if (!partition.box.empty() && header.srid != partition.srid) {
    raise({ERRCODE_INVALID_PARAMETER_VALUE,
           psprintf("mixed SRIDs: %d and %d", Min(partition.srid, header.srid),
                    Max(partition.srid, header.srid)),
           "Bring the fixes to one SRID with ST_Transform or ST_SetSRID."});
  }
  partition.srid = header.srid;
  partition.box.add(Point<2>{x, y});
}

void read_rows(FunctionCallInfo fcinfo, Partition& partition, MemoryContext context) {
  const std::int64_t count = WinGetPartitionRowCount(PG_WINDOW_OBJECT());
  partition.rows = guarded([&](Tracker& tracker) {
    if (count > PG_INT32_MAX) {
      throw Error(ErrorKind::limit_exceeded, "a partition has more than 2,147,483,647 rows",
                  "Partition by track, and if need be by month.");
    }
    const auto size = static_cast<std::size_t>(count);
    tracker.charge(size * sizeof(FixRow));
    return std::span(static_cast<FixRow*>(ContextArena(context).allocate(size * sizeof(FixRow))),
                     size);
  });
  MemoryContext scratch = AllocSetContextCreate(context, "congestion row", ALLOCSET_SMALL_SIZES);
  MemoryContext caller = MemoryContextSwitchTo(scratch);
  for (int position = 0; position < count; ++position) {
    CHECK_FOR_INTERRUPTS();
    read_row(fcinfo, position, partition);
    MemoryContextReset(scratch);
  }
  MemoryContextSwitchTo(caller);
  MemoryContextDelete(scratch);
}

void judge_partition(FunctionCallInfo fcinfo, Partition& partition) {
  MemoryContext context = GetMemoryChunkContext(&partition);
  const std::string_view text = current_options(PG_WINDOW_OBJECT());
  TangleOptions options =
      guarded([&](Tracker&) { return parse_tangle_options(text, kAutomaticGap); });
  auto* copy = static_cast<char*>(MemoryContextAlloc(context, text.size()));
  partition.options_text = {copy, text.copy(copy, text.size())};
  partition.box = {};
  read_rows(fcinfo, partition, context);

  CallSite& site = CallSite::of(fcinfo);
  const bool geography = site.source(kPoint).geography();
  if (!geography && !partition.box.empty()) {
    settle_track_units(site, partition.srid, partition.box, options);
  }
  const double sphere_radius = geography ? site.sphere_radius(partition.srid) : 0;
  partition.verdicts = guarded([&](Tracker& tracker) {
    tracker.charge(partition.rows.size_bytes());
    return ContextArena(context)
        .keep(judge_rows(partition.rows, sphere_radius, options, tracker))
        .data();
  });
}

Datum verdict_datum(FunctionCallInfo fcinfo, const Partition& partition, std::size_t position) {
  CallSite& site = CallSite::of(fcinfo);
  const RowVerdict& verdict = partition.verdicts[position];
  const FixRow& own = partition.rows[position];
  const bool has_previous = verdict.previous != RowVerdict::kNoRow;
  const FixRow& previous = has_previous ? partition.rows[verdict.previous] : own;
  const bool has_step = verdict.distance > 0 && !verdict.ends_gap;
  const double seconds = own.time - previous.time;
  const auto shape = [&](std::span<const FixRow> rows) {
    bytea* ewkb = guarded(
        [&](Tracker& tracker) { return bytea_of(rows_ewkb(rows, partition.srid, tracker)); });
    return site.maker(site.source(kPoint).geography()).value_of(ewkb);
  };
  return Row()
      .add_text(kRowKindNames[static_cast<std::size_t>(verdict.kind)])
      .add_if(verdict.trip != 0, Int32GetDatum(verdict.trip))
      .add_if(verdict.stop != 0, Int32GetDatum(verdict.stop))
      .add_if(verdict.is_kept(), verdict.is_kept() ? shape({&own, 1}) : 0)
      .add_if(has_step, has_step ? shape(std::array{previous, own}) : 0)
      .add_number(has_step ? verdict.distance : 0)
      .add_if(verdict.ends_gap, Float8GetDatum(verdict.distance))
      .add_if(has_previous, Float8GetDatum(seconds))
      .add_if(seconds > 0, Float8GetDatum(verdict.recorded_distance / seconds))
      .to_datum(site.result_type(fcinfo));
}

}  // namespace

extern "C" {

PG_FUNCTION_INFO_V1(congestion_untangle_window);
PGDLLEXPORT Datum congestion_untangle_window(PG_FUNCTION_ARGS) {
  WindowObject window = PG_WINDOW_OBJECT();
  auto& partition = *static_cast<Partition*>(WinGetPartitionLocalMemory(window, sizeof(Partition)));
  if (partition.verdicts == nullptr) {
    judge_partition(fcinfo, partition);
  } else if (current_options(window) != partition.options_text) {
    raise({ERRCODE_INVALID_PARAMETER_VALUE, "options must be the same on all rows of a partition",
           "Pass a constant, or add the options to PARTITION BY."});
  }
  return verdict_datum(fcinfo, partition, WinGetCurrentPosition(window));
}

}  // extern "C"

}  // namespace congestion::pg
