"""The compiled inner loops of the Boolean closure."""
