"""Crisp batches of trajectories. Nothing here knows of fuzziness."""
