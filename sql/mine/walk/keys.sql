-- DuckDB groups, joins and sorts fastest on one number, so two things that have several parts are packed into one.

-- name: macros
-- A `child` stands for a parent node, a kind of extension and an event. The children of one parent and kind are
-- numbered in a row, so the key of event 0 plus an event is the key of that event.
CREATE OR REPLACE MACRO child_key(parent, is_serial, event) AS
    (2 * parent::BIGINT + is_serial::INTEGER) * {{event_count}} + event;
CREATE OR REPLACE MACRO parent_of(child) AS (child // (2 * {{event_count}}))::INTEGER;
CREATE OR REPLACE MACRO is_serial(child) AS child // {{event_count}} % 2 = 1;
CREATE OR REPLACE MACRO event_of(child) AS (child % {{event_count}})::INTEGER;
-- A `place` sorts by node and then by slot. A slot fits in 32 bits.
CREATE OR REPLACE MACRO place_of(node, slot) AS node::BIGINT * 4_294_967_296 + slot;
CREATE OR REPLACE MACRO node_at(place) AS (place + 2_147_483_648) // 4_294_967_296;
