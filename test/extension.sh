# shellcheck shell=bash
# What the extension has made in a database, for the tests of updates. It needs tap.sh.

members="SELECT o.type, o.identity, d.classid, d.objid
  FROM pg_depend d, pg_identify_object(d.classid, d.objid, 0) o
  WHERE d.deptype = 'e' AND d.refobjid = (SELECT oid FROM pg_extension WHERE extname = 'congestion')
    AND o.identity NOT LIKE '%[]'"

# describe_extension: prints all that pg_dump knows of its objects. pg_dump skips the members of an
# extension, so they are first set free, which spoils the database.
describe_extension() {
  sql "SELECT type, identity FROM ($members) m ORDER BY 1, 2"
  sql "SELECT format('ALTER EXTENSION congestion DROP %s %s', type, identity) FROM ($members) m \\gexec"
  pg_dump --schema-only | grep -vE '^\\(un)?restrict '
}
