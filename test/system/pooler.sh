#!/usr/bin/env bash
# Behind PgBouncer in transaction mode, the command leaves nothing to the next client.
source "$(dirname "$0")/../tap.sh"
use_cluster --create
source test/cli.sh

# It has one connection to the server, and refuses to run as root.
chmod a+rwx .
cat >pgbouncer.ini <<END
[databases]
postgres = host=$PGHOST port=$PGPORT user=postgres pool_size=1
[pgbouncer]
unix_socket_dir = $scratch
listen_port = $PGPORT
auth_type = any
pool_mode = transaction
END
as_user=()
if ((EUID == 0)); then as_user=(-u postgres); fi
PATH=$PATH:/usr/sbin pgbouncer -q "${as_user[@]}" pgbouncer.ini &
trap 'kill $!; rm -rf "$scratch"' EXIT
export PGHOST=$scratch
eventually 20 pg_isready -q

state="SELECT current_setting('search_path'), current_setting('jit'),
              (SELECT count(*) FROM pg_depend WHERE refobjid = pg_my_temp_schema() AND refclassid = 'pg_namespace'::regclass)"
before=$(sql "$state")
printf '%s\n' lon,lat 4.9001,52.37 4.9002,52.37 >two.csv
for command in 'report --svg out.svg' 'clean -o out.csv' 'load --table fixes' 'report --options typo=1'; do
  # shellcheck disable=SC2086 # its words
  is "$command leaves the connection as it was" "$(status $command --db= two.csv) $(sql "$state")" \
    "$([[ $command == *typo* ]] && echo 1 || echo 0) $before"
done
is 'but for the table that was asked for' "$(sql 'SELECT count(*) FROM fixes')" 2
finish
