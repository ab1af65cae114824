-- Yields the macros for EWU: the most that an episode, or anything grown from it, can be worth in one occurrence.
-- Run-wide switches are constants, so DuckDB drops the branches that a run does not use.

-- With a length limit only so many more events fit, and none is worth more than the peak of the rest.
CREATE OR REPLACE MACRO within_length(ewu, utility, peak, length) AS
    CASE WHEN {{limits_length}} AND ewu IS NOT NULL
        THEN least(ewu, utility + peak::{{wide_amount}} * ({{max_length}} - length))::{{amount}}
        ELSE ewu
    END;

-- NULL where nothing grown from this end can pass the filters: too few events are left, or a required one is not.
CREATE OR REPLACE MACRO if_viable(ewu, length, events_left, missing, ahead) AS
    CASE
        WHEN {{min_length}} > length AND length + events_left < {{min_length}} THEN NULL
        WHEN {{requires_events}} AND missing & ~ahead <> 0 THEN NULL
        ELSE ewu
    END;

-- The paper's three bounds. `remaining` is the utility after the last event, up to start + MTD. `overlap` is the
-- utility of the last time point up to and including that event. EWU_opt is the baseline less the last step, so a
-- simultaneous extension leaves it as it was. 'auto' is EWU_opt' over a pruned rest.
CREATE OR REPLACE MACRO ewu(utility, remaining, overlap, event_utility, is_serial, parent_ewu) AS
    CASE
        WHEN {{bound}} = 'baseline' THEN utility + overlap + remaining
        WHEN {{bound}} = 'opt' THEN if(is_serial, utility - event_utility + overlap + remaining, parent_ewu)
        ELSE utility + remaining
    END;
