"""Cataloguers, their sessions and their tokens. The file holds only hashes, and lies apart from the ledger."""

import hashlib
import hmac
import re
import secrets
import sqlite3
import threading
import time
import unicodedata
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from pecia.errors import InputError, PeciaError
from pecia.store.database import connect

SESSION_SECONDS = 14 * 24 * 3600
SHORTEST_PASSWORD = 8
_NAME = re.compile(r"\w[\w.@-]{0,63}")
_COST = (2**15, 8, 3)  # of scrypt: 32 MB, one of the settings that OWASP lists
_HASHING = threading.Semaphore(2)
_WINDOW_SECONDS, _TRIES_AT_A_NAME, _TRIES_FROM_AN_ADDRESS = 300, 5, 20
_SCHEMA = """
CREATE TABLE IF NOT EXISTS users (name TEXT PRIMARY KEY, password TEXT NOT NULL);
CREATE TABLE IF NOT EXISTS secrets (digest TEXT PRIMARY KEY, name TEXT, kind TEXT, expires REAL);
"""


class SignInError(PeciaError):
    """The name or the password is wrong."""


class ThrottledError(SignInError):
    def __init__(self, seconds: int) -> None:
        super().__init__(f"There have been too many failed attempts. Try again in {seconds} seconds.")
        self.seconds = seconds


class Accounts:
    def __init__(self, folder: Path) -> None:
        self._path = folder / "accounts.sqlite"
        self._attempts: dict[str, list[float]] = {}
        self._counting = threading.Lock()

    def names(self) -> list[str]:
        with self._open() as db:
            return [name for (name,) in db.execute("SELECT name FROM users ORDER BY name")]

    def add(self, name: str, password: str) -> None:
        if not _NAME.fullmatch(name):
            raise InputError("a user's name has up to 64 letters, digits and the signs . @ - _")
        with self._open(create=True) as db:
            if not db.execute("INSERT OR IGNORE INTO users VALUES (?, ?)", (name, _new_hash(password))).rowcount:
                raise InputError(f'there is already a user "{name}". `pecia user password` changes a password.')

    def set_password(self, name: str, password: str) -> None:
        """It ends the user's sessions. Tokens stay."""
        with self._open_for_user(name) as db:
            db.execute("UPDATE users SET password = ? WHERE name = ?", (_new_hash(password), name))
            db.execute("DELETE FROM secrets WHERE name = ? AND kind = 'session'", (name,))

    def remove(self, name: str) -> None:
        with self._open_for_user(name) as db:
            db.execute("DELETE FROM users WHERE name = ?", (name,))
            db.execute("DELETE FROM secrets WHERE name = ?", (name,))

    def new_token(self, name: str) -> str:
        return self._issue(name, "token", float("inf"))

    def revoke_tokens(self, name: str) -> int:
        with self._open_for_user(name) as db:
            return db.execute("DELETE FROM secrets WHERE name = ? AND kind = 'token'", (name,)).rowcount

    def new_session(self, name: str, password: str, address: str) -> str:
        self._count_attempt(name, address)
        with self._open() as db:
            row = db.execute("SELECT password FROM users WHERE name = ?", (name,)).fetchone()
        # An unknown name takes as long as a wrong password.
        *cost, salt, expected = row[0].split("$") if row else (*_COST, "00", "")
        if not hmac.compare_digest(_hash(password, salt, *map(int, cost)), expected):
            raise SignInError("The name or the password is wrong.")
        with self._counting:
            self._attempts.pop(f"name {name}", None)
            del self._attempts.get(f"address {address}", [])[-1:]
        return self._issue(name, "session", time.time() + SESSION_SECONDS)

    def end_session(self, secret: str) -> None:
        with self._open() as db:
            db.execute("DELETE FROM secrets WHERE digest = ? AND kind = 'session'", (_digest(secret),))

    def holder(self, secret: str, kind: str) -> str | None:
        """Whose "session" or "token" this is."""
        with self._open() as db:
            query = "SELECT name FROM secrets WHERE digest = ? AND kind = ? AND expires > ?"
            row = db.execute(query, (_digest(secret), kind, time.time())).fetchone()
        return row[0] if row else None

    def _count_attempt(self, name: str, address: str) -> None:
        """An attempt counts as failed until it succeeds, so that many at once gain nothing."""
        now = time.monotonic()
        limits = {f"name {name[:100]}": _TRIES_AT_A_NAME, f"address {address}": _TRIES_FROM_AN_ADDRESS}
        with self._counting:
            recent = {key: [t for t in times if now - t < _WINDOW_SECONDS] for key, times in self._attempts.items()}
            self._attempts = {key: times for key, times in recent.items() if times}
            for key, limit in limits.items():
                if len(times := self._attempts.get(key, [])) >= limit:
                    raise ThrottledError(int(times[0] + _WINDOW_SECONDS - now) + 1)
            for key in limits:
                self._attempts.setdefault(key, []).append(now)

    def _issue(self, name: str, kind: str, expires: float) -> str:
        secret = f"pecia_{secrets.token_urlsafe(32)}"
        with self._open_for_user(name) as db:
            db.execute("DELETE FROM secrets WHERE expires < ?", (time.time(),))
            db.execute("INSERT INTO secrets VALUES (?, ?, ?, ?)", (_digest(secret), name, kind, expires))
        return secret

    @contextmanager
    def _open_for_user(self, name: str) -> Iterator[sqlite3.Connection]:
        with self._open() as db:
            if not db.execute("SELECT 1 FROM users WHERE name = ?", (name,)).fetchone():
                raise InputError(f'there is no user "{name}". `pecia user list` shows those that there are.')
            yield db

    @contextmanager
    def _open(self, create: bool = False) -> Iterator[sqlite3.Connection]:
        if create:
            self._path.touch(mode=0o600)
        with closing(connect(self._path) if self._path.exists() else sqlite3.connect(":memory:")) as db, db:
            db.executescript(_SCHEMA)
            yield db


def _new_hash(password: str) -> str:
    if len(password) < SHORTEST_PASSWORD:
        raise InputError(f"a password needs at least {SHORTEST_PASSWORD} characters")
    salt = secrets.token_hex(16)
    return "$".join((*map(str, _COST), salt, _hash(password, salt, *_COST)))


def _hash(password: str, salt: str, *cost: int) -> str:
    n, r, p = cost
    typed = unicodedata.normalize("NFKC", password).encode(errors="replace")
    with _HASHING:
        return hashlib.scrypt(typed, salt=bytes.fromhex(salt), n=n, r=r, p=p, maxmem=256 * n * r).hex()


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
