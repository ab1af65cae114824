-- Yields the macros for EWU: the most that an episode, or anything grown from it, can be worth in one occurrence.

-- A choice that is made before the statement is bound. A search runs thousands of small statements, and binding
-- the branches that its options do not use would double their cost.
CREATE OR REPLACE MACRO if_true(chosen, otherwise := NULL) AS chosen;
CREATE OR REPLACE MACRO if_false(chosen, otherwise := NULL) AS otherwise;

-- The paper's three bounds. `remaining` is the utility after the last event, up to start + MTD. `overlap` is the
-- utility of the last time point up to and including that event. EWU_opt is the baseline less the last step, so a
-- simultaneous extension leaves it as it was.
CREATE OR REPLACE MACRO ewu_baseline(utility, remaining, overlap, event_utility, is_serial, parent_ewu) AS
    utility + overlap + remaining;
CREATE OR REPLACE MACRO ewu_opt(utility, remaining, overlap, event_utility, is_serial, parent_ewu) AS
    CASE WHEN is_serial THEN utility - event_utility + overlap + remaining ELSE parent_ewu END;
CREATE OR REPLACE MACRO ewu_opt_prime(utility, remaining, overlap, event_utility, is_serial, parent_ewu) AS
    utility + remaining;

-- With a length limit only so many more events fit, and none is worth more than the peak of the rest.
CREATE OR REPLACE MACRO within_length(ewu, utility, peak, length) AS
    CASE WHEN ewu IS NOT NULL THEN least(ewu, utility + peak::{{wide_amount}} * ({{max_length}} - length)) END::{{amount}};

-- NULL where nothing grown from this end can pass the filters: too few events are left, or a required one is not.
CREATE OR REPLACE MACRO filtered(ewu, utility, peak, length, events_left, missing, ahead) AS
    CASE WHEN length + events_left >= {{min_length}} AND if_{{requires_events}}(missing & ~ahead = 0, true)
        THEN if_{{limits_length}}(within_length(ewu, utility, peak, length), ewu)
    END;
