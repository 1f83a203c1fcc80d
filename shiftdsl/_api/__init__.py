"""The functions and results that `shiftdsl.__all__` exports."""
