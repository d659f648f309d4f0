// What congestion_refresh, in sql/features/job/, cannot do in SQL.
#include <string_view>

#include "tangles/options.h"

#include "pg/arguments.h"
#include "pg/call_site.h"
#include "pg/relation.h"
#include "pg/results.h"
#include "pg/units.h"

namespace congestion::pg {

extern "C" {

// The scripts of release 0.3.0 name this.
PG_FUNCTION_INFO_V1(congestion_refresh);
PGDLLEXPORT Datum congestion_refresh(FunctionCallInfo /*fcinfo*/) {
  raise({ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE,
         "the extension congestion is older in this database than its library",
         "Run ALTER EXTENSION congestion UPDATE, and call congestion_refresh again."});
}

// An advisory lock of the session would outlast an error too.
PG_FUNCTION_INFO_V1(congestion_hold_lock);
PGDLLEXPORT Datum congestion_hold_lock(PG_FUNCTION_ARGS) {
  LockRelId target{PG_GETARG_OID(0), MyDatabaseId};
  if (!SPI_inside_nonatomic_context()) {
    raise({ERRCODE_INVALID_TRANSACTION_TERMINATION, "congestion_refresh cannot commit here",
           "Call it alone, outside a transaction block, or pass commit_each_day => false."});
  }
  // As for LOCK TABLE.
  if (pg_class_aclcheck(target.relId, GetUserId(), ACL_UPDATE | ACL_DELETE | ACL_TRUNCATE) !=
      ACLCHECK_OK) {
    aclcheck_error(ACLCHECK_NO_PRIV, OBJECT_TABLE, get_rel_name(target.relId));
  }
  if (PG_GETARG_BOOL(1)) {
    LockRelationIdForSession(&target, ShareUpdateExclusiveLock);
  } else {
    UnlockRelationIdForSession(&target, ShareUpdateExclusiveLock);
  }
  PG_RETURN_VOID();
}

PG_FUNCTION_INFO_V1(congestion_lock_source);
PGDLLEXPORT Datum congestion_lock_source(PG_FUNCTION_ARGS) {
  read_rows(psprintf("SELECT FROM %s LIMIT 0", lock_relation(PG_GETARG_OID(0))), *None_Receiver);
  PG_RETURN_VOID();
}

PG_FUNCTION_INFO_V1(congestion_read_units);
PGDLLEXPORT Datum congestion_read_units(PG_FUNCTION_ARGS) {
  CallSite& site = CallSite::of(fcinfo);
  const std::string_view text = text_argument(fcinfo, 1);
  const TangleOptions options = guarded([&](Tracker&) { return parse_tangle_options(text); });
  const Units units = site.units(PG_GETARG_INT32(0));
  const bool has_own_unit = radii_could_be_degrees(options);
  return Row()
      .add(BoolGetDatum(units == Units::degrees && !has_own_unit))
      .add_number(has_own_unit ? options.min_radius / TangleSettings().min_radius : 1)
      .add(BoolGetDatum(units == Units::unknown && !options.has_both_radii))
      .to_datum(site.result_type(fcinfo));
}

}  // extern "C"

}  // namespace congestion::pg
