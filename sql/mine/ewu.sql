-- The episode-weighted utilization (EWU) of one extension: the most that it can grow to by start + MTD.
-- `remaining` is the utility after its last event, and `overlap` that of its last time point up to and including
-- that event. Each statement reads {{extensions}}, and yields them with one of the paper's bounds.

-- name: baseline
-- As in TSpan: its utility, and everything from its last time point on.
SELECT *, utility + overlap + remaining AS ewu FROM {{extensions}};

-- name: opt
-- EWU_opt: the baseline less the last step. A simultaneous extension leaves it as it was.
SELECT *, if(is_serial(child), utility - event_utility + overlap + remaining, parent_ewu) AS ewu FROM {{extensions}};

-- name: opt_prime
-- EWU_opt': its utility, and the remaining utility. The default search uses this one.
SELECT *, utility + remaining AS ewu FROM {{extensions}};
