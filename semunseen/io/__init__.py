"""Reading and writing: input files, the cache, the run folder and the calibration file."""
