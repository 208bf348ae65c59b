"""That the generators of a constructed set list its elements in increasing order."""

from collections.abc import Callable, Sequence

from certify.lean.reductions.kernel import INT, NIL, TRIVIAL, Expr, Variable, fun, library, list_of, natural
from certify.lean.reductions.meaning import Terms
from certify.lean.reductions.phrases import TRUE, Collection, Local, Phrase, formula, let, rounds
from certify.lean.reductions.translation import Translation


class Ordering:
    """`of_source` proves that the source's set with a name is sorted."""

    def __init__(self, translate: Translation, of_source: Callable[[str], Expr]) -> None:
        self.translate, self.meaning, self.of_source = translate, translate.meaning, of_source

    def sorted(self, own: Collection) -> Expr:
        if not own.elements:
            return self.of_source(own.name)
        if not own.sort.makers:
            return self._increasing(own.elements, x := Local("", own.sort), Phrase("local", own.sort, data=x), {})
        given = own.sort.type, own.sort.helper("Position")
        return library("Blocks.ordered")(
            *given, natural(len(own.sort.makers)), own.head, self._blocks(own.elements, len(own.sort.makers))
        )

    def nodup(self, own: Collection) -> Expr:
        if not own.sort.makers:
            return library("Sorted.nodup")(own.head, self.sorted(own))
        return library("Ordered.nodup")(own.sort.type, own.sort.helper("Position"), own.head, self.sorted(own))

    def _blocks(self, lists: Phrase, count: int) -> Expr:
        sort, last = lists.sort, lists.parts[1] if count > 1 else lists
        given = sort.type, sort.helper("Position")
        earlier = self.meaning(lists.parts[0], {}) if count > 1 else NIL(sort.type)
        proof = self._blocks(lists.parts[0], count - 1) if count > 1 else library("blocks_nil")(*given)
        block = self._block(last, sort.makers[count - 1].position, 1, {})
        return library("blocks_append")(*given, natural(count - 1), earlier, self.meaning(last, {}), proof, block)

    def _block(self, own: Phrase, position: Sequence[Phrase], known: int, terms: Terms) -> Expr:
        """All elements share so many places of their position."""
        meaning, parts, given = self.meaning, own.parts, (own.sort.type, own.sort.helper("Position"))
        if own.operator in ("tuple", "make"):
            return library("block_single")(*given, meaning(parts[0] if own.operator == "tuple" else own, terms))
        start = list_of(INT, [meaning(place, terms) for place in position[:known]])
        if own.operator == "only":
            inner = self._block(parts[1], position, known, terms)
            return library("block_branch")(*given, start, *(meaning(part, terms) for part in parts), inner)
        x, variable, key = own.data, Variable(INT), position[known]
        inner = fun([variable], self._block(parts[1], position, known + 1, {**terms, x: variable}))
        functions = (meaning.function(x, part, terms) for part in (parts[1], key))
        lemma = library(f"block_{own.operator}")
        return lemma(
            *given, start, meaning(parts[0], terms), *functions, self._increasing(parts[0], x, key, terms), inner
        )

    def _increasing(self, over: Phrase, x: Local, key: Phrase, terms: Terms) -> Expr:
        if over.operator == "set":
            return self.sorted(over.data)
        if over.operator == "range":
            return library("sorted_interval")(*(self.meaning(own, terms) for own in over.parts))
        function = self.meaning.function(x, key, {})
        if not over.parts:
            return library("increasing_nil")(function)
        head, rest = over.parts[0], Phrase("tuple", over.sort, *over.parts[1:])
        is_least = self.translate(formula("all", rounds([(x, rest)], TRUE, formula("<", let(x, head, key), key))), {})
        given = self.meaning(head, {}), self.meaning(rest, {}), self.translate.rules.left_side(is_least, TRIVIAL)
        return library("increasing_cons")(function, *given, self._increasing(rest, x, key, terms))
