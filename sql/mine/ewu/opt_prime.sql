-- EWU_opt' of an extension: its utility, and the remaining utility after its last event up to start + MTD.
utility + (horizon - running)
