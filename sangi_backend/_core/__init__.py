"""From arguments to a remembered call to C. Nothing here imports from above."""
