"""What can be said about a field and its plan: maps, reasons, advice and comparisons."""
