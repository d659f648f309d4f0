#!/usr/bin/env bash
# pg_cron runs the guide's nightly job.
source "$(dirname "$0")/../tap.sh"
use_cluster --create -c shared_preload_libraries=pg_cron -c cron.use_background_workers=on

{ sql_blocks docs/guide.md && sql_block docs/guide.md cron.schedule; } | sql >/dev/null
is 'the job is scheduled for the night' "$(sql 'SELECT schedule FROM cron.job')" '0 3 * * *'

has_run=$(sql_block docs/guide.md has_run)
is 'the check says that it has not run' "$(sql "$has_run")" f
sql "DELETE FROM daily WHERE day >= '2025-04-09';
     SELECT cron.alter_job(jobid, schedule => '* * * * *') FROM cron.job" >/dev/null
ok 'moved to every minute, it runs' eventually 150 holds \
  "SELECT count(*) > 0 FROM cron.job_run_details WHERE status IN ('succeeded', 'failed')"
is 'and the check says so' "$(sql "$has_run")" t
is 'it finds the trip over the limit' "$(sql 'SELECT day, track FROM daily WHERE congestion > 40')" '2025-04-09|van 7'
finish
