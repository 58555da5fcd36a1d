"""The values that describe a field, its settings, the problem they pose, and a plan."""
