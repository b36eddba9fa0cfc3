"""A seeded civil register with full truth. It shares no code or name list with the linker."""

from benchmarks.simulator.register import simulate

__all__ = ["simulate"]
