"""The strategies. Each takes a Task and gives the same Answers, or refuses."""
