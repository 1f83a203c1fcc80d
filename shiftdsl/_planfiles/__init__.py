"""Plans read back: our own files, and tables typed by hand."""
