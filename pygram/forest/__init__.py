"""Results: the Forest of a sentence, its parses, their trees, and pictures of them."""
