"""Stacks with their wells placed on them, wavelets from data, and ties."""
