"""The map: what is drawn, and what the mouse does to it."""
