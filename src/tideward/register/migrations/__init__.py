"""Alembic's scripts. A version's file is named NNNN_what.py, where NNNN is its revision."""
