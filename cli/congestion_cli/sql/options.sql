-- Bad options are the run's fault and no track's.
SELECT ST_Packedness('POINT(0 0)':::type, :'options') AS tried,
       ST_Untangle('POINT EMPTY':::type, :'tangle_options') AS tried_too \gset
