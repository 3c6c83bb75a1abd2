"""The recorder asks the questionnaire line by line, and saves the file after every answer. It knows no terminal."""

import re
from codecs import BOM_UTF8
from collections.abc import Callable
from datetime import date
from pathlib import Path

from pecia.catalogue.describe.questions import (
    Question,
    Rank,
    count_references,
    enter_answers,
    list_questions,
    missing_elements,
)
from pecia.errors import InputError
from pecia.ingest.pcc import fault_in
from pecia.ingest.unpack.detection import is_pcc
from pecia.mappings.pcc import Element, Questionnaire
from pecia.mappings.pcc.questionnaire import IDENTIFICATION, PARS, REFERENCES
from pecia.mappings.pcc.sheet import MAGIC, Sheet, SheetLine, descriptions_in, tidy
from pecia.output import Existing, Output
from pecia.text import to_utf8

_NEXT = "next"
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def today() -> str:
    now = date.today()
    return f"{now.day} {_MONTHS[now.month - 1]} {now.year}"


def blank_questionnaire(questionnaire: Questionnaire, language: str) -> str:
    """The questionnaire, to be filled in with an editor."""
    lines = [MAGIC]
    for number, element in questionnaire.elements.items():
        hints = (questionnaire.text("help", number, language), questionnaire.form(element, language))
        if "." not in number:
            lines.append("")
        lines += [f"# {hint}" for hint in hints if hint]
        lines.append(f"{number} {questionnaire.label(number, language)}{':' if element.kind else ''}")
    return "\n".join(lines) + "\n"


def _read_sheet(path: Path, content: bytes, questionnaire: Questionnaire, force: bool) -> Sheet:
    try:
        data = to_utf8(content)
        if data.removeprefix(BOM_UTF8).strip() and not is_pcc(data, path.suffix.lower()):
            if not force:
                raise InputError(
                    f"{path} is not a PCC description, and is left as it is; name another, or give --force"
                )
            data = b""
        text = data.decode()
    except UnicodeError:
        raise InputError(f"{path} is not in UTF-8; save it so, and try again") from None
    if len(list(descriptions_in(text))) > 1:
        raise InputError(f"{path} holds several descriptions; the recorder needs a file for each")
    return Sheet(text if text.strip() else f"{MAGIC}\n", questionnaire)


