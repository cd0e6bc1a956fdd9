"""Results for programs: the columns of frames and CSV files, and the summary."""
