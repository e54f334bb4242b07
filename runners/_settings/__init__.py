"""The base of every settings class; units, errors, dotted keys, factors and the registry."""
