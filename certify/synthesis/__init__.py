"""The smallest gadget for a behaviour, with a certificate that none is smaller."""

from certify.synthesis.checks import synthesize
from certify.synthesis.verdicts import SynthesisResult
from certify.synthesis.wanted import Wanted

__all__ = ["SynthesisResult", "Wanted", "synthesize"]
