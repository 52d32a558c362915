"""The jobs that the command line and the Python interface share."""
