"""The content of a result, independent of format: its facts, sentences, tables and charts."""
