#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdint>
#include <cstdlib>
#include <cstring>

#include "pg/published_files.h"

namespace congestion::pg {
namespace {

using Path = std::array<char, MAXPGPATH>;

ExecutorEnd_hook_type next_executor_end = nullptr;
std::uint64_t files_published = 0;
int keepers = 0;

int leader_pid() { return IsParallelWorker() ? MyProc->lockGroupLeader->pid : MyProcPid; }

Path temp_folder_in(Oid tablespace) {
  Path path{};
  TempTablespacePath(path.data(), tablespace);
  return path;
}

// After a crash, the server removes what has this prefix.
Path leaders_folder_in(Oid tablespace) {
  Path path{};
  snprintf(path.data(), path.size(), "%s/%s%d.congestion", temp_folder_in(tablespace).data(),
           PG_TEMP_FILE_PREFIX, leader_pid());
  return path;
}

Path path_of(const FileName& name) {
  Path path{};
  snprintf(path.data(), path.size(), "%s/%u." UINT64_FORMAT, leaders_folder_in(name.place).data(),
           name.process, static_cast<uint64>(name.number));
  return path;
}

// The first of the default and the other tablespaces that passes `test`, or InvalidOid. The catalog
// cannot be read after an error, so this lists their links.
template <class Test>
Oid find_tablespace(Test test) {
  if (test(DEFAULTTABLESPACE_OID)) return DEFAULTTABLESPACE_OID;
  Oid found = InvalidOid;
  DIR* links = AllocateDir("pg_tblspc");
  while (const dirent* link = ReadDirExtended(links, "pg_tblspc", LOG)) {
    const Oid tablespace = atooid(link->d_name);
    if (!OidIsValid(found) && OidIsValid(tablespace) && test(tablespace)) found = tablespace;
  }
  FreeDir(links);
  return found;
}

// In parallel mode, the query that has the workers is still running.
void remove_files_unless_needed() {
  if (IsParallelWorker() || IsInParallelMode() || keepers > 0) return;
  HOLD_INTERRUPTS();
  find_tablespace([](Oid tablespace) {
    // PathNameDeleteTemporaryDir would log and count each file a second time.
    const Path folder = leaders_folder_in(tablespace);
    if (access(folder.data(), F_OK) == 0) rmtree(folder.data(), true);
    return false;
  });
  RESUME_INTERRUPTS();
}

void after_query(QueryDesc* query) {
  const bool may_have_had_workers = query->plannedstmt->parallelModeNeeded;
  (next_executor_end != nullptr ? next_executor_end : standard_ExecutorEnd)(query);
  if (may_have_had_workers) remove_files_unless_needed();
}

// The workers have exited by the time of these two.
void after_transaction(XactEvent event, void* /*argument*/) {
  if (event == XACT_EVENT_ABORT) remove_files_unless_needed();
}

void after_subtransaction(SubXactEvent event, SubTransactionId /*own*/, SubTransactionId /*parent*/,
                          void* /*argument*/) {
  if (event == SUBXACT_EVENT_ABORT_SUB) remove_files_unless_needed();
}

}  // namespace

void initialize_published_files() {
  next_executor_end = ExecutorEnd_hook;
  ExecutorEnd_hook = after_query;
  RegisterXactCallback(after_transaction, nullptr);
  RegisterSubXactCallback(after_subtransaction, nullptr);
}

FileName publish_file(const char* path) {
  const Oid tablespace = find_tablespace([&](Oid candidate) {
    const Path folder = temp_folder_in(candidate);
    return std::strncmp(path, folder.data(), std::strlen(folder.data())) == 0;
  });
  const FileName name{tablespace, static_cast<std::uint32_t>(MyProcPid), ++files_published};
  PathNameCreateTemporaryDir(temp_folder_in(tablespace).data(),
                             leaders_folder_in(tablespace).data());
  if (link(path, path_of(name).data()) != 0) {
    ereport(
        ERROR, errcode_for_file_access(),
        errmsg("could not link temporary file \"%s\" to \"%s\": %m", path, path_of(name).data()),
        errhint("A serial plan needs no link: SET max_parallel_workers_per_gather = 0."));
  }
  return name;
}

File open_published_file(const FileName& name) {
  const File file = PathNameOpenTemporaryFile(path_of(name).data(), O_RDONLY);
  if (file <= 0) {
    ereport(ERROR, errcode_for_file_access(),
            errmsg("could not open temporary file \"%s\": %m", path_of(name).data()));
  }
  return file;
}

void keep_published_files_for(MemoryContext query_context) {
  auto* callback = static_cast<MemoryContextCallback*>(
      MemoryContextAllocZero(query_context, sizeof(MemoryContextCallback)));
  callback->func = [](void* /*argument*/) {
    --keepers;
    remove_files_unless_needed();
  };
  MemoryContextRegisterResetCallback(query_context, callback);
  ++keepers;
}

}  // namespace congestion::pg
