"""Start times for a fixed sequence. `sequence` is the way in; the rest are its kernels."""
