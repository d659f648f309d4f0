-- ST_LengthWithin against ST_Length, and the aggregate with counts against that without.
CREATE TEMP VIEW queries AS
SELECT rank, name, options, whole(s, options),
       query_on(s, options, 'SELECT ST_Congestion(geom, 1 + abs(hashtext(id) %% 1000)) FROM %I.%I') AS counted,
       query_on(s, options, 'SELECT ST_CongestionDetail(geom) FROM %I.%I') AS place,
       query_on(s, options, CASE options WHEN 'geography' THEN 'SELECT sum(ST_Length(geom, false)) FROM %I.%I'
                                         ELSE 'SELECT sum(ST_Length(geom)) FROM %I.%I' END) AS length
FROM sets s, unnest('{"", geography}'::text[]) options;
SELECT timing(whole), timing(counted), timing(place), timing(length) FROM queries ORDER BY rank \gexec

CREATE TEMP VIEW shares AS
SELECT queries.*, query_on(s, options, format('SELECT sum(ST_LengthWithin(geom, %L, %s)) FROM %%I.%%I', d.center, d.radius)) AS within
FROM queries JOIN sets s USING (name), CAST(result(place) AS congestion_detail) d;
SELECT timing(within) FROM shares ORDER BY rank \gexec

SELECT name AS "Set",
       string_agg(at_most(seconds(within) / seconds(length), 2), ' / ' ORDER BY options)
           AS "`ST_LengthWithin`, times `ST_Length`, ≤ 2",
       string_agg(figure(seconds(counted) / seconds(whole)), ' / ' ORDER BY options) AS "With counts, times without"
FROM shares GROUP BY rank, name ORDER BY rank \g companions.table
