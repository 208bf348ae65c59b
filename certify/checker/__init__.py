"""The checker: standard library only, integers only. Start reading at `verify`."""
