"""From one solved mesh to numbers: recovery, peaks, linearising and singular points."""
