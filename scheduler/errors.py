"""The errors that users are meant to see."""

MOST_FAULTS_SHOWN = 20


class InputError(ValueError):
    """Something is wrong with what the user gave. Each fault names its file, place and cause."""

    def __init__(self, *faults: str) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        lines = list(self.faults[:MOST_FAULTS_SHOWN])
        if len(self.faults) > len(lines):
            lines.append(f"… and {len(self.faults) - len(lines):,} more")
        return "\n".join(lines)


class WorkerError(RuntimeError):
    """Worker processes or a cluster failed. The input may well be right."""
