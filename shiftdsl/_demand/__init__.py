"""Planners' tables to people per slot."""
