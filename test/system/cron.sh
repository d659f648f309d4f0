#!/usr/bin/env bash
# pg_cron runs the guide's nightly job.
source "$(dirname "$0")/../tap.sh"
use_cluster --create -c shared_preload_libraries=pg_cron

{ sql_blocks docs/guide.md && sql_block docs/guide.md cron.schedule; } | sql >/dev/null
is 'the job is scheduled for the night' "$(sql 'SELECT schedule FROM cron.job')" '0 3 * * *'

has_run=$(sql_block docs/guide.md has_run)
is 'the check says that it has not run' "$(sql "$has_run")" f
# The fleet's 9 April becomes the day before yesterday.
sql "UPDATE fixes SET at = at + (current_date - date '2025-04-11') * interval '1 day'; TRUNCATE daily;
     UPDATE cron.job SET schedule = '* * * * *', nodename = '$PGHOST'"
ok 'moved to every minute, it runs' eventually 150 holds \
  "SELECT count(*) > 0 FROM cron.job_run_details WHERE status IN ('succeeded', 'failed')"
is 'and the check says so' "$(sql "$has_run")" t
is 'it finds the trip over the limit' "$(sql 'SELECT track, alarm FROM daily WHERE congestion > 40')" 'van 7|knot'
finish
