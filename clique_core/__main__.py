"""`python -m clique_core` is the command `clique-core`."""

from clique_core.cli import main

main()
