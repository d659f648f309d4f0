#include "pg/refresh/target.h"

#include "pg/boundary.h"

namespace congestion::pg {
namespace {

// A constraint marks the table as ours. Unlike a comment, it is in every dump.
constexpr const char* kMark = "made_by_congestion_refresh";

// The track gets the type and collation that it has in the source.
constexpr const char* kCreate = R"(
  CREATE TABLE {target} AS
  SELECT {track} AS track, NULL::date AS day, 0 AS fixes, 0 AS invalid, 0 AS jumps, 0 AS replays,
         0 AS gaps, 0 AS stops, 0 AS trips, 0::float8 AS stop_seconds, 0::float8 AS recorded_length,
         0::float8 AS length, 0::float8 AS gap_length, 0::float8 AS congestion,
         NULL::{gis}.geometry AS place, NULL::text AS problem, NULL::uuid AS fingerprint
  FROM {source} s WITH NO DATA)";
constexpr const char* kConstrain = R"(
  ALTER TABLE {target} ADD PRIMARY KEY (track, day),
    ADD CONSTRAINT made_by_congestion_refresh CHECK (fixes > 0))";
constexpr const char* kCompareTracks = R"(
  SELECT {track}, t.track, {at}, {point} FROM {source} s, {target} t LIMIT 0)";

constexpr const char* kStore = R"(
  INSERT INTO {target} AS t (track, day, fingerprint, fixes, invalid, jumps, replays, gaps, stops,
    trips, stop_seconds, recorded_length, length, gap_length, congestion, place, problem)
  VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16, $17)
  ON CONFLICT (track, day) DO UPDATE
  SET (track, fingerprint, fixes, invalid, jumps, replays, gaps, stops, trips, stop_seconds,
       recorded_length, length, gap_length, congestion, place, problem)
    = ($1, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16, $17)
  WHERE t.fingerprint IS DISTINCT FROM $3 OR t.problem IS DISTINCT FROM $17)";
constexpr const char* kRemove = "DELETE FROM {target} WHERE track {equals} $1 AND day = $2";

bool is_ours(Oid table) {
  return get_rel_relkind(table) == RELKIND_RELATION &&
         OidIsValid(get_relation_constraint_oid(table, kMark, true));
}

}  // namespace

RangeVar* find_target(text* name) {
  List* parts = NIL;
  if (!SplitIdentifierString(text_to_cstring(name), '.', &parts) || parts == NIL ||
      list_length(parts) > 2) {
    raise({ERRCODE_INVALID_NAME,
           psprintf("target \"%s\" is not the name of a table", text_to_cstring(name)),
           R"(Write it as in SQL, such as daily or "My schema".daily.)"});
  }
  RangeVar* table = makeRangeVarFromNameList(textToQualifiedNameList(name));
  const Oid found = RangeVarGetRelid(table, NoLock, true);
  const Oid schema =
      OidIsValid(found) ? get_rel_namespace(found) : RangeVarGetCreationNamespace(table);
  table->schemaname = get_namespace_name(schema);
  if (!OidIsValid(found)) {
    DirectFunctionCall2(
        pg_advisory_xact_lock_int4, ObjectIdGetDatum(schema),
        DirectFunctionCall1Coll(hashtext, C_COLLATION_OID, CStringGetTextDatum(table->relname)));
    AcceptInvalidationMessages();
  }
  return table;
}

Oid claim_target(Job& job, RangeVar* name) {
  job.target = quote_qualified_identifier(name->schemaname, name->relname);
  if (!OidIsValid(RangeVarGetRelid(name, NoLock, true))) {
    Statement(job, kCreate).run();
    Statement(job, kConstrain).run();
  }
  const Oid table = RangeVarGetRelid(name, AccessShareLock, false);
  if (!is_ours(table)) {
    raise({ERRCODE_DUPLICATE_TABLE,
           psprintf("%s exists, and congestion_refresh did not make it", job.target),
           "Choose another target, or drop this one if it is not needed."});
  }
  Statement(job, "LOCK TABLE {target} IN SHARE UPDATE EXCLUSIVE MODE").run();
  Statement(job, kCompareTracks).run();  // which also tries the privileges
  const Oid in_source = SPI_gettypeid(SPI_tuptable->tupdesc, 1);
  const Oid in_target = SPI_gettypeid(SPI_tuptable->tupdesc, 2);
  if (getBaseType(in_source) != getBaseType(in_target)) {
    raise({ERRCODE_DATATYPE_MISMATCH,
           psprintf("the tracks are of type %s, but those in %s are of type %s",
                    format_type_be(in_source), job.target, format_type_be(in_target)),
           "Choose another target, or drop this one to have it made again."});
  }
  return table;
}

TargetWriter::TargetWriter(const Job& job) : store_(job, kStore), remove_(job, kRemove) {}

}  // namespace congestion::pg
