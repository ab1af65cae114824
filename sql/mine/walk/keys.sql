-- DuckDB groups, joins and sorts fastest on one number, so two things that have several parts are packed into one.

-- name: macros
-- A `child` stands for a parent node, a kind of extension and an event. The children of one parent and kind are
-- numbered in a row, so the key of event 0 plus an event is the key of that event.
CREATE OR REPLACE MACRO child_key(parent, is_serial, event) AS
    (2 * parent::BIGINT + is_serial::INTEGER) * {{event_count}} + event;
CREATE OR REPLACE MACRO parent_of(child) AS (child // (2 * {{event_count}}))::INTEGER;
CREATE OR REPLACE MACRO is_serial(child) AS child // {{event_count}} % 2 = 1;
CREATE OR REPLACE MACRO event_of(child) AS (child % {{event_count}})::INTEGER;

-- name: origin
-- Added to a slot, it gives its `place`, which sorts by node and then by slot. A 32-bit place sorts fastest, and the
-- nodes of a batch are usually few enough for that.
((node - {{first_node}})::{{place_type}} * {{places_per_node}})
