"""The list of commands in `--help`: grouped by task, each with the whole first line of its own help."""

from typing import Any

from typer.core import TyperGroup

TASKS = {
    "Bring records in": ("ingest", "describe", "add-copy", "remove"),
    "Ask": ("search", "identify", "query", "validate"),
    "Correct and link": ("update", "link", "diff", "history", "undo"),
    "Give records back": ("export", "print"),
    "Publish": ("serve", "drafts", "publish", "withdraw", "user"),
    "Look after the store": ("backup", "restore", "check", "push"),
    "Work without a store": ("convert", "match", "explain", "transliterate"),
}


class Commands(TyperGroup):
    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        # Or else the help would show their types in Python, such as <list[str]>.
        parameters: list[Any] = [each for command in self.commands.values() for each in command.params]
        for parameter in parameters:
            if not getattr(parameter, "is_flag", False):
                parameter.metavar = parameter.metavar or parameter.name.upper()
            if parameter.param_type_name == "argument":
                parameter.display_type_rich = lambda **_: ""

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        tasks = TASKS if ctx.parent is None else {}
        placed = {name for names in tasks.values() for name in names}
        width = max(map(len, self.commands))
        for task, names in {**tasks, "Commands": [name for name in self.commands if name not in placed]}.items():
            commands = {name: self.commands[name] for name in names if name in self.commands}
            if commands:
                with formatter.section(task):
                    formatter.write_dl(
                        [(name.ljust(width), (each.help or "").partition("\n")[0]) for name, each in commands.items()]
                    )
