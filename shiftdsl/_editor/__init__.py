"""What an editor needs: the language server, and a lexer for Pygments."""
