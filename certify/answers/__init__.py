"""What goes in and what comes out: questions, findings, certificates and results."""
