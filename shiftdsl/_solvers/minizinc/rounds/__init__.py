"""The strategy `rounds`: large neighbourhood search, with any MiniZinc solver."""
