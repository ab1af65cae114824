-- The episode-weighted utilization (EWU) of one extension: the most that it can grow to by start + MTD.
-- `horizon - running` is the utility after its last event, and `overlap` that of its last time point up to and
-- including that event. Losses count as 0 in both.

-- name: baseline
-- As in TSpan: its utility, and everything from its last time point on.
utility + overlap + (horizon - running)

-- name: opt
-- EWU_opt: the baseline less the last step. A simultaneous extension leaves it as it was.
if(child % 2 = 1, utility - event_utility + overlap + (horizon - running), parent_ewu)

-- name: opt_prime
-- EWU_opt': its utility, and the remaining utility.
utility + (horizon - running)
