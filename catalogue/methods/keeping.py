"""Keeping a catalogue safe."""

from pathlib import Path

from pecia.catalogue.methods.base import Base, PathLike
from pecia.store.backup.reports import BackupReport, CheckReport


class Keeping(Base):
    def backup(self, output: PathLike, *, force: bool = False) -> BackupReport:
        """Write all that the catalogue holds to one zip file. Others may read and change the catalogue meanwhile."""
        from pecia.store.backup.write import back_up

        return back_up(self._store, Path(output).expanduser(), self._progress, force)

    def restore(self, path: PathLike, *, overwrite: bool = False) -> BackupReport:
        """Make this the catalogue that was backed up. A store that is here is replaced only with `overwrite`."""
        from pecia.store.backup.restore import restore

        return restore(self._store, Path(path).expanduser(), overwrite, self._progress)

    def check(self) -> CheckReport:
        """Verify the store, and make anew what is derived. What cannot be mended is in the report's `damaged`."""
        from pecia.store.check.run import check

        return check(self._store, self._progress)
