"""From bytes to words: decoding files, treebanks, and the Lattice that parsers take."""
