#!/usr/bin/env bash
# congestion.max_memory before and after a connection has loaded the library, as the docs tell it.
source "$(dirname "$0")/../tap.sh"
use_cluster --create

load="DO 'BEGIN PERFORM ST_Packedness(NULL); END';"
show='SHOW congestion.max_memory'
sql 'CREATE ROLE analyst LOGIN'
fails 'a new connection cannot show it' 'unrecognized configuration parameter' sql "$show"
is 'it can after any call' "$(sql "$load $show" -U analyst)" 2GB
is 'SET works before that' "$(sql "SET congestion.max_memory = '1MB'; $load $show" -U analyst)" 1MB

own="ALTER ROLE analyst SET congestion.max_memory = '3MB'"
fails 'a role cannot store it for itself before' 'permission denied' sql "$own" -U analyst
ok 'but can afterwards' sql "$load $own" -U analyst
is 'and its next connection has it' "$(sql "$show" -U analyst)" 3MB
ok 'a superuser can store it at any time' sql "${own/3MB/5MB}"
is 'and it applies' "$(sql "$load $show" -U analyst)" 5MB
ok 'ALTER SYSTEM works after a call' sql "$load ALTER SYSTEM SET congestion.max_memory = '1GB'"
finish
