import sys

from pygram.korean.training import main

main(*sys.argv[1:])
