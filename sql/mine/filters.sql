-- Yields the macros through which filters tighten an EWU.

-- With a length limit only so many more events fit, and none is worth more than the peak of the rest.
CREATE OR REPLACE MACRO within_length(ewu, utility, peak, length) AS
    CASE WHEN ewu IS NOT NULL
        THEN least(ewu, utility + peak::{{wide_amount}} * ({{max_length}} - length))
    END::{{amount}};

-- NULL where nothing grown from this end can pass the filters: too few events are left, or a required one is not.
CREATE OR REPLACE MACRO filtered(ewu, utility, peak, length, events_left, missing, ahead) AS
    CASE WHEN length + events_left >= {{min_length}} AND ({% if requires_events %}missing & ~ahead = 0{% else %}true{% endif %})
        THEN ({% if limits_length %}within_length(ewu, utility, peak, length){% else %}ewu{% endif %})
    END;
