"""Results as CSV files and Excel workbooks."""
