"""Reductions that replace each variable and each constraint by a gadget: proved for all instances, and applied."""

from certify.rules.applying import Applied
from certify.rules.checks import apply_rule, prove_rule
from certify.rules.rule import Rule, read_rule
from certify.rules.verdicts import RuleResult

__all__ = ["Applied", "Rule", "RuleResult", "apply_rule", "prove_rule", "read_rule"]
