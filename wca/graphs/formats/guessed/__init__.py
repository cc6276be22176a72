"""Tables, lists, arrays and literals. Each grammar offers a reading, and `rule.py` chooses."""
