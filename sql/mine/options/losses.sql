-- Utilities with signs. An episode's utility is always its signed sum, but a bound must not count on a loss.

-- name: macros
-- `gain` is the most that a row of events can add: a descendant need not take a loss.
-- `total_ewu` adds up the EWU of occurrences. A descendant keeps only some of them, and may shed just those that lose,
-- so each counts for no less than 0. But it keeps one at least, so where all lose, the best of them is the bound.
{% if has_losses %}
CREATE OR REPLACE MACRO gain(utility) AS greatest(utility, 0);
CREATE OR REPLACE MACRO total_ewu(ewu) AS if(max(ewu) > 0, total(gain(ewu)), max(ewu));
{% else %}
CREATE OR REPLACE MACRO gain(utility) AS utility;
CREATE OR REPLACE MACRO total_ewu(ewu) AS total(ewu);
{% endif %}

-- name: on_weighed
-- An end that may turn out not to be its occurrence's first must not lower the child's utility.
SELECT * REPLACE (if(from_first_end, utility, gain(utility)) AS utility) FROM {{rows}};
