"""What is true of a grammar: left corners, modes, purity, filters and phases."""
