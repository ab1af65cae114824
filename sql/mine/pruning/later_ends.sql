-- A later end serves only simultaneous extensions, so it is kept only if one can follow.

-- name: on_members
SELECT * FROM {{rows}}
WHERE may_be_first {% if not serial_only and length < max_length %}OR slot < point_end{% endif %};
