"""From bytes to words: decoding files, tokenizers, and the Lattice that parsers take."""
