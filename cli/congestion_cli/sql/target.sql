-- Sets :target to the quoted name of a table that does not exist yet. What is no name in SQL's
-- syntax is taken as it stands.

SELECT CASE WHEN :'table' ~ '^(([[:alpha:]_][[:alnum:]_$]*|"([^"]|"")+")(\.(?=.)|$)){1,2}$' THEN parse_ident(:'table')
            ELSE ARRAY[:'table'] END AS parts \gset
\if :{?home}
\else
  \set home public
\endif
SELECT format('%I.%I', coalesce(parts[cardinality(parts) - 1], :'home'), parts[cardinality(parts)]) AS target
FROM CAST(:'parts' AS text[]) parts \gset
SELECT format('DO %L', format('BEGIN RAISE USING MESSAGE = %L, HINT = %L; END', :'target' || ' already exists',
                              'No table is replaced. Choose another name with --table.'))
WHERE to_regclass(:'target') IS NOT NULL \gexec
