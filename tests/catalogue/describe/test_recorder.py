"""`pecia describe`: on a real terminal, and then its order of questions."""

import os
import select
import subprocess
import sys

import pytest

from pecia import Catalogue
from pecia.catalogue.describe.recorder import Recorder, blank_questionnaire
from pecia.catalogue.describe.typing_aids import completions
from pecia.errors import ExportError, InputError
from pecia.mappings.pcc import questionnaire
from pecia.mappings.pcc.sheet import Sheet

REFERENCE = "4 May 2026, NL, Ede, UB, J. Smit, microfilm."


class Terminal:
    def __init__(self, folder):
        self._screen, keyboard = pytest.importorskip("pty").openpty()
        command = [sys.executable, "-m", "pecia.api.cli", "describe", folder / "a.pcc", "--store", folder / "store"]
        env = os.environ | {"TERM": "dumb", "LC_ALL": "C.UTF-8", "INPUTRC": os.devnull}
        self.process = subprocess.Popen(command, stdin=keyboard, stdout=keyboard, stderr=keyboard, env=env)
        os.close(keyboard)

    def until(self, prompt):
        seen = b""
        while prompt.encode() not in seen:
            assert select.select([self._screen], [], [], 120)[0], seen
            seen += os.read(self._screen, 4096)
        return seen.decode(errors="replace")

    def type(self, keys, prompt):
        os.write(self._screen, keys.encode())
        return self.until(prompt)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        os.close(self._screen)


def answers(path):
    return [
        (e.part, e.number, e.text)
        for e in Sheet(path.read_text("utf-8"), questionnaire()).entries
        if e.text and e.number
    ]


def test_on_a_terminal_it_checks_completes_and_survives_a_kill(tmp_path, convolute):
    Catalogue(tmp_path / "store").ingest(convolute, validate=False)
    with Terminal(tmp_path) as terminal:
        terminal.until("1.1> ")
        terminal.type("NL, Zwo\t, Stadsb\t, ms 3.\n", "1.2> ")
        terminal.type("\n", "1.3> ")
        assert "Form: Type, preservation, material" in terminal.type("a book\n", "1.3> ")
        terminal.type("Ms, paper, 9 ff., 90x60 mm.\n", "1.4> ")
        terminal.type("<Boet\t, Утешение\n", "1.4> ")
    typed = [
        (0, "1.1", "NL, Zwolle, Stadsbibliotheek, ms 3."),
        (0, "1.3", "Ms, paper, 9 ff., 90x60 mm."),
        (0, "1.4", "<Boethius>, Утешение"),
    ]
    assert answers(tmp_path / "a.pcc") == typed
    with Terminal(tmp_path) as terminal:
        assert "1.1> " not in terminal.until("1.4> ")
        terminal.type("\n", "1.5> ")
        terminal.type("Latin.\n", "1.6> ")
        terminal.type("\x04", "goes on from here")
        assert terminal.process.wait() == 0
    assert answers(tmp_path / "a.pcc") == [*typed, (0, "1.5", "Latin.")]


def record(path, replies, language="en"):
    """Gives each reply at its prompt, and Enter at any other."""
    prompts, said, waiting = [], [], list(replies)

    def ask(prompt):
        prompts.append(prompt.rstrip("> "))
        assert len(prompts) < 400
        return waiting.pop(0)[1] if waiting and prompts[-1].startswith(waiting[0][0]) else ""

    Recorder(path, questionnaire(), language, ask, said.append).run()
    assert not waiting
    return prompts, "\n".join(said)


def test_what_an_editor_saves_meanwhile_is_kept(tmp_path):
    path = tmp_path / "a.pcc"

    def ask(prompt):
        path.write_bytes(path.read_bytes() + b"# my note\n")
        return REFERENCE

    with pytest.raises(ExportError, match="another program"):
        Recorder(path, questionnaire(), "en", ask, [].append).run()
    assert path.read_bytes().endswith(b"# my note\n")


def test_it_repeats_what_recurs_and_skips_optional_sections(tmp_path):
    replies = [
        ("1.1", "NL, Ede, UB, ms 1."),
        ("2.2.2", "f.1r, Alpha"),
        ("2.2.3", "f.2r, omega"),
        ("2.2.2", "f.3r, Beta"),
    ]
    prompts, said = record(tmp_path / "a.pcc", [*replies, ("10", REFERENCE)])
    assert [(number, text) for _, number, text in answers(tmp_path / "a.pcc")] == [*replies, ("10", REFERENCE)]
    assert not [prompt for prompt in prompts if prompt[0] in "4567"]
    assert (prompts.count("1.7"), prompts.count("1.5"), prompts.count("2.2.2"), prompts[-1]) == (2, 1, 3, "10")
    assert "not answered: 1.7 Date" in said
    assert "Next" not in (tmp_path / "a.pcc").read_text(encoding="utf-8")


def test_a_convolute_is_asked_part_by_part_in_russian(tmp_path):
    parts = [f"часть {n}. Часть конволюта из 2 частей." for n in (1, 2)]
    replies = [
        ("1.1", "SU, Москва, ГИМ, ms 1."),
        ("1.2", parts[0]),
        ("1.7", "C. 12."),
        ("1.2", parts[1]),
        ("1.7", "C. 14."),
    ]
    record(tmp_path / "a.pcc", replies, "ru")
    assert answers(tmp_path / "a.pcc") == [(part, *reply) for part, reply in zip((0, 1, 1, 2, 2), replies, strict=True)]
    assert "1.7 Дата: C. 12." in (tmp_path / "a.pcc").read_text("utf-8")


def test_an_update_is_added_after_the_earlier_reference(tmp_path, izbornik):
    (path := tmp_path / "a.pcc").write_bytes(izbornik.read_bytes())
    record(
        path,
        [
            ("1.1", ":go 4.2"),
            ("4.2", "4 hands."),
            ("4.3", ":back"),
            ("4.2", "3 hands."),
            ("4.9", "-"),
            ("10", REFERENCE),
        ],
    )
    expected = izbornik.read_text("utf-8").replace("2 hands", "3 hands").replace("4.9 Abbreviations: .\n", "")
    assert path.read_text("utf-8") == f"{expected}10 References: {REFERENCE}\n"


def test_another_kind_of_file_is_left_alone(tmp_path):
    (tmp_path / "letter.txt").write_text("Dear Anna,\n", encoding="utf-8")
    with pytest.raises(InputError, match="not a PCC description"):
        record(tmp_path / "letter.txt", [])
    assert (tmp_path / "letter.txt").read_text(encoding="utf-8") == "Dear Anna,\n"


def test_the_blank_questionnaire_can_be_filled_in(read_description):
    filled = blank_questionnaire(questionnaire(), "ru").replace("1.7 Дата:", "1.7 Дата:\n  C. 12.")
    found, warnings = read_description(filled)
    assert (found.root.get("latestYear"), len(list(found.root.children())), warnings) == ("1200", 1, [])


def test_a_mark_completes_only_its_kind_of_name():
    known = [("place/x", "Zürich"), ("agent/x", "Zurbarán, Ana")]
    assert completions("at {zur", known) == ["at {Zürich}"]
    assert completions("By the Zurb", known) == ["By the Zurbarán\\, Ana"]
