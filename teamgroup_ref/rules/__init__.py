"""The rules on a team beside the network: its size, and pairs kept apart."""
