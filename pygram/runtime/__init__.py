"""A grammar made ready to run: its program in SWI-Prolog, and the Task given to a strategy."""
