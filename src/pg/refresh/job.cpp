#include <algorithm>
#include <cstring>
#include <string_view>
#include <utility>

#include "tangles/options.h"

#include "pg/arguments.h"
#include "pg/call_site.h"
#include "pg/refresh/job.h"
#include "pg/relation.h"

namespace congestion::pg {
namespace {

const char* quoted_schema(Oid schema) { return quote_identifier(get_namespace_name(schema)); }

const char* column_of_row(const char* name) { return psprintf("s.%s", quote_identifier(name)); }

const char* literal(std::string_view text) {
  return quote_literal_cstr(text.empty() ? "" : pnstrdup(text.data(), text.size()));
}

// An id that cannot be both sorted and compared, such as json, goes by its text.
void choose_track(Job& job, Oid source, const char* column) {
  const TypeCacheEntry* type =
      lookup_type_cache(column_type(source, column), TYPECACHE_EQ_OPR | TYPECACHE_LT_OPR);
  job.track = column_of_row(column);
  job.equals = "=";
  if (!OidIsValid(type->lt_opr) || !OidIsValid(type->eq_opr)) {
    job.track = psprintf("%s::text", job.track);
    return;
  }
  const Oid schema =
      GetSysCacheOid1(OPEROID, Anum_pg_operator_oprnamespace, ObjectIdGetDatum(type->eq_opr));
  job.equals = psprintf("OPERATOR(%s.%s)", quoted_schema(schema), get_opname(type->eq_opr));
}

void choose_time(Job& job, Oid source, const char* column) {
  const Oid type = column_type(source, column);
  if (type != TIMESTAMPTZOID) {
    raise({ERRCODE_DATATYPE_MISMATCH,
           psprintf("column \"%s\" is of type %s, not timestamp with time zone", column,
                    format_type_be(type)),
           "Pass a view that converts it, with AT TIME ZONE or to_timestamp."});
  }
  job.at = psprintf("%s::timestamptz", column_of_row(column));
}

// PostGIS prints a column's modifier as (Point,4326).
bool is_declared_in_degrees(Oid source, const char* column) {
  Oid type = InvalidOid;
  Oid collation = InvalidOid;
  int32 modifier = -1;
  get_atttypetypmodcoll(source, get_attnum(source, column), &type, &modifier, &collation);
  type = getBaseTypeAndTypmod(type, &modifier);
  return std::string_view(format_type_with_typemod(type, modifier)).ends_with(",4326)");
}

// Returns whether the points are read as geography.
bool choose_point(Job& job, Oid source, const char* column, const PostgisTypes& types,
                  bool has_own_radii) {
  const bool is_geography = spatial_column_type(source, column, types) == types.geography;
  const bool is_cast = !is_geography && !has_own_radii && is_declared_in_degrees(source, column);
  job.type = psprintf("%s.%s", job.gis, is_geography || is_cast ? "geography" : "geometry");
  job.sphere = is_geography || is_cast ? ", false" : "";
  job.point = psprintf("%s::%s.%s", column_of_row(column), job.gis,
                       is_geography ? "geography" : "geometry");
  if (is_cast) {
    // The cast would turn a latitude of 91, which often stands for no position, into 89.
    job.point = fill_in(job, R"(
      CASE WHEN abs({gis}.ST_YMax({point})) <= 90 THEN {point}::{type} END)");
  }
  return is_geography || is_cast;
}

}  // namespace

Job read_job(FunctionCallInfo fcinfo) {
  for (const int index : {0, 1, 2, 3, 4, 8, 9}) {
    if (!PG_ARGISNULL(index)) continue;
    raise({ERRCODE_NULL_VALUE_NOT_ALLOWED, "only options, tangle_options and since may be NULL",
           "Leave an argument out to get its default."});
  }
  CallSite& site = CallSite::of(fcinfo);
  const Oid source = PG_GETARG_OID(0);
  const std::string_view options = text_argument(fcinfo, 5);
  const std::string_view tangle_options = text_argument(fcinfo, 6);
  const bool has_own_radii =
      guarded([&](Tracker&) { return parse_tangle_options(tangle_options).has_both_radii; });
  DirectFunctionCall2(timestamptz_zone, PG_GETARG_DATUM(8),
                      TimestampTzGetDatum(0));  // is it known?

  Job job{};
  job.source = lock_relation(source);
  job.ours = quoted_schema(get_func_namespace(fcinfo->flinfo->fn_oid));
  job.gis = quoted_schema(site.types().schema);
  choose_track(job, source, NameStr(*PG_GETARG_NAME(1)));
  choose_time(job, source, NameStr(*PG_GETARG_NAME(2)));
  site.options(options,
               choose_point(job, source, NameStr(*PG_GETARG_NAME(3)), site.types(), has_own_radii));
  job.zone = literal(text_argument(fcinfo, 8));
  job.options = literal(options);
  job.tangle_options = literal(tangle_options);
  return job;
}

// What is filled in is not read again, so a user's text may hold braces.
const char* fill_in(const Job& job, const char* query) {
  using Piece = std::pair<std::string_view, const char*>;
  const std::array pieces{Piece{"source", job.source},
                          Piece{"target", job.target},
                          Piece{"ours", job.ours},
                          Piece{"gis", job.gis},
                          Piece{"track", job.track},
                          Piece{"at", job.at},
                          Piece{"point", job.point},
                          Piece{"equals", job.equals},
                          Piece{"type", job.type},
                          Piece{"sphere", job.sphere},
                          Piece{"zone", job.zone},
                          Piece{"options", job.options},
                          Piece{"tangle_options", job.tangle_options}};
  StringInfoData text;
  initStringInfo(&text);
  for (const char* open = nullptr; (open = std::strchr(query, '{')) != nullptr;) {
    const std::string_view name(open + 1, std::strcspn(open + 1, "}"));
    const auto* piece = std::ranges::find(pieces, name, &Piece::first);
    if (piece == pieces.end()) elog(ERROR, "a query names an unknown piece at \"%s\"", open);
    appendBinaryStringInfo(&text, query, static_cast<int>(open - query));
    appendStringInfoString(&text, piece->second);
    query = name.end() + 1;
  }
  appendStringInfoString(&text, query);
  return text.data;
}

void Statement::bind(std::span<const Argument> arguments) {
  std::array<Oid, kMostArguments> types{};
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    types[i] = arguments[i].type;
    values_[i] = arguments[i].value;
    nulls_[i] = arguments[i].is_null ? 'n' : ' ';
  }
  if (plan_ != nullptr) return;
  plan_ = SPI_prepare_cursor(text_, static_cast<int>(arguments.size()), types.data(),
                             CURSOR_OPT_NO_SCROLL);
  if (plan_ == nullptr) elog(ERROR, "could not prepare \"%s\"", text_);
}

void Statement::run(std::span<const Argument> arguments) {
  bind(arguments);
  if (SPI_execute_plan(plan_, values_.data(), nulls_.data(), false, 0) < 0) {
    elog(ERROR, "could not run \"%s\"", text_);
  }
}

Portal Statement::open(std::span<const Argument> arguments) {
  bind(arguments);
  return SPI_cursor_open(nullptr, plan_, values_.data(), nulls_.data(), false);
}

Argument field(const SPITupleTable& rows, int number) {
  Argument argument{SPI_gettypeid(rows.tupdesc, number), 0};
  argument.value = SPI_getbinval(rows.vals[0], rows.tupdesc, number, &argument.is_null);
  return argument;
}

}  // namespace congestion::pg
