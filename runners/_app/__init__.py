"""The command line, Hydra, the root schema, jobs and sweeps. Only this layer knows the whole config."""
