"""What a result says, in no medium yet: its facts, sentences, tables and charts."""
