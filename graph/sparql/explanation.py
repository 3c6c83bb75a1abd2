"""What an answer says about itself: how it took its parameters, and how many books it could not judge."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Meaning:
    """What a parameter was taken to mean."""

    parameter: str
    words: str
    iris: tuple[str, ...] = ()  # of all that it fits, though the words name only the first few


@dataclass(frozen=True, slots=True)
class Gap:
    """How many books lack a field that the query needs, and so could not be judged."""

    field: str
    missing: int
    total: int
    noun: str = "book"
    parameter: str = ""  # the one that made the query need the field
    doubted: int = 0  # how many more have it only with doubt, if doubt is left out

    def __str__(self) -> str:
        books = self.noun if self.total == 1 else f"{self.noun}s"
        words = f"{self.missing:,} of {self.total:,} {books} {'has' if self.missing == 1 else 'have'} no {self.field}"
        return f"{words}, and {self.doubted:,} more only a doubted one" if self.doubted else words


@dataclass(frozen=True, slots=True)
class Explanation:
    """How a query understood its parameters, and what it could not judge. `str()` gives it in words."""

    meanings: tuple[Meaning, ...] = ()
    gaps: tuple[Gap, ...] = ()

    @property
    def lines(self) -> list[str]:
        """A sentence for each parameter, and one for each other field that is needed."""
        lines = [
            "; ".join(
                [f"{each.parameter}: {each.words}", *(str(gap) for gap in self.gaps if gap.parameter == each.parameter)]
            )
            for each in self.meanings
        ]
        lines += [str(gap) for gap in self.gaps if not gap.parameter]
        return [f"{line.removesuffix('.')}." for line in lines]

    def __str__(self) -> str:
        return "\n".join(self.lines)
