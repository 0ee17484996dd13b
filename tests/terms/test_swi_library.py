from benchmarks import reader


def test_the_reader_agrees_with_read_term_on_the_swi_library():
    tally = reader.compare(reader.library_files()[::4])
    assert tally.total() > 3000
    assert tally["same"] >= 0.99 * tally.total()
    assert tally["different"] == 0
