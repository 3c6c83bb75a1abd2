"""Shields are rendered, and their colours read where the rules of blazon put them. The blazons are invented."""

import random
import struct
import zlib
from functools import cache

import pytest
import typst
from lxml import etree

from pecia.export.display.shield import draw_shield
from pecia.mappings.tables import load_table


@cache
def pixels(blazon):
    """Rows of RGBA, one pixel to a unit of the drawing."""
    source = b"#set page(width: 206pt, height: 248pt, margin: 0pt)\n#image(bytes(sys.inputs.svg), width: 206pt)"
    png = typst.compile(
        source, format="png", ppi=72, sys_inputs={"svg": draw_shield(blazon).svg}, ignore_system_fonts=True
    )
    packed, at = b"", 8
    while at < len(png):
        length, kind = struct.unpack_from(">I4s", png, at)
        packed += png[at + 8 : at + 8 + length] * (kind == b"IDAT")
        at += length + 12
    data, rows, width = zlib.decompress(packed), [bytes(824)], 824
    for start in range(0, len(data), width + 1):
        row, above = bytearray(data[start + 1 : start + 1 + width]), rows[-1]
        for n in range(width):
            a, b, c = (row[n - 4], above[n], above[n - 4]) if n > 3 else (0, above[n], 0)
            paeth = min((a, b, c), key=lambda each, guess=a + b - c: abs(guess - each)) if data[start] == 4 else 0
            row[n] = (row[n] + (0, a, b, (a + b) // 2, paeth)[data[start]]) % 256
        rows.append(row)
    return rows[1:]


def tincture(blazon, across, down):
    """In hundredths of the shield, from the dexter chief."""
    x = 4 * (3 + 2 * across)
    colour = "#" + pixels(blazon)[3 + int(2.3 * down)][x : x + 3].hex()
    return {value: name for name, value in load_table("shields.toml")["colours"].items()}.get(colour)


def labels(blazon):
    return etree.fromstring(draw_shield(blazon).svg).xpath("//*[local-name() = 'text']/text()")


@pytest.mark.parametrize(
    ("blazon", "expected"),
    [
        ("Per bend or and azure", {(80, 20): "or", (20, 80): "azure"}),
        ("Quarterly or and gules", {(25, 25): "or", (75, 25): "gules", (25, 75): "gules", (75, 75): "or"}),
        ("Per saltire or and vert", {(50, 10): "or", (10, 50): "vert", (90, 50): "vert", (50, 90): "or"}),
        ("Gyronny or and sable", {(35, 8): "or", (65, 8): "sable", (8, 35): "sable"}),
        ("Barry of six argent and azure", {(50, 8): "argent", (50, 25): "azure", (50, 92): "azure"}),
        ("Gules a bend sinister or", {(85, 18): "or", (15, 18): "gules"}),
        ("Per pale or and gules a fess counterchanged", {(25, 50): "gules", (75, 50): "or", (25, 10): "or"}),
        ("Az. a chev. arg. betw. three bezants", {(19, 19): "or", (81, 19): "or", (50, 80): "or", (50, 36): "argent"}),
        (
            "D'or au chef d'azur chargé de trois besants d'argent",
            {(50, 14): "argent", (35, 3): "azure", (50, 60): "or"},
        ),
        ("Or a fess gules impaling azure", {(25, 50): "gules", (25, 10): "or", (75, 50): "azure"}),
        ("Quarterly, 1 and 4 or a pale sable; 2 and 3 vert", {(25, 25): "sable", (75, 75): "sable", (75, 25): "vert"}),
        ("Argent a cross vert, a bordure gules", {(50, 50): "vert", (4, 50): "gules", (25, 25): "argent"}),
    ],
)
def test_tinctures_lie_where_the_blazon_puts_them(blazon, expected):
    assert {at: tincture(blazon, *at) for at in expected} == expected
    assert draw_shield(blazon).left_out == ()


def test_other_charges_are_labels_in_their_number():
    assert labels("Or a fess between six martlets gules") == ["martlet"] * 6
    assert labels("Or a fess between six mullets gules") == []
    assert labels("Gules a fess argent fretty azure between three owls or").count("owl") == 3
    assert labels("Gules two lions rampant supporting a tower or").count("tower") == 1
    assert labels("Or a pale gules, in chief a wolf sable").count("wolf") < 2


@pytest.mark.parametrize("blazon", ["Or a fess", "Or a fess gules (or sable?)"])
def test_an_unknown_tincture_is_none_of_the_known(blazon):
    assert (tincture(blazon, 50, 10), tincture(blazon, 50, 50), "?" in labels(blazon)) == ("or", None, True)


def test_what_is_not_understood_is_said_or_not_drawn():
    partial = draw_shield("Azure a chevron between three mullets or, a snark argent")
    assert "snark" in partial.caption and "in part" in partial.alternative and "dasharray" in partial.svg
    assert draw_shield("a much rubbed painting, perhaps once of a lion") is None
    assert draw_shield("") is None


def test_words_stay_text():
    blazon = "Azure a chevron engrailed between three mullets or, a chief indented argent <a>&\x01"
    tree = etree.fromstring(draw_shield(blazon).svg)
    assert "<a>&" in tree[0].text and not tree.xpath("//*[local-name() = 'a']")


def test_any_run_of_heraldic_words_gives_well_formed_svg():
    words = (
        "or,gules,ermine,vair,per pale,barry,checky,quarterly,compony,a,two,three,20,0,semy of,fretty,on,between,and,"
        "a fess,a chief,a bordure,two bars,a bend,a pile,a label,a canton,a cross,a chevron,three mullets,a lion,wavy,"
        "billets,in chief,in base,in orle,in pale,in saltire,charged with,holding,over all,impaling,1,2,voided,of"
    )
    chance, choices = random.Random(1), words.split(",")
    shields = [draw_shield("Azure " + " ".join(chance.choices(choices, k=chance.randint(1, 12)))) for _ in range(400)]
    assert sum(etree.fromstring(shield.svg) is not None for shield in shields if shield) > 200


def test_charges_in_chief_stand_in_a_row_above_the_one_that_they_surmount():
    blazon = "D'azur au pont d'argent surmonté de trois besants d'or rangés en chef"
    assert any([tincture(blazon, x, y) for x in (35, 50, 65)] == ["or"] * 3 for y in range(5, 35))


def test_a_label_names_the_variety_of_its_charge():
    assert labels("Vert, a hind or") == ["hind"]
