// congestion_refresh: judges each day that has changed, and commits as it goes.
#include <optional>

#include "pg/call_site.h"
#include "pg/progress.h"
#include "pg/refresh/days.h"
#include "pg/refresh/target.h"

namespace congestion::pg {
namespace {

// Whether an error comes from one day's data. Any other, such as a cancel, ends the run.
bool is_problem_of_day(int sqlstate) {
  const int category = ERRCODE_TO_CATEGORY(sqlstate);
  return category == ERRCODE_DATA_EXCEPTION || category == ERRCODE_PROGRAM_LIMIT_EXCEEDED ||
         sqlstate == ERRCODE_OUT_OF_MEMORY ||
         sqlstate == ERRCODE_INTERNAL_ERROR;  // as PostGIS's are
}

// Runs `judge` in a subtransaction. Returns the text of its problem, or else null.
const char* try_day(Statement& judge, std::span<const Argument> fixes) {
  MemoryContext context = CurrentMemoryContext;
  ResourceOwner owner = CurrentResourceOwner;
  ErrorData* volatile error = nullptr;
  BeginInternalSubTransaction(nullptr);
  MemoryContextSwitchTo(context);
  PG_TRY();
  {
    judge.run(fixes);
    ReleaseCurrentSubTransaction();
  }
  PG_CATCH();
  {
    MemoryContextSwitchTo(context);
    error = CopyErrorData();
    FlushErrorState();
    RollbackAndReleaseCurrentSubTransaction();
  }
  PG_END_TRY();
  MemoryContextSwitchTo(context);
  CurrentResourceOwner = owner;
  if (error == nullptr) return nullptr;
  if (!is_problem_of_day(error->sqlerrcode)) ReThrowError(error);
  return error->hint == nullptr ? error->message : psprintf("%s. %s", error->message, error->hint);
}

class Refresh {
 public:
  Refresh(const Job& job, Oid geometry)
      : judge_(day_judge(job)), writer_(job), geometry_(geometry) {}

  // `day` is a row of open_changed_days.
  void update(const SPITupleTable& day) {
    TargetWriter::Row row{field(day, kTrack), field(day, kDay), field(day, kFingerprint),
                          field(day, kCount)};
    if (field(day, kFingerprint).is_null) return writer_.remove(row);
    const char* problem =
        try_day(judge_, std::array{field(day, kSides), field(day, kTimes), field(day, kPoints)});
    SPITupleTable* results = problem == nullptr ? SPI_tuptable : nullptr;
    const std::array<Oid, 13> types{INT4OID,   INT4OID,   INT4OID,   INT4OID,   INT4OID,
                                    INT4OID,   FLOAT8OID, FLOAT8OID, FLOAT8OID, FLOAT8OID,
                                    FLOAT8OID, geometry_, TEXTOID};
    for (std::size_t i = 0; i < types.size(); ++i) {
      row[4 + i] = results == nullptr ? Argument{types[i], 0, true}
                                      : field(*results, static_cast<int>(i) + 1);
    }
    if (problem != nullptr) row.back() = {TEXTOID, CStringGetTextDatum(problem)};
    if (!row.back().is_null) ++problems_;
    writer_.store(row);
    SPI_freetuptable(results);
    ++judged_;
    if (progress_.take_turn()) {
      ereport(NOTICE, errmsg("congestion_refresh: at %s, %lld rows judged, %lld with a problem",
                             DatumGetCString(DirectFunctionCall1(date_out, row[1].value)), judged_,
                             problems_));
    }
  }

  void warn_of_problems(const Job& job) const {
    if (problems_ == 0) return;
    ereport(WARNING,
            errmsg("%lld of the %lld rows that were judged have a problem", problems_, judged_),
            errhint("See the column problem of %s.", job.target));
  }

 private:
  Statement judge_;
  TargetWriter writer_;
  Oid geometry_;
  ProgressClock progress_;
  long long judged_ = 0;
  long long problems_ = 0;
};

// Our queries need pg_catalog first. The rest of the path stays, for the functions that a user's
// views, policies and triggers call. The setting lasts to the end of the transaction.
void set_search_path(const char* path) {
  set_config_option("search_path", path, PGC_USERSET, PGC_S_SESSION, GUC_ACTION_LOCAL, true, 0,
                    false);
}

void commit(const char* search_path) {
  SPI_commit();
  SPI_start_transaction();
  set_search_path(search_path);
}

}  // namespace

extern "C" {

PG_FUNCTION_INFO_V1(congestion_refresh);
PGDLLEXPORT Datum congestion_refresh(PG_FUNCTION_ARGS) {
  const bool commits = !PG_ARGISNULL(9) && PG_GETARG_BOOL(9);
  const bool may_commit = fcinfo->context != nullptr && IsA(fcinfo->context, CallContext) &&
                          !castNode(CallContext, fcinfo->context)->atomic;
  if (commits && !may_commit) {
    raise({ERRCODE_INVALID_TRANSACTION_TERMINATION, "congestion_refresh cannot commit here",
           "Call it alone, outside a transaction block, or pass commit_each_day => false."});
  }
  if (SPI_connect_ext(commits ? SPI_OPT_NONATOMIC : 0) != SPI_OK_CONNECT)
    elog(ERROR, "could not connect to SPI");
  MemoryContext context = CurrentMemoryContext;
  Job job = read_job(fcinfo);
  const Oid geometry = CallSite::of(fcinfo).types().geometry;
  RangeVar* target_name = find_target(PG_GETARG_TEXT_PP(4));
  const char* callers_path = pstrdup(GetConfigOption("search_path", false, false));
  const char* path =
      psprintf("pg_catalog, %s, pg_temp", callers_path[0] == '\0' ? "\"\"" : callers_path);
  set_search_path(path);
  LockRelId target{claim_target(job, target_name), MyDatabaseId};
  if (commits) {
    // This lock outlasts our commits, and an error releases it.
    LockRelationIdForSession(&target, ShareUpdateExclusiveLock);
    commit(path);
    MemoryContextSwitchTo(context);
  }

  Refresh refresh(job, geometry);
  Portal days = open_changed_days(job, PG_ARGISNULL(7) ? DT_NOBEGIN : PG_GETARG_TIMESTAMPTZ(7));
  PinPortal(days);  // so that a commit keeps it, and an error drops it
  MemoryContext scratch = AllocSetContextCreate(context, "congestion day", ALLOCSET_DEFAULT_SIZES);
  std::optional<DateADT> open_day;
  while (SPI_cursor_fetch(days, true, 1), SPI_processed > 0) {
    SPITupleTable* row = SPI_tuptable;
    const DateADT day = DatumGetDateADT(field(*row, kDay).value);
    MemoryContextSwitchTo(scratch);
    if (commits && open_day.value_or(day) != day) commit(path);
    open_day = day;
    MemoryContextSwitchTo(scratch);
    refresh.update(*row);
    SPI_freetuptable(row);
    MemoryContextSwitchTo(context);
    MemoryContextReset(scratch);
  }
  UnpinPortal(days);
  SPI_cursor_close(days);
  if (commits) {
    SPI_commit();
    SPI_start_transaction();
    UnlockRelationIdForSession(&target, ShareUpdateExclusiveLock);
  } else {
    set_search_path(callers_path);
  }
  refresh.warn_of_problems(job);
  SPI_finish();
  PG_RETURN_VOID();
}

}  // extern "C"

}  // namespace congestion::pg
