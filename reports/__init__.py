"""Showing results: tables, sentences, figures, pages and the files that hold them."""
