# shellcheck shell=bash
# TAP for test/server/ and test/system/. Sourcing this moves to the checkout's root and makes
# $scratch, a folder that is removed on exit. A script that stops short of `finish` has failed.
#
# A command that fails ends the script. Where it cannot, as within $(...) or in the background, it
# fails the next check. So an error that is expected needs `fails`, or `|| true`.
set -Eeuo pipefail
shopt -s inherit_errexit

tap_script=$(realpath "$0")
tap_count=0
tap_failed=0
cd "$(dirname "${BASH_SOURCE[0]}")/.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
tap_errors=$scratch/.errors
trap 'echo "an error that no check expects, at ${BASH_SOURCE[0]}:$LINENO" >>"$tap_errors"' ERR

# use_cluster [OPTION]...: starts the script again under scripts/with-cluster. Call it first.
use_cluster() {
  if [[ ${TAP_CLUSTER_FOR-} == "$tap_script" ]]; then return; fi
  rm -rf "$scratch"
  TAP_CLUSTER_FOR=$tap_script exec scripts/with-cluster "$@" bash "$tap_script"
}

# use_database: a new database with the extension, in the cluster that scripts/run-tests shares
# among tests, or else in one of its own. For a script that leaves the rest of the cluster alone.
use_database() {
  if [[ ! ${SHARED_CLUSTER-} ]]; then use_cluster --template; fi
  # Compiling a query would take far longer than running it.
  export PGDATABASE=test_$$ PGOPTIONS='-c jit=off'
  createdb
}

# sql [QUERY [PSQL_OPTION]...]: prints bare rows. Without QUERY, or with -, reads standard input.
sql() {
  if [[ ${1:--} == - ]]; then
    psql -XqAt -v ON_ERROR_STOP=1 -v VERBOSITY=verbose "${@:2}"
  else
    sql - "${@:2}" <<<"$1"
  fi
}

# sql_blocks PAGE: prints the SQL blocks of a Markdown page.
sql_blocks() { awk '/^ *```/ { inside = /```sql/; next } inside' "$1"; }

# sql_block PAGE REGEX: prints the block that matches. It may be one marked pgsql, which sql_blocks
# leaves out because it needs more than `make psql` has.
sql_block() { awk -v RS='```' -v pattern="$2" '/^(pg)?sql\n/ && $0 ~ pattern { sub(/^[a-z]+/, ""); print }' "$1"; }

# eventually SECONDS COMMAND...: tries the command until it succeeds.
eventually() {
  local deadline=$((SECONDS + $1))
  until "${@:2}"; do
    ((SECONDS < deadline)) || return 1
    sleep 0.2
  done
}

# holds QUERY [PSQL_OPTION]...: the query gives true.
holds() { [[ $(sql "$@") == t ]]; }

note() { printf '%s\n' "$@" | sed 's/^/# /'; }

# count REGEX [FILE]: prints how many lines match.
count() { grep -cE "$@" || (($? == 1)); }

pass() {
  if [[ -e $tap_errors ]]; then fail "$1"; else echo "ok $((++tap_count)) - $1"; fi
}

# skip NAME REASON
skip() { pass "$1 # SKIP $2"; }

# fail NAME [DETAIL]...
fail() {
  echo "not ok $((++tap_count)) - $1"
  tap_failed=1
  note "${@:2}"
  if [[ -e $tap_errors ]]; then note "$(uniq "$tap_errors")" && rm "$tap_errors"; fi
}

# ok NAME COMMAND...: the command succeeds, as does each step of it.
ok() {
  local output status
  # Within an `if`, bash would overlook the errors of all steps but the last.
  set +e
  output=$(set -e && "${@:2}" 2>&1)
  status=$?
  set -e
  if ((status == 0)); then pass "$1"; else fail "$1" "$output"; fi
}

# is NAME ACTUAL EXPECTED
is() {
  if [[ $2 == "$3" ]]; then pass "$1"; else fail "$1" "got: $2" "expected: $3"; fi
}

# like NAME ACTUAL REGEX
like() {
  if [[ $2 =~ $3 ]]; then pass "$1"; else fail "$1" "got: $2" "expected to match: $3"; fi
}

# fails NAME REGEX COMMAND...: the command fails, and its output matches.
fails() {
  local output
  if output=$("${@:3}" 2>&1); then fail "$1" "succeeded: $output"; else like "$1" "$output" "$2"; fi
}

finish() {
  if [[ -e $tap_errors ]]; then fail 'nothing fails after the last check'; fi
  echo "1..$tap_count"
  exit "$tap_failed"
}
