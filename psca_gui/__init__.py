"""The window. It edits a document through undo commands, and draws whatever plan arrives."""
