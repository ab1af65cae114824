-- Reads {{nodes}}, their {{ends}} and the {{lone_ends}}. Yields the nodes whose subtrees are still to be searched.
SELECT * FROM {{nodes}} WHERE node IN (SELECT node FROM {{ends}} EXCEPT SELECT node FROM {{lone_ends}});
