"""From the log of a run to steps that a checker can replay."""
