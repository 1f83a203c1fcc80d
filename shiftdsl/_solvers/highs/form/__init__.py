"""The problem as a linear programme, and the prices of what is not in it yet."""
