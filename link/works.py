"""One work in several catalogues: the same title under the same author."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import combinations, product

from pecia.link.dossiers import Dossier
from pecia.link.matching import Candidate, Index, Name
from pecia.link.namesakes import SAME_BY_TITLE
from pecia.link.proposals import Proposals
from pecia.link.words import title_key
from pecia.mappings.wordings import is_generic_title

_TOO_COMMON = 40  # a title that more works bear says nothing unless an author goes with it
_DISTINCTIVE_WORDS = 3
_OPENING = 8  # words of an incipit


def link_works(proposals: Proposals, works: Sequence[Dossier], dossiers: Mapping[str, Dossier]) -> None:
    """People have to be linked first."""
    generic = set()
    by_title: defaultdict[str, list[Dossier]] = defaultdict(list)
    for work in works:
        forms = (work.label, *work.variants)
        generic |= {title_key(form) for form in forms if is_generic_title(form, bool(work.authors))}
        for title in sorted(set(map(title_key, forms)) - {""}):
            by_title[title].append(work)
    for title, alike in sorted(by_title.items()):
        if len(alike) == 1:
            continue
        alike.sort(key=lambda work: (bool(work.entries), bool(work.listed_in), work.uses, work.key))
        pairs = [pair for pair in _by_one_author(proposals, alike, dossiers) if pair[0].uses]
        partners = defaultdict(list)
        for one, other in pairs:
            partners[one].append(other)
            partners[other].append(one)
        for one, other in reversed(pairs):
            if proposals.are_numbered_apart(one, other):
                continue
            doubts = ["many works bear this title"] if title in generic else []
            doubts += _differences(one, other, title)
            rivals = [(end, third) for end, far in ((one, other), (other, one)) for third in partners[far]]
            if any(proposals.conflict(*rival) for rival in rivals):
                doubts.append("the author has another work of this title")
            proposals.join(
                one, other, "title", 0.8 if doubts else 0.95, ("the same title and author", *doubts), not doubts
            )
        anonymous = [work for work in alike if not work.authors and not work.values("creatorName")]
        if title not in generic and 1 < len(anonymous) <= _TOO_COMMON:
            _link_anonymous(proposals, title, anonymous)


def _differences(one: Dossier, other: Dossier, title: str) -> list[str]:
    """What suggests two works, as an author's commentaries on two books, or his two on one, are."""
    doubts = []
    further = [set(map(title_key, (work.label, *work.variants))) - {title} for work in (one, other)]
    said = [{word for form in forms for word in form.split() if len(word) > 2} for forms in further]
    are_headings_other = len({title, title_key(one.label), title_key(other.label)}) == 3
    if are_headings_other or (all(said) and said[0].isdisjoint({*said[1], *title.split()})):
        doubts.append("their other titles differ")
    openings = [
        [words for incipit in work.incipits if len(words := set(title_key(incipit).split()[:_OPENING])) > 2]
        for work in (one, other)
    ]
    if all(openings) and not any(2 * len(a & b) > min(len(a), len(b)) for a, b in product(*openings)):
        doubts.append("the incipits differ")
    return doubts


def _by_one_author(
    proposals: Proposals, alike: list[Dossier], dossiers: Mapping[str, Dossier]
) -> list[tuple[Dossier, Dossier]]:
    by_author: defaultdict[frozenset[int], list[Dossier]] = defaultdict(list)
    for work in alike:
        # A commentary or a translation has one more author, and is another work; a numbered work gathers many.
        authors = {id(proposals.cluster(dossiers[key])) for key in work.authors}
        is_numbered = "/name/" not in work.key
        for some in {frozenset(authors), *(frozenset([author]) for author in authors if is_numbered)} - {frozenset()}:
            by_author[some].append(work)
    pairs = dict.fromkeys(pair for group in by_author.values() for pair in combinations(group[-_TOO_COMMON:], 2))
    creators = [
        Candidate(str(at), name, type="person") for at, w in enumerate(alike) for name in w.values("creatorName")
    ]
    for creator in creators:
        index, entry = Index([creator]), alike[int(creator.id)]
        for work in alike:
            names = (Name(dossiers[key].label, dossiers[key].variants, "person") for key in sorted(work.authors))
            if work is not entry and any(m.score >= SAME_BY_TITLE for name in names for m in index.match(name)):
                pairs[work, entry] = None
    return sorted(pairs, key=lambda pair: (alike.index(pair[1]), alike.index(pair[0])))


def _link_anonymous(proposals: Proposals, title: str, works: list[Dossier]) -> None:
    """Only an authority file can say that a title with no author is that of one work."""
    listed = [work for work in works if work.listed_in]
    best = works[-1]
    for work in works[:-1]:
        if not work.uses or work.sources & best.sources or proposals.are_numbered_apart(work, best):
            continue
        if listed:
            proposals.join(work, best, "authority file", 0.9, ["the same title, and no author"], len(listed) == 1)
        elif len(title.split()) >= _DISTINCTIVE_WORDS:
            proposals.join(work, best, "title", 0.8, ["the same title, but no author"], sure=False)
