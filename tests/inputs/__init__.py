"""Made-up files in the layouts of real exports. Each folder's `expected.json` has its result."""
