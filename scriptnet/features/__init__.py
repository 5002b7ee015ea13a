"""Measurements that the handcrafted methods share."""
