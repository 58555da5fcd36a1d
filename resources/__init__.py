"""Icons, the example field and the quick start. Installed as `psca_gui.resources`."""
