"""Which of a server's graphs are this catalogue's."""

from dataclasses import dataclass

_STAGES = 16


@dataclass(frozen=True, slots=True)
class Layout:
    base: str
    user_graphs: frozenset[str] = frozenset()  # that users have named in updates

    @property
    def prefixes(self) -> tuple[str, ...]:
        return f"{self.base}record/", f"{self.base}graph/"

    @property
    def receipt(self) -> str:
        """Says which catalogue the graphs under this base are from, and from which of its states."""
        return f"{self.base}pecia/receipt"

    @property
    def stages(self) -> list[str]:
        """Where statements wait until one transaction puts them in their place."""
        return [f"{self.base}pecia/stage/{number}" for number in range(_STAGES)]

    def holds(self, graph: str) -> bool:
        return graph.startswith(self.prefixes) or graph in self.user_graphs

    def condition(self) -> str:
        """`holds`, for the variable ?g."""
        starts = (f'STRSTARTS(STR(?g), "{prefix}")' for prefix in self.prefixes)
        return " || ".join([*starts, *(f"?g = <{graph}>" for graph in sorted(self.user_graphs))])
