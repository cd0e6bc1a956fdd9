"""Planning as a whole: the table of methods, and the methods that need the simulator."""