class Recorder:
    """`ask` shows a prompt and gives a line, or raises `EOFError`."""

    def __init__(
        self,
        path: Path,
        asked: Questionnaire,
        language: str,
        ask: Callable[[str], str],
        say: Callable[[str], None],
        force: bool = False,
        transliterated: bool = False,
    ) -> None:
        self._saved, self._force = path.read_bytes() if path.exists() else b"", force
        self.sheet = _read_sheet(path, self._saved, asked, force)
        if transliterated:
            self.sheet.set_setting("transliteration", "yes")
        self._path, self._questionnaire, self._language, self._ask, self._say = path, asked, language, ask, say
        self._fixed = count_references(self.sheet)
        self._entered: set[tuple[int, str]] = set()  # the sections whose heading has been passed
        self._history: list[Question] = []
        self._cached_questions: tuple[list[SheetLine], list[Question]] = [], []

    def run(self) -> bool:
        """Whether the end was reached. If not, the file says where to go on."""
        self._say(f"{self._word('commands')}\n{self._word('marks')}")
        question = self._first_to_ask()
        try:
            while question:
                self._save(question)
                question = (
                    self._offer_section(question) if self._begins_section(question) else self._ask_question(question)
                )
        except (EOFError, KeyboardInterrupt):
            self._save(question)
            return False
        self._save(None)
        for element in missing_elements(self.sheet):
            self._say(f"{self._word('missing')}: {self._title(element)}")
        return True

    def _word(self, name: str) -> str:
        return self._questionnaire.text("words", name, self._language)

    def _title(self, element: Element) -> str:
        return f"{element.number} {self._questionnaire.label(element.number, self._language)}"

    def _questions(self) -> list[Question]:
        if self._cached_questions[0] is not self.sheet.entries:  # a change of the sheet makes a new list
            self._cached_questions = self.sheet.entries, self._to_ask()
        return self._cached_questions[1]

    def _to_ask(self) -> list[Question]:
        """A convolute is described part by part, unless something has been said of it as a whole."""
        found = list_questions(self.sheet, self._fixed)
        of_whole = [question for question in found if not question.part and not question.element.of_book]
        if self.sheet.parts and not any(question.answer for question in of_whole):
            found = [question for question in found if question.part or question.element.of_book]
        return [question for question in found if not question.is_fixed]

    def _rank(self, question: Question) -> Rank:
        """Whether the book is a convolute at all is asked at the start."""
        is_first = question.element.number == PARS and question.part == 1 and not self.sheet.parts
        return (0, *question.rank[1:]) if is_first else question.rank

    def _first(self, fits: Callable[[Question], bool]) -> Question | None:
        return min(filter(fits, self._questions()), key=self._rank, default=None)

    def _first_to_ask(self) -> Question | None:
        named = self._first(lambda question: question.name == self.sheet.setting(_NEXT))
        if named:
            self._enter(named)
        return named or self._first(lambda _: True)

    def _save(self, upcoming: Question | None) -> None:
        self.sheet.set_setting(_NEXT, upcoming.name if upcoming else "")
        content = str(self.sheet).encode()
        with Output(self._path, force=self._force) as output, output.open(self._check_file, records=None) as out:
            out.write(content)
        self._saved = content

    def _check_file(self, old: Existing) -> str | None:
        return None if old.path.read_bytes() == self._saved else "another program has changed it meanwhile"

    def _unentered_section(self, question: Question) -> Element | None:
        around = (e for e in self._questionnaire.above(question.element.number) if not e.repeat)
        return next((e for e in around if (question.part, e.number) not in self._entered), None)

    def _begins_section(self, question: Question) -> bool:
        return (
            not question.element.of_book and question.element.number != PARS and bool(self._unentered_section(question))
        )

    def _enter(self, question: Question) -> None:
        self._entered |= {
            (question.part, section.number) for section in self._questionnaire.above(question.element.number)
        }

    def _offer_section(self, question: Question) -> Question | None:
        """Ask whether to enter an optional section that is still empty. Gives the question to go on with."""
        section = self._unentered_section(question)
        assert section

        def is_inside(other: Question) -> bool:
            return other.part == question.part and other.element.number.startswith(f"{section.number}.")

        if section.number != IDENTIFICATION.partition(".")[0]:
            self._say(f"\n== {self._title(section)}")
        if not section.basic and not any(other.answer for other in self._questions() if is_inside(other)):
            while (reply := tidy(self._ask(f"{self._word('section')} ")).lower()) not in self._replies():
                if reply.startswith(":"):
                    return self._run_command(reply, question)
            if reply not in ("y", "yes", *self._word("yes").split()):
                self._history.append(question)
                return self._first(lambda other: self._rank(other) > question.rank and not is_inside(other))
        self._entered.add((question.part, section.number))
        return question

    def _replies(self) -> list[str]:
        return ["", "y", "yes", "n", "no", *self._word("yes").split(), *self._word("no").split()]

    def _ask_question(self, question: Question) -> Question | None:
        element = question.element
        self._show(question)
        reply = tidy(self._ask(f"{element.number}> "))
        if not reply and self._is_needed(question):
            self._say(self._word("needed"))
            reply = tidy(self._ask(f"{element.number}> "))
        if reply == "?":
            self._say(self._help(element))
            return question
        if re.match(r":\w", reply):
            return self._run_command(reply, question)
        if reply and element.number == REFERENCES:
            reply = re.sub(r"^today\b", today(), reply)
        count = len(self._questions())
        if reply:
            enter_answers(
                self.sheet,
                list_questions(self.sheet, self._fixed),
                {question.name: "" if reply == "-" else reply},
                self._language,
            )
        if reply and reply != "-" and (form := fault_in(self._questionnaire, element, reply, self._language)):
            self._say(f"! {self._word('unparsed')}\n! {self._word('form')}: {form}\n! {self._word('keep')}")
            return self._first(lambda other: other.name == question.name)
        self._history.append(question)
        if reply == "-" and len(self._questions()) < count:
            return self._first(lambda other: self._rank(other) >= self._rank(question))
        return self._next_after(question, is_skipped=not reply and not question.answer)

    def _next_after(self, question: Question, is_skipped: bool) -> Question | None:
        rank, element = self._rank(question), question.element
        place = question.part, element.key, question.unit
        unit = [q for q in self._questions() if (q.part, q.element.key, q.unit) == place]
        if is_skipped and element.basic and not any(other.answer for other in unit):
            rank = max([rank, *(other.rank for other in unit)])  # a list ends with an empty unit
        return self._first(lambda other: self._rank(other) > rank)

    def _is_needed(self, question: Question) -> bool:
        if question.answer or not question.element.basic:
            return False
        is_update = question.element.number == REFERENCES
        return is_update or question.element in missing_elements(self.sheet)

    def _show(self, question: Question) -> None:
        element = question.element
        is_again = not question.answer and (question.repeat or question.unit)
        notes = []
        if question.part and self.sheet.parts:
            notes.append(f"{self._questionnaire.label(PARS, self._language)} {question.part}")
        if element.key != element.number:
            notes.append(f"№ {question.unit + 1}")
        notes.append(self._word("another" if is_again and element.repeat else "basic" if element.basic else "optional"))
        self._say(f"\n{self._title(element)} ({', '.join(notes)})")
        if question.answer:
            self._say(f"  {question.answer}\n  ({self._word('now')})")
        elif hint := self._questionnaire.form(element, self._language) or self._questionnaire.text(
            "help", element.number, self._language
        ):
            self._say(f"  {hint}")

    def _help(self, element: Element) -> str:
        example, form = (
            self._questionnaire.text("examples", element.number),
            self._questionnaire.form(element, self._language),
        )
        lines = [self._questionnaire.text("help", element.number, self._language)]
        lines += [f"{self._word(name)}: {text}" for name, text in (("form", form), ("example", example)) if text]
        return "\n".join([*filter(None, lines), self._word("commands"), self._word("marks")])

    def _run_command(self, reply: str, question: Question) -> Question | None:
        word, _, number = reply[1:].lower().partition(" ")
        found = None
        if "quit".startswith(word):
            raise EOFError
        if "back".startswith(word) and self._history:
            rank = self._rank(self._history.pop())
            found = self._first(lambda other: self._rank(other) >= rank)
        elif "go".startswith(word) and number:
            fitting = [q for q in self._questions() if f"{q.element.number}.".startswith(f"{number.strip('. ')}.")]
            found = next((other for other in fitting if other.part == question.part), next(iter(fitting), None))
        if found is None:
            self._say(self._word("commands"))
            return question
        self._enter(found)
        return found
