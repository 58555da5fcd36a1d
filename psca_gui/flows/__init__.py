"""What the menu commands do, from the first dialog to the edit or the file."""
