"""Run one export, choosing the writer by the format."""

from pecia.catalogue.export.authorities import AUTHORITY_FORMATS, write_authorities
from pecia.catalogue.export.crm import CRM, write_crm
from pecia.catalogue.export.folder import export_folder
from pecia.catalogue.export.marc import export_marc
from pecia.catalogue.export.run import ExportRun
from pecia.catalogue.redaction import left_out_message
from pecia.catalogue.reports import ExportReport
from pecia.errors import Problem
from pecia.graph.sparql.results import RDF_FORMATS
from pecia.graph.stored import StoredRecord
from pecia.store import Snapshot
from pecia.store.rdf_export import export_rdf
from pecia.store.user_triples import counts_by_owner


class Exporter(ExportRun):
    def export(self, with_edited_lists: bool = False) -> ExportReport:
        to = self.target.to
        with self.output, self.stack:
            if to in RDF_FORMATS:
                with self.output.open(self.destination.check_file) as out:
                    export_rdf(*self._visible(), RDF_FORMATS[to], out, self.advance)
            elif to in AUTHORITY_FORMATS:
                with self.output.open(self.destination.check_file) as out:
                    self.advance(write_authorities(*self._visible(), to, out, self.warn))
            elif to == CRM:
                with self.output.open(self.destination.check_file) as out:
                    write_crm(*self._visible(), out, self.advance)
            elif (format := self.target.format) and format.writes_folder:
                export_folder(self, format, with_edited_lists)
            else:
                export_marc(self)
        if self.target.is_folder:
            self.target.path.mkdir(parents=True, exist_ok=True)  # even if there is nothing to put in it
        if to not in (*RDF_FORMATS, *AUTHORITY_FORMATS):
            self._warn_of_user_triples()
        return self.report

    def _visible(self) -> tuple[Snapshot, list[StoredRecord] | None]:
        """The catalogue and the chosen records, without their private parts unless those are asked for."""
        if self.target.with_private or not self.redactions:
            return self.snapshot, self.chosen
        paths = None if self.chosen is None else [record.path for record in self.chosen]
        if message := left_out_message(self.redactions, paths):
            self.warn(message)
        return self.public, None if paths is None else list(filter(None, map(self.public.ledger.record, paths)))

    def _warn_of_user_triples(self) -> None:
        paths = None if self.chosen is None else {"", *(record.path for record in self.chosen)}
        for owner, count, predicates in counts_by_owner(self.ledger):
            record = self.ledger.record(owner)
            if (paths is None or owner in paths) and not (record and self.withholds(record)):
                message = (
                    f"{f'record {record.name}: ' if record else ''}{self.target.to} cannot carry {count} "
                    f"statement{'s' if count > 1 else ''} in a vocabulary of your own ({predicates[:300]}). "
                    "The graph and its RDF exports keep them."
                )
                self.report.warnings.append(Problem(record.source.shown if record else "the graph", message))
