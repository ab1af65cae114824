-- Sets, for one cursor alone, what our statements rely on. The caller's database may have other defaults.
SET SESSION default_order = 'ASC';
SET SESSION default_null_order = 'NULLS_LAST';
SET SESSION default_collation = '';
SET SESSION integer_division = false;
SET SESSION TimeZone = 'UTC';
