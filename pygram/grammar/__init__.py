"""The grammar model and its analyses: productions, left corners, cycles and argument modes."""
