"""What every reduction returns."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, NamedTuple, TypeVar

from reductions.errors import TooLargeError
from reductions.problems.decompositions import Bags

Image = TypeVar("Image")
MAX_IMAGE_LINKS = 1_000_000


class Origin(NamedTuple):
    """A gadget, under its name in the paper."""

    name: str
    arguments: tuple[object, ...] = ()

    def __str__(self) -> str:
        return self.name + (f"({', '.join(map(str, self.arguments))})" if self.arguments else "")


@dataclass(frozen=True)
class Reduction(Generic[Image]):
    """The new instance, the gadget behind each of its links, and maps that carry solutions.

    A clique is a list of vertices, a subgraph a list of arc indices, and a tour a list with a pair
    (passes forwards, passes backwards) for each link. The maps raise `InputError` on anything else.
    """

    image: Image
    origins: Sequence[Origin] = field(repr=False)
    forward: Callable[[Any], Any] = field(repr=False)
    backward: Callable[[Any], Any] = field(repr=False)
    bags: Bags | None = field(default=None, repr=False)  # a path decomposition of the image
    width: int | None = None  # of `bags`, as checked
    threshold: int | None = None  # the paper's W
    bound: int | None = None  # the paper's M


def require_room(links: int, remedy: str = "") -> None:
    if links > MAX_IMAGE_LINKS:
        raise TooLargeError(f"the image would have {links:,} links, past the limit of {MAX_IMAGE_LINKS:,}{remedy}")
