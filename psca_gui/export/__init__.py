"""Maps, reports and charts as files. The engine reaches these through entry points."""
