"""Logs, checkshots, tops and deviation surveys."""
