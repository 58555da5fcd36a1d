"""Dialogs, and windows other than the main one."""
