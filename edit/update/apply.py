"""Apply the edits of one record to its tree of statements."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping

from pecia.edit.derived import statement_to_edit
from pecia.errors import EditError
from pecia.graph.terms import terms
from pecia.graph.to_rdf import MAIN_UNIT, PART_OF, POSITIONED, path_of
from pecia.model import Kind
from pecia.model.editable import Editable
from pecia.model.edits import Edit, ValueChange

_PART_KINDS = {name: kind for kind, name in PART_OF.items()}
_COPIES = "/of-edition-1/copy-"


def paths_in(root: Editable) -> dict[str, Editable]:
    """Map the end of each statement's IRI, as `pecia.graph.to_rdf` builds it, to the statement."""
    found, taken = {"": root}, set[str]()

    def visit(node: Editable, folder: str) -> None:
        counts: Counter[Kind] = Counter()
        for child in node.children():
            counts[child.kind] += 1
            path = path_of(child.kind, child.get("localId"), folder, counts[child.kind], taken)
            found[path] = child
            visit(child, f"{path}/")

    visit(root, "")
    return found


def is_in(node: Editable, root: Editable) -> bool:
    return not node.is_dissolved and (node is root or any(ancestor is root for ancestor in node.ancestors()))


class AppliedEdits:
    """Applies edits to `root` when it is made. Edits of derived values are only collected, in `derived`."""

    def __init__(self, root: Editable, item: str, edits: Iterable[Edit]) -> None:
        self.root = root
        self.nodes = {f"{item}/{path}".rstrip("/"): node for path, node in paths_in(root).items()}
        self.stated: list[ValueChange] = []  # edits of stated values, already applied
        self.derived: list[ValueChange] = []  # edits of derived values, for `apply_to_source`
        self.of_copies: dict[str, ValueChange] = {}  # likewise, by the IRI of a copy, which is itself derived
        self.reordered: list[tuple[Editable, Kind]] = []
        self.removed: list[Editable] = []
        self._item, self._main_unit = item, f"{item}/{MAIN_UNIT}"
        self._edits = _copy_edits_as_holdings(self.nodes, list(edits))
        self._restructure()
        self._change_values()

    def _node(self, iri: str) -> Editable | None:
        return self.root if iri == self._main_unit else self.nodes.get(iri)

    def _links(self, adds: bool) -> Iterator[tuple[str, Kind, str]]:
        """Yield (whole, kind, part) for links. ms:partOfText comes first, as ms:hasText includes nested texts."""
        for edit in self._edits:
            if edit.adds == adds and edit.name in _PART_KINDS:
                yield edit.value, _PART_KINDS[edit.name], edit.subject
        for edit in self._edits:
            if edit.adds == adds and (term := terms().get(edit.name)) and term.is_statement and not term.is_derived:
                yield edit.subject, Kind(edit.name), edit.value

    def _restructure(self) -> None:
        deleted = [edit.subject for edit in self._edits if not edit.adds and edit.name == "class"]
        if self._item in deleted or not all(iri.startswith(self._item) for iri in deleted):
            raise EditError("an update cannot delete a record or change its class. `pecia remove` takes a record out.")
        placed = self._place()
        for whole, _, part in self._links(adds=False):
            if part not in placed and not self._move_up(whole, part):
                deleted.append(part)
        deleted += [edit.subject for edit in self._edits if edit.name == "wording" and self._loses_wording(edit)]
        if self._main_unit in deleted:
            raise EditError(f"{MAIN_UNIT} stands for the book itself and cannot be deleted")
        # Inner statements go with outer ones, words and all.
        for node in sorted(
            filter(None, map(self._node, dict.fromkeys(deleted))), key=lambda node: len(list(node.ancestors()))
        ):
            if is_in(node, self.root):
                node.remove()
                self.removed.append(node)

    def _loses_wording(self, edit: Edit) -> bool:
        node = self._node(edit.subject)
        is_replaced = any(other.adds and other.subject == edit.subject for other in self._edits)
        return not is_replaced and node is not None and all(part.is_inline for part in node.parts())

    def _move_up(self, whole: str, part: str) -> bool:
        """If a text only stops being part of another, move it next to that other. Return whether it was moved."""
        node, holder = self._node(part), self._node(whole)
        if not node or not holder or node.parent is not holder or holder.kind is not node.kind or not holder.parent:
            return False
        if any(
            not edit.adds and (edit.value == part or (edit.subject, edit.name) == (part, "class"))
            for edit in self._edits
        ):
            return False
        node.detach()
        holder.parent.adopt(node)
        return True

    def _place(self) -> set[str]:
        """Insert new statements and move existing ones. Return their IRIs."""
        waiting: dict[str, tuple[str, Kind]] = {}
        for whole, kind, part in self._links(adds=True):
            waiting.setdefault(part, (whole, kind))
        placed = set(waiting)
        while ready := [part for part, (whole, _) in sorted(waiting.items()) if self._node(whole)]:
            for part in ready:
                whole, kind = waiting.pop(part)
                self._put(part, kind, self._node(whole) or self.root)
        for part, (whole, _) in waiting.items():
            raise EditError(f"<{whole}> is no statement of this record, so <{part}> cannot be put into it")
        return placed

    def _put(self, iri: str, kind: Kind, whole: Editable) -> None:
        node = self._node(iri)
        if node is None:
            base = self._item.rsplit("/", 3)[0]
            if iri.startswith(f"{base}/item/") and not iri.startswith(f"{self._item}/"):
                raise EditError(f"<{iri}> is in another record. Delete it there, and describe it anew in this one.")
            self.nodes[iri] = whole.add(kind)
        elif node.kind is not kind or node is whole or node in whole.ancestors() or node.is_inline:
            raise EditError(f"<{iri}> cannot be moved there. Delete it, and insert a new statement.")
        else:
            node.detach()
            whole.adopt(node)

    def _change_values(self) -> None:
        changes: dict[tuple[Editable, str], ValueChange] = {}
        for edit in self._edits:
            term = terms().get(edit.name)
            if (term and term.is_statement and not term.is_derived) or edit.name in _PART_KINDS:
                continue
            if edit.name == "shelfmark" and edit.subject.startswith(f"{self._item}/") and not self._node(edit.subject):
                change = self.of_copies.setdefault(edit.subject, ValueChange(self.root, edit.name))
                (change.added if edit.adds else change.removed).append(edit.value)
            elif node := self._subject(edit):
                change = changes.setdefault((node, edit.name), ValueChange(node, edit.name))
                (change.added if edit.adds else change.removed).append(edit.value)
        positions: defaultdict[tuple[Editable, Kind], dict[Editable, int]] = defaultdict(dict)
        # The wording of a sentence holds those of its names, which are set after it.
        for change in sorted(changes.values(), key=lambda change: len(list(change.node.ancestors()))):
            node, name = change.node, change.name
            if name == "position":
                if node.kind not in POSITIONED or len(change.added) != 1 or not node.parent:
                    raise EditError("a unit, a text or a provenance event has one ms:position; nothing else has any")
                positions[node.parent, node.kind][node] = int(change.added[0])
            elif name in ("class", "arrangement"):
                self._check_structure(change, (node, "wording") in changes)
            elif terms()[name].is_statement and change.removed and not any(n == "wording" for _, n in changes):
                raise EditError(f"ms:{name} is derived. Edit {statement_to_edit(name)}.")
            elif terms()[name].is_derived:
                self.derived.append(change)
            else:
                self._change_stated(change)
        for (parent, kind), wanted in positions.items():
            reorder(parent, kind, wanted)
            self.reordered.append((parent, kind))

    def _subject(self, edit: Edit) -> Editable | None:
        """The statement that an edit is about. None if it is deleted with an outer one."""
        node = self._node(edit.subject)
        if node and is_in(node, self.root):
            return node
        around, nearest = edit.subject, node
        while nearest is None and around.startswith(f"{self._item}/"):
            around = around.rpartition("/")[0]
            nearest = self._node(around)
        if nearest and not is_in(nearest, self.root):
            if edit.adds and edit.name != "position":
                raise EditError(f"<{edit.subject}> is deleted and given an ms:{edit.name} at once")
            return None
        if not edit.subject.startswith(self._item):
            raise EditError(f"ms:{edit.name} of the record itself comes from its file. Correct the file and ingest it.")
        if edit.adds and not any(not other.adds and other.subject == edit.subject for other in self._edits):
            raise EditError(
                f"<{edit.subject}> is no statement that the record makes. Link a new one to what it is in; "
                "quires, watermarks and arms are edited in the ms:wording that they are read from."
            )
        raise EditError(
            f"<{edit.subject}> is worked out by pecia. Edit the ms:wording of the collation, support, date or other "
            "statement that it is read from."
        )

    def _check_structure(self, change: ValueChange, is_reworded: bool) -> None:
        node = change.node
        if change.name == "arrangement" and (change.added or not is_reworded):
            raise EditError("ms:arrangement is kept by pecia. Edit ms:wording or ms:position instead.")
        if change.name == "class" and (node is self.root or change.added != [terms()[node.kind].range]):
            raise EditError("the class of a statement follows from the property that leads to it, and cannot be edited")

    def _change_stated(self, change: ValueChange) -> None:
        node, name = change.node, change.name
        self.stated.append(change)
        if name != "wording":
            node.values = [pair for pair in node.values if pair[0] != name or pair[1] not in change.removed]
            node.values += [(name, value) for value in change.added]
        elif len(change.added) > 1 or (node.origin and node.origin.wording and not change.removed):
            raise EditError(f'"{node.wording}" can have only one ms:wording: delete the old one as you insert the new')
        else:
            node.reword("".join(change.added))


