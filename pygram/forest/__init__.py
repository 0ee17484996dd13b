"""Results: the Forest of a sentence, its parses and their trees."""
