// congestion_audit: judges each row of a relation as the executor produces it.
#include <string_view>

#include "congestion/congestion.h"
#include "congestion/group.h"

#include "pg/arguments.h"
#include "pg/boundary.h"
#include "pg/call_site.h"
#include "pg/progress.h"
#include "pg/relation.h"
#include "pg/results.h"
#include "pg/units.h"

namespace congestion::pg {
namespace {

struct Audit {
  DestReceiver receiver;  // first, so that the executor's pointer to it points to the whole
  FunctionCallInfo fcinfo;
  const ReturnSetInfo* rows;
  MemoryContext row_context;
  EwkbSource source;
  std::string_view options_text;
  Options options;
  double limit;
  Census census;
  long long rows_read;
  ProgressClock progress;
};

// The measurement of a row, or none if the cheaper test shows that it is within the limit. That
// test may pass a value a tolerance above its own limit, so it gets a lower one.
std::optional<Detail> measure_unless_packed(const Lines& lines, double limit,
                                            const Options& options, Tracker& tracker) {
  if (options.method == Method::certified &&
      is_packed(lines, limit / (1 + options.tolerance), options, tracker).packed.value_or(false)) {
    return std::nullopt;
  }
  return measure(lines, options, tracker);
}

// Completes `row`, which holds the id, and reports it unless the value is within the limit.
void judge(Audit& audit, Datum value, Row row) {
  const auto report_problem = [&](const char* message, const char* hint) {
    const char* problem = hint == nullptr ? message : psprintf("%s. %s", message, hint);
    row.add_nulls(2).add(CStringGetTextDatum(problem));
    row.append_to(*audit.rows);
  };

  bytea* ewkb = audit.source.ewkb_of(value);
  const Group* group = nullptr;
  std::optional<Failure> failure = attempt([&](Tracker& tracker) {
    ContextArena arena;
    group = Group::from_row(bytes_of(ewkb), audit.options_text, audit.options,
                            audit.source.geography(), arena, tracker);
  });
  pfree(ewkb);
  std::optional<Detail> detail;
  if (!failure) {
    audit.census.add(group->census());
    const double sphere_radius = settle_units(CallSite::of(audit.fcinfo), *group);
    failure = attempt([&](Tracker& tracker) {
      detail = measure_unless_packed(GroupLines(*group, tracker).lines(sphere_radius), audit.limit,
                                     audit.options, tracker);
    });
  }
  if (failure) return report_problem(failure->message, failure->hint);
  if (!detail) return;

  if (detail->congestion() > audit.limit) {
    row.add_number(detail->congestion());
    if (detail->place) row.add(outline_datum(audit.fcinfo, *detail->place, *group));
    row.append_to(*audit.rows);
  } else if (!detail->converged &&
             detail->upper_bound > audit.limit * (1 + audit.options.tolerance)) {
    report_problem(undecided_message(audit.limit, detail->congestion(), detail->upper_bound),
                   bracket_hint(audit.options, detail->out_of_effort));
  }
}

bool receive_row(TupleTableSlot* slot, DestReceiver* receiver) {
  Audit& audit = *reinterpret_cast<Audit*>(receiver);
  slot_getallattrs(slot);
  MemoryContext caller = MemoryContextSwitchTo(audit.row_context);
  if (!slot->tts_isnull[1]) {
    Row row;
    if (slot->tts_isnull[0]) {
      row.add_nulls(1);
    } else {
      row.add(PointerGetDatum(PG_DETOAST_DATUM_PACKED(slot->tts_values[0])));
    }
    judge(audit, slot->tts_values[1], row);
  }
  ++audit.rows_read;
  if (audit.progress.take_turn()) {
    ereport(NOTICE, errmsg("congestion_audit: %lld rows read, %lld flagged", audit.rows_read,
                           static_cast<long long>(tuplestore_tuple_count(audit.rows->setResult))));
  }
  MemoryContextSwitchTo(caller);
  MemoryContextReset(audit.row_context);
  return true;
}

constexpr DestReceiver kReceiver{receive_row, [](DestReceiver*, int, TupleDesc) {},
                                 [](DestReceiver*) {}, [](DestReceiver*) {}, DestNone};

}  // namespace

extern "C" {

PG_FUNCTION_INFO_V1(congestion_audit);
PGDLLEXPORT Datum congestion_audit(PG_FUNCTION_ARGS) {
  // No rows would read as a clean table.
  if (PG_ARGISNULL(0) || PG_ARGISNULL(1) || PG_ARGISNULL(2) || PG_ARGISNULL(3)) {
    raise({ERRCODE_NULL_VALUE_NOT_ALLOWED,
           "tbl, id_column, geom_column and max_congestion must not be NULL",
           "Only the options may be NULL."});
  }
  const Oid relation = PG_GETARG_OID(0);
  const char* id_column = NameStr(*PG_GETARG_NAME(1));
  const char* geom_column = NameStr(*PG_GETARG_NAME(2));
  const double limit = limit_argument(fcinfo, 3, "max_congestion");
  const std::string_view options_text = text_argument(fcinfo, 4);

  CallSite& site = CallSite::of(fcinfo);
  const char* relation_name = lock_relation(relation);
  column_type(relation, id_column);
  warn_if_ambiguous_id(relation, id_column);
  const Oid type = spatial_column_type(relation, geom_column, site.types());

  const EwkbSource source(type, site.types(), CurrentMemoryContext);
  Audit audit{.receiver = kReceiver,
              .fcinfo = fcinfo,
              .rows = &begin_rows(fcinfo),
              .row_context = AllocSetContextCreate(CurrentMemoryContext, "congestion audit",
                                                   ALLOCSET_DEFAULT_SIZES),
              .source = source,
              .options_text = options_text,
              .options = site.options(options_text, source.geography()),
              .limit = limit,
              .census = {},
              .rows_read = 0,
              .progress = {}};
  read_rows(psprintf("SELECT t.%s::pg_catalog.text, t.%s FROM %s AS t", quote_identifier(id_column),
                     quote_identifier(geom_column), relation_name),
            audit.receiver);
  MemoryContextDelete(audit.row_context);
  warn_if_only_points(audit.census, source.geography());
  PG_RETURN_VOID();
}

}  // extern "C"

}  // namespace congestion::pg
