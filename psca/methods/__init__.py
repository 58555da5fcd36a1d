"""The planning methods. Each takes a `Problem` and gives a `Choice`."""
