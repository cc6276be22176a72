"""The `wca-certify` command. It is no Python interface: use `wca` and `certify`."""
