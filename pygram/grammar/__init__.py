"""What a grammar is: rules, productions and networks."""
