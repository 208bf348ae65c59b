"""A reduction between problems that files define, as a theorem of Lean.

The statement is made of *phrases*, which `wording` takes from the user's expressions and `printing` writes out. The
proof is a finished term for Lean's kernel. `translation` shows that each phrase equals the prover's term for it,
`axioms` and `ground` replay the stored proof, and `facts` searches where the two still differ.
"""
