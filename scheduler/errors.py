"""The errors that users are meant to see."""

MOST_FAULTS_SHOWN = 20


class InputError(ValueError):
    """Something is wrong with what the user gave. Each fault names its file, place and cause."""

    def __init__(self, *faults: str, remedy: str | None = None) -> None:
        super().__init__(*faults)
        self.faults, self.remedy = faults, remedy

    def __str__(self) -> str:
        lines = list(self.faults[:MOST_FAULTS_SHOWN])
        if len(self.faults) > len(lines):
            lines.append(f"… and {len(self.faults) - len(lines):,} more")
        return "\n".join([*lines, *filter(None, [self.remedy])])


class WorkerError(RuntimeError):
    """Worker processes or a cluster failed. The input may well be right."""
