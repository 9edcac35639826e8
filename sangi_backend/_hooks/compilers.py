"""`torch.compile` rewrites every Python function that it meets, and cannot follow ours into C."""

from typing import Any


def exempt_from_tracing(trace_rules: Any) -> None:
    """It then calls sangi as it does a compiled function."""
    if hasattr(trace_rules, "add"):
        trace_rules.add(__name__.partition(".")[0])
