#include <string_view>

#include "pg/boundary.h"
#include "pg/relation.h"

namespace congestion::pg {
namespace {

// TRUNCATE and a rewriting ALTER TABLE give a table a new file, whose rows older snapshots do not
// see. So may a table that has become a partition. The caller holds a lock on it.
bool is_newer_than_snapshot(Oid relation) {
  ScanKeyData key;
  ScanKeyInit(&key, Anum_pg_class_oid, BTEqualStrategyNumber, F_OIDEQ, ObjectIdGetDatum(relation));
  Relation catalog = table_open(RelationRelationId, AccessShareLock);
  SysScanDesc scan =
      systable_beginscan(catalog, ClassOidIndexId, true, GetActiveSnapshot(), 1, &key);
  HeapTuple then = systable_getnext(scan);
  HeapTuple now = SearchSysCacheCopy1(RELOID, ObjectIdGetDatum(relation));
  const auto row = [](HeapTuple tuple) {
    return reinterpret_cast<Form_pg_class>(GETSTRUCT(tuple));
  };
  const bool is_newer = then == nullptr || now == nullptr ||
                        row(then)->relfilenode != row(now)->relfilenode ||
                        row(then)->relispartition != row(now)->relispartition;
  systable_endscan(scan);
  table_close(catalog, AccessShareLock);
  return is_newer;
}

// Planning locks all that the query reads, through views and partitions too, and may wait for that.
Oid find_newer_relation(SPIPlanPtr query) {
  CachedPlan* plan = SPI_plan_get_cached_plan(query);
  if (plan == nullptr) elog(ERROR, "could not plan the query");
  const List* relations = linitial_node(PlannedStmt, plan->stmt_list)->relationOids;
  Oid newer = InvalidOid;
  for (int i = 0; i < list_length(relations) && !OidIsValid(newer); ++i) {
    CHECK_FOR_INTERRUPTS();
    if (is_newer_than_snapshot(list_nth_oid(relations, i))) newer = list_nth_oid(relations, i);
  }
  ReleaseCachedPlan(plan, nullptr);
  return newer;
}

}  // namespace

const char* lock_relation(Oid relation) {
  LockRelationOid(relation, AccessShareLock);
  const char* name = get_rel_name(relation);
  if (name == nullptr) {
    raise({ERRCODE_UNDEFINED_TABLE, psprintf("relation with OID %u does not exist", relation),
           nullptr});
  }
  return quote_qualified_identifier(get_namespace_name(get_rel_namespace(relation)), name);
}

Oid column_type(Oid relation, const char* column) {
  const AttrNumber number = get_attnum(relation, column);
  if (number == InvalidAttrNumber) {
    raise(
        {ERRCODE_UNDEFINED_COLUMN,
         psprintf(R"(column "%s" of relation "%s" does not exist)", column, get_rel_name(relation)),
         "Give the column's exact name, without double quotes."});
  }
  return getBaseType(get_atttype(relation, number));
}

Oid spatial_column_type(Oid relation, const char* column, const PostgisTypes& types) {
  const Oid type = column_type(relation, column);
  if (type != types.geometry && type != types.geography) {
    raise({ERRCODE_DATATYPE_MISMATCH,
           psprintf("column \"%s\" is of type %s, not geometry or geography", column,
                    format_type_be(type)),
           "Name a column of one of those types, or pass a view that casts it."});
  }
  return type;
}

void warn_if_ambiguous_id(Oid relation, const char* column) {
  if (std::string_view(column) != "ctid" || find_inheritance_children(relation, NoLock) == NIL) {
    return;
  }
  ereport(WARNING,
          errmsg(R"(ctid does not identify a row of "%s", which has partitions or children)",
                 get_rel_name(relation)),
          errdetail("An UPDATE or DELETE by these ids would also reach good rows."),
          errhint("Name a key column as id_column, or audit each partition alone."));
}

void read_rows(const char* query, DestReceiver& receiver) {
  SPIPlanPtr plan = SPI_connect() == SPI_OK_CONNECT
                        ? SPI_prepare_cursor(query, 0, nullptr, CURSOR_OPT_PARALLEL_OK)
                        : nullptr;
  if (plan == nullptr) elog(ERROR, "could not prepare \"%s\"", query);
  const Oid newer = find_newer_relation(plan);
  if (OidIsValid(newer) && IsolationUsesXactSnapshot()) {
    raise(
        {ERRCODE_T_R_SERIALIZATION_FAILURE,
         psprintf(R"(relation "%s" was truncated, rewritten or added after this transaction began)",
                  get_rel_name(newer)),
         "Its rows may be invisible here. Try again in a new transaction."});
  }
  PushActiveSnapshot(OidIsValid(newer) ? GetTransactionSnapshot() : GetActiveSnapshot());
  SPIExecuteOptions execute{};
  execute.read_only = true;
  execute.dest = &receiver;
  const int status = SPI_execute_plan_extended(plan, &execute);
  PopActiveSnapshot();
  if (status < 0 || SPI_finish() != SPI_OK_FINISH) elog(ERROR, "could not run \"%s\"", query);
}

}  // namespace congestion::pg