def reorder(parent: Editable, kind: Kind, wanted: dict[Editable, int]) -> None:
    """Move children of one kind to the `wanted` positions. The others keep their order."""
    places = [at for at, part in enumerate(parent.content) if isinstance(part, Editable) and part.kind is kind]
    order = [node for node in parent.parts() if node.kind is kind and node not in wanted]
    for node, position in sorted(wanted.items(), key=lambda pair: pair[1]):
        order.insert(max(position - 1, 0), node)
    for at, node in zip(places, order, strict=True):
        parent.content[at] = node


def _copy_edits_as_holdings(nodes: Mapping[str, Editable], edits: list[Edit]) -> list[Edit]:
    """Copies are derived, so turn a change of a copy's shelfmark into edits of the holding that gives it.

    `nodes` are the statements by IRI. An edit that fits none of them is kept, and is refused later.
    """
    by_copy: dict[str, list[Edit]] = {}
    for edit in edits:
        if edit.name == "shelfmark" and _COPIES in edit.subject:
            by_copy.setdefault(edit.subject, []).append(edit)
    for of_copy in by_copy.values():
        if sorted(edit.adds for edit in of_copy) == [False, True]:
            old, new = sorted(of_copy, key=lambda edit: edit.adds)
            if reworded := list(_shelfmark_edits(nodes, old, new)):
                edits = [*(edit for edit in edits if edit not in of_copy), *(e for e in reworded if e not in edits)]
    return edits


def _shelfmark_edits(nodes: Mapping[str, Editable], old: Edit, new: Edit) -> Iterator[Edit]:
    numbers = {
        iri: node
        for iri, node in nodes.items()
        if node.kind is Kind.IDENTIFIER
        and node.wording == old.value
        and node.parent
        and node.parent.kind is Kind.HOLDING
    }
    named = {  # "library: shelfmark" in a $5
        iri: node
        for iri, node in nodes.items()
        if node.get("aspect") == "institution" and node.wording.partition(":")[2].strip() == old.value
    }
    for iri, node in (numbers or named).items():
        yield old._replace(subject=iri, name="wording", value=node.wording)
        yield new._replace(subject=iri, name="wording", value=node.wording.removesuffix(old.value) + new.value)
