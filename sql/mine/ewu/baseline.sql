-- The EWU of an extension as in TSpan: its utility, and everything from its last time point to start + MTD.
-- `overlap` is the utility of that time point up to and including the last event.
utility + overlap + (horizon - running)
