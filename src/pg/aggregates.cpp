// The support functions of ST_Congestion and ST_CongestionDetail. Their state is a Group, or NULL
// before the first row that is not NULL.
#include "congestion/group.h"

#include "pg/arguments.h"
#include "pg/boundary.h"
#include "pg/call_site.h"
#include "pg/published_files.h"
#include "pg/results.h"

namespace congestion::pg {
namespace {

// Only a superuser can define an aggregate on `internal`, so inside one the state is really ours.
MemoryContext require_aggregate(FunctionCallInfo fcinfo) {
  MemoryContext context = nullptr;
  if (AggCheckCallContext(fcinfo, &context) == 0) {
    raise({ERRCODE_FEATURE_NOT_SUPPORTED, "aggregate support function called outside an aggregate",
           "Call ST_Congestion or ST_CongestionDetail."});
  }
  return context;
}

Group* state_argument(FunctionCallInfo fcinfo, int index) {
  return PG_ARGISNULL(index) ? nullptr : reinterpret_cast<Group*>(PG_GETARG_POINTER(index));
}

Datum state_datum(FunctionCallInfo fcinfo, Group* group) {
  fcinfo->isnull = group == nullptr;
  return PointerGetDatum(group);
}

Datum add_row(FunctionCallInfo fcinfo, std::uint32_t passes, std::string_view options_text) {
  MemoryContext context = require_aggregate(fcinfo);
  Group* group = state_argument(fcinfo, 0);
  if (PG_ARGISNULL(1) || passes == 0) return state_datum(fcinfo, group);
  PG_RETURN_POINTER(add_value(fcinfo, 1, PG_GETARG_DATUM(1), group, options_text,
                              Group::Use::aggregate, context, passes));
}

// A state that PostgreSQL itself serializes stays within this query. An extension such as Citus may
// send it to another machine.
Group::Files prepare_files(FunctionCallInfo fcinfo, const Group& group) {
  const auto* node = reinterpret_cast<AggState*>(fcinfo->context);
  if (!IsA(node, AggState) || !DO_AGGSPLIT_SERIALIZE(node->aggsplit)) return Group::Files::copied;
  if (group.store().file_count() > 0) keep_published_files_for(node->ss.ps.state->es_query_cxt);
  return Group::Files::by_name;
}

Datum finalize(FunctionCallInfo fcinfo, Datum (*result)(FunctionCallInfo, const Group&)) {
  require_aggregate(fcinfo);
  const Group* group = state_argument(fcinfo, 0);
  if (group == nullptr) PG_RETURN_NULL();
  warn_if_only_points(group->census(), group->kind().geography);
  return result(fcinfo, *group);
}

}  // namespace

extern "C" {

PG_FUNCTION_INFO_V1(congestion_transfn);
PGDLLEXPORT Datum congestion_transfn(PG_FUNCTION_ARGS) {
  return add_row(fcinfo, 1, text_argument(fcinfo, 2));
}

PG_FUNCTION_INFO_V1(congestion_passes_transfn);
PGDLLEXPORT Datum congestion_passes_transfn(PG_FUNCTION_ARGS) {
  return add_row(fcinfo, passes_argument(fcinfo, 2), text_argument(fcinfo, 3));
}

PG_FUNCTION_INFO_V1(congestion_combinefn);
PGDLLEXPORT Datum congestion_combinefn(PG_FUNCTION_ARGS) {
  MemoryContext context = require_aggregate(fcinfo);
  Group* group = state_argument(fcinfo, 0);
  const Group* other = state_argument(fcinfo, 1);
  if (other == nullptr) return state_datum(fcinfo, group);
  PG_RETURN_POINTER(guarded([&](Tracker& tracker) {
    ContextArena arena(context);
    if (group == nullptr) return other->copy(arena, tracker);  // `other` lasts for this row only
    group->merge(*other, arena, tracker);
    return group;
  }));
}

PG_FUNCTION_INFO_V1(congestion_serialfn);
PGDLLEXPORT Datum congestion_serialfn(PG_FUNCTION_ARGS) {
  require_aggregate(fcinfo);
  const Group* group = state_argument(fcinfo, 0);
  const Group::Files files = prepare_files(fcinfo, *group);
  const std::size_t size = VARHDRSZ + group->serialized_size(files);
  if (!AllocSizeIsValid(size)) {
    raise({ERRCODE_PROGRAM_LIMIT_EXCEEDED,
           "a group's lines are larger than the 1 GB that can be sent in one value",
           "Gather the rows on one server before they are aggregated."});
  }
  auto* serialized = static_cast<bytea*>(palloc(size));
  SET_VARSIZE(serialized, size);
  PG_RETURN_BYTEA_P(guarded([&](Tracker& tracker) {
    group->serialize(files, reinterpret_cast<std::byte*>(VARDATA(serialized)), tracker);
    return serialized;
  }));
}

PG_FUNCTION_INFO_V1(congestion_deserialfn);
PGDLLEXPORT Datum congestion_deserialfn(PG_FUNCTION_ARGS) {
  require_aggregate(fcinfo);
  const Bytes serialized = bytes_of(PG_GETARG_BYTEA_PP(0));
  PG_RETURN_POINTER(guarded([&](Tracker& tracker) {
    ContextArena arena;
    return Group::deserialize(serialized, arena, tracker);
  }));
}

PG_FUNCTION_INFO_V1(congestion_finalfn);
PGDLLEXPORT Datum congestion_finalfn(PG_FUNCTION_ARGS) {
  return finalize(fcinfo, congestion_datum);
}

PG_FUNCTION_INFO_V1(congestion_detail_finalfn);
PGDLLEXPORT Datum congestion_detail_finalfn(PG_FUNCTION_ARGS) {
  return finalize(fcinfo, detail_datum);
}

}  // extern "C"

}  // namespace congestion::pg
