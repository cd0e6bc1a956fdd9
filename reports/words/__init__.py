"""Results for people, whatever shows them: numbers, sentences and tables."""
