"""The paper's objects: the exclusion set, the cover and System 2."""
