"""The `psca` command."""
