-- EWU_opt of an extension: the baseline less the last step. A simultaneous extension leaves it as it was.
if(child % 2 = 1, utility - event_utility + overlap + (horizon - running), parent_ewu)
