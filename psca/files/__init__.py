"""Reading the files that planners have, and writing the ones they need."""
