"""Guesses the roles of columns from their names and a sample of their values. A guess is offered, never applied.

Each role gives each column a score, in which 100 is as sure as a name can make it.
"""
