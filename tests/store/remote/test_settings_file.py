"""pecia.toml as people write and save it. No server is asked."""

import pytest

from pecia import StoreError
from pecia.store.settings import Endpoint, read_settings, without_password

ADDRESS = "http://127.0.0.1:8890/sparql"
PLAIN = f'# Каталог\nendpoint = "{ADDRESS}"\nuser = "ada"\npassword = "s3cret"\n'


def saved(folder, text, encoding="utf-8"):
    (folder / "pecia.toml").write_bytes(text.encode(encoding))
    return folder


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1251"])
def test_any_encoding_and_line_end(tmp_path, encoding):
    settings = read_settings(saved(tmp_path, PLAIN.replace("\n", "\r\n"), encoding))
    assert settings.remote == Endpoint(ADDRESS, user="ada", password="s3cret")


@pytest.mark.parametrize(
    "text",
    [
        f"[remote]\n{PLAIN}",
        f'Endpoint = " {ADDRESS} "\nusername = "ada"\nPASSWORD = """s3cret"""\n',
        f'store = {{ endpoint = "{ADDRESS}", password = "s3cret", user = "ada" }}\n',
        'endpoint = "http://ada:s3cret@127.0.0.1:8890/sparql"\n# password = "s3cret"',
    ],
)
def test_other_ways_to_say_the_same(tmp_path, text):
    assert read_settings(saved(tmp_path, text)).remote == Endpoint(ADDRESS, user="ada", password="s3cret")
    assert "s3cret" not in repr(read_settings(tmp_path))
    assert "s3cret" not in (safe := without_password(tmp_path))
    assert read_settings(saved(tmp_path, safe)).remote == Endpoint(ADDRESS, user="ada")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f'endpiont = "{ADDRESS}"', 'no setting "endpiont". Is it "endpoint"'),
        ("\npassword = s3cret", "line 2"),
        (f'[server]\nendpoint = "{ADDRESS}"', "endpoint must stand above"),
        ('endpoint = "ada:s3cret@127.0.0.1/sparql"', "endpoint must be a web address"),
        (f'endpoint = "{ADDRESS}"\ntimeout = "long"', "timeout must be a number"),
        ('base = "mss"', "base must be a web address"),
    ],
)
def test_a_slip_is_named_without_the_password(tmp_path, text, message):
    with pytest.raises(StoreError, match=message) as raised:
        read_settings(saved(tmp_path, text))
    assert "s3cret" not in str(raised.value).replace(str(tmp_path), "")


def test_without_an_endpoint_its_other_lines_mean_nothing(tmp_path):
    assert read_settings(saved(tmp_path, PLAIN.replace("endpoint", "# endpoint"))).remote is None
